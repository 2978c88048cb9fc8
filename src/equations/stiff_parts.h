/* The parts of a source that are stiff, by the names that are their factors and divisors. */
#ifndef EQUATIONS_STIFF_PARTS_H
#define EQUATIONS_STIFF_PARTS_H

#include "equations/system.h"

enum { MAX_STIFF_PARTS = MAX_VARIABLES };

/* formula = rest + the sum of each part's residual over its time. The times differ. */
typedef struct {
    node rest;
    int count;
    stiff_term parts[MAX_STIFF_PARTS]; /* without directions */
    symbol_set causes;                 /* the names that make them stiff */
    bool is_undefined; /* whether a term is 0/0: a stiff factor of 0 over a time of 0 */
    bool has_too_many;
} stiff_parts;

stiff_parts split_source(equation_system *s, stiff_names names, node formula);

#endif
