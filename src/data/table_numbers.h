/* Numbers as tables of text have them: with a decimal point or comma, or in Fortran's spelling. */
#ifndef DATA_TABLE_NUMBERS_H
#define DATA_TABLE_NUMBERS_H

#include "base/error.h"

/* Start from {0}. */
typedef struct {
    int point_line, comma_line; /* where each decimal mark was first seen */
    bool comma_is_decimal;      /* some number's comma cannot be grouping thousands */
} decimal_marks;

bool parse_table_number(const char *field, double *value);
/* The same test, but a comma at the end is taken for a delimiter. */
bool is_table_number(const char *field);

/* Refuses all but a finite number, and a file that has both decimal marks. */
rfv_status read_table_number(decimal_marks *marks, const char *field, const char *name, int line,
                             double *value, rfv_error *error);

/* After the last number. Semicolons between the columns are a sign of decimal commas. */
rfv_status check_decimal_marks(const decimal_marks *marks, bool has_semicolons, rfv_error *error);

#endif
