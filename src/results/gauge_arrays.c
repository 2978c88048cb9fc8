#include "results/gauge_arrays.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

array_shape shape_of_series(const settings *s, int index, const char *time)
{
    array_shape shape = {0};
    add_dimension(&shape, time, 0);
    add_indices(&shape, &s->problem, subscripts_of_gauged(s, index));
    add_dimension(&shape, "gauge", (size_t)s->gauge_count);
    return shape;
}

static rfv_status add_array(gauge_arrays *g, const char *stem, const char *ending,
                            const char *meaning, array_shape shape, rfv_error *error)
{
    text name = {0};
    rfv_array *a = &g->arrays[g->count];
    text_print(&name, "%s%s", stem, ending);
    *a = (rfv_array){.name = text_take(&name), .meaning = strdup(meaning)};
    g->shapes[g->count] = shape;
    show_shape(&g->shapes[g->count++], a);
    return a->name && a->meaning ? RFV_OK : OUT_OF_MEMORY(error);
}

rfv_status open_gauge_arrays(gauge_arrays *g, const settings *s, rfv_error *error)
{
    const size_t gauges = (size_t)s->gauge_count;
    const char *names[MAX_QUANTITIES];
    *g = (gauge_arrays){0};
    if (gauges == 0)
        return RFV_OK;
    TRY(add_array(g, "gauge_time", "", "time", (array_shape){.rank = 1, .names = {"gauge_time"}},
                  error));
    for (int n = 0, count = list_gauged(s, names); n < count; n++)
        TRY(add_array(g, names[n], "_gauge", meaning_of_gauged(s, n),
                      shape_of_series(s, n, "gauge_time"), error));
    g->series = g->count;
    for (int axis = 0; axis < s->problem.grid.dimensions && axis < 2; axis++) {
        const char *letter = axis ? "y" : "x";
        TRY(add_array(g, "gauge_", letter, letter,
                      (array_shape){.rank = 1, .names = {"gauge"}, .lengths = {gauges}}, error));
        double *places = g->arrays[g->count - 1].values = malloc(gauges * sizeof *places);
        if (!places)
            return OUT_OF_MEMORY(error);
        for (size_t n = 0; n < gauges; n++)
            places[n] = s->gauges[n].place[axis];
    }
    return RFV_OK;
}

void close_gauge_arrays(gauge_arrays *g)
{
    for (rfv_array *a = g->arrays; a < g->arrays + g->count; a++) {
        free((char *)a->name);
        free((char *)a->meaning);
        free(a->values);
    }
    release_cursor(g->cursor);
}

static size_t row_size(const gauge_arrays *g, const rfv_array *a)
{
    return size_of_shape(&g->shapes[a - g->arrays]);
}

static rfv_status make_room(gauge_arrays *g, gauge_rows rows, rfv_error *error)
{
    const size_t needed = g->arrays[0].lengths[0] + rows.count, capacity = needed + needed / 2;
    if (needed <= g->capacity)
        return RFV_OK;
    if (check_memory((double)capacity * (double)rows.width * sizeof(double), error) != RFV_OK) {
        locate_failure(error, "keeping the gauges' series of %zu steps", needed);
        return RFV_NO_MEMORY;
    }
    for (rfv_array *a = g->arrays; a < g->arrays + g->series; a++) {
        double *grown = realloc(a->values, capacity * row_size(g, a) * sizeof *grown);
        if (!grown)
            return OUT_OF_MEMORY(error);
        a->values = grown;
    }
    g->capacity = capacity;
    return RFV_OK;
}

rfv_status keep_gauge_rows(gauge_arrays *g, gauge_rows rows, rfv_error *error)
{
    TRY(make_room(g, rows, error));
    const double *from = rows.values;
    for (size_t n = 0; n < rows.count; n++)
        for (rfv_array *a = g->arrays; a < g->arrays + g->series; a++) {
            memcpy(a->values + a->lengths[0]++ * row_size(g, a), from,
                   row_size(g, a) * sizeof *from);
            from += row_size(g, a);
        }
    return RFV_OK;
}
