/* Whether a polynomial is a sum of multiples of others, with factors that are formulas of the
 * parameters. */
#ifndef EQUATIONS_MULTIPLES_H
#define EQUATIONS_MULTIPLES_H

#include "equations/polynomial.h"

/* Whether each monomial of p is a constant multiple of one in the basis. */
bool may_be_spanned(const tree *t, const polynomial *p, const polynomial *basis, int count);
/* Returns whether p is the sum of factors[k] basis[k], and then gives those constant factors. It
 * counts `effort` down, and returns false when that is spent. */
bool find_factors(tree *t, const polynomial *p, const polynomial *basis, int count, node *factors,
                  int *effort);

#endif
