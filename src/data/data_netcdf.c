/* A state from a NetCDF file. */
#include "base/names.h"
#include "data/axis_names.h"
#include "data/coordinate_span.h"
#include "data/data_formats.h"
#include "data/netcdf_field.h"

#include <stdlib.h>

static rfv_status match_coordinates(const netcdf_field *f, const grid *g, int axis,
                                    rfv_error *error)
{
    for (size_t n = 0; n < f->axes.cells[axis]; n++) {
        const double coordinate = f->coordinates[axis][n];
        const int place = (int)place_on_axis(f, axis, n),
                  cell = cell_at_coordinate(g, axis, coordinate);
        const bool is_rounded_centre = f->in_single_precision[axis] &&
                                       coordinate == (float)grid_position(g, axis, place + 0.5);
        if (cell != place && !is_rounded_centre)
            return refuse_coordinate(g, axis, coordinate, error);
    }
    return RFV_OK;
}

/* For an axis without coordinates, looks for a variable that holds them under some other name. */
static rfv_status look_for_coordinates(const netcdf_field *f, const data_request *request, int axis,
                                       rfv_error *error)
{
    const netcdf_input *in = f->input;
    const char *dimension = f->variable.dimensions[f->axes.along[axis]];
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0; v = variable_at(in, v.id + 1)) {
        if (!holds_numbers(&v) || find_name(v.name, request->names, request->variables) >= 0)
            continue;
        if (v.rank != 1 || find_dimension(&v, dimension) < 0) {
            if (v.rank > 0 && (axis_of_name(v.name) == axis))
                describe_failure(request->warning, RFV_OK,
                                 "%s: %s does not have one value for each cell in %c, so the cells "
                                 "are taken in the file's order",
                                 request->path, v.name, "xy"[axis]);
            continue;
        }
        double *values = NULL;
        column_survey column = {0};
        const rfv_status status = read_unpacked(in, &v, &values, NULL);
        for (size_t n = 0; n < v.lengths[0] && status == RFV_OK; n++)
            survey_value(&column, request->grid, axis, (int)n, values[n]);
        free(values);
        TRY(status == RFV_NO_MEMORY ? OUT_OF_MEMORY(error)
                                    : judge_unused_column(&column, v.name, axis, request, error));
    }
    return RFV_OK;
}

static rfv_status fit_grid(const netcdf_field *f, const data_request *request, rfv_error *error)
{
    const grid *g = request->grid;
    const char *advice = g->dimensions == 2 && f->variable.rank == 1
                             ? "; a list of cells has to become an array over y and x"
                             : "; to use another grid, set initial.resample = yes";
    for (int axis = 0; axis < 2; axis++) {
        const char letter = "xy"[axis];
        if (f->axes.cells[axis] != (size_t)g->cells[axis])
            return REFUSE(error, "%s has %zu cells in %c, but grid.n%c is %d%s", f->variable.name,
                          f->axes.cells[axis], letter, letter, g->cells[axis], advice);
    }
    for (int axis = 0; axis < 2; axis++) {
        if (f->coordinates[axis])
            TRY(match_coordinates(f, g, axis, error));
        else if (f->axes.along[axis] >= 0)
            TRY(look_for_coordinates(f, request, axis, error));
    }
    return RFV_OK;
}

static rfv_status read_last_plane(netcdf_field *f, const data_request *request, double *plane,
                                  rfv_error *error)
{
    const char *name = f->variable.name;
    TRY(fit_grid(f, request, error));
    TRY(read_plane(f, f->axes.records - 1, plane, error));
    for (size_t j = 0; j < f->axes.cells[1] && !request->keeps_missing; j++)
        for (size_t i = 0; i < f->axes.cells[0]; i++)
            if (isnan(plane[place_on_axis(f, 1, j) * f->axes.cells[0] + place_on_axis(f, 0, i)]))
                return request->grid->dimensions == 2
                           ? REFUSE(error, "%s has a missing value at x index %zu, y index %zu",
                                    name, i, j)
                           : REFUSE(error, "%s has a missing value at index %zu", name, i);
    if (f->packing.met_default_fill)
        describe_failure(request->warning, RFV_OK,
                         "%s: %s stores %g, which is taken for data but also marks a cell that was "
                         "never written; give it a _FillValue",
                         request->path, name, f->packing.default_fill);
    return RFV_OK;
}

static rfv_status span_field(const netcdf_field *f, grid *g, rfv_error *error)
{
    if (!((double)f->axes.cells[0] * (double)f->axes.cells[1] <= MAX_CELLS))
        return REFUSE(error, "%s has more than the limit of %d cells", f->variable.name, MAX_CELLS);
    for (int axis = 0; axis < 2; axis++) {
        double lowest = NAN, highest = NAN;
        for (size_t n = 0; f->coordinates[axis] && n < f->axes.cells[axis]; n++) {
            lowest = fmin(lowest, f->coordinates[axis][n]);
            highest = fmax(highest, f->coordinates[axis][n]);
        }
        span_axis(g, axis, f->axes.cells[axis], lowest, highest);
    }
    return RFV_OK;
}

/* With `own_grid`, finds the variable's grid in place of its values. */
static rfv_status read_variable(const netcdf_input *in, const data_request *request, int k,
                                grid *own_grid, rfv_error *error)
{
    const char *name = request->names[k];
    const netcdf_variable v = find_variable(in, name);
    if (v.id < 0 && *first_group(in).chars)
        return REFUSE(error,
                      "it has no variable %s at its root, and groups such as '%s' are not "
                      "read; `ncks -G : -g GROUP` makes a file of one",
                      name, first_group(in).chars);
    if (v.id < 0 || !stands_for(request, k, v.name))
        return REFUSE(error, "it has no variable %s; add one, or set %s.%s", name,
                      section_of(request, k), name);
    netcdf_field f;
    rfv_status status = open_field(&f, in, &v, request->grid->dimensions, error);
    if (status == RFV_OK && f.axes.members > 1)
        status =
            REFUSE(error, "%s is a family of %zu members, where one value for each cell is needed",
                   v.name, f.axes.members);
    if (status == RFV_OK)
        status = own_grid ? span_field(&f, own_grid, error)
                          : read_last_plane(&f, request,
                                            request->state + (size_t)k * grid_size(request->grid),
                                            error);
    close_field(&f);
    return status;
}

static rfv_status read_variables(const netcdf_input *in, const data_request *request,
                                 grid *own_grid, rfv_error *error)
{
    rfv_error tampered = {0};
    for (int k = 0; own_grid && k < request->variables; k++)
        if (request->wanted[k])
            return read_variable(in, request, k, own_grid, error);
    if (request->vet)
        TRY(request->vet(in, &tampered, error));
    for (int k = 0; k < request->variables; k++)
        if (request->wanted[k])
            TRY(read_variable(in, request, k, NULL, error));
    if (*tampered.message)
        describe_failure(request->warning, RFV_OK, "%s", tampered.message);
    return RFV_OK;
}

static rfv_status work_on_file(const data_request *request, grid *own_grid, rfv_error *error)
{
    netcdf_input in;
    rfv_status status = open_netcdf_input(&in, request->path, REQUIRE_ALL_RECORDS, error);
    if (status == RFV_OK) {
        status = read_variables(&in, request, own_grid, error);
        if (status != RFV_OK)
            locate_failure(error, "%s", request->path);
    }
    close_netcdf_input(&in);
    return status;
}

static rfv_status read_netcdf_data(const data_request *request, rfv_error *error)
{
    return work_on_file(request, NULL, error);
}

static column_list list_netcdf_columns(const data_request *request)
{
    netcdf_input in;
    const bool is_open = open_netcdf_input(&in, request->path, REQUIRE_ALL_RECORDS, NULL) == RFV_OK;
    column_list found = {.has_wanted = is_open};
    for (int k = 0; k < request->variables && is_open; k++) {
        const netcdf_variable v = find_variable(&in, request->names[k]);
        const bool is_there = v.id >= 0 && stands_for(request, k, v.name);
        found.named |= (unsigned)is_there << k;
        found.has_wanted &= is_there || !request->wanted[k];
    }
    close_netcdf_input(&in);
    return found;
}

const data_format netcdf_format = {read_netcdf_data, work_on_file, list_netcdf_columns};
