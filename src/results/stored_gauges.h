/* The series in a file of gauges, which another tool may have rewritten. */
#ifndef RESULTS_STORED_GAUGES_H
#define RESULTS_STORED_GAUGES_H

#include "data/netcdf_input.h"

enum { MAX_STORED_SERIES = 2 * RFV_MAX_VARIABLES };

bool holds_gauges(const char *path);
/* Returns how many quantities have series. */
int list_series(const netcdf_input *in, netcdf_word *names);
rfv_status find_series(const netcdf_input *in, const char *name, netcdf_variable *v,
                       rfv_error *error);
/* The caller frees `times`, also after a failure. */
rfv_status read_series_times(const netcdf_input *in, const netcdf_variable *v, double **times,
                             rfv_error *error);

#endif
