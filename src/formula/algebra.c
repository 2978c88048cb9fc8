#include "formula/algebra.h"

#include <stdlib.h>

static node binary(tree *t, operation op, node a, node b)
{
    return make_node(t, op, a, b, ZERO);
}

node function_of(tree *t, operation op, node a)
{
    return make_node(t, op, a, ZERO, ZERO);
}

static bool equals(const tree *t, node a, double value)
{
    return is_number(t, a) && node_at(t, a).value == value;
}

node negated(tree *t, node a)
{
    return equals(t, a, 0)                 ? ZERO
           : node_at(t, a).op == OP_NEGATE ? node_at(t, a).operands[0]
                                           : function_of(t, OP_NEGATE, a);
}

node sum_of(tree *t, node a, node b)
{
    return equals(t, b, 0) ? a : equals(t, a, 0) ? b : binary(t, OP_ADD, a, b);
}

node difference_of(tree *t, node a, node b)
{
    return equals(t, b, 0) ? a : equals(t, a, 0) ? negated(t, b) : binary(t, OP_SUBTRACT, a, b);
}

node product_of(tree *t, node a, node b)
{
    if (equals(t, a, 0) || equals(t, b, 0))
        return ZERO;
    if (equals(t, a, -1) || equals(t, b, -1))
        return negated(t, equals(t, a, -1) ? b : a);
    return a == ONE ? b : b == ONE ? a : binary(t, OP_MULTIPLY, a, b);
}

node quotient_of(tree *t, node a, node b)
{
    return equals(t, a, 0)    ? ZERO
           : b == ONE         ? a
           : equals(t, b, -1) ? negated(t, a)
                              : binary(t, OP_DIVIDE, a, b);
}

node choice_of(tree *t, node condition, node a, node b)
{
    return a == b ? a : make_node(t, OP_CHOOSE, condition, a, b);
}

static node square_of(tree *t, node a)
{
    return product_of(t, a, a);
}

/* a/b, but 0 where b is. */
static node quotient_or_zero(tree *t, node a, node b)
{
    return choice_of(t, b, quotient_of(t, a, b), ZERO);
}

/* The derivative of the power n = a^b by its base. */
static node slope_of_power(tree *t, node n, node a, node b)
{
    const double exponent = node_at(t, b).value;
    if (is_number(t, b) && exponent >= 1 && exponent == floor(exponent))
        return product_of(t, b,
                          exponent == 1   ? ONE
                          : exponent == 2 ? a
                                          : binary(t, OP_POWER, a, difference_of(t, b, ONE)));
    return choice_of(t, a, product_of(t, b, quotient_of(t, n, a)), binary(t, OP_EQUAL, b, ONE));
}

/* The derivative of n = op(a) by a. */
static node slope_of_function(tree *t, operation op, node n, node a)
{
    switch (op) {
    case OP_NEGATE:
        return make_number(t, -1);
    case OP_ABS:
        return function_of(t, OP_SIGN, a);
    case OP_SQRT:
        return quotient_or_zero(t, make_number(t, 0.5), n);
    case OP_EXP:
        return n;
    case OP_LOG:
    case OP_LN:
        return quotient_of(t, ONE, a);
    case OP_LOG2:
    case OP_LOG10:
        return quotient_of(t, make_number(t, op == OP_LOG2 ? M_LOG2E : M_LOG10E), a);
    case OP_SIN:
        return function_of(t, OP_COS, a);
    case OP_COS:
        return negated(t, function_of(t, OP_SIN, a));
    case OP_TAN:
        return sum_of(t, ONE, square_of(t, n));
    case OP_ASIN:
    case OP_ACOS:
        return quotient_or_zero(t, make_number(t, op == OP_ASIN ? 1 : -1),
                                function_of(t, OP_SQRT, difference_of(t, ONE, square_of(t, a))));
    case OP_ATAN:
        return quotient_of(t, ONE, sum_of(t, ONE, square_of(t, a)));
    case OP_SINH:
    case OP_COSH:
        return function_of(t, op == OP_SINH ? OP_COSH : OP_SINH, a);
    case OP_TANH:
        return difference_of(t, ONE, square_of(t, n));
    case OP_ERF:
    case OP_ERFC:
        return product_of(t, make_number(t, op == OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI),
                          function_of(t, OP_EXP, negated(t, square_of(t, a))));
    default:
        return ZERO;
    }
}

/* The derivative of node n, from those of its operands. */
static node derivative_of(tree *t, node n, const node *derivatives)
{
    const tree_node at = node_at(t, n);
    const node a = at.operands[0], b = at.operands[1], da = derivatives[a], db = derivatives[b];
    switch (at.op) {
    case OP_ADD:
        return sum_of(t, da, db);
    case OP_SUBTRACT:
        return difference_of(t, da, db);
    case OP_MULTIPLY:
        return sum_of(t, product_of(t, da, b), product_of(t, a, db));
    case OP_DIVIDE:
        return quotient_of(t, difference_of(t, da, product_of(t, n, db)), b);
    case OP_CHOOSE:
        return choice_of(t, a, db, derivatives[at.operands[2]]);
    case OP_MIN:
        return choice_of(t, binary(t, OP_LESS, b, a), db, da);
    case OP_MAX:
        return choice_of(t, binary(t, OP_LESS, a, b), db, da);
    case OP_POWER: { /* a base of 0 or less has no logarithm, and needs none if db is 0 */
        const node by_exponent = product_of(t, product_of(t, n, function_of(t, OP_LOG, a)), db);
        return sum_of(t, product_of(t, slope_of_power(t, n, a, b), da),
                      choice_of(t, product_of(t, a, db), by_exponent, ZERO));
    }
    case OP_TABLE:
        return product_of(t, binary(t, OP_TABLE_SLOPE, a, b), da);
    case OP_MOD:
        return difference_of(t, da,
                             product_of(t, function_of(t, OP_FLOOR, quotient_of(t, a, b)), db));
    case OP_ATAN2:
        return quotient_or_zero(t, difference_of(t, product_of(t, b, da), product_of(t, a, db)),
                                sum_of(t, square_of(t, a), square_of(t, b)));
    case OP_HYPOT:
        return quotient_or_zero(t, sum_of(t, product_of(t, a, da), product_of(t, b, db)), n);
    default:
        return product_of(t, slope_of_function(t, at.op, n, a), da);
    }
}

void differentiate_along(tree *t, symbol_set symbols, const node *rates, node *formulas, int count)
{
    node *derivatives = tree_allocate(t, (size_t)t->count, sizeof *derivatives);
    node_list list = derivatives ? list_nodes(t, formulas, count) : (node_list){0};
    for (const node *n = list.nodes; n && n < list.nodes + list.count; n++)
        if (depends_on(t, *n, symbols))
            derivatives[*n] = node_at(t, *n).op == OP_SYMBOL ? rates[(int)node_at(t, *n).value]
                                                             : derivative_of(t, *n, derivatives);
    for (int n = 0; n < count && list.count; n++)
        formulas[n] = derivatives[formulas[n]];
    free_list(&list);
    free(derivatives);
}

void differentiate_by(tree *t, int symbol, node *formulas, int count)
{
    node rates[MAX_SYMBOLS] = {0};
    rates[symbol] = ONE;
    differentiate_along(t, SYMBOL_BIT(symbol), rates, formulas, count);
}

/* Inverts one operation: returns the operand with which it gives `target`. `other` is its other
 * one. */
static node undo(tree *t, operation op, bool is_first, node other, node target)
{
    switch (op) {
    case OP_NEGATE:
        return negated(t, target);
    case OP_ADD:
        return difference_of(t, target, other);
    case OP_SUBTRACT:
        return is_first ? sum_of(t, target, other) : difference_of(t, other, target);
    case OP_MULTIPLY:
        return binary(t, OP_DIVIDE, target, other);
    case OP_DIVIDE:
        return is_first ? product_of(t, target, other) : binary(t, OP_DIVIDE, other, target);
    case OP_POWER:
        return is_first && fmod(node_at(t, other).value, 2) != 1
                   ? binary(t, OP_POWER, target, quotient_of(t, ONE, other))
                   : NO_NODE;
    case OP_SQRT:
        return choice_of(t, binary(t, OP_LESS, target, ZERO), make_number(t, NAN),
                         square_of(t, target));
    case OP_EXP:
        return function_of(t, OP_LOG, target);
    case OP_LOG:
    case OP_LN:
        return function_of(t, OP_EXP, target);
    default:
        return NO_NODE;
    }
}

node solve_for(tree *t, int symbol, node formula, node target)
{
    while (target != NO_NODE && node_at(t, formula).op != OP_SYMBOL) {
        const tree_node at = node_at(t, formula);
        const bool is_first = depends_on(t, at.operands[0], SYMBOL_BIT(symbol));
        if (is_first == depends_on(t, at.operands[1], SYMBOL_BIT(symbol)))
            return NO_NODE;
        target = undo(t, at.op, is_first, at.operands[is_first], target);
        formula = at.operands[!is_first];
    }
    return depends_on(t, formula, SYMBOL_BIT(symbol)) ? target : NO_NODE;
}

// NOLINTNEXTLINE(misc-no-recursion)
static node cancel_within(tree *t, node n, node factor, int depth)
{
    const tree_node at = node_at(t, n);
    if (n == factor || depth == 0 || at.op < OP_NEGATE || at.op > OP_DIVIDE)
        return n == factor ? ONE : NO_NODE;
    const node a = cancel_within(t, at.operands[0], factor, depth - 1);
    if (at.op == OP_NEGATE || at.op == OP_DIVIDE || (at.op == OP_MULTIPLY && a != NO_NODE))
        return a == NO_NODE ? NO_NODE : make_node(t, at.op, a, at.operands[1], ZERO);
    const node b = cancel_within(t, at.operands[1], factor, depth - 1);
    if (at.op == OP_MULTIPLY)
        return b == NO_NODE ? NO_NODE : product_of(t, at.operands[0], b);
    return a == NO_NODE || b == NO_NODE ? NO_NODE : make_node(t, at.op, a, b, ZERO);
}

node cancel_factor(tree *t, node n, node factor)
{
    const int depth = 8; /* more than a typed term has factors, and few enough to search quickly */
    return cancel_within(t, n, factor, depth);
}
