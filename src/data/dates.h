/* Dates and clock times, as loggers and spreadsheets write them. */
#ifndef DATA_DATES_H
#define DATA_DATES_H

#include <stdbool.h>

typedef enum { DAY_FIRST, MONTH_FIRST, DATE_ORDERS } date_order;

typedef struct {
    bool has_date, has_clock, has_zone;
    /* Whole seconds since 1970 in each order; NaN where there is no such day. They differ only for
     * a date such as 01/02/2024. */
    double whole[DATE_ORDERS];
    double fraction; /* of a second; it is kept apart so that no digit of it is lost */
} moment;

/* Reads a date, a clock time, or both, that fill the whole text:
 *
 *     2024-03-01   2024/3/1   20240301   1.3.2024   03/01/24   1-Mar-2024   March 1, 2024
 *     6:30   06:30:15.25   6:30 PM   06:30Z   06:30+01:00
 */
bool parse_moment(const char *chars, moment *found);

#endif
