#include "results/array_shapes.h"

#include "base/names.h"

#include <stdio.h>

void add_dimension(array_shape *shape, const char *name, size_t length)
{
    snprintf(shape->names[shape->rank], sizeof *shape->names, "%s", name);
    shape->lengths[shape->rank++] = length;
}

void add_indices(array_shape *shape, const problem *p, subscripts of)
{
    shape->first_index = shape->rank;
    shape->indices = of.rank;
    for (int n = 0; n < of.rank; n++) {
        const index_range *range = &p->families->indices.ranges[of.indices[n]];
        add_dimension(shape, range->name, (size_t)range->count);
    }
}

size_t size_of_shape(const array_shape *shape)
{
    size_t size = 1;
    for (int n = 0; n < shape->rank; n++)
        size *= shape->lengths[n] ? shape->lengths[n] : 1;
    return size;
}

void show_shape(const array_shape *shape, rfv_array *array)
{
    const int room = COUNT_OF(array->dimensions);
    const bool joins_indices = shape->rank > room && shape->indices == 2,
               joins_cells = shape->rank - joins_indices > room;
    array->rank = 0;
    for (int n = 0; n < shape->rank && array->rank < room; n++) {
        const bool at_indices = joins_indices && n == shape->first_index,
                   at_cells = joins_cells && n == shape->rank - 2;
        array->dimensions[array->rank] = at_indices ? "member"
                                         : at_cells ? "cell"
                                                    : shape->names[n];
        array->lengths[array->rank] = shape->lengths[n];
        if (at_indices || at_cells)
            array->lengths[array->rank] *= shape->lengths[++n];
        array->rank++;
    }
}
