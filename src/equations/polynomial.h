/* Formulas multiplied out into polynomials, to prove relations among them. Anything that is not a
 * sum, a product or a whole power, or that would grow too long, is kept whole as an *atom*. So a
 * relation may be missed, but one that is found always holds. */
#ifndef EQUATIONS_POLYNOMIAL_H
#define EQUATIONS_POLYNOMIAL_H

#include "equations/system.h"
#include "numerics/tracked.h"

enum { MAX_FACTORS = 12, MAX_MONOMIALS = 1024 };

typedef struct {
    tracked coefficient;
    int count;
    struct {
        node atom;
        int power;
    } factors[MAX_FACTORS]; /* by rising atom */
} monomial;

typedef struct {
    int count;
    monomial terms[MAX_MONOMIALS]; /* in the order of compare_monomials */
} polynomial;

/* Orders monomials by their factors alone, for qsort. */
int compare_monomials(const void *a, const void *b);
/* out = a b if `sign` is 1, and a/b if it is -1. Returns false if that has too many factors. */
bool multiply_monomials(const monomial *a, const monomial *b, int sign, monomial *out);
/* out = a + factor b, where `out` is neither a nor b. Returns false if that has too many terms. */
bool add_multiple(const polynomial *a, const polynomial *b, const monomial *factor,
                  polynomial *out);
void copy_polynomial(const polynomial *p, polynomial *copy);

/* Multiplies a formula out as far as a few dozen monomials allow. */
void expand_formula(tree *t, node formula, polynomial *expanded);
/* Multiplies out further, for proofs. All the formulas are multiplied by their common denominator,
 * and functions of equal arguments become one atom, as abs(a - b) and abs(b - a) do. */
void expand_together(tree *t, const node *formulas, int count, polynomial *expanded);
bool is_identically_zero(tree *t, node formula);

#endif
