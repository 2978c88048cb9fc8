#include "equations/eigenvalues.h"

#include "equations/polynomial.h"
#include "formula/program.h"

#include <stdlib.h>
#include <string.h>

enum {
    N = MAX_VARIABLES,
    TEST_POINTS = 48,
    LEAST_TESTS = 4,      /* at which a guess must be finite */
    LONGEST_SPEEDS = 400, /* in operations; a scheme takes the speeds several times at each face */
};

/* The most that rounding leaves of a coefficient that is 0, as a share of its terms. */
static const double vanishing_share = 1e-11;

typedef struct {
    int size;
    int variables[N];
    node entries[N][N];
} block;

static int count_operations(tree *t, const node *formulas, int count)
{
    node_list list = list_nodes(t, formulas, count);
    const int found = list.count;
    free_list(&list);
    return found;
}

/* A derivative knows nothing of a jump, across which a wave is infinitely fast. */
static bool may_jump(equation_system *s, int axis)
{
    node formulas[2 * N];
    memcpy(formulas, s->flux[axis], sizeof s->flux[axis]);
    memcpy(formulas + N, s->products[axis].enclosed, sizeof s->products[axis].enclosed);
    node_list list = list_nodes(&s->tree, formulas, 2 * N);
    bool found = false;
    for (int n = 0; n < list.count; n++) {
        const operation op = node_at(&s->tree, list.nodes[n]).op;
        found |=
            ((op >= OP_LESS && op <= OP_OR) || (op >= OP_FLOOR && op <= OP_MOD) || op == OP_SIGN) &&
            depends_on(&s->tree, list.nodes[n], variables_of(s));
    }
    free_list(&list);
    return found;
}

/* The product of a monomial's factors that are constant, or of the others. */
static node multiply_factors(tree *t, const monomial *m, bool of_constants)
{
    node product = of_constants ? make_number(t, (double)m->coefficient.value) : ONE;
    for (int n = 0; n < m->count; n++) {
        const node atom = m->factors[n].atom;
        const int power = depends_on(t, atom, ~CONSTANTS) == of_constants ? 0 : m->factors[n].power;
        for (int k = 0; k < abs(power); k++)
            product = product_of(t, product, power > 0 ? atom : quotient_of(t, ONE, atom));
    }
    return product;
}

/* Multiplies a formula out, so that what cancels is gone, and gathers the constants of like terms.
 */
static node simplified(tree *t, node formula)
{
    polynomial *p = tree_allocate(t, 1, sizeof *p);
    node sum = ZERO, varying[MAX_MONOMIALS];
    if (p)
        expand_formula(t, formula, p);
    for (int n = 0; p && n < p->count; n++)
        varying[n] = multiply_factors(t, &p->terms[n], false);
    for (int n = 0; p && n < p->count; n++) {
        const node shared = varying[n];
        node factor = ZERO;
        for (int like = n; like < p->count && shared != NO_NODE; like++)
            if (varying[like] == shared) {
                factor = sum_of(t, factor, multiply_factors(t, &p->terms[like], true));
                varying[like] = NO_NODE;
            }
        sum = shared == NO_NODE ? sum : sum_of(t, sum, product_of(t, factor, shared));
    }
    free(p);
    return sum;
}

/* How many eigenvalues of a matrix are 0: how many coefficients of its characteristic polynomial
 * vanish at the end, by Faddeev and LeVerrier's recursion. `sizes` bounds the entries' terms. */
static int count_zero_eigenvalues(int size, double entries[N][N], double sizes[N][N])
{
    double powers[2][N][N] = {{{0}}}, coefficients[2] = {1, 1};
    int zeros = 0;
    for (int degree = 1; degree <= size; degree++) {
        for (int is_bound = 0; is_bound < 2; is_bound++) {
            double(*matrix)[N] = is_bound ? sizes : entries, next[N][N] = {{0}}, trace = 0;
            for (int k = 0; k < size; k++)
                powers[is_bound][k][k] += coefficients[is_bound];
            for (int k = 0; k < size; k++) {
                for (int n = 0; n < size * size; n++)
                    next[k][n % size] += matrix[k][n / size] * powers[is_bound][n / size][n % size];
                trace += next[k][k];
            }
            memcpy(powers[is_bound], next, sizeof next);
            coefficients[is_bound] = (is_bound ? trace : -trace) / degree;
        }
        zeros = fabs(coefficients[0]) <= vanishing_share * coefficients[1] ? zeros + 1 : 0;
    }
    return isfinite(coefficients[1]) ? zeros : -1;
}

/* The least multiplicity of a guess among a block's eigenvalues, at test points of either sign and
 * many sizes. The parameters vary too, so that the result holds for any values of them. */
static int multiplicity_of(tree *t, const block *b, node guess)
{
    node formulas[N * N + 1] = {guess};
    for (int n = 0; n < b->size * b->size; n++)
        formulas[n + 1] = b->entries[n / b->size][n % b->size];
    program values = {0};
    int least = b->size, tests = 0;
    const bool is_open = open_program(&values, t, formulas, b->size * b->size + 1, NULL) == RFV_OK;
    for (int point = 0; is_open && point < TEST_POINTS && least > 0; point++) {
        for (int n = 0; n < MAX_SYMBOLS; n++) {
            const double seed = (point + 1) * (n * n + 1.5), size = exp(point % 3 * sin(seed));
            values.symbols[n][0] =
                (point % 2 && cos(3 * seed) > 0.3 ? -size : size) * (1.5 + cos(seed) / 4);
        }
        run_program(&values, 1);
        double entries[N][N], sizes[N][N];
        for (int n = 0; n < b->size * b->size; n++) {
            const int k = n / b->size, j = n % b->size;
            const double shift = k == j ? *values_of(&values, guess) : 0;
            entries[k][j] = *values_of(&values, b->entries[k][j]) - shift;
            sizes[k][j] = fabs(entries[k][j]) + 2 * fabs(shift);
        }
        const int zeros = count_zero_eigenvalues(b->size, entries, sizes);
        tests += zeros >= 0;
        least = zeros >= 0 && zeros < least ? zeros : least;
    }
    close_program(&values);
    return tests >= LEAST_TESTS ? least : 0;
}

static bool add_speed(derived_speeds *found, node speed)
{
    for (int n = 0; n < found->count; n++)
        if (found->speeds[n] == speed)
            return false;
    found->speeds[found->count++] = speed;
    return true;
}

/* The eigenvalues of a block that are not known yet. */
typedef struct {
    int count;
    node sum, sum_of_squares;
} remainder_of_block;

static void take_out_guesses(equation_system *s, int axis, const block *b, remainder_of_block *rest,
                             derived_speeds *found)
{
    tree *t = &s->tree;
    derived_speeds known = {0};
    for (int n = -1; n < 2 * b->size && rest->count > 1; n++) {
        const int k = n < 0 ? 0 : n / 2, variable = b->variables[k];
        const node guess = simplified(
            t, n < 0   ? ZERO
               : n % 2 ? b->entries[k][k]
                       : quotient_of(t, s->flux[axis][variable], make_symbol(t, variable)));
        bool is_new = true;
        for (int m = 0; m < known.count; m++)
            is_new = is_new && !is_identically_zero(t, difference_of(t, guess, known.speeds[m]));
        const int times = is_new ? multiplicity_of(t, b, guess) : 0;
        if (times == 0 || times > rest->count)
            continue;
        const node all = product_of(t, make_number(t, times), guess);
        rest->count -= times;
        rest->sum = difference_of(t, rest->sum, all);
        rest->sum_of_squares = difference_of(t, rest->sum_of_squares, product_of(t, all, guess));
        add_speed(&known, guess);
        add_speed(found, guess);
    }
}

static void add_block_speeds(equation_system *s, int axis, const block *b, bool stays_real,
                             derived_speeds *found)
{
    tree *t = &s->tree;
    remainder_of_block rest = {b->size, ZERO, ZERO};
    for (int k = 0; k < b->size; k++) {
        rest.sum = sum_of(t, rest.sum, b->entries[k][k]);
        for (int j = 0; j < b->size; j++)
            rest.sum_of_squares =
                sum_of(t, rest.sum_of_squares, product_of(t, b->entries[k][j], b->entries[j][k]));
    }
    take_out_guesses(s, axis, b, &rest, found);
    if (rest.count == 0)
        return;
    const node count = make_number(t, rest.count);
    const node mean = b->size == 1 ? rest.sum : simplified(t, quotient_of(t, rest.sum, count));
    const node variance =
        difference_of(t, quotient_of(t, rest.sum_of_squares, count), product_of(t, mean, mean));
    const node square = simplified(t, product_of(t, make_number(t, rest.count - 1), variance));
    const node radius =
        function_of(t, OP_SQRT, stays_real ? make_node(t, OP_MAX, square, ZERO, ZERO) : square);
    found->are_exact &= rest.count <= 2 || square == ZERO;
    if (square == ZERO) {
        add_speed(found, mean);
        return;
    }
    add_speed(found, make_node(t, OP_SUBTRACT, mean, radius, ZERO));
    add_speed(found, make_node(t, OP_ADD, mean, radius, ZERO));
}

derived_speeds derive_speeds(equation_system *s, int axis, bool stays_real)
{
    if (may_jump(s, axis))
        return (derived_speeds){0};
    node columns[N][N];
    index_set reaches[N] = {0}; /* by way of entries that are not 0 */
    for (int j = 0; j < s->variables; j++) {
        node rates[MAX_SYMBOLS] = {0};
        rates[j] = ONE;
        differentiate_transport(s, axis, SYMBOL_BIT(j), rates, columns[j]);
        for (int k = 0; k < s->variables; k++)
            reaches[j] |= (index_set)(k == j || columns[j][k] != ZERO) << k;
    }
    for (int via = 0; via < s->variables; via++)
        for (int j = 0; j < s->variables; j++)
            reaches[j] |= is_among(reaches[j], via) ? reaches[via] : 0;
    derived_speeds found = {.are_exact = true};
    for (int first = 0; first < s->variables; first++) {
        block b = {0};
        for (int k = 0; k < s->variables; k++)
            if (is_among(reaches[first], k) && is_among(reaches[k], first))
                b.variables[b.size++] = k;
        for (int n = 0; n < b.size * b.size; n++)
            b.entries[n / b.size][n % b.size] =
                columns[b.variables[n % b.size]][b.variables[n / b.size]];
        if (b.variables[0] == first)
            add_block_speeds(s, axis, &b, stays_real, &found);
    }
    const bool is_short = count_operations(&s->tree, found.speeds, found.count) <= LONGEST_SPEEDS;
    return is_short ? found : (derived_speeds){0};
}
