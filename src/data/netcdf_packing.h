/* How a NetCDF variable's stored numbers become values, by the CF conventions. */
#ifndef DATA_NETCDF_PACKING_H
#define DATA_NETCDF_PACKING_H

#include "data/netcdf_input.h"

enum { MAX_MISSING_VALUES = 8 };

typedef struct {
    bool is_packed;
    double scale, offset;
    double wrap; /* added to a negative number of a type that is marked as unsigned */
    double missing[1 + MAX_MISSING_VALUES];
    size_t missing_count;
    double valid[2];
    bool valid_may_be_unpacked;
    /* NetCDF's default fill value. Bytes and packed shorts use their whole range, so it may be data
     * there. */
    double default_fill;
    bool met_default_fill;
} packing;

rfv_status read_packing(const netcdf_input *in, const netcdf_variable *v, packing *p,
                        rfv_error *error);

/* In place. A missing value becomes NaN; a plain double keeps its bits. */
void unpack(packing *p, double *values, size_t count);

/* All of a variable, unpacked. The caller frees `values`, also after a failure. */
rfv_status read_unpacked(const netcdf_input *in, const netcdf_variable *v, double **values,
                         rfv_error *error);

#endif
