#include "io/data_file.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

rfv_status read_data_file(const data_request *request, rfv_error *error)
{
    char magic[4] = "";
    struct stat status;
    FILE *file = stat(request->path, &status) == 0 && S_ISREG(status.st_mode)
                     ? fopen(request->path, "rbe")
                     : NULL;
    const bool has_magic = file && fread(magic, 1, sizeof magic, file) == sizeof magic;
    if (file)
        fclose(file);
    const char *extension = strrchr(request->path, '.');
    const bool is_netcdf = (has_magic && (memcmp(magic, "\211HDF", 4) == 0 ||
                                          (memcmp(magic, "CDF", 3) == 0 && magic[3] < ' '))) ||
                           (extension && equal_ignoring_case(extension, ".nc"));
    return (is_netcdf ? read_netcdf_data : read_csv_data)(request, error);
}

int cell_at_coordinate(const grid *g, int axis, double coordinate)
{
    const double place = (coordinate - g->lower[axis]) / grid_spacing(g, axis) - 0.5,
                 index = round(place);
    return fabs(place - index) <= 0.2 && index >= 0 && index < g->cells[axis] ? (int)index : -1;
}

rfv_status refuse_coordinate(const grid *g, int axis, double coordinate, rfv_error *error)
{
    const char name = "xy"[axis];
    return REFUSE(error,
                  "%c = %.9g does not fit the grid, whose %d cell centres run from %.9g to %.9g; "
                  "grid.%cmin and grid.%cmax lie half a cell past the end centres",
                  name, coordinate, g->cells[axis], grid_position(g, axis, 0.5),
                  grid_position(g, axis, g->cells[axis] - 0.5), name, name);
}
