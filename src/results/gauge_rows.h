/* The gauges' series, as rows. A row holds the time, and then each quantity at every gauge;
 * for a family, each member at every gauge. */
#ifndef RESULTS_GAUGE_ROWS_H
#define RESULTS_GAUGE_ROWS_H

#include <stdatomic.h>
#include <stddef.h>

typedef struct {
    const double *values;
    size_t count, width;
} gauge_rows;

/* How far a file or a result has taken the rows. It and the solver own this together, since either
 * may end first. */
typedef struct gauge_cursor {
    atomic_int owners;
    double time;               /* of the last row taken */
    struct gauge_cursor *next; /* in the solver's list */
} gauge_cursor;

/* Takes NULL. */
void release_cursor(gauge_cursor *cursor);

#endif
