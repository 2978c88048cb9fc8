/* The case that a result file says made it. */
#ifndef RESULTS_STORED_CASE_H
#define RESULTS_STORED_CASE_H

#include "case/settings.h"
#include "data/netcdf_input.h"

/* Also gives the file's format version. The caller destroys the case, also after a failure. */
rfv_status read_stored_case(const netcdf_input *in, int *version, rfv_case **stored,
                            rfv_error *error);

/* Refuses a file of another case, naming the first key that differs. The end time, the output times
 * and the exact solution may differ, and so may the place of a data file. */
rfv_status check_same_case(const netcdf_input *in, const rfv_case *stored, const settings *s,
                           rfv_error *error);

#endif
