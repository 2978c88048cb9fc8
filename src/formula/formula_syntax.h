/* The words of a formula, and the mistakes that muParser would let pass. */
#ifndef FORMULA_FORMULA_SYNTAX_H
#define FORMULA_FORMULA_SYNTAX_H

#include "formula/formula.h"

enum { MAX_FORMULA_LENGTH = 16000, MAX_NESTING = 200 };

typedef struct {
    const char *name;
    double (*unary)(double); /* with neither, muParser's own */
    double (*binary)(double, double);
} formula_function;

/* Ends at an entry without a name. */
extern const formula_function formula_functions[];

/* Whether a name means something in every formula. */
bool is_reserved_word(const char *name);

/* Rewrites a formula in muParser's spelling and lower case, and marks the symbols that it uses. */
rfv_status translate_formula(const char *source, const symbol_table *symbols, char **translated,
                             bool *uses, rfv_error *error);

typedef rfv_status number_visitor(void *context, double value, rfv_error *error);
/* Visits each number that is written in a sound formula. */
rfv_status visit_numbers(const char *source, number_visitor *visit, void *context,
                         rfv_error *error);

#endif
