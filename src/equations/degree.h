/* Whether formulas are linear or quadratic, as far as their form shows it. */
#ifndef EQUATIONS_DEGREE_H
#define EQUATIONS_DEGREE_H

#include "equations/system.h"

enum { BEYOND_QUADRATIC = 3 };

/* The lowest and the highest degree of any term of the formulas. */
typedef struct {
    int lowest, highest;
} degree_range;

degree_range degree_in(tree *t, const node *formulas, int count, symbol_set symbols);

/* The highest degree of the residuals in the amounts by which a reduced law moves a state. A sum
 * that the source keeps, such as the density of some populations, counts as constant. */
int degree_in_amounts(equation_system *s, const node *residuals, const law_shape *shape,
                      const law_constants *law);

/* Whether each reduced residual depends on its own amount alone. If so, `slopes` gets the
 * derivative by that, or NaN if it varies. Kept sums count as constant only if `may_cancel`. */
bool find_diagonal(equation_system *s, const node *residuals, const law_shape *shape,
                   const law_constants *law, bool may_cancel, double *slopes);

#endif
