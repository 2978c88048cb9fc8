/* Rows of delimited text, through libcsv. */
#ifndef IO_CSV_ROWS_H
#define IO_CSV_ROWS_H

#include "base/error.h"

enum { MAX_CSV_COLUMNS = 256, CSV_FIELD_SIZE = 80 };

typedef struct {
    int line;
    int count;                                    /* up to the last field that is not empty */
    char fields[MAX_CSV_COLUMNS][CSV_FIELD_SIZE]; /* trimmed; one that is too long ends in "..." */
} csv_row;

/* Calls `visit` on each row that is not empty, until it returns false. With a
 * blank as the delimiter, any run of blanks is one. */
rfv_status read_csv_rows(const char *content, char delimiter,
                         bool (*visit)(void *context, const csv_row *row), void *context,
                         rfv_error *error);

#endif
