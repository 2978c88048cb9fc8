/* Where the two columns of a series stand in a text file, below any titles and headings. */
#ifndef DATA_SERIES_LAYOUT_H
#define DATA_SERIES_LAYOUT_H

#include "data/csv_rows.h"
#include "data/dates.h"

typedef struct {
    char delimiter;
    const char *rows;    /* the first row of data */
    int line;            /* its number */
    int argument, value; /* their columns */
    int argument_width;  /* a date and its clock time may take several columns */
    int width;           /* the most fields that a row may have */
    bool has_moments;    /* whether the arguments are dates or clock times */
    char names[2][CSV_FIELD_SIZE];
} series_layout;

/* `wanted` are the headings or the numbers of the two columns; NULL to take the file's only two,
 * and the first alone NULL for its first. On failure, layout->line is the place, or 0. */
rfv_status find_series_layout(const char *content, const char *const wanted[2],
                              series_layout *layout, rfv_error *error);

typedef struct {
    char chars[4 * CSV_FIELD_SIZE];
} joined_fields;

/* Empty past the end of the row. */
const char *field_at(const csv_row *row, int column);
/* The text of `count` fields from `first` on, with blanks between them. */
joined_fields join_fields(const csv_row *row, int first, int count);
/* Whether a row is a comment. A spreadsheet's #DIV/0! starts none. */
bool is_remark(const csv_row *row);
/* Whether a field is empty, or is a word such as NaN or N/A. */
bool marks_missing(const char *field);

#endif
