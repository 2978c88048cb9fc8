/* A measured series or curve, from two columns of a text file. */
#ifndef DATA_SERIES_FILE_H
#define DATA_SERIES_FILE_H

#include "base/error.h"
#include "data/dates.h"

enum { MAX_SERIES_ROWS = 100000000 };

typedef struct {
    const char *path;
    const char *name;       /* of the table, for advice on its options */
    const char *columns[2]; /* as in find_series_layout */
    date_order order;       /* DATE_ORDERS if the dates themselves have to tell */
    bool skips_missing;
    rfv_error *warning;
} series_request;

typedef struct {
    int rows;
    double *arguments, *values; /* the arguments rise; dates count seconds from the first row */
} measured_series;

/* The caller frees both arrays, whether or not this succeeds. */
rfv_status read_series(const series_request *request, measured_series *found, rfv_error *error);

#endif
