/* A state from a NetCDF file, following the CF conventions for packing and missing values. */
#include "base/memory.h"
#include "base/text.h"
#include "io/data_file.h"
#include "io/record_check.h"

#include <netcdf.h>
#include <stdlib.h>

enum { MAX_MISSING_VALUES = 8 };

/* How stored numbers become values. */
typedef struct {
    double scale, offset, wrap; /* `wrap` is added to a negative number of an unsigned type */
    double missing[1 + MAX_MISSING_VALUES];
    size_t missing_count;
    double valid[2];
} packing;

/* What NetCDF leaves where nothing was written. Packed shorts may use that number for data. */
static double default_fill(int type, bool packed)
{
    if (type == NC_FLOAT || type == NC_DOUBLE)
        return NC_FILL_DOUBLE;
    if (type == NC_INT)
        return NC_FILL_INT;
    return type == NC_SHORT && !packed ? (double)NC_FILL_SHORT : NAN;
}

static rfv_status read_packing(const netcdf_input *in, const netcdf_variable *v, packing *p,
                               rfv_error *error)
{
    *p = (packing){.scale = 1, .valid = {-INFINITY, INFINITY}};
    read_number_attribute(in, v->id, "scale_factor", &p->scale, 1);
    read_number_attribute(in, v->id, "add_offset", &p->offset, 1);
    read_number_attribute(in, v->id, "valid_range", p->valid, 2);
    read_number_attribute(in, v->id, "valid_min", &p->valid[0], 1);
    read_number_attribute(in, v->id, "valid_max", &p->valid[1], 1);
    p->missing[0] = default_fill(v->type, p->scale != 1 || p->offset != 0);
    read_number_attribute(in, v->id, "_FillValue", p->missing, 1);
    p->missing_count =
        1 + read_number_attribute(in, v->id, "missing_value", p->missing + 1, MAX_MISSING_VALUES);
    if (p->missing_count > 1 + MAX_MISSING_VALUES)
        return REFUSE(error, "%s lists more than %d missing values", v->name, MAX_MISSING_VALUES);
    char *is_unsigned = NULL;
    TRY(read_text_attribute(in, v->id, "_Unsigned", &is_unsigned, error));
    if (equal_ignoring_case(is_unsigned, "true"))
        p->wrap = v->type == NC_BYTE    ? 0x1p8
                  : v->type == NC_SHORT ? 0x1p16
                  : v->type == NC_INT   ? 0x1p32
                                        : 0;
    free(is_unsigned);
    return RFV_OK;
}

/* NaN for a missing value. */
static double unpack(const packing *p, double stored)
{
    for (size_t n = 0; n < p->missing_count; n++)
        if (stored == p->missing[n])
            return NAN;
    if (stored < p->valid[0] || stored > p->valid[1])
        return NAN;
    return (stored < 0 ? stored + p->wrap : stored) * p->scale + p->offset;
}

typedef struct {
    size_t start[MAX_INPUT_RANK], count[MAX_INPUT_RANK];
    int dimension[2]; /* of each axis among the variable's, or -1 */
    bool reversed[2];
} selection;

/* Picks the last time, and finds x and y by their names. In 1D any one dimension serves as x. */
static rfv_status select_dimensions(const grid *g, const netcdf_variable *v, selection *s,
                                    rfv_error *error)
{
    *s = (selection){.dimension = {-1, -1}};
    for (int pass = 0; pass < 2; pass++)
        for (int n = 0; n < v->rank; n++) {
            const char *name = v->dimensions[n];
            const bool is_time =
                equal_ignoring_case(name, "time") || equal_ignoring_case(name, "t");
            const int axis = equal_ignoring_case(name, "x")                         ? 0
                             : g->dimensions == 2 && equal_ignoring_case(name, "y") ? 1
                                                                                    : -1;
            if (v->lengths[n] == 0)
                return REFUSE(error, "%s has no values: its dimension %s is empty", v->name, name);
            if (pass == 0 && axis >= 0 && s->dimension[axis] < 0)
                s->dimension[axis] = n;
            if (pass == 1 && g->dimensions == 1 && s->dimension[0] < 0 && !is_time &&
                v->lengths[n] > 1)
                s->dimension[0] = n;
            const bool is_axis = s->dimension[0] == n || s->dimension[1] == n;
            if (pass == 1 && !is_axis && !is_time && v->lengths[n] > 1)
                return REFUSE(error, "%s has a dimension '%s'; it may have only time, x%s", v->name,
                              name, g->dimensions == 2 ? " and y" : "");
            s->start[n] = is_axis ? 0 : v->lengths[n] - 1;
            s->count[n] = is_axis ? v->lengths[n] : 1;
        }
    for (int axis = 0; axis < 2; axis++) {
        const size_t cells = s->dimension[axis] < 0 ? 1 : v->lengths[s->dimension[axis]];
        if (cells != (size_t)g->cells[axis])
            return REFUSE(error, "%s has %zu cells in %c, but grid.n%c is %d", v->name, cells,
                          "xy"[axis], "xy"[axis], g -> cells[axis]);
    }
    return RFV_OK;
}

/* Coordinates, if the file has them, must be the cell centres, rising or falling. */
static rfv_status match_coordinates(const netcdf_input *in, const grid *g, int axis,
                                    const char *name, double *buffer, bool *reversed,
                                    rfv_error *error)
{
    const netcdf_variable v = find_variable(in, name);
    const int cells = g->cells[axis];
    if (v.id < 0 || v.rank != 1 || v.lengths[0] != (size_t)cells)
        return RFV_OK;
    TRY(read_values(in, &v, (size_t[]){0}, v.lengths, buffer, error));
    packing p;
    TRY(read_packing(in, &v, &p, error));
    *reversed = unpack(&p, buffer[0]) > unpack(&p, buffer[cells - 1]);
    for (int i = 0; i < cells; i++) {
        const double coordinate = unpack(&p, buffer[i]);
        const int index = *reversed ? cells - 1 - i : i;
        const bool is_rounded_centre =
            v.type == NC_FLOAT && coordinate == (float)grid_position(g, axis, index + 0.5);
        if (cell_at_coordinate(g, axis, coordinate) != index && !is_rounded_centre)
            return refuse_coordinate(g, axis, coordinate, error);
    }
    return RFV_OK;
}

static rfv_status read_plane(const netcdf_input *in, const grid *g, const char *name,
                             double *buffer, double *plane, rfv_error *error)
{
    const netcdf_variable v = find_variable(in, name);
    if (v.id < 0 || v.rank < 0)
        return REFUSE(error, "it has no variable %s; add one, or set initial.%s", name, name);
    selection s;
    TRY(select_dimensions(g, &v, &s, error));
    for (int axis = 0; axis < 2; axis++)
        if (s.dimension[axis] >= 0)
            TRY(match_coordinates(in, g, axis, v.dimensions[s.dimension[axis]], buffer,
                                  &s.reversed[axis], error));
    TRY(read_values(in, &v, s.start, s.count, buffer, error));
    packing p;
    TRY(read_packing(in, &v, &p, error));
    const ptrdiff_t nx = g->cells[0], ny = g->cells[1];
    const bool x_fastest = s.dimension[0] > s.dimension[1];
    for (ptrdiff_t j = 0; j < ny; j++)
        for (ptrdiff_t i = 0; i < nx; i++) {
            const ptrdiff_t column = s.reversed[0] ? nx - 1 - i : i,
                            row = s.reversed[1] ? ny - 1 - j : j;
            plane[j * nx + i] =
                unpack(&p, buffer[x_fastest ? row * nx + column : column * ny + row]);
            if (isnan(plane[j * nx + i]))
                return g->dimensions == 2
                           ? REFUSE(error, "%s has a missing value at x index %td, y index %td",
                                    v.name, column, row)
                           : REFUSE(error, "%s has a missing value at index %td", v.name, column);
        }
    return RFV_OK;
}

static rfv_status read_planes(const netcdf_input *in, const data_request *request, double *buffer,
                              rfv_error *error)
{
    if (in->extent.records > 0)
        TRY(check_record(in, in->extent.records - 1, error));
    for (size_t k = 0; k < (size_t)request->variables; k++)
        if (request->names[k])
            TRY(read_plane(in, request->grid, request->names[k], buffer,
                           request->state + k * grid_size(request->grid), error));
    return RFV_OK;
}

rfv_status read_netcdf_data(const data_request *request, rfv_error *error)
{
    netcdf_input in;
    double *buffer = allocate_doubles(grid_size(request->grid));
    rfv_status status = open_netcdf_input(&in, request->path, REQUIRE_ALL_RECORDS, error);
    if (status == RFV_OK) {
        status = buffer ? read_planes(&in, request, buffer, error) : OUT_OF_MEMORY(error);
        if (status != RFV_OK)
            locate_failure(error, "%s", request->path);
    }
    close_netcdf_input(&in);
    free(buffer);
    return status;
}
