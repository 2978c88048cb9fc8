/* Lines under [equations]. An equation has no key of its own, so its dt(NAME) serves as one. */
#ifndef CASE_EQUATION_LINES_H
#define CASE_EQUATION_LINES_H

#include "base/error.h"

typedef struct {
    char chars[64];      /* "equations.dt(NAME)" */
    const char *mistake; /* its place in a line that is refused */
} equation_key;

/* Returns false for a setting, whose key is a plain word. */
bool is_equation(const char *line);
/* The first '=' that is not part of a comparison; NULL if there is none. */
const char *find_equals(const char *line);
/* The argument of its first call of a function; NULL if there is none. */
const char *find_call(const char *line, const char *function);
/* Finds an equation's key, and replaces any quotes around its right side with blanks. */
rfv_status read_equation_line(char *line, equation_key *key, rfv_error *error);

#endif
