#include "equations/multiples.h"

#include <stdlib.h>

static bool has_constant_ratio(const tree *t, const monomial *a, const monomial *b, monomial *ratio)
{
    bool is_constant = multiply_monomials(a, b, -1, ratio);
    for (int n = 0; n < ratio->count && is_constant; n++)
        is_constant = !depends_on(t, ratio->factors[n].atom, ~CONSTANTS);
    return is_constant;
}

bool may_be_spanned(const tree *t, const polynomial *p, const polynomial *basis, int count)
{
    monomial ratio;
    for (int n = 0; n < p->count; n++) {
        bool is_found = false;
        for (const polynomial *b = basis; b < basis + count && !is_found; b++)
            for (int m = 0; m < b->count && !is_found; m++)
                is_found = has_constant_ratio(t, &p->terms[n], &b->terms[m], &ratio);
        if (!is_found)
            return false;
    }
    return p->count > 0;
}

static node as_formula(tree *t, const monomial *m)
{
    node formula = make_number(t, (double)m->coefficient.value);
    for (int n = 0; n < m->count; n++)
        for (int turn = 0; turn < abs(m->factors[n].power); turn++)
            formula = (m->factors[n].power > 0 ? product_of : quotient_of)(t, formula,
                                                                           m->factors[n].atom);
    return formula;
}

/* Subtracts from `left` the multiple of one basis polynomial that leaves the fewest monomials, and
 * adds that multiple to its factor. Returns false if none shortens it. */
static bool shorten(tree *t, polynomial *left, polynomial *tried, const polynomial *basis,
                    int count, node *factors, int *effort)
{
    monomial ratio, best_ratio;
    int chosen = -1, shortest = left->count;
    for (int k = 0; k < count; k++)
        for (int pair = 0; pair < left->count * basis[k].count && shortest > 0 && --*effort > 0;
             pair++) {
            if (!has_constant_ratio(t, &left->terms[pair % left->count],
                                    &basis[k].terms[pair / left->count], &ratio))
                continue;
            ratio.coefficient.value = -ratio.coefficient.value;
            *effort -= 16 * (left->count + basis[k].count);
            if (!add_multiple(left, &basis[k], &ratio, tried) || tried->count >= shortest)
                continue;
            shortest = tried->count;
            best_ratio = ratio;
            chosen = k;
        }
    if (chosen < 0)
        return false;
    add_multiple(left, &basis[chosen], &best_ratio, tried);
    copy_polynomial(tried, left);
    best_ratio.coefficient.value = -best_ratio.coefficient.value;
    factors[chosen] = sum_of(t, factors[chosen], as_formula(t, &best_ratio));
    return true;
}

bool find_factors(tree *t, const polynomial *p, const polynomial *basis, int count, node *factors,
                  int *effort)
{
    polynomial *work = tree_allocate(t, 2, sizeof *work);
    bool is_found = work != NULL;
    if (work)
        copy_polynomial(p, work);
    for (int k = 0; k < count; k++)
        factors[k] = ZERO;
    while (is_found && work->count > 0)
        is_found = shorten(t, &work[0], &work[1], basis, count, factors, effort);
    free(work);
    return is_found;
}
