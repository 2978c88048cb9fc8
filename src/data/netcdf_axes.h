/* Which dimensions of a NetCDF variable are x, y and time, and where their coordinates are. */
#ifndef DATA_NETCDF_AXES_H
#define DATA_NETCDF_AXES_H

#include "data/netcdf_input.h"

typedef enum { ROLE_UNKNOWN = -1, ROLE_X, ROLE_Y, ROLE_TIME } axis_role;

typedef struct {
    int time, along[2]; /* indices among the variable's dimensions, or -1 */
    axis_role roles[2]; /* in 1D, a line along y can serve as x */
    size_t cells[2], records;
    int rank, along_members[2]; /* of a family: how many indices it has, and their dimensions */
    size_t members;
} field_axes;

/* Takes `v` as a field of 1 or 2 dimensions. Any further one must have length 1, unless it is time,
 * or an index that a result lists under index_names. */
rfv_status find_axes(const netcdf_input *in, const netcdf_variable *v, int dimensions,
                     field_axes *axes, rfv_error *error);

/* What a variable's name or its CF attributes say that it measures in space. */
axis_role role_of_variable(const netcdf_input *in, const netcdf_variable *v);

/* The variable that holds an axis's coordinates: a line of them, or one for each of the field's
 * values. Its id is -1 if there is none. */
rfv_status find_coordinates(const netcdf_input *in, const netcdf_variable *v,
                            const field_axes *axes, int axis, netcdf_variable *found,
                            rfv_error *error);

#endif
