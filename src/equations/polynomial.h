/* Formulas multiplied out, to prove relations among them. Whatever is no sum, product or whole
 * power, or would grow too long, stays an *atom*. So a relation may be missed, but none is found
 * that does not hold. */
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

/* By their factors alone, for qsort. */
int compare_monomials(const void *a, const void *b);
/* a times b to the power 1 or -1. Fails if that has too many factors. */
bool multiply_monomials(const monomial *a, const monomial *b, int sign, monomial *out);
/* out = a + factor b, unless that is too long. It is neither of the two. */
bool add_multiple(const polynomial *a, const polynomial *b, const monomial *factor,
                  polynomial *out);
void copy_polynomial(const polynomial *p, polynomial *copy);

/* Into at most some dozen monomials. */
void expand_formula(tree *t, node formula, polynomial *expanded);
/* Goes further, for proofs. All formulas are multiplied by their common denominator, and functions
 * of equal arguments become one atom, as abs(a - b) and abs(b - a) do. */
void expand_together(tree *t, const node *formulas, int count, polynomial *expanded);
bool is_identically_zero(tree *t, node formula);

#endif
