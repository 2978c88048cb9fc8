/* A result file, opened for plotting. */
#ifndef PLOT_RESULT_VIEW_H
#define PLOT_RESULT_VIEW_H

#include "io/netcdf_input.h"
#include "solver/grid.h"

typedef struct {
    netcdf_input input;
    const char *label; /* the file's name */
    grid grid;
    size_t records;
    double *times, *centres; /* the centres are those in x */
    int field_count;
    char field_names[RFV_MAX_VARIABLES][NETCDF_NAME_SIZE];
} result_view;

/* Call close_result_view whether or not this succeeds. */
rfv_status open_result_view(result_view *view, const char *path, rfv_error *error);
void close_result_view(result_view *view);

size_t nearest_record(const result_view *view, double time);
rfv_status read_field(const result_view *view, const char *name, size_t record, double *values,
                      rfv_error *error);

#endif
