/* A result file, or a slice of one, opened for plotting. */
#ifndef PLOT_RESULT_VIEW_H
#define PLOT_RESULT_VIEW_H

#include "results/stored_records.h"

typedef struct {
    netcdf_input input;
    stored_records *checked; /* NULL if it has no checksums that can be checked */
    const char *label;       /* the file's name */
    grid grid;
    const char *axis_name; /* of a line: x, y, or t for the history of one cell */
    size_t records;
    double *times, *centres; /* the centres are those of the first axis, rising */
    bool has_times;          /* if not, `times` counts the records */
    int field_count;
    netcdf_field *fields;
} result_view;

/* Call close_result_view whether or not this succeeds. */
rfv_status open_result_view(result_view *view, const char *path, rfv_error *error);
void close_result_view(result_view *view);

size_t nearest_record(const result_view *view, double time);
/* NULL unless this is a family, which has a line for each member. */
const netcdf_field *find_family(const result_view *view, const char *name);
/* How many values read_field gives. */
size_t size_of_field(const result_view *view, const char *name);
rfv_status read_field(const result_view *view, const char *name, size_t record, double *values,
                      rfv_error *error);

#endif
