#include "equations/forcing.h"

static node at_solution(equation_system *s, symbol_set columns, const node *exact, node formula)
{
    substitute(&s->tree, columns, exact, &formula, 1);
    return formula;
}

static node exact_products(equation_system *s, int axis, int variable, const node *exact)
{
    tree *t = &s->tree;
    const product_list *products = &s->products[axis];
    const symbol_set columns = SYMBOL_RANGE(0, s->variables + s->fields);
    node sum = ZERO;
    for (int n = 0; n < products->count; n++) {
        node slope = at_solution(s, columns, exact, products->enclosed[n]);
        differentiate_by(t, SYMBOL_X + axis, &slope, 1);
        sum = sum_of(
            t, sum,
            product_of(t, at_solution(s, columns, exact, products->factors[n][variable]), slope));
    }
    return sum;
}

void add_forcing(equation_system *s, const node *exact)
{
    tree *t = &s->tree;
    for (int j = 0; j < s->variables; j++) {
        node change = exact[j];
        differentiate_by(t, SYMBOL_T, &change, 1);
        for (int axis = 0; axis < s->dimensions; axis++) {
            node flux =
                at_solution(s, SYMBOL_RANGE(0, s->variables + s->fields), exact, s->flux[axis][j]);
            differentiate_by(t, SYMBOL_X + axis, &flux, 1);
            change = sum_of(t, sum_of(t, change, flux), exact_products(s, axis, j, exact));
        }
        const node own = at_solution(s, variables_of(s), exact, s->source[j]);
        s->source[j] = sum_of(t, difference_of(t, s->source[j], own), change);
    }
    /* The fields keep the cells' values here, so that the residual cancels exactly however stiff it
     * is. */
    for (stiff_term *term = s->terms; term < s->terms + s->term_count; term++)
        term->residual = difference_of(t, term->residual,
                                       at_solution(s, variables_of(s), exact, term->residual));
}
