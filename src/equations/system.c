#include "equations/system.h"

#include "equations/degree.h"
#include "numerics/matrices.h"

#include <stdlib.h>
#include <string.h>

/* A side of an equation is (a factor) dt + dx(a flux) + dy(a flux) + the rest. */
enum { DT_FACTOR, X_FLUX, Y_FLUX, REST, PARTS };

static node part_of(const tree *t, node (*parts)[PARTS], node n, int part)
{
    return depends_on(t, n, ANY_DERIVATIVE) ? parts[n][part] : part == REST ? n : ZERO;
}

/* One part of a node that holds a derivative. The parser allows those only under these
 * operations. */
static node find_part(tree *t, node (*parts)[PARTS], node n, int part)
{
    const tree_node at = node_at(t, n);
    const node a = at.operands[0], b = at.operands[1];
    const node first = part_of(t, parts, a, part), second = part_of(t, parts, b, part);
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
        return part != (int)at.op - OP_DT ? ZERO : at.op == OP_DT ? ONE : a;
    }
}

/* Returns n without `factor`, or NO_NODE unless each of its terms is written with that factor
 * within `depth` operations. */
// NOLINTNEXTLINE(misc-no-recursion)
static node cancel_factor(tree *t, node n, node factor, int depth)
{
    const tree_node at = node_at(t, n);
    if (n == factor || depth == 0 || at.op < OP_NEGATE || at.op > OP_DIVIDE)
        return n == factor ? ONE : NO_NODE;
    const node a = cancel_factor(t, at.operands[0], factor, depth - 1);
    if (at.op == OP_NEGATE || at.op == OP_DIVIDE || (at.op == OP_MULTIPLY && a != NO_NODE))
        return a == NO_NODE ? NO_NODE : make_node(t, at.op, a, at.operands[1], ZERO);
    const node b = cancel_factor(t, at.operands[1], factor, depth - 1);
    if (at.op == OP_MULTIPLY)
        return b == NO_NODE ? NO_NODE : product_of(t, at.operands[0], b);
    return a == NO_NODE || b == NO_NODE ? NO_NODE : make_node(t, at.op, a, b, ZERO);
}

/* Divides a flux by the factor of its dt. Cancelling lets eps*dt(v) + eps*dx(u) take eps = 0. */
static node divide_flux(tree *t, node flux, node factor)
{
    const int depth = 8; /* more than a typed term has factors, and few enough to search quickly */
    const node cancelled = is_number(t, factor) ? NO_NODE : cancel_factor(t, flux, factor, depth);
    return cancelled == NO_NODE ? quotient_of(t, flux, factor) : cancelled;
}

rfv_status set_equation(equation_system *s, int variable, node left, node right, rfv_error *error)
{
    tree *t = &s->tree;
    node(*parts)[PARTS] = tree_allocate(t, (size_t)t->count, sizeof *parts);
    node_list list = parts ? list_nodes(t, (node[]){left, right}, 2) : (node_list){0};
    for (const node *n = list.nodes; n && n < list.nodes + list.count; n++) {
        for (int part = 0; part < PARTS && depends_on(t, *n, ANY_DERIVATIVE); part++)
            parts[*n][part] = find_part(t, parts, *n, part);
    }
    node whole[PARTS] = {ONE};
    for (int part = 0; part < PARTS && list.count; part++)
        whole[part] = difference_of(t, part_of(t, parts, part == REST ? right : left, part),
                                    part_of(t, parts, part == REST ? left : right, part));
    free_list(&list);
    free(parts);
    s->flux[0][variable] = divide_flux(t, whole[X_FLUX], whole[DT_FACTOR]);
    s->flux[1][variable] = divide_flux(t, whole[Y_FLUX], whole[DT_FACTOR]);
    s->source[variable] = quotient_of(t, whole[REST], whole[DT_FACTOR]);
    const double factor = value_of_constant(s, whole[DT_FACTOR]);
    TRY(tree_status(t, error));
    return factor != 0 || depends_on(t, whole[DT_FACTOR],
                                     s->stiff.times | s->stiff.listed | s->written_out)
               ? RFV_OK
               : REFUSE(error, "the factor of its dt is 0");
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
    if (degree_in(&s->tree, s->flux[axis], s->variables, variables_of(s)).highest > 1)
        return NAN;
    for (int j = 0; j < s->variables; j++) {
        node column[MAX_VARIABLES];
        for (int k = 0; k < s->variables; k++)
            column[k] = s->flux[axis][k];
        differentiate_by(&s->tree, j, column, s->variables);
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
