/* A formula starts as one atom. Then the atom that was made last is replaced by its definition,
 * again and again. In this order, a part that several branches share is multiplied out last, after
 * it has had the chance to cancel, as rho does in rho*(m/rho). */
#include "equations/polynomial.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_POWER = 8, SHORT_LIMIT = 64, MAX_FUNCTIONS = 256, DEEPEST_FUNCTION = 4 };
/* Monomials that one proof may handle, which takes about a second. D2Q9 needs 1% of it. */
enum { EFFORT = 1 << 21 };

int compare_monomials(const void *a, const void *b)
{
    return memcmp(((const monomial *)a)->factors, ((const monomial *)b)->factors,
                  sizeof((monomial *)0)->factors);
}

bool multiply_monomials(const monomial *a, const monomial *b, int sign, monomial *out)
{
    *out = (monomial){.coefficient = (sign > 0 ? tracked_product
                                               : tracked_quotient)(a->coefficient, b->coefficient)};
    for (int i = 0, j = 0; i < a->count || j < b->count;) {
        const bool takes_a =
            j == b->count || (i < a->count && a->factors[i].atom <= b->factors[j].atom);
        const node atom = takes_a ? a->factors[i].atom : b->factors[j].atom;
        int power = takes_a ? a->factors[i++].power : 0;
        if (j < b->count && b->factors[j].atom == atom)
            power += sign * b->factors[j++].power;
        if (power == 0)
            continue;
        if (out->count == MAX_FACTORS || abs(power) > LARGEST_POWER * LARGEST_POWER)
            return false;
        out->factors[out->count].atom = atom;
        out->factors[out->count++].power = power;
    }
    return isnormal((double)out->coefficient.value);
}

/* Sorts terms and adds up the like ones. Fails if more than `limit` are left. */
static bool collect(monomial *terms, int count, int limit, polynomial *out)
{
    int kept = 0;
    qsort(terms, (size_t)count, sizeof *terms, compare_monomials);
    for (int n = 0; n < count; n++) {
        if (kept > 0 && compare_monomials(&terms[kept - 1], &terms[n]) == 0)
            terms[kept - 1].coefficient =
                tracked_sum(terms[kept - 1].coefficient, terms[n].coefficient);
        else
            terms[kept++] = terms[n];
        kept -= terms[kept - 1].coefficient.value == 0;
    }
    if (kept > limit)
        return false;
    memmove(out->terms, terms, (size_t)kept * sizeof *terms);
    out->count = kept;
    return true;
}

void copy_polynomial(const polynomial *p, polynomial *copy)
{
    copy->count = p->count;
    memcpy(copy->terms, p->terms, (size_t)p->count * sizeof *p->terms);
}

bool add_multiple(const polynomial *a, const polynomial *b, const monomial *factor, polynomial *out)
{
    copy_polynomial(a, out);
    for (int n = 0; n < b->count; n++)
        if (out->count == MAX_MONOMIALS ||
            !multiply_monomials(&b->terms[n], factor, 1, &out->terms[out->count++]))
            return false;
    return collect(out->terms, out->count, MAX_MONOMIALS, out);
}

/* What an atom stands for. */
typedef struct {
    int count;
    monomial terms[3];
} definition;

typedef struct {
    tree *tree;
    bool is_proof;
    int depth;   /* how deep it is in the arguments of functions */
    int *effort; /* what is left of EFFORT */
} expansion_goal;

typedef struct {
    expansion_goal goal;
    int functions;
    node function_atoms[MAX_FUNCTIONS];
    /* The magnitude of each one's first argument at a test point. */
    double arguments[MAX_FUNCTIONS];
    monomial spare[3 * MAX_MONOMIALS];
} expansion;

static monomial power_of(double coefficient, node atom, int power)
{
    return (monomial){track(coefficient), power != 0, {{power ? atom : ZERO, power}}};
}

static int power_in(const monomial *m, node atom)
{
    for (int n = 0; n < m->count; n++)
        if (m->factors[n].atom == atom)
            return m->factors[n].power;
    return 0;
}

// NOLINTBEGIN(misc-no-recursion): to the depth DEEPEST_FUNCTION
static void expand(expansion_goal goal, const node *formulas, int count, polynomial *expanded);

static bool vanishes(expansion_goal goal, node formula)
{
    polynomial *expanded =
        goal.depth++ < DEEPEST_FUNCTION ? tree_allocate(goal.tree, 1, sizeof *expanded) : NULL;
    if (expanded)
        expand(goal, &formula, 1, expanded);
    const bool is_zero = expanded && expanded->count == 0;
    free(expanded);
    return is_zero;
}

/* 1 or -1 if two calls of one function are equal or opposite; otherwise 0. */
static int compare_calls(const expansion *x, tree_node a, tree_node b)
{
    const bool is_even = a.op == OP_ABS || a.op == OP_COS || a.op == OP_COSH || a.op == OP_HYPOT,
               is_odd = a.op == OP_SIGN || a.op == OP_SIN || a.op == OP_TAN || a.op == OP_ASIN ||
                        a.op == OP_ATAN || a.op == OP_SINH || a.op == OP_TANH || a.op == OP_ERF;
    int sign = a.op == b.op;
    for (int k = 0; k < MAX_OPERANDS && sign; k++) {
        const node first = a.operands[k], second = b.operands[k];
        if (first != second && !vanishes(x->goal, difference_of(x->goal.tree, first, second)))
            sign = !(is_even || is_odd) || !vanishes(x->goal, sum_of(x->goal.tree, first, second))
                       ? 0
                   : is_odd ? -1
                            : 1;
    }
    return sign;
}

/* Returns `factor` times a call, written with the first known atom that is equal or opposite to it.
 * A proof is tried only if their arguments agree at a test point. */
static monomial first_equal_call(expansion *x, double factor, node call)
{
    node values[MAX_SYMBOLS], argument = node_at(x->goal.tree, call).operands[0];
    for (int n = 0; n < MAX_SYMBOLS; n++)
        values[n] = make_number(x->goal.tree, 1 + sin(n * n + 1) / 4);
    substitute(x->goal.tree, ~ANY_DERIVATIVE, values, &argument, 1);
    const double size = fabs(node_at(x->goal.tree, argument).value);
    for (int n = 0; n < x->functions; n++) {
        const int sign = fabs(size - x->arguments[n]) > 1e-6 * size
                             ? 0
                             : compare_calls(x, node_at(x->goal.tree, call),
                                             node_at(x->goal.tree, x->function_atoms[n]));
        if (sign)
            return power_of(factor * sign, x->function_atoms[n], 1);
    }
    if (x->functions < MAX_FUNCTIONS) {
        x->function_atoms[x->functions] = call;
        x->arguments[x->functions++] = size;
    }
    return power_of(factor, call, 1);
}

/* min and max are (a + b -+ |a - b|)/2, and a comparison is 1 or 0. */
static definition define_call(expansion *x, node atom)
{
    const tree_node at = node_at(x->goal.tree, atom);
    const node a = at.operands[0], b = at.operands[1], c = at.operands[2];
    const operation condition = node_at(x->goal.tree, a).op;
    if (at.op == OP_MIN || at.op == OP_MAX)
        return (definition){3,
                            {power_of(0.5, a, 1), power_of(0.5, b, 1),
                             first_equal_call(x, at.op == OP_MAX ? 0.5 : -0.5,
                                              function_of(x->goal.tree, OP_ABS,
                                                          difference_of(x->goal.tree, a, b)))}};
    if (at.op != OP_CHOOSE)
        return (definition){1, {first_equal_call(x, 1, atom)}};
    const monomial holds =
        condition >= OP_LESS && condition <= OP_OR
            ? power_of(1, a, 1)
            : first_equal_call(x, 1, make_node(x->goal.tree, OP_UNEQUAL, a, ZERO, ZERO));
    definition choice = {3, {power_of(1, c, 1)}};
    for (int n = 1; n < 3; n++)
        multiply_monomials(&holds, (monomial[]){power_of(n == 1 ? 1 : -1, n == 1 ? b : c, 1)}, 1,
                           &choice.terms[n]);
    return choice;
}

/* Defines an atom by its operands. One that cannot be expanded is its own definition. */
static definition define(expansion *x, node atom)
{
    const tree_node at = node_at(x->goal.tree, atom),
                    second = node_at(x->goal.tree, at.operands[1]);
    const node a = at.operands[0], b = at.operands[1];
    definition d = {1, {power_of(1, atom, 1)}};
    if (at.op == OP_NUMBER && (at.value == 0 || isnormal(at.value)))
        d = (definition){at.value != 0, {power_of(at.value, ZERO, 0)}};
    else if (at.op == OP_NEGATE)
        d.terms[0] = power_of(-1, a, 1);
    else if (at.op == OP_ADD || at.op == OP_SUBTRACT)
        d = (definition){2, {power_of(1, a, 1), power_of(at.op == OP_ADD ? 1 : -1, b, 1)}};
    else if (at.op == OP_MULTIPLY || at.op == OP_DIVIDE)
        multiply_monomials((monomial[]){power_of(1, a, 1)}, (monomial[]){power_of(1, b, 1)},
                           at.op == OP_DIVIDE ? -1 : 1, d.terms);
    else if (at.op == OP_POWER && second.op == OP_NUMBER && second.value == floor(second.value) &&
             fabs(second.value) <= LARGEST_POWER)
        d.terms[0] = power_of(1, a, (int)second.value);
    else if (x->goal.is_proof && operations[at.op].operands > 0)
        d = define_call(x, atom);
    return d;
}

/* Replaces one power of an atom in each monomial. Returns whether it did, and so changed p. */
static bool replace_once(expansion *x, node atom, const definition *d, polynomial *p)
{
    int count = 0;
    bool has_any = false;
    for (const monomial *m = p->terms; m < p->terms + p->count && !has_any; m++)
        has_any = d->count == 1 ? power_in(m, atom) != 0 : power_in(m, atom) > 0;
    for (const monomial *m = p->terms; m < p->terms + p->count && has_any; m++) {
        const int power = power_in(m, atom), sign = power > 0 ? 1 : -1;
        monomial rest;
        if (power == 0 || (power < 0 && d->count != 1)) {
            x->spare[count++] = *m;
            continue;
        }
        multiply_monomials(m, (monomial[]){power_of(1, atom, 1)}, -sign, &rest);
        for (int n = 0; n < d->count; n++)
            if (!multiply_monomials(&rest, &d->terms[n], sign, &x->spare[count++]))
                return false;
    }
    *x->goal.effort -= count + p->count / 64;
    return has_any && collect(x->spare, count, x->goal.is_proof ? MAX_MONOMIALS : SHORT_LIMIT, p);
}

/* Multiplies all the polynomials by the highest power of an atom that divides any term. If that
 * fails for one of them, none is changed. */
static void clear_denominator(expansion *x, node atom, polynomial *all, int count)
{
    int lowest = 0;
    for (const polynomial *p = all; p < all + count; p++)
        for (int n = 0; n < p->count; n++)
            lowest = power_in(&p->terms[n], atom) < lowest ? power_in(&p->terms[n], atom) : lowest;
    const monomial factor = power_of(1, atom, -lowest);
    for (int is_final = 0; is_final < 2 && lowest < 0; is_final++)
        for (polynomial *p = all; p < all + count; p++) {
            for (int n = 0; n < p->count; n++)
                if (!multiply_monomials(&p->terms[n], &factor, 1, &x->spare[n]))
                    return;
            if (is_final)
                collect(x->spare, p->count, MAX_MONOMIALS, p);
        }
}

static node latest_atom_before(node end, const polynomial *all, int count)
{
    node latest = NO_NODE;
    for (const polynomial *p = all; p < all + count; p++)
        for (const monomial *m = p->terms; m < p->terms + p->count; m++)
            for (int n = 0; n < m->count && m->factors[n].atom < end; n++)
                latest = m->factors[n].atom > latest ? m->factors[n].atom : latest;
    return latest;
}

static void expand(expansion_goal goal, const node *formulas, int count, polynomial *expanded)
{
    for (int k = 0; k < count; k++) {
        expanded[k].count = 1;
        expanded[k].terms[0] = power_of(1, formulas[k], 1);
    }
    expansion *x = tree_allocate(goal.tree, 1, sizeof *x);
    if (!x)
        return;
    x->goal = goal;
    for (node atom = goal.tree->count;
         *x->goal.effort > 0 && (atom = latest_atom_before(atom, expanded, count)) != NO_NODE;) {
        const definition d = define(x, atom);
        if (d.count == 1 && power_in(d.terms, atom) != 0)
            continue;
        if (d.count > 1 && x->goal.is_proof)
            clear_denominator(x, atom, expanded, count);
        for (int k = 0; k < count; k++)
            while (replace_once(x, atom, &d, &expanded[k]))
                continue;
    }
    free(x);
}
// NOLINTEND(misc-no-recursion)

void expand_formula(tree *t, node formula, polynomial *expanded)
{
    expand((expansion_goal){t, false, 0, &(int){EFFORT}}, &formula, 1, expanded);
}

void expand_together(tree *t, const node *formulas, int count, polynomial *expanded)
{
    expand((expansion_goal){t, true, 0, &(int){EFFORT}}, formulas, count, expanded);
}

bool is_identically_zero(tree *t, node formula)
{
    return vanishes((expansion_goal){t, true, 0, &(int){EFFORT}}, formula);
}
