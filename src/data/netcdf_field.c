#include "data/netcdf_field.h"

#include "base/memory.h"
#include "solver/grid.h"

#include <netcdf.h>
#include <stdlib.h>

/* Keeps one line of a coordinate that is given at every cell. */
static rfv_status reduce_mesh(const netcdf_variable *mesh, bool runs_along_rows, double *values,
                              rfv_error *error)
{
    const size_t width = mesh->lengths[1], height = mesh->lengths[0],
                 cells = runs_along_rows ? width : height, stride = runs_along_rows ? 1 : width;
    const double slack = 0.01 * fabs(values[(cells - 1) * stride] - values[0]) / (double)cells;
    for (size_t at = 0; at < width * height; at++)
        if (!(fabs(values[at] - values[runs_along_rows ? at % width : at - at % width]) <= slack))
            return REFUSE(error,
                          "%s changes along both dimensions, and the grid must be rectangular",
                          mesh->name);
    for (size_t n = 0; n < cells; n++)
        values[n] = values[n * stride];
    return RFV_OK;
}

static int compare_coordinates(const void *a, const void *b, void *coordinates)
{
    const double first = ((const double *)coordinates)[*(const int *)a],
                 second = ((const double *)coordinates)[*(const int *)b];
    return (first > second) - (first < second);
}

static rfv_status order_axis(netcdf_field *f, int axis, const char *name, rfv_error *error)
{
    const int cells = (int)f->axes.cells[axis];
    bool rises = true;
    for (int n = 0; n < cells; n++) {
        if (!isfinite(f->coordinates[axis][n]))
            return REFUSE(error, "the coordinate %s has a missing value at index %d", name, n);
        rises = rises && (n == 0 || f->coordinates[axis][n] >= f->coordinates[axis][n - 1]);
    }
    if (rises || cells < 2)
        return RFV_OK;
    int *sorted = malloc((size_t)cells * sizeof *sorted);
    f->places[axis] = sorted ? malloc((size_t)cells * sizeof *sorted) : NULL;
    if (f->places[axis]) {
        for (int n = 0; n < cells; n++)
            sorted[n] = n;
        qsort_r(sorted, (size_t)cells, sizeof *sorted, compare_coordinates, f->coordinates[axis]);
        for (int n = 0; n < cells; n++)
            f->places[axis][sorted[n]] = n;
    }
    free(sorted);
    return f->places[axis] ? RFV_OK : OUT_OF_MEMORY(error);
}

static rfv_status read_axis(netcdf_field *f, int axis, rfv_error *error)
{
    netcdf_variable c;
    TRY(find_coordinates(f->input, &f->variable, &f->axes, axis, &c, error));
    if (c.id < 0)
        return RFV_OK;
    f->in_single_precision[axis] = c.type == NC_FLOAT;
    TRY(read_unpacked(f->input, &c, &f->coordinates[axis], error));
    if (c.rank == 2)
        TRY(reduce_mesh(&c, find_dimension(&c, f->variable.dimensions[f->axes.along[axis]]) == 1,
                        f->coordinates[axis], error));
    return order_axis(f, axis, c.name, error);
}

rfv_status open_field(netcdf_field *f, const netcdf_input *in, const netcdf_variable *v,
                      int dimensions, rfv_error *error)
{
    *f = (netcdf_field){.input = in, .variable = *v};
    TRY(find_axes(in, v, dimensions, &f->axes, error));
    if (count_values(v, f->axes.time) > MAX_CELLS)
        return REFUSE(error, "%s has more than %d cells", v->name, MAX_CELLS);
    TRY(read_packing(in, v, &f->packing, error));
    TRY(read_axis(f, 0, error));
    return read_axis(f, 1, error);
}

void close_field(netcdf_field *f)
{
    for (int axis = 0; axis < 2; axis++) {
        free(f->coordinates[axis]);
        free(f->places[axis]);
    }
    *f = (netcdf_field){0};
}

static bool x_runs_fastest(const netcdf_field *f)
{
    return f->axes.along[0] > f->axes.along[1];
}

bool is_in_plane_order(const netcdf_field *f)
{
    const int slowest = f->axes.along[f->axes.along[1] >= 0];
    return x_runs_fastest(f) && !f->places[0] && !f->places[1] &&
           (f->axes.rank == 0 || f->axes.along_members[f->axes.rank - 1] < slowest);
}

size_t place_on_axis(const netcdf_field *f, int axis, size_t index)
{
    return f->places[axis] ? (size_t)f->places[axis][index] : index;
}

/* From one value to the next along a dimension, within a record. */
static size_t stride_along(const netcdf_field *f, int dimension)
{
    size_t stride = dimension >= 0;
    for (int n = dimension + 1; n < f->variable.rank; n++)
        stride *= n == f->axes.time ? 1 : f->variable.lengths[n];
    return stride;
}

static size_t start_of_member(const netcdf_field *f, size_t member)
{
    size_t start = 0;
    for (int n = f->axes.rank - 1; n >= 0; n--) {
        const size_t length = f->variable.lengths[f->axes.along_members[n]];
        start += member % length * stride_along(f, f->axes.along_members[n]);
        member /= length;
    }
    return start;
}

rfv_status read_plane(netcdf_field *f, size_t record, double *plane, rfv_error *error)
{
    const size_t nx = f->axes.cells[0], ny = f->axes.cells[1], size = f->axes.members * nx * ny;
    double *stored = is_in_plane_order(f) ? plane : allocate_doubles(size);
    if (!stored)
        return OUT_OF_MEMORY(error);
    const rfv_status status =
        read_at_index(f->input, &f->variable, f->axes.time, record, stored, error);
    if (status == RFV_OK)
        unpack(&f->packing, stored, size);
    if (stored == plane)
        return status;
    const size_t along_x = stride_along(f, f->axes.along[0]),
                 along_y = stride_along(f, f->axes.along[1]);
    for (size_t member = 0; member < f->axes.members && status == RFV_OK; member++) {
        const double *from = stored + start_of_member(f, member);
        for (size_t j = 0; j < ny; j++)
            for (size_t i = 0; i < nx; i++)
                plane[(member * ny + place_on_axis(f, 1, j)) * nx + place_on_axis(f, 0, i)] =
                    from[j * along_y + i * along_x];
    }
    free(stored);
    return status;
}
