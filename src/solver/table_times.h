/* The times at which a table of t has its rows. Its slope changes there, so a pass that ends on one
 * integrates the table exactly. */
#ifndef SOLVER_TABLE_TIMES_H
#define SOLVER_TABLE_TIMES_H

#include "formula/tables.h"

/* A table whose argument is scale t + offset. */
typedef struct {
    const rfv_lookup_table *table;
    double scale, offset;
} timed_table;

/* The time of the first row after `time`; infinite if there is none. */
double next_row_time(const timed_table *t, double time);
/* Whether the rows near a pass come faster than the passes. Ending on each would then shorten every
 * step, for little gain. */
bool has_dense_rows(const timed_table *t, double start, double span);
/* Finds the times of the rows that lie furthest below and above the chord between two times; NaN
 * where there is none. */
void find_outlying_rows(const timed_table *t, double start, double end, double times[2]);
/* The time at which the table has this argument. */
double time_of_argument(const timed_table *t, double argument);

#endif
