#include "equations/system.h"

#include "equations/degree.h"
#include "numerics/matrices.h"

#include <stdlib.h>
#include <string.h>

/* A side of an equation is linear in its derivatives. Its REST is what is left without them, and
 * any other *part* is what it becomes if the rest is dropped and each derivative is given a value.
 */
typedef struct {
    node left, right;
    node_list list;
    node *parts; /* of the nodes that hold a derivative; the caller sets the derivatives' own */
    bool is_rest;
} equation_sides;

static node part_of(const tree *t, const equation_sides *e, node n)
{
    return depends_on(t, n, ANY_DERIVATIVE) ? e->parts[n] : e->is_rest ? n : ZERO;
}

/* The parser allows derivatives only under these operations. */
static node combine_parts(tree *t, const equation_sides *e, node n)
{
    const tree_node at = node_at(t, n);
    const node a = at.operands[0], b = at.operands[1];
    const node first = part_of(t, e, a), second = part_of(t, e, b);
    switch (at.op) {
    case OP_NEGATE:
        return negated(t, first);
    case OP_ADD:
        return sum_of(t, first, second);
    case OP_SUBTRACT:
        return difference_of(t, first, second);
    case OP_MULTIPLY:
        return depends_on(t, a, ANY_DERIVATIVE) ? product_of(t, first, b)
                                                : product_of(t, a, second);
    case OP_DIVIDE:
        return quotient_of(t, first, b);
    default:
        return e->parts[n];
    }
}

/* The left side's part less the right's; for the rest, the other way round. Afterwards every
 * derivative has the value 0 again. */
static node take_part(tree *t, equation_sides *e, bool is_rest)
{
    const node *const end = e->list.nodes + e->list.count;
    e->is_rest = is_rest;
    for (const node *n = e->list.nodes; n < end; n++)
        if (depends_on(t, *n, ANY_DERIVATIVE))
            e->parts[*n] = combine_parts(t, e, *n);
    const node part = difference_of(t, part_of(t, e, is_rest ? e->right : e->left),
                                    part_of(t, e, is_rest ? e->left : e->right));
    for (const node *n = e->list.nodes; n < end; n++)
        e->parts[*n] = ZERO;
    return part;
}

static node factor_of(tree *t, equation_sides *e, node derivative)
{
    e->parts[derivative] = ONE;
    return take_part(t, e, false);
}

/* Divides a flux by the factor of its dt. Cancelling lets eps*dt(v) + eps*dx(u) take eps = 0. */
static node divide_flux(tree *t, node flux, node factor)
{
    const node cancelled = is_number(t, factor) ? NO_NODE : cancel_factor(t, flux, factor);
    return cancelled == NO_NODE ? quotient_of(t, flux, factor) : cancelled;
}

static bool add_product(product_list *list, int variable, node enclosed, node factor)
{
    int n = 0;
    while (n < list->count && list->enclosed[n] != enclosed)
        n++;
    if (n == MAX_VARIABLES)
        return false;
    list->count += n == list->count;
    list->enclosed[n] = enclosed;
    list->factors[n][variable] = factor;
    return true;
}

/* Sets a variable's flux and products along an axis. Returns false if those are too many. */
static bool set_transport(equation_system *s, equation_sides *e, int axis, int variable,
                          node dt_factor)
{
    tree *t = &s->tree;
    bool *is_flux = tree_allocate(t, (size_t)e->list.count, sizeof *is_flux), fits = true;
    for (int n = 0; n < e->list.count && is_flux && fits; n++) {
        const tree_node at = node_at(t, e->list.nodes[n]);
        if ((int)at.op != OP_DX + axis)
            continue;
        const node factor = quotient_of(t, factor_of(t, e, e->list.nodes[n]), dt_factor);
        is_flux[n] = !depends_on(t, factor, ~CONSTANTS);
        fits = is_flux[n] || add_product(&s->products[axis], variable, at.operands[0], factor);
    }
    for (int n = 0; n < e->list.count && is_flux; n++)
        if (is_flux[n])
            e->parts[e->list.nodes[n]] = node_at(t, e->list.nodes[n]).operands[0];
    s->flux[axis][variable] = divide_flux(t, take_part(t, e, false), dt_factor);
    free(is_flux);
    return fits;
}

rfv_status set_equation(equation_system *s, int variable, node left, node right, rfv_error *error)
{
    tree *t = &s->tree;
    equation_sides e = {left, right, .parts = tree_allocate(t, (size_t)t->count, sizeof *e.parts)};
    e.list = e.parts ? list_nodes(t, (node[]){left, right}, 2) : (node_list){0};
    node dt_factor = ONE;
    bool fits = true;
    for (int n = 0; n < e.list.count; n++)
        if (node_at(t, e.list.nodes[n]).op == OP_DT)
            dt_factor = factor_of(t, &e, e.list.nodes[n]);
    for (int axis = 0; axis < 2 && e.list.count; axis++)
        fits = fits && set_transport(s, &e, axis, variable, dt_factor);
    if (e.list.count)
        s->source[variable] = quotient_of(t, take_part(t, &e, true), dt_factor);
    free_list(&e.list);
    free(e.parts);
    if (!depends_on(t, dt_factor, ~CONSTANTS))
        s->dt_factors |= node_at(t, dt_factor).symbols;
    const bool may_vanish =
        depends_on(t, dt_factor, ~CONSTANTS | s->stiff.times | s->stiff.listed | s->written_out);
    const bool is_zero = !may_vanish && value_of_constant(s, dt_factor) == 0;
    TRY(tree_status(t, error));
    if (!fits)
        return REFUSE(error, "the limit is %d different derivatives in products, along each axis",
                      MAX_VARIABLES);
    return is_zero ? REFUSE(error, "the factor of its dt is 0") : RFV_OK;
}

static void add_places(formula_places *list, bool is_wanted, node *formulas, int count)
{
    for (int n = 0; n < count && is_wanted; n++)
        if (formulas[n] != ZERO)
            list->places[list->count++] = &formulas[n];
}

void list_formulas(equation_system *s, unsigned kinds, formula_places *list, node *formulas)
{
    list->count = 0;
    for (int axis = 0; axis < 2; axis++) {
        product_list *products = &s->products[axis];
        add_places(list, kinds & FLUX_FORMULAS, s->flux[axis], s->variables);
        add_places(list, kinds & ENCLOSED_FORMULAS, products->enclosed, products->count);
        for (int n = 0; n < products->count; n++)
            add_places(list, kinds & FACTOR_FORMULAS, products->factors[n], s->variables);
        add_places(list, kinds & SPEED_FORMULAS, &s->speed[axis], 1);
        add_places(list, kinds & SPEED_FORMULAS, s->waves[axis], s->wave_counts[axis]);
    }
    add_places(list, kinds & SOURCE_FORMULAS, s->source, s->variables);
    for (stiff_term *term = s->terms; term < s->terms + s->term_count; term++) {
        add_places(list, kinds & SOURCE_FORMULAS, &term->residual, 1);
        add_places(list, kinds & SOURCE_FORMULAS, &term->time, 1);
        add_places(list, kinds & SOURCE_FORMULAS, term->direction, s->variables);
    }
    add_places(list, kinds & STATE_FORMULAS, s->positives, s->positive_count);
    add_places(list, kinds & STATE_FORMULAS, s->primitives, s->variables);
    for (int n = 0; n < list->count; n++)
        formulas[n] = *list->places[n];
}

symbol_set symbols_in(equation_system *s, unsigned kinds)
{
    formula_places list;
    node formulas[MAX_PLACES];
    symbol_set found = 0;
    list_formulas(s, kinds, &list, formulas);
    for (int n = 0; n < list.count; n++)
        found |= node_at(&s->tree, formulas[n]).symbols;
    return found;
}

index_set rows_of_products(const equation_system *s, int axis)
{
    index_set rows = 0;
    for (int n = 0; n < s->products[axis].count; n++)
        for (int k = 0; k < s->variables; k++)
            rows |= (index_set)(s->products[axis].factors[n][k] != ZERO) << k;
    return rows;
}

void differentiate_transport(equation_system *s, int axis, symbol_set symbols, const node *rates,
                             node *changes)
{
    tree *t = &s->tree;
    const product_list *products = &s->products[axis];
    node enclosed[MAX_VARIABLES];
    memcpy(changes, s->flux[axis], sizeof s->flux[axis]);
    memcpy(enclosed, products->enclosed, sizeof enclosed);
    differentiate_along(t, symbols, rates, changes, s->variables);
    differentiate_along(t, symbols, rates, enclosed, products->count);
    for (int n = 0; n < products->count; n++)
        for (int k = 0; k < s->variables; k++)
            changes[k] = sum_of(t, changes[k], product_of(t, products->factors[n][k], enclosed[n]));
}

node write_out(equation_system *s, symbol_set parameters, node formula)
{
    node values[MAX_SYMBOLS] = {0};
    memcpy(values + FIRST_PARAMETER, s->formulas, sizeof s->formulas);
    for (int round = 0; round < s->parameters && depends_on(&s->tree, formula, parameters); round++)
        substitute(&s->tree, parameters, values, &formula, 1);
    return formula;
}

void insert_values(equation_system *s, node *formulas, int count)
{
    node values[MAX_SYMBOLS] = {0};
    for (int n = 0; n < s->parameters; n++)
        values[FIRST_PARAMETER + n] = make_number(&s->tree, s->values[n]);
    substitute(&s->tree, SYMBOL_RANGE(FIRST_PARAMETER, s->parameters), values, formulas, count);
}

double value_of_constant(equation_system *s, node constant)
{
    if (!is_number(&s->tree, constant))
        insert_values(s, &constant, 1);
    return node_at(&s->tree, constant).value;
}

bool has_finite_constants(equation_system *s, node formula)
{
    const tree *t = &s->tree;
    insert_values(s, &formula, 1);
    node_list list = list_nodes(&s->tree, &formula, 1);
    bool is_finite = true;
    for (int n = 0; n < list.count; n++) {
        const tree_node at = node_at(t, list.nodes[n]), second = node_at(t, at.operands[1]);
        is_finite = is_finite && isfinite(at.value) &&
                    !(at.op == OP_DIVIDE && second.op == OP_NUMBER && second.value == 0);
    }
    free_list(&list);
    return is_finite;
}

/* Whether one of the waves is a + b, or a - b. */
static bool has_wave(const tree *t, const node *waves, int count, operation op, node a, node b)
{
    for (int n = 0; n < count; n++) {
        const tree_node wave = node_at(t, waves[n]);
        if (wave.op == op && wave.operands[0] == a && wave.operands[1] == b)
            return true;
    }
    return false;
}

/* For u - c, u and u + c, this gives |u| + |c|. */
node largest_magnitude(tree *t, const node *waves, int count)
{
    node largest = NO_NODE;
    for (int n = 0; n < count; n++) {
        const tree_node wave = node_at(t, waves[n]);
        const node a = wave.operands[0], b = wave.operands[1];
        bool is_covered = wave.op == OP_SUBTRACT && has_wave(t, waves, count, OP_ADD, a, b);
        for (int m = 0; m < count; m++) {
            const tree_node other = node_at(t, waves[m]);
            is_covered |= other.op == OP_ADD && other.operands[0] == waves[n] &&
                          has_wave(t, waves, count, OP_SUBTRACT, waves[n], other.operands[1]);
        }
        if (is_covered)
            continue;
        const node size = wave.op == OP_ADD && has_wave(t, waves, count, OP_SUBTRACT, a, b)
                              ? sum_of(t, function_of(t, OP_ABS, a), function_of(t, OP_ABS, b))
                              : function_of(t, OP_ABS, waves[n]);
        /* max passes over a NaN in its second operand, which the last term keeps. */
        largest = largest == NO_NODE ? size
                                     : sum_of(t, make_node(t, OP_MAX, largest, size, ZERO),
                                              make_node(t, OP_MULTIPLY, ZERO, size, ZERO));
    }
    return largest;
}

double constant_speed(equation_system *s, int axis)
{
    real_matrix jacobian = {{0}};
    const product_list *products = &s->products[axis];
    /* A jump has a constant derivative too. */
    if (degree_in(&s->tree, s->flux[axis], s->variables, variables_of(s)).highest > 1 ||
        degree_in(&s->tree, products->enclosed, products->count, variables_of(s)).highest > 1)
        return NAN;
    for (int j = 0; j < s->variables; j++) {
        node column[MAX_VARIABLES], rates[MAX_SYMBOLS] = {0};
        rates[j] = ONE;
        differentiate_transport(s, axis, SYMBOL_BIT(j), rates, column);
        for (int k = 0; k < s->variables; k++) {
            if (depends_on(&s->tree, column[k], ~CONSTANTS))
                return NAN;
            jacobian[k][j] = value_of_constant(s, column[k]);
        }
    }
    /* Round LAPACK's last bits away, so that a speed of 1 is exactly 1. */
    int exponent = 0;
    const double fraction = frexp(bound_spectrum(s->variables, jacobian).radius, &exponent);
    return ldexp(round(ldexp(fraction, 44)), exponent - 44);
}
