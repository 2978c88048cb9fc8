/* Reads the gauges after each pass, and keeps the rows until every file and result has taken them.
 * With none of those, it does nothing. */
#ifndef RUN_GAUGE_LOG_H
#define RUN_GAUGE_LOG_H

#include "case/settings.h"
#include "results/gauge_rows.h"
#include "solver/probe_points.h"
#include "solver/stepper.h"

typedef struct {
    const settings *settings; /* NULL without gauges */
    probe_point *probes;
    point_quantities *quantities;
    slot_program *members; /* in their place, with families */
    gauge_cursor *cursors;
    double *values;
    size_t rows, capacity, width;
} gauge_log;

/* Call close_gauge_log whether or not this succeeds. */
rfv_status open_gauge_log(gauge_log *log, const settings *s, rfv_error *error);
void close_gauge_log(gauge_log *log);

rfv_status log_gauges(gauge_log *log, const stepper *run, rfv_error *error);
/* Whether so many rows wait that a run should hand them on. */
bool is_log_full(const gauge_log *log);

/* Finds the rows after a cursor, up to the present one. A cursor that is NULL or another solver's
 * is replaced by one of this log, just after the time `taken`. The rows hold until the next call.
 */
rfv_status find_new_rows(gauge_log *log, const stepper *run, gauge_cursor **cursor, double taken,
                         gauge_rows *rows, rfv_error *error);

#endif
