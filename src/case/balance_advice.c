#include "case/balance_advice.h"

#include "equations/polynomial.h"
#include "formula/printer.h"

#include <stdlib.h>

static node at_zero(tree *t, node formula, symbol_set symbols)
{
    substitute(t, symbols, (const node[MAX_SYMBOLS]){ZERO}, &formula, 1);
    return formula;
}

/* The variable whose flux is variable k itself, as a depth's is its discharge; or -1. */
static int carried_by(const equation_system *s, int axis, int k)
{
    for (int j = 0; j < s->variables; j++) {
        const tree_node flux = node_at(&s->tree, s->flux[axis][j]);
        if (j != k && flux.op == OP_SYMBOL && (int)flux.value == k)
            return j;
    }
    return -1;
}

/* Whether a momentum has a source that is there at rest too, and grows with its mass. */
static bool has_gravity(equation_system *s, int axis, int k)
{
    const int mass = carried_by(s, axis, k);
    if (mass < 0)
        return false;
    node force = at_zero(&s->tree, s->typed_source[k], SYMBOL_BIT(k));
    differentiate_by(&s->tree, mass, &force, 1);
    return !is_identically_zero(&s->tree, force);
}

/* The level h + c b, if the product B dx(b) in the row of a momentum is c times the derivative of
 * its pressure by the depth h. Otherwise NO_NODE. */
static node find_level(equation_system *s, int axis, int product, int k, int *depth)
{
    tree *t = &s->tree;
    const node bed = s->products[axis].enclosed[product];
    *depth = carried_by(s, axis, k);
    if (*depth < 0 || depends_on(t, bed, variables_of(s)))
        return NO_NODE;
    node gap = s->flux[axis][k];
    differentiate_by(t, *depth, &gap, 1);
    gap = at_zero(t, difference_of(t, gap, s->products[axis].factors[product][k]),
                  variables_of(s) & ~SYMBOL_BIT(*depth));
    return is_identically_zero(t, gap) ? sum_of(t, make_symbol(t, *depth), bed) : NO_NODE;
}

int find_bed(equation_system *s, int *depth)
{
    for (int n = 0; n < s->dimensions * s->variables; n++) {
        const int axis = n / s->variables, k = n % s->variables;
        for (int i = 0; i < s->products[axis].count; i++) {
            const tree_node bed = node_at(&s->tree, s->products[axis].enclosed[i]);
            if (bed.op == OP_SYMBOL && (bed.symbols & fields_of(s)) &&
                find_level(s, axis, i, k, depth) != NO_NODE)
                return (int)bed.value;
        }
    }
    return -1;
}

static void advise_lake(typed_model *m, node level, int depth, text *advice)
{
    tree *t = &m->system.tree;
    const node_names names = {m->names.names, m->names.values, m->names.count};
    text_print(advice, "To keep a lake at rest exactly, write under [equations]: reconstruct =");
    for (int k = 0; k < m->system.variables; k++) {
        char *formula = print_formula(
            t, &names,
            k == depth ? level : quotient_of(t, make_symbol(t, k), make_symbol(t, depth)));
        text_print(advice, "%s %s", k ? "," : "", formula ? formula : "");
        free(formula);
    }
}

void advise_reconstruct(typed_model *m, text *advice)
{
    equation_system *s = &m->system;
    bool has_force = false;
    for (int n = 0; n < s->dimensions * s->variables; n++) {
        const int axis = n / s->variables, k = n % s->variables;
        const product_list *products = &s->products[axis];
        has_force |= has_gravity(s, axis, k);
        for (int i = 0, depth = 0; i < products->count; i++) {
            if (products->factors[i][k] == ZERO || carried_by(s, axis, k) < 0 ||
                !depends_on(&s->tree, products->enclosed[i], fields_of(s) | COORDINATES))
                continue;
            const node level = find_level(s, axis, i, k, &depth);
            has_force = true;
            if (level == NO_NODE)
                continue;
            advise_lake(m, level, depth, advice);
            return;
        }
    }
    if (has_force)
        text_print(advice,
                   "To keep a state at rest under this force exactly, list under [equations] one "
                   "formula for each variable that is constant in it. A lake with the force "
                   "-g*h*dx(b) has reconstruct = h + b, u; the atmosphere rho = p = exp(-x) has "
                   "reconstruct = rho*exp(x), u, p*exp(x)");
}
