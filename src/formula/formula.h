/* Formulas, evaluated by muParser. One formula belongs to one thread. */
#ifndef FORMULA_FORMULA_H
#define FORMULA_FORMULA_H

#include "base/error.h"

enum { MAX_SYMBOLS = RFV_MAX_VARIABLES + RFV_MAX_PARAMETERS + 5 };

/* The names that a formula may use, and their values, which it reads where they are. */
typedef struct {
    int count;
    const char *names[MAX_SYMBOLS];
    double values[MAX_SYMBOLS];
    bool constant[MAX_SYMBOLS];
} symbol_table;

/* Returns the symbol's index. */
int add_symbol(symbol_table *symbols, const char *name, double value, bool constant);

typedef struct {
    void *parser;
    bool uses[MAX_SYMBOLS];
} formula;

rfv_status formula_compile(const char *source, symbol_table *symbols, formula *compiled,
                           rfv_error *error);
double formula_value(const formula *f);
void formula_free(formula *f);

/* Reads a finite number, which may be written as a formula such as 2*pi. */
rfv_status read_constant(const char *source, double *value, rfv_error *error);

#endif
