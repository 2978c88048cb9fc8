#include "case/cell_array.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static const char name_start[] = "<array ";

struct cell_array {
    atomic_int owners;
    int rank;
    size_t nx, ny;
    double values[];
};

rfv_status create_cell_array(const double *values, int rank, const size_t *lengths,
                             cell_array **created, rfv_error *error)
{
    if (rank != 1 && rank != 2)
        return REFUSE(
            error, "the array has %d dimensions, but must have the shape (nx) or (ny, nx)", rank);
    const size_t nx = lengths[rank - 1], ny = rank == 2 ? lengths[0] : 1;
    if (nx == 0 || ny == 0 || (double)nx * (double)ny > MAX_CELLS)
        return REFUSE(error, "the array must have from 1 to %d values", MAX_CELLS);
    for (size_t at = 0; at < nx * ny; at++) {
        if (isfinite(values[at]))
            continue;
        return rank == 1
                   ? REFUSE(error, "the value at [%zu] is %g", at, values[at])
                   : REFUSE(error, "the value at [%zu, %zu] is %g", at / nx, at % nx, values[at]);
    }
    *created = malloc(sizeof **created + nx * ny * sizeof *values);
    if (!*created)
        return OUT_OF_MEMORY(error);
    **created = (cell_array){.owners = 1, .rank = rank, .nx = nx, .ny = ny};
    memcpy((*created)->values, values, nx * ny * sizeof *values);
    return RFV_OK;
}

cell_array *share_cell_array(cell_array *array)
{
    if (array)
        array->owners++;
    return array;
}

void release_cell_array(cell_array *array)
{
    if (array && --array->owners == 0)
        free(array);
}

number_text name_cell_array(const cell_array *array)
{
    number_text name;
    snprintf(name.chars, sizeof name.chars, "%s%08lx>", name_start,
             crc32_z(0, (const Bytef *)array->values, array->nx * array->ny * sizeof(double)));
    return name;
}

bool names_cell_array(const char *value)
{
    return strncmp(value, name_start, strlen(name_start)) == 0;
}

typedef struct {
    char chars[48];
} shape_text;

static shape_text spell_shape(int rank, size_t nx, size_t ny)
{
    shape_text shape;
    snprintf(shape.chars, sizeof shape.chars, rank == 2 ? "(%zu, %zu)" : "(%zu)",
             rank == 2 ? ny : nx, nx);
    return shape;
}

grid grid_of_array(const cell_array *array, const grid *g)
{
    grid own = *g;
    own.cells[0] = (int)array->nx;
    own.cells[1] = (int)array->ny;
    return own;
}

rfv_status check_array_shape(const cell_array *array, const grid *g, bool resamples,
                             rfv_error *error)
{
    const size_t nx = (size_t)g->cells[0], ny = (size_t)g->cells[1];
    if (array->rank == g->dimensions && (resamples || (array->nx == nx && array->ny == ny)))
        return RFV_OK;
    return REFUSE(error, "the array has the shape %s, but the grid has %s = %s",
                  spell_shape(array->rank, array->nx, array->ny).chars,
                  g->dimensions == 2 ? "(ny, nx)" : "(nx)",
                  spell_shape(g->dimensions, nx, ny).chars);
}

size_t length_of_pair(const cell_array *array)
{
    return array->ny == 2 ? array->nx : 0;
}

const double *values_in_cells(const cell_array *array)
{
    return array->values;
}
