/* Looking an argument up in a piecewise linear table. Generated code is compiled with this header,
 * so its names have the library's prefix. Formulas pass doubles alone, so they refer to a table by
 * a *handle*: a double with the bits of its address, which is copied and never computed with. */
#ifndef RFV_FORMULA_LOOKUP_H
#define RFV_FORMULA_LOOKUP_H

#include <math.h>
#include <stdint.h>

typedef enum { RFV_OUTSIDE_FAILS, RFV_OUTSIDE_HOLDS, RFV_OUTSIDE_REPEATS } rfv_outside_rule;

typedef struct {
    const char *name;
    int index; /* among the case's tables, which lie in one array */
    int rows;
    const double *arguments, *values;
    rfv_outside_rule outside;
    double allowed[2]; /* the range of arguments that are no error */
    /* The range is cut into `rows` equal buckets. A search in bucket b ends between the rows
     * guide[b] and guide[b + 1]. */
    const int *guide;
    double buckets_per_unit;
    double extremes[2]; /* the arguments of the lowest and the highest value */
} rfv_lookup_table;

typedef union {
    double handle;
    uint64_t address;
} rfv_table_reference;

static inline double rfv_handle_of(const rfv_lookup_table *table)
{
    return (rfv_table_reference){.address = (uintptr_t)table}.handle;
}

static inline const rfv_lookup_table *rfv_table_of(double handle)
{
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return (const rfv_lookup_table *)(uintptr_t)(rfv_table_reference){.handle = handle}.address;
}

/* The argument within the table that stands for x. A NaN stays. */
static inline double rfv_fold_argument(const rfv_lookup_table *table, double x)
{
    const double first = table->arguments[0], last = table->arguments[table->rows - 1];
    if (table->outside == RFV_OUTSIDE_REPEATS)
        x -= (last - first) * floor((x - first) / (last - first));
    return x < first ? first : x > last ? last : x;
}

static inline int rfv_bucket_of(const rfv_lookup_table *table, double x)
{
    const double place = (x - table->arguments[0]) * table->buckets_per_unit;
    return place >= 0 ? (place < table->rows ? (int)place : table->rows - 1) : 0;
}

/* The row that starts the interval of a folded argument. */
static inline int rfv_row_of(const rfv_lookup_table *table, double x)
{
    const int bucket = rfv_bucket_of(table, x);
    int low = table->guide[bucket], high = table->guide[bucket + 1];
    while (low < high) {
        const int middle = high - (high - low) / 2;
        if (table->arguments[middle] <= x)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* A search does not vectorise. As functions of their own, these leave the loop around them free to.
 */
#ifndef RFV_LOOKUP
#define RFV_LOOKUP static inline
#endif

RFV_LOOKUP double rfv_table_value(double x, double handle)
{
    const rfv_lookup_table *table = rfv_table_of(handle);
    const double within = rfv_fold_argument(table, x);
    const int row = rfv_row_of(table, within);
    const double *at = table->arguments + row, *values = table->values + row;
    const double share = (within - at[0]) / (at[1] - at[0]);
    return share == 1 ? values[1] : values[0] + share * (values[1] - values[0]);
}

RFV_LOOKUP double rfv_table_slope(double x, double handle)
{
    const rfv_lookup_table *table = rfv_table_of(handle);
    const double within = rfv_fold_argument(table, x);
    const int row = rfv_row_of(table, within);
    const double *at = table->arguments + row, *values = table->values + row;
    return within != x && table->outside != RFV_OUTSIDE_REPEATS
               ? 0
               : (values[1] - values[0]) / (at[1] - at[0]);
}

/* 0 for an argument that is allowed, and otherwise the table's index plus 1. */
static inline double rfv_table_fault(double x, double handle)
{
    const rfv_lookup_table *table = rfv_table_of(handle);
    const double low = table->allowed[0], high = table->allowed[1], number = table->index + 1;
    return (x < low ? number : 0) + (x > high ? number : 0);
}

#endif
