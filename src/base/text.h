/* Building and reading text, the same in every locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/error.h"

/* A growing string. Start from {0}; a failed allocation is remembered, so check once at the end. */
typedef struct {
    char *chars;
    size_t length, capacity;
    bool failed;
} text;

void text_add(text *t, const char *chars, size_t count);
PRINTF_LIKE(2) void text_print(text *t, const char *format, ...);
/* Hands the string to the caller and leaves `t` empty. NULL if an allocation failed. */
char *text_take(text *t);

typedef struct {
    char chars[32];
} number_text;

/* The shortest digits that read back as the same number. */
number_text format_number(double value);
/* Undoes the rounding error of a product of decimals: 3 x 0.1 becomes 0.3. */
double round_to_decimal(double value);
/* Reads a plain decimal number that fills the whole string. */
bool parse_number(const char *chars, double *value);

bool is_blank(char c);
bool is_digit(char c);
bool is_name_character(char c);
/* Past the digits, underscores and Latin or Greek letters that start here. */
const char *skip_name(const char *chars);
char lower_case(char c);
bool equal_ignoring_case(const char *a, const char *b);
/* The number of characters in the first `bytes` bytes of some UTF-8. */
int count_characters(const char *chars, size_t bytes);
/* Cuts blanks off both ends, in place. */
char *trim(char *chars);
/* Where the next line starts, or the text ends. */
const char *next_line(const char *line);

#endif
