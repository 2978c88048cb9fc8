#include "equations/switches.h"

#include "equations/degree.h"
#include "equations/polynomial.h"

/* The terms that move a variable, if each moves it alone, by its residual, in a positive time. At a
 * time of 0, a frozen sign would leave nothing to solve for. */
static index_set own_terms(equation_system *s, int variable)
{
    index_set own = 0;
    for (int k = 0; k < s->term_count; k++) {
        const stiff_term *term = &s->terms[k];
        if (term->direction[variable] == ZERO)
            continue;
        for (int j = 0; j < s->variables; j++)
            if (term->direction[j] != (j == variable ? ONE : ZERO))
                return 0;
        if (!(value_of_constant(s, term->time) > 0))
            return 0;
        own |= 1U << k;
    }
    return own;
}

/* The one sign(...) in the formulas that reads a variable; NO_NODE if there are none or several. */
static node find_sole_sign(tree *t, const node *formulas, int count, int variable)
{
    node found = NO_NODE;
    int signs = 0;
    node_list list = list_nodes(t, formulas, count);
    for (int n = 0; n < list.count; n++)
        if (node_at(t, list.nodes[n]).op == OP_SIGN &&
            depends_on(t, list.nodes[n], SYMBOL_BIT(variable))) {
            found = list.nodes[n];
            signs++;
        }
    free_list(&list);
    return signs == 1 ? found : NO_NODE;
}

/* Whether formulas are linear in a sign's parameter, and do jump with it. sign(u) u^2 does not. */
static bool jumps_linearly(equation_system *s, node *formulas, int sign, int variable, node point)
{
    tree *t = &s->tree;
    node values[MAX_SYMBOLS] = {0};
    bool jumps = false;
    if (degree_in(t, formulas, s->term_count, SYMBOL_BIT(sign)).highest != 1)
        return false;
    values[variable] = point;
    differentiate_by(t, sign, formulas, s->term_count);
    substitute(t, SYMBOL_BIT(variable), values, formulas, s->term_count);
    for (int k = 0; k < s->term_count; k++)
        jumps |= !is_identically_zero(t, formulas[k]);
    return jumps;
}

static void try_switch(equation_system *s, int variable, switch_list *found)
{
    tree *t = &s->tree;
    const int index = __builtin_popcount(found->variables),
              symbol = FIRST_PARAMETER + FIRST_SIGN + index;
    const index_set own = own_terms(s, variable);
    node formulas[MAX_VARIABLES] = {0};
    for (int k = 0; k < s->term_count; k++)
        formulas[k] = is_among(own, k) ? found->frozen[k] : ZERO;
    const node sign = find_sole_sign(t, formulas, s->term_count, variable);
    node argument = sign == NO_NODE ? ZERO : node_at(t, sign).operands[0];
    if (degree_in(t, &argument, 1, SYMBOL_BIT(variable)).highest != 1)
        return;
    const node point = solve_for(t, variable, argument, ZERO);
    differentiate_by(t, variable, &argument, 1);
    const node frozen = product_of(t, function_of(t, OP_SIGN, argument), make_symbol(t, symbol));
    replace_node(t, sign, frozen, formulas, s->term_count);
    if (point == NO_NODE || !jumps_linearly(s, formulas, symbol, variable, point))
        return;
    const node flag = make_symbol(t, FIRST_PARAMETER + SIGNS_ARE_FROZEN);
    for (int k = 0; k < s->term_count; k++)
        if (is_among(own, k)) {
            replace_node(t, sign, frozen, &found->frozen[k], 1);
            replace_node(t, sign, choice_of(t, flag, frozen, sign), &found->residuals[k], 1);
        }
    found->points[index] = point;
    found->variables |= 1U << variable;
}

switch_list find_switches(equation_system *s)
{
    switch_list found = {0};
    for (int k = 0; k < s->term_count; k++)
        found.frozen[k] = found.residuals[k] = s->terms[k].residual;
    for (int j = 0; j < s->variables && s->coupled < 0; j++)
        if (__builtin_popcount(found.variables) < MAX_SWITCHES)
            try_switch(s, j, &found);
    return found;
}
