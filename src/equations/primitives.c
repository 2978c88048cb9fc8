#include "equations/primitives.h"

#include "equations/degree.h"

#include <string.h>

/* An edge lies near its cell, so this many steps reach round-off but beside a double root. A last
 * step below this share of the root leaves an error of its square. */
enum { NEWTON_STEPS = 8 };
static const double last_newton_step = 1e-8;

#define POSITION SYMBOL_RANGE(SYMBOL_X, 2)

typedef struct {
    equation_system *system;
    primitive_inverse *out;
    symbol_set unsolved;
    int count; /* of the equations that are left */
    node formulas[MAX_VARIABLES], targets[MAX_VARIABLES];
} elimination;

static node with_value(tree *t, node formula, int symbol, node value)
{
    node values[MAX_SYMBOLS] = {0};
    values[symbol] = value;
    substitute(t, SYMBOL_BIT(symbol), values, &formula, 1);
    return formula;
}

static node slope_by(tree *t, node formula, int symbol)
{
    differentiate_by(t, symbol, &formula, 1);
    return formula;
}

/* As solve_for, but also where the formula is linear in a symbol that it has twice. */
static node solve_equation(tree *t, int symbol, node formula, node target)
{
    const node undone = solve_for(t, symbol, formula, target);
    if (undone != NO_NODE || degree_in(t, &formula, 1, SYMBOL_BIT(symbol)).highest != 1)
        return undone;
    return quotient_of(t, difference_of(t, target, with_value(t, formula, symbol, ZERO)),
                       slope_by(t, formula, symbol));
}

/* Solves for one variable, in an equation that has at most `most` unsolved ones. */
static bool eliminate_one(elimination *e, int most)
{
    equation_system *s = e->system;
    tree *t = &s->tree;
    for (int n = 0; n < e->count; n++)
        for (int k = s->variables - 1; k >= 0; k--) {
            const symbol_set unknown = node_at(t, e->formulas[n]).symbols & e->unsolved;
            const node value = __builtin_popcountll(unknown) <= most && (unknown & SYMBOL_BIT(k))
                                   ? solve_equation(t, k, e->formulas[n], e->targets[n])
                                   : NO_NODE;
            if (value == NO_NODE)
                continue;
            node values[MAX_SYMBOLS] = {0};
            values[k] = is_among(s->dry, k) ? sum_of(t, value, make_number(t, DRY_FLOOR)) : value;
            e->unsolved &= ~SYMBOL_BIT(k);
            e->count--;
            e->formulas[n] = e->formulas[e->count];
            e->targets[n] = e->targets[e->count];
            substitute(t, SYMBOL_BIT(k), values, e->formulas, e->count);
            substitute(t, SYMBOL_BIT(k), values, e->out->variables, s->variables);
            e->out->variables[k] = value;
            return true;
        }
    return false;
}

bool invert_primitives(equation_system *s, primitive_inverse *inverse)
{
    tree *t = &s->tree;
    elimination e = {s, inverse, variables_of(s), s->variables, {0}, {0}};
    *inverse = (primitive_inverse){.implicit = -1};
    for (int k = 0; k < s->variables; k++) {
        inverse->variables[k] = make_symbol(t, k);
        e.formulas[k] = s->primitives[k];
        e.targets[k] = make_symbol(t, FIRST_DIRECTION + k);
    }
    for (int most = 1; most <= s->variables; most++)
        if (eliminate_one(&e, most))
            most = 0;
    if (e.count != 1 || !depends_on(t, e.formulas[0], e.unsolved))
        return e.count == 0;
    inverse->implicit = __builtin_ctzll(e.unsolved);
    inverse->misfit = difference_of(t, e.formulas[0], e.targets[0]);
    return true;
}

void spell_out_inverse(equation_system *s, const primitive_inverse *inverse, node *variables)
{
    tree *t = &s->tree;
    const int k = inverse->implicit;
    memcpy(variables, inverse->variables, sizeof inverse->variables);
    if (k < 0)
        return;
    const node start = make_symbol(t, k),
               rule = quotient_of(t, inverse->misfit, slope_by(t, inverse->misfit, k));
    node root = start, step = ZERO;
    for (int n = 0; n < NEWTON_STEPS; n++) {
        step = with_value(t, rule, k, root);
        root = difference_of(t, root, step);
    }
    const node allowed =
        product_of(t, make_number(t, last_newton_step), function_of(t, OP_ABS, root));
    const node is_found = make_node(t, OP_AT_MOST, function_of(t, OP_ABS, step), allowed, ZERO);
    for (int j = 0; j < s->variables; j++)
        variables[j] = with_value(t, variables[j], k, choice_of(t, is_found, root, start));
}

symbol_set levelled_symbols(const equation_system *s)
{
    symbol_set read = 0;
    for (int k = 0; k < s->variables; k++)
        read |= node_at(&s->tree, s->primitives[k]).symbols;
    return read & (fields_of(s) | POSITION);
}

index_set pathed_rows(const equation_system *s)
{
    index_set rows = rows_with_products(s);
    for (int k = 0; k < s->variables && (levelled_symbols(s) & POSITION); k++)
        rows |= (index_set)(s->source[k] != ZERO) << k;
    return rows;
}

bool has_curved_paths(equation_system *s, const primitive_inverse *inverse)
{
    const symbol_set levelled = levelled_symbols(s);
    if (!levelled || !pathed_rows(s))
        return false;
    if (inverse->implicit >= 0 || (levelled & POSITION))
        return true;
    formula_places list;
    node formulas[MAX_PLACES], values[MAX_SYMBOLS] = {0};
    memcpy(values, inverse->variables, sizeof inverse->variables);
    list_formulas(s, FACTOR_FORMULAS | ENCLOSED_FORMULAS, &list, formulas);
    substitute(&s->tree, variables_of(s), values, formulas, list.count);
    return degree_in(&s->tree, inverse->variables, s->variables, levelled).highest > 1 ||
           degree_in(&s->tree, formulas, list.count, levelled).highest > 1;
}

/* The derivatives of the variables by one field or coordinate, at fixed primitives. */
static void follow_level(equation_system *s, const primitive_inverse *inverse, int symbol,
                         node *slopes)
{
    tree *t = &s->tree;
    node rates[MAX_SYMBOLS] = {0}, values[MAX_SYMBOLS] = {0};
    symbol_set moving = SYMBOL_BIT(symbol);
    rates[symbol] = ONE;
    if (inverse->implicit >= 0) {
        moving |= SYMBOL_BIT(inverse->implicit);
        rates[inverse->implicit] =
            negated(t, quotient_of(t, slope_by(t, inverse->misfit, symbol),
                                   slope_by(t, inverse->misfit, inverse->implicit)));
    }
    memcpy(slopes, inverse->variables, sizeof inverse->variables);
    differentiate_along(t, moving, rates, slopes, s->variables);
    memcpy(values + FIRST_DIRECTION, s->primitives, sizeof s->primitives);
    substitute(t, SYMBOL_RANGE(FIRST_DIRECTION, s->variables), values, slopes, s->variables);
}

void find_defect(equation_system *s, const primitive_inverse *inverse, int axis, const node *rates,
                 node *defect)
{
    tree *t = &s->tree;
    const symbol_set moving = fields_of(s) | SYMBOL_BIT(SYMBOL_X + axis);
    node all[MAX_SYMBOLS];
    memcpy(all, rates, sizeof all);
    memset(all, 0, (size_t)s->variables * sizeof *all);
    for (int symbol = 0; symbol < MAX_SYMBOLS; symbol++) {
        node slopes[MAX_VARIABLES];
        if (!(levelled_symbols(s) & moving & SYMBOL_BIT(symbol)))
            continue;
        follow_level(s, inverse, symbol, slopes);
        for (int k = 0; k < s->variables; k++)
            all[k] = sum_of(t, all[k], product_of(t, slopes[k], rates[symbol]));
    }
    differentiate_transport(s, axis, variables_of(s) | moving, all, defect);
}
