#include "plot/result_view.h"

#include "base/memory.h"
#include "base/names.h"
#include "io/record_check.h"

#include <stdlib.h>
#include <string.h>

static rfv_status read_coordinate(const result_view *view, const char *name, size_t *count,
                                  double **values, rfv_error *error)
{
    const netcdf_variable v = find_variable(&view->input, name);
    if (v.id < 0 || v.rank != 1 || v.lengths[0] == 0 || v.lengths[0] > MAX_CELLS)
        return REFUSE(error, "%s: this is not the result of a run: it has no values of %s",
                      view->input.path, name);
    *count = v.lengths[0];
    *values = allocate_doubles(*count);
    return *values ? read_values(&view->input, &v, (size_t[]){0}, count, *values, error)
                   : OUT_OF_MEMORY(error);
}

static rfv_status read_axis(result_view *view, int axis, double **centres, rfv_error *error)
{
    size_t count = 0;
    TRY(read_coordinate(view, axis ? "y" : "x", &count, centres, error));
    const double first = (*centres)[0], last = (*centres)[count - 1];
    const double half = count > 1 ? (last - first) / (double)(count - 1) / 2 : 0.5;
    view->grid.cells[axis] = (int)count;
    view->grid.lower[axis] = first - half;
    view->grid.upper[axis] = last + half;
    return RFV_OK;
}

static bool is_field(const result_view *view, const netcdf_variable *v)
{
    const int dimensions = view->grid.dimensions;
    return v->rank == dimensions + 1 && strcmp(v->dimensions[0], "time") == 0 &&
           strcmp(v->dimensions[dimensions], "x") == 0 &&
           (dimensions == 1 || strcmp(v->dimensions[1], "y") == 0);
}

rfv_status open_result_view(result_view *view, const char *path, rfv_error *error)
{
    const char *slash = strrchr(path, '/');
    *view = (result_view){.label = slash ? slash + 1 : path,
                          .grid = {.dimensions = 1, .cells = {1, 1}}};
    TRY(open_netcdf_input(&view->input, path, REQUIRE_ALL_RECORDS, error));
    TRY(read_coordinate(view, "time", &view->records, &view->times, error));
    TRY(read_axis(view, 0, &view->centres, error));
    if (find_variable(&view->input, "y").id >= 0) {
        double *centres = NULL;
        view->grid.dimensions = 2;
        const rfv_status status = read_axis(view, 1, &centres, error);
        free(centres);
        TRY(status);
    }
    for (netcdf_variable v = variable_at(&view->input, 0); v.id >= 0;
         v = variable_at(&view->input, v.id + 1))
        if (is_field(view, &v) && view->field_count < RFV_MAX_VARIABLES)
            memcpy(view->field_names[view->field_count++], v.name, sizeof v.name);
    if (view->field_count == 0)
        return REFUSE(error, "%s: this is not the result of a run: it has no field over time and x",
                      path);
    return check_memory((double)grid_size(&view->grid) * view->field_count * sizeof(double), error);
}

void close_result_view(result_view *view)
{
    close_netcdf_input(&view->input);
    free(view->times);
    free(view->centres);
}

size_t nearest_record(const result_view *view, double time)
{
    size_t nearest = 0;
    for (size_t record = 1; record < view->records; record++)
        nearest =
            fabs(view->times[record] - time) < fabs(view->times[nearest] - time) ? record : nearest;
    return nearest;
}

rfv_status read_field(const result_view *view, const char *name, size_t record, double *values,
                      rfv_error *error)
{
    const char *names[RFV_MAX_VARIABLES];
    for (int k = 0; k < view->field_count; k++)
        names[k] = view->field_names[k];
    int index = 0;
    if (choose_name("variable", name, names, view->field_count, &index, error) != RFV_OK ||
        check_record(&view->input, record, error) != RFV_OK) {
        locate_failure(error, "%s", view->input.path);
        return RFV_BAD_INPUT;
    }
    const grid *g = &view->grid;
    const netcdf_variable v = find_variable(&view->input, names[index]);
    const size_t count[3] = {1, (size_t)g->cells[g->dimensions - 1], (size_t)g->cells[0]};
    return read_values(&view->input, &v, (size_t[]){record, 0, 0}, count, values, error);
}
