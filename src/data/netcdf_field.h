/* A NetCDF variable as planes of values with x running fastest, however it is stored. */
#ifndef DATA_NETCDF_FIELD_H
#define DATA_NETCDF_FIELD_H

#include "data/netcdf_axes.h"
#include "data/netcdf_packing.h"

typedef struct {
    const netcdf_input *input;
    netcdf_variable variable;
    field_axes axes;
    packing packing;
    /* For each axis, in the file's order. NULL if it has no coordinates. */
    double *coordinates[2];
    bool in_single_precision[2];
    int *places[2]; /* the index in a plane of each; NULL if that is the file's order */
} netcdf_field;

/* Orders each axis by rising coordinates. Call close_field whether or not this succeeds. */
rfv_status open_field(netcdf_field *f, const netcdf_input *in, const netcdf_variable *v,
                      int dimensions, rfv_error *error);
void close_field(netcdf_field *f);

/* Whether a plane is stored just as it is read. */
bool is_in_plane_order(const netcdf_field *f);
/* The index in a plane of the file's `index` along an axis. */
size_t place_on_axis(const netcdf_field *f, int axis, size_t index);

/* A missing value becomes NaN. A family has a plane for each member. */
rfv_status read_plane(netcdf_field *f, size_t record, double *plane, rfv_error *error);

#endif
