/* The gauges' series in a result in memory: gauge_time, gauge_x, gauge_y, and NAME_gauge for each
 * quantity. */
#ifndef RESULTS_GAUGE_ARRAYS_H
#define RESULTS_GAUGE_ARRAYS_H

#include "case/settings.h"
#include "results/array_shapes.h"
#include "results/gauge_rows.h"

typedef struct {
    int count;
    int series; /* how many come first that grow in time: the time itself, and the quantities */
    rfv_array arrays[3 + MAX_QUANTITIES];
    array_shape shapes[3 + MAX_QUANTITIES];
    size_t capacity; /* in rows */
    gauge_cursor *cursor;
} gauge_arrays;

/* That of a quantity's series, whose first dimension has this name. */
array_shape shape_of_series(const settings *s, int index, const char *time);

/* Call close_gauge_arrays whether or not this succeeds. */
rfv_status open_gauge_arrays(gauge_arrays *g, const settings *s, rfv_error *error);
void close_gauge_arrays(gauge_arrays *g);
rfv_status keep_gauge_rows(gauge_arrays *g, gauge_rows rows, rfv_error *error);

#endif
