/* Reading a result file back, to go on with its run. */
#ifndef IO_RESULT_READER_H
#define IO_RESULT_READER_H

#include "io/netcdf_input.h"
#include "io/result_format.h"

/* The case that made the file. The caller destroys it, also after a failure. */
rfv_status read_stored_case(const netcdf_input *in, rfv_case **stored, rfv_error *error);

/* Refuses a file of another case, naming the first key that differs. The end time, the output times
 * and the exact solution may differ, and so may the place of a data file. */
rfv_status check_same_case(const netcdf_input *in, const rfv_case *stored, const settings *s,
                           rfv_error *error);

/* Fills in the layout's ids; its other members are set. */
rfv_status locate_variables(const netcdf_input *in, const rfv_model *model, result_layout *layout,
                            rfv_error *error);

/* Counts the sound records at the start. Refuses a file with none, or with one after a damaged one.
 */
rfv_status count_sound_records(const netcdf_input *in, size_t *count, rfv_error *error);

/* The fields go to `state`. */
rfv_status read_record(const netcdf_input *in, const result_layout *layout, size_t index,
                       result_record *record, double *state, rfv_error *error);

#endif
