#include "equations/times.h"

#include "equations/stiff_parts.h"
#include "numerics/matrices.h"

/* Stands in for 0. It is so small that only a time's leading power counts, yet its twelfth power
 * does not underflow. */
static const double nearly_zero = 0x1p-80;

/* The value of a time if each parameter that is 0 is `small` instead. */
static double time_near_zero(equation_system *s, node time, double small)
{
    node values[MAX_SYMBOLS] = {0};
    for (int n = 0; n < s->parameters; n++)
        values[FIRST_PARAMETER + n] =
            make_number(&s->tree, s->values[n] == 0 ? small : s->values[n]);
    substitute(&s->tree, CONSTANTS, values, &time, 1);
    return node_at(&s->tree, time).value;
}

void set_term_time(equation_system *s, node time, source_term *term)
{
    symbol_set formulas = 0, zeros = 0;
    for (int n = 0; n < s->parameters; n++)
        if (!is_number(&s->tree, s->formulas[n]))
            formulas |= SYMBOL_BIT(FIRST_PARAMETER + n);
        else if (s->values[n] == 0)
            zeros |= SYMBOL_BIT(FIRST_PARAMETER + n);
    const node whole = write_out(s, formulas, time);
    const double near = time_near_zero(s, whole, nearly_zero),
                 order = round(0x1p20 * log2(time_near_zero(s, whole, 2 * nearly_zero) / near)) /
                         0x1p20;
    const bool has_order = near > 0 && order > 0 && isfinite(order);
    term->time = value_of_constant(s, time);
    term->vanishing =
        (vanishing_time){has_order ? near / pow(nearly_zero, order) : 1, has_order ? order : 1,
                         (index_set)((has_order ? node_at(&s->tree, whole).symbols & zeros
                                                : node_at(&s->tree, time).symbols) >>
                                     FIRST_PARAMETER)};
}

/* The spectral radius of dQ/dU at a point, if the names `listed` were stiff too. `size` gets the
 * length of the formulas that would be left in Q. */
static double explicit_rate(equation_system *s, symbol_set listed, const node *point, double *size)
{
    real_matrix jacobian = {{0}};
    *size = 0;
    for (int k = 0; k < s->variables; k++) {
        const node rest = split_source(s, (stiff_names){.listed = listed}, s->typed_source[k]).rest;
        *size += rest == ZERO ? 0 : node_at(&s->tree, rest).size;
        for (int j = 0; j < s->variables; j++) {
            node slope = rest;
            differentiate_by(&s->tree, j, &slope, 1);
            substitute(&s->tree, SYMBOL_RANGE(0, FIRST_PARAMETER), point, &slope, 1);
            jacobian[k][j] = value_of_constant(s, slope);
        }
    }
    return bound_spectrum(s->variables, jacobian).radius;
}

/* Starts from all the names in Q, and drops each one that is not needed. It first tries those that
 * would make the most terms stiff. Of equal ones, it first tries those that a flux has too, so that
 * g n^2 gives n rather than g. */
symbol_set find_missing_stiff_names(equation_system *s, const double *values, double rate)
{
    node point[MAX_SYMBOLS] = {0};
    symbol_set names = 0, in_fluxes = 0;
    double rests[MAX_SYMBOLS] = {0};
    for (int n = 0; n < FIRST_PARAMETER; n++)
        point[n] = make_number(&s->tree, values[n]);
    for (int k = 0; k < s->variables; k++) {
        names |= node_at(&s->tree, s->typed_source[k]).symbols & ~(variables_of(s) | COORDINATES);
        in_fluxes |=
            node_at(&s->tree, s->flux[0][k]).symbols | node_at(&s->tree, s->flux[1][k]).symbols;
    }
    if (!(explicit_rate(s, names, point, &(double){0}) < rate))
        return 0;
    for (int n = 0; n < MAX_SYMBOLS; n++)
        if (names & SYMBOL_BIT(n))
            explicit_rate(s, SYMBOL_BIT(n), point, &rests[n]);
    for (symbol_set untried = names; untried;) {
        int next = __builtin_ctzll(untried);
        for (int n = next; n < MAX_SYMBOLS; n++)
            if ((untried & SYMBOL_BIT(n)) && rests[n] - (double)(in_fluxes >> n & 1) / 2 <
                                                 rests[next] - (double)(in_fluxes >> next & 1) / 2)
                next = n;
        untried &= ~SYMBOL_BIT(next);
        if (explicit_rate(s, names & ~SYMBOL_BIT(next), point, &(double){0}) < rate)
            names &= ~SYMBOL_BIT(next);
    }
    return tree_status(&s->tree, NULL) == RFV_OK ? names : 0;
}
