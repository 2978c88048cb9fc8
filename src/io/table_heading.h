/* Finding the line that names a table's columns, among its titles and comments. */
#ifndef IO_TABLE_HEADING_H
#define IO_TABLE_HEADING_H

#include "io/table_names.h"

typedef struct {
    csv_row names;               /* its width is that of a row of values */
    int columns[MAX_QUANTITIES]; /* -1 if absent */
    int known;                   /* how many names stand for a quantity */
    char delimiter;              /* of the rows, which need not be the heading's */
    bool has_index;              /* the first column counts the rows, under no name */
    bool may_be_title;           /* it is split at blanks, and has words of no known meaning */
    bool fits;                   /* it names all that is wanted, and each column of the first row */
    const char *rows;            /* where the values start */
    int first_line;
} table_heading;

/* Without a heading that fits, refuses the likeliest, and gives its line. */
rfv_status find_heading(const data_request *request, const char *content, table_heading *found,
                        rfv_error *error);

bool is_wholly_known(const table_heading *h);
bool is_comment_row(const csv_row *row, int width);
rfv_status refuse_width(const table_heading *h, int values, rfv_error *error);

#endif
