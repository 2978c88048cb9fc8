/* Rows of delimited text, through libcsv. */
#ifndef DATA_CSV_ROWS_H
#define DATA_CSV_ROWS_H

#include "base/error.h"

enum { MAX_CSV_COLUMNS = 256, CSV_FIELD_SIZE = 80 };

typedef struct {
    const char *text, *next; /* where its first line starts, and the line after its last */
    int line;                /* its last */
    int width;               /* of all its fields, also those past MAX_CSV_COLUMNS */
    int count;               /* up to the last field that is not empty */
    char fields[MAX_CSV_COLUMNS][CSV_FIELD_SIZE];
} csv_row;

/* Calls `visit` on each row that is not empty, until it returns false. `line` is the number of the
 * first line. With a blank as the delimiter, any run of blanks and tabs is one. */
rfv_status read_csv_rows(const char *content, int line, char delimiter,
                         bool (*visit)(void *context, const csv_row *row), void *context,
                         rfv_error *error);
/* Its count is 0 if there is none. */
rfv_status read_first_row(const char *content, int line, char delimiter, csv_row *row,
                          rfv_error *error);

/* Trims the field; one that is too long ends in "...". */
void copy_field(char field[CSV_FIELD_SIZE], const char *start, size_t length);
void remove_fields(csv_row *row, int first, int count);

#endif
