#include "equations/properties.h"

#include "equations/degree.h"
#include "equations/directions.h"
#include "equations/polynomial.h"
#include "equations/primitives.h"
#include "equations/switches.h"
#include "law/closed_form.h"
#include "law/waves.h"

#include <stdlib.h>
#include <string.h>

/* Returns whether the formulas are linear, with constant coefficients and no constant term. */
static bool is_linear(equation_system *s, const node *formulas, int count)
{
    for (int n = 0; n < count; n++)
        if (depends_on(&s->tree, formulas[n], ~(CONSTANTS | variables_of(s))))
            return false;
    const degree_range degree = degree_in(&s->tree, formulas, count, variables_of(s));
    return degree.lowest >= 1 && degree.highest <= 1;
}

/* Returns whether two formulas are provably equal, with the parameters' present values. */
static bool are_equal(equation_system *s, node a, node b)
{
    node difference = difference_of(&s->tree, a, b);
    insert_values(s, &difference, 1);
    return is_identically_zero(&s->tree, difference);
}

/* A constant term that these parameters make 0 does not count. */
static bool has_linear_flux(equation_system *s, int axis)
{
    node at_zero[MAX_VARIABLES];
    memcpy(at_zero, s->flux[axis], sizeof at_zero);
    substitute(&s->tree, variables_of(s), (const node[MAX_SYMBOLS]){ZERO}, at_zero, s->variables);
    bool is_homogeneous = true;
    for (int k = 0; k < s->variables; k++)
        is_homogeneous = is_homogeneous && are_equal(s, at_zero[k], ZERO);
    return is_homogeneous && !has_products(s) && isfinite(constant_speed(s, axis));
}

static index_set distinct_waves(equation_system *s, int axis)
{
    index_set distinct = 0;
    for (int k = 0; k < s->wave_counts[axis]; k++) {
        bool is_new = true;
        for (int m = 0; m < k && is_new; m++)
            is_new = !are_equal(s, s->waves[axis][k], s->waves[axis][m]);
        distinct |= (index_set)is_new << k;
    }
    return distinct;
}

/* Lists the residuals by their times, and at equal times the shorter formulas first, so that the
 * simplest are kept. One that is 0 with these parameters is left off the list, and so stays a
 * term. So does one whose direction varies. */
static void order_residuals(const balance_law *law, const polynomial *expanded, vector_list *list)
{
    int order[MAX_VARIABLES];
    for (int n = 0, count = order_terms(law, order); n < count; n++) {
        const int k = order[n];
        int place = list->count;
        if (expanded[k].count == 0 || law->terms[k].varying)
            continue;
        for (list->count++;
             place > 0 && time_ratio(&law->terms[list->order[place - 1]], &law->terms[k]) == 1 &&
             expanded[list->order[place - 1]].count > expanded[k].count;
             place--)
            list->order[place] = list->order[place - 1];
        list->order[place] = k;
    }
}

/* Each residual becomes the vector of its coefficients, with an entry for each distinct monomial.
 */
static dependence relate_polynomials(tree *t, const polynomial *expanded, vector_list list)
{
    int most = 0, next[MAX_VARIABLES] = {0};
    for (int n = 0; n < list.count; n++)
        most += expanded[list.order[n]].count;
    list.stride = most + MAX_VARIABLES;
    tracked *entries = tree_allocate(t, (size_t)list.stride * MAX_VARIABLES, sizeof *entries);
    for (; entries; list.length++) {
        const monomial *first = NULL;
        for (const int *k = list.order; k < list.order + list.count; k++)
            if (next[*k] < expanded[*k].count &&
                (!first || compare_monomials(&expanded[*k].terms[next[*k]], first) < 0))
                first = &expanded[*k].terms[next[*k]];
        if (!first)
            break;
        for (const int *k = list.order; k < list.order + list.count; k++)
            if (next[*k] < expanded[*k].count &&
                compare_monomials(&expanded[*k].terms[next[*k]], first) == 0)
                entries[*k * list.stride + list.length] =
                    expanded[*k].terms[next[*k]++].coefficient;
    }
    const dependence found = entries ? eliminate(&list, entries) : (dependence){0};
    free(entries);
    return found;
}

rfv_status prove_dependence(equation_system *s, balance_law *law, rfv_error *error)
{
    node residuals[MAX_VARIABLES];
    vector_list list = {0};
    for (int k = 0; k < s->term_count; k++)
        residuals[k] = s->terms[k].residual;
    polynomial *expanded =
        s->term_count > 1 ? tree_allocate(&s->tree, (size_t)s->term_count, sizeof *expanded) : NULL;
    if (expanded) {
        insert_values(s, residuals, s->term_count);
        expand_together(&s->tree, residuals, s->term_count, expanded);
        order_residuals(law, expanded, &list);
        law->properties.residuals = relate_polynomials(&s->tree, expanded, list);
    }
    free(expanded);
    return tree_status(&s->tree, error);
}

/* The columns of some symbols of fields and coordinates. */
static index_set columns_of(const law_shape *shape, symbol_set symbols)
{
    index_set columns = (index_set)(symbols & SYMBOL_RANGE(0, shape->stored));
    for (int axis = 0; axis <= TIME_AXIS; axis++)
        if (symbols & SYMBOL_BIT(SYMBOL_X + axis))
            columns |= 1U << shape->coordinates[axis];
    return columns;
}

static void describe_paths(equation_system *s, balance_law *law)
{
    law_properties *known = &law->properties;
    /* A field that only the products enclose, such as a bed, is levelled instead if it can be. */
    const symbol_set read = symbols_in(s, FLUX_FORMULAS | FACTOR_FORMULAS) |
                            (symbols_in(s, ENCLOSED_FORMULAS) & ~levelled_symbols(s));
    primitive_inverse inverse = {.implicit = -1};
    if (s->has_primitives)
        invert_primitives(s, &inverse);
    for (int k = s->variables - 1; k >= 0; k--)
        if (s->dry
                ? is_among(s->dry, k)
                : k == inverse.implicit || depends_on(&s->tree, inverse.variables[k], fields_of(s)))
            known->depth = k;
    known->dry = s->dry;
    known->levelled = columns_of(&law->shape, levelled_symbols(s));
    known->pathed = pathed_rows(s);
    for (int axis = 0; axis < 2; axis++)
        known->in_products[axis] = rows_of_products(s, axis);
    known->has_sided_fluxes = known->pathed != 0;
    known->coefficients = (index_set)(read & fields_of(s));
}

/* The kernels also take the directions without Murthy's coupling, and cut down to the variables at
 * `equilibrium`. Sums are then not kept. */
static void prove_diagonal(equation_system *s, const node *residuals, balance_law *law)
{
    law_properties *known = &law->properties;
    const bool keeps_directions =
        law->shape.coupled < 0 && !s->at_equilibrium && !has_varying_directions(s);
    known->is_diagonal = law->shape.unknowns > 1 && !known->switched &&
                         find_diagonal(s, residuals, &law->shape, &law->constants, keeps_directions,
                                       law->constants.slopes);
    known->has_constant_slopes = known->is_diagonal;
    for (int k = 0; k < law->shape.unknowns; k++)
        known->has_constant_slopes &= isfinite(law->constants.slopes[k]);
}

rfv_status prove_properties(equation_system *s, balance_law *law, rfv_error *error)
{
    law_properties *known = &law->properties;
    node residuals[MAX_VARIABLES];
    for (int k = 0; k < s->term_count; k++) {
        residuals[k] = s->terms[k].residual;
        known->unread[k] = (index_set)(variables_of(s) & ~node_at(&s->tree, residuals[k]).symbols);
    }
    known->is_linear = law->shape.columns == s->variables && !has_products(s) && !s->dry &&
                       !has_varying_directions(s) && is_linear(s, residuals, s->term_count);
    known->has_linear_flux = true;
    known->has_linear_source = is_linear(s, s->source, s->variables);
    for (int axis = 0; axis < s->dimensions; axis++) {
        known->is_linear = known->is_linear && is_linear(s, s->flux[axis], s->variables);
        known->has_linear_flux = known->has_linear_flux && has_linear_flux(s, axis);
        known->waves[axis] = distinct_waves(s, axis);
    }
    describe_paths(s, law);
    const switch_list switches = find_switches(s);
    known->switched = switches.variables;
    choose_waves(law);
    reduce_law(law);
    known->is_affine = !has_varying_directions(s) &&
                       degree_in_amounts(s, switches.frozen, &law->shape, &law->constants) <= 1;
    prove_diagonal(s, residuals, law);
    known->has_closed_form = may_have_closed_form(law);
    return tree_status(&s->tree, error);
}
