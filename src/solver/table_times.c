#include "solver/table_times.h"

/* Rows are counted over this many passes on either side, so that a short burst is still followed.
 */
static const double counted_passes = 4;

double time_of_argument(const timed_table *t, double argument)
{
    return (argument - t->offset) / t->scale;
}

/* Rows are numbered on through the periods of a table that repeats. This is the number of the last
 * one at or below the argument of a time, from -1 on if the table does not repeat. */
static double row_at(const timed_table *t, double time)
{
    const rfv_lookup_table *table = t->table;
    const int last = table->rows - 1;
    const double argument = t->scale * time + t->offset,
                 within = rfv_fold_argument(table, argument);
    if (table->outside == RFV_OUTSIDE_REPEATS)
        return rfv_row_of(table, within) +
               last * round((argument - within) / (table->arguments[last] - table->arguments[0]));
    return argument < table->arguments[0]       ? -1
           : argument >= table->arguments[last] ? last
                                                : rfv_row_of(table, argument);
}

/* Infinite for a row that the table lacks. */
static double time_of_row(const timed_table *t, double row)
{
    const rfv_lookup_table *table = t->table;
    const int last = table->rows - 1;
    const double periods = table->outside == RFV_OUTSIDE_REPEATS ? floor(row / last) : 0,
                 own = row - periods * last;
    if (!(own >= 0 && own <= last))
        return INFINITY;
    return time_of_argument(t, table->arguments[(int)own] +
                                   periods * (table->arguments[last] - table->arguments[0]));
}

double next_row_time(const timed_table *t, double time)
{
    const double step = copysign(1, t->scale), first = row_at(t, time) + (step > 0);
    const double next = time_of_row(t, first);
    return next > time ? next : time_of_row(t, first + step);
}

bool has_dense_rows(const timed_table *t, double start, double span)
{
    const double reach = counted_passes * span;
    return fabs(row_at(t, start + reach) - row_at(t, start - reach)) > 2 * counted_passes;
}

static double value_at(const timed_table *t, double time)
{
    return rfv_table_value(t->scale * time + t->offset, rfv_handle_of(t->table));
}

void find_outlying_rows(const timed_table *t, double start, double end, double times[2])
{
    const rfv_lookup_table *table = t->table;
    const double rows[2] = {row_at(t, start), row_at(t, end)}, first = fmin(rows[0], rows[1]) + 1;
    const double base = value_at(t, start), slope = (value_at(t, end) - base) / (end - start);
    const int count = (int)fmin(fabs(rows[1] - rows[0]), table->rows); /* one period shows all */
    double gaps[2] = {0};
    times[0] = times[1] = NAN;
    for (int n = 0; n < count; n++) {
        const double time = time_of_row(t, first + n),
                     gap = value_at(t, time) - base - slope * (time - start);
        if (fabs(gap) > gaps[gap > 0]) {
            gaps[gap > 0] = fabs(gap);
            times[gap > 0] = time;
        }
    }
}
