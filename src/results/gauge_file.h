/* The NetCDF file of the gauges' series, beside a result. Its rows are written before the result's
 * record of the same time, so after a kill it reaches at least as far as the result does. */
#ifndef RESULTS_GAUGE_FILE_H
#define RESULTS_GAUGE_FILE_H

#include "case/settings.h"
#include "results/gauge_rows.h"
#include "results/output_lock.h"

typedef struct {
    output_lock lock;
    bool is_open;
    int file, time_id, ids[MAX_QUANTITIES];
    int quantities, gauges;
    size_t starts[MAX_QUANTITIES + 1]; /* of each quantity in a row, and of the next row */
    size_t rows;
    double last_time, synced_at;
} gauge_file;

/* Locks the path, and starts a draft without rows. Call close_gauge_file whether or not this
 * succeeds. */
rfv_status draft_gauge_file(gauge_file *f, const char *path, const settings *s, rfv_error *error);
/* Copies the rows up to `time` from the file that the draft will replace, if there is one. */
rfv_status copy_earlier_rows(gauge_file *f, const settings *s, double time, rfv_error *error);
/* The first call also gives the draft its path. */
rfv_status append_gauge_rows(gauge_file *f, gauge_rows rows, rfv_error *error);
rfv_status close_gauge_file(gauge_file *f, rfv_error *error);

#endif
