/* The names in one row of a table's heading, and what each stands for. */
#ifndef DATA_TABLE_NAMES_H
#define DATA_TABLE_NAMES_H

#include "data/csv_rows.h"
#include "data/data_file.h"

/* What a column can hold: x, y, or a variable, which counts from AXES. */
enum { AXES = 2, MAX_QUANTITIES = AXES + MAX_VARIABLES };

#define COMMENT_MARKS "#%!"

typedef enum { NO_MATCH, LIKE_AN_AXIS, WITH_UNITS, EXACT_MATCH } name_match;

/* The quantity that a name stands for, or -1. `match` may be NULL. */
int quantity_of_name(const data_request *request, const char *name, name_match *match);
const char *name_of_quantity(const data_request *request, int quantity);
bool is_wanted(const data_request *request, int quantity);

bool starts_comment(const char *field);

/* Returns whether a word, such as "and" or "of", belongs in a title and never names a column. */
bool is_word_of_titles(const char *word);

typedef struct {
    int known;                     /* how many stand for a quantity */
    bool has_wanted, has_unwanted; /* whether any is a variable that is, or is not, wanted */
    bool has_word_of_titles;
} line_words;

line_words survey_words(const data_request *request, const char *line);

/* Whether a word has a comma, semicolon or bar outside brackets. */
bool has_delimiter(const char *word);

/* Leaves one field for each column: drops a comment mark and a label such as "Columns:", and joins
 * units in brackets to their names. */
void tidy_names(const data_request *request, csv_row *row, char delimiter);

#endif
