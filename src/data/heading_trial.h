/* Whether one line can be a table's heading, judged against the first row of values below it. */
#ifndef DATA_HEADING_TRIAL_H
#define DATA_HEADING_TRIAL_H

#include "data/table_names.h"

/* The semicolon comes first. A single column fits every delimiter, and this one keeps decimal
 * commas. */
#define TABLE_DELIMITERS ";,\t| "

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

typedef struct {
    table_heading heading;
    char own_delimiter;
    bool is_comment, is_title, has_word_of_titles;
    bool has_remark; /* words after the last name, which have been dropped */
    int wanted_found;
    rfv_error fault; /* if it does not fit */
} heading_candidate;

typedef struct {
    const data_request *request;
    heading_candidate candidate;
    csv_row values, other; /* working space */
} heading_trial;

/* Makes t->candidate of a row that was split at `delimiter`. */
rfv_status try_heading(heading_trial *t, const csv_row *row, char delimiter);

bool is_wholly_known(const table_heading *h);
bool is_comment_row(const csv_row *row, int width);
rfv_status refuse_width(const table_heading *h, int values, rfv_error *error);

#endif
