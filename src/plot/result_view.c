#include "plot/result_view.h"

#include "base/memory.h"
#include "base/names.h"

#include <stdlib.h>
#include <string.h>

static bool is_bookkeeping(const netcdf_input *in, const netcdf_variable *v)
{
    bool found = role_of_variable(in, v) != ROLE_UNKNOWN || find_dimension(v, v->name) >= 0;
    for (int n = 0; n < RECORD_ITEMS; n++)
        found |= strcmp(v->name, record_items[n].name) == 0;
    return found;
}

/* Ranks a variable for drawing; only those of the highest rank are drawn. Maps outrank lines, lines
 * along x outrank those along y, and what changes in time outranks what does not. Returns 0 for
 * what cannot be drawn. */
static int rank_variable(const result_view *view, const netcdf_variable *v, int *dimensions)
{
    field_axes axes;
    if (!holds_numbers(v) || is_bookkeeping(&view->input, v) ||
        find_axes(&view->input, v, 2, &axes, NULL) != RFV_OK)
        return 0;
    /* A whole result keeps an axis of one cell; a slice loses it. */
    const bool is_whole = view->checked != NULL;
    bool spans[2];
    for (int axis = 0; axis < 2; axis++)
        spans[axis] = axes.cells[axis] > 1 || (is_whole && axes.along[axis] >= 0);
    *dimensions = spans[0] + spans[1];
    if (axes.members > 1 && *dimensions != 1) /* only along a line does a family make an image */
        return 0;
    return 4 * spans[0] + 2 * spans[1] + (*dimensions ? axes.time >= 0 : axes.records > 1);
}

static rfv_status add_field(result_view *view, const netcdf_variable *v, int rank, rfv_error *error)
{
    int dimensions = 0;
    bool is_new = view->field_count < RFV_MAX_VARIABLES;
    for (int k = 0; k < view->field_count; k++)
        is_new = is_new && view->fields[k].variable.id != v->id;
    if (!is_new || rank_variable(view, v, &dimensions) != rank)
        return RFV_OK;
    netcdf_field *f = &view->fields[view->field_count++];
    TRY(open_field(f, &view->input, v, dimensions == 2 ? 2 : 1, error));
    const field_axes *first = &view->fields[0].axes;
    if (f->axes.records != first->records ||
        memcmp(f->axes.cells, first->cells, sizeof first->cells) != 0) {
        close_field(f); /* it lies on another grid */
        view->field_count--;
    }
    return RFV_OK;
}

/* In the model's order, where that is known. */
static rfv_status find_fields(result_view *view, int *dimensions, rfv_error *error)
{
    const netcdf_input *in = &view->input;
    int highest = 0;
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0; v = variable_at(in, v.id + 1)) {
        int spanned = 0;
        const int rank = rank_variable(view, &v, &spanned);
        *dimensions = rank > highest ? spanned : *dimensions;
        highest = rank > highest ? rank : highest;
    }
    if (highest == 0)
        return REFUSE(error, "this is not the result of a run: it has no field over x, y or time");
    view->fields = calloc(RFV_MAX_VARIABLES, sizeof *view->fields);
    if (!view->fields)
        return OUT_OF_MEMORY(error);
    for (int k = 0; view->checked && k < view->checked->variables; k++)
        TRY(add_field(view, &view->checked->fields[k].variable, highest, error));
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0; v = variable_at(in, v.id + 1))
        TRY(add_field(view, &v, highest, error));
    return RFV_OK;
}

static rfv_status read_times(result_view *view, rfv_error *error)
{
    const netcdf_variable v = find_times(&view->input);
    view->records = view->fields[0].axes.records;
    view->has_times = holds_numbers(&v) && count_values(&v, -1) == (double)view->records;
    if (view->has_times)
        return read_unpacked(&view->input, &v, &view->times, error);
    view->times = allocate_doubles(view->records);
    for (size_t n = 0; n < view->records && view->times; n++)
        view->times[n] = (double)n;
    return view->times ? RFV_OK : OUT_OF_MEMORY(error);
}

/* Leaves the axis's centres in view->centres. Without coordinates they count the cells. */
static rfv_status read_axis(result_view *view, int axis, const double *coordinates,
                            rfv_error *error)
{
    const netcdf_field *f = &view->fields[0];
    const size_t cells = f->axes.cells[axis];
    free(view->centres);
    double *centres = view->centres = allocate_doubles(cells);
    if (!centres)
        return OUT_OF_MEMORY(error);
    for (size_t n = 0; n < cells; n++)
        centres[place_on_axis(f, axis, n)] = coordinates ? coordinates[n] : (double)n;
    const double spacing = cells > 1 ? (centres[cells - 1] - centres[0]) / (double)(cells - 1) : 1;
    for (size_t n = 0; n < cells && view->grid.dimensions == 2; n++)
        if (fabs(centres[n] - (centres[0] + (double)n * spacing)) >
            fmax(spacing / 2, 1e-7 * fabs(centres[n])))
            return REFUSE(error, "its cells are not evenly spaced in %c, which a map needs",
                          "xy"[axis]);
    view->grid.cells[axis] = (int)cells;
    view->grid.lower[axis] = centres[0] - spacing / 2;
    view->grid.upper[axis] = centres[cells - 1] + spacing / 2;
    return RFV_OK;
}

/* The history of one cell is drawn as a single line, over time. */
static rfv_status lay_time_along_axis(result_view *view, rfv_error *error)
{
    for (netcdf_field *f = view->fields; f < view->fields + view->field_count; f++)
        f->axes = (field_axes){
            -1, {f->axes.time, -1}, {ROLE_TIME, ROLE_UNKNOWN}, {view->records, 1}, 1, .members = 1};
    view->axis_name = view->has_times ? "t" : "record";
    view->records = 1;
    view->has_times = false;
    return read_axis(view, 0, view->times, error);
}

static rfv_status read_layout(result_view *view, rfv_error *error)
{
    int dimensions = 0;
    TRY(open_record_check(&view->input, &view->checked, error));
    TRY(find_fields(view, &dimensions, error));
    TRY(read_times(view, error));
    if (dimensions == 0)
        return lay_time_along_axis(view, error);
    view->grid.dimensions = dimensions;
    view->axis_name = view->fields[0].axes.roles[0] == ROLE_Y ? "y" : "x";
    for (int axis = dimensions - 1; axis >= 0; axis--)
        TRY(read_axis(view, axis, view->fields[0].coordinates[axis], error));
    return check_memory((double)grid_size(&view->grid) * view->field_count * sizeof(double), error);
}

rfv_status open_result_view(result_view *view, const char *path, rfv_error *error)
{
    *view = (result_view){.label = basename(path), .grid = {.dimensions = 1, .cells = {1, 1}}};
    TRY(open_netcdf_input(&view->input, path, REQUIRE_ALL_RECORDS, error));
    const rfv_status status = read_layout(view, error);
    if (status != RFV_OK)
        locate_failure(error, "%s", path);
    return status;
}

void close_result_view(result_view *view)
{
    for (int k = 0; k < view->field_count; k++)
        close_field(&view->fields[k]);
    free(view->fields);
    close_stored_records(view->checked);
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

static rfv_status find_field(const result_view *view, const char *name, int *index,
                             rfv_error *error)
{
    const char *names[RFV_MAX_VARIABLES];
    for (int k = 0; k < view->field_count; k++)
        names[k] = view->fields[k].variable.name;
    const netcdf_variable v = find_variable(&view->input, name);
    field_axes axes;
    if (find_name(name, names, view->field_count) < 0 && v.id >= 0 &&
        find_axes(&view->input, &v, 2, &axes, NULL) == RFV_OK && axes.members > 1)
        return REFUSE(error,
                      "%s has %zu members, and only a family in 1D can be drawn; draw its moments, "
                      "or define one member, as in first = f[1,1], and list it under output.also",
                      v.name, axes.members);
    return choose_name("variable", name, names, view->field_count, index, error);
}

const netcdf_field *find_family(const result_view *view, const char *name)
{
    int index = 0;
    return find_field(view, name, &index, NULL) == RFV_OK && view->fields[index].axes.members > 1
               ? &view->fields[index]
               : NULL;
}

size_t size_of_field(const result_view *view, const char *name)
{
    const netcdf_field *family = find_family(view, name);
    return grid_size(&view->grid) * (family ? family->axes.members : 1);
}

rfv_status read_field(const result_view *view, const char *name, size_t record, double *values,
                      rfv_error *error)
{
    int index = 0;
    rfv_status status = find_field(view, name, &index, error);
    if (status == RFV_OK)
        status = check_record(view->checked, record, error);
    if (status == RFV_OK)
        status = read_plane(&view->fields[index], record, values, error);
    if (status != RFV_OK)
        locate_failure(error, "%s", view->input.path);
    return status;
}
