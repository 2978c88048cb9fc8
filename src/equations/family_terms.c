#include "equations/family_terms.h"

#include "equations/degree.h"
#include "equations/lowering.h"
#include "equations/times.h"

#include <stdlib.h>
#include <string.h>

/* An implicit stage takes all terms over one time. Rounding then costs a slower term this factor
 * of its digits. */
static const double least_time_ratio = 1e-9;

static bool is_linear_in_itself(tree *t, node formula, int column)
{
    return !depends_on(t, formula, ~(MEMBER_CONSTANTS | SYMBOL_BIT(column))) &&
           degree_in(t, &formula, 1, SYMBOL_BIT(column)).highest <= 1;
}

/* Moves a family's fluxes and products along an axis into its speed. */
static rfv_status take_speed(family_system *f, int column, int axis, rfv_error *error)
{
    equation_system *s = f->system;
    tree *t = &s->tree;
    const product_list *products = &s->products[axis];
    node whole = s->flux[axis][column];
    for (int n = 0; n < products->count; n++) {
        if (depends_on(t, products->factors[n][column], ~MEMBER_CONSTANTS))
            whole = make_symbol(t, SPARE_SYMBOL);
        whole =
            sum_of(t, whole, product_of(t, products->factors[n][column], products->enclosed[n]));
    }
    s->flux[axis][column] = ZERO;
    s->products[axis] = (product_list){0};
    if (!is_linear_in_itself(t, whole, column))
        return REFUSE(
            error,
            "each member of a family moves at a constant speed of its own, as in "
            "v[k]*d%c(f[k]); here that term depends on the position, the time or the state",
            "xy"[axis]);
    differentiate_by(t, column, &whole, 1);
    f->speeds[axis][column] = whole;
    return RFV_OK;
}

static rfv_status check_plain_flux(const family_system *f, int column, int axis, rfv_error *error)
{
    const equation_system *s = f->system;
    if (s->products[axis].count > 0)
        return REFUSE(error, "a non-conservative product does not combine with a family");
    return depends_on(&s->tree, s->flux[axis][column],
                      ~(CONSTANTS | (variables_of(s) & ~family_symbols(f))))
               ? REFUSE(error, "beside a family, a flux may hold only plain variables and "
                               "parameters, and no sum, field or coordinate")
               : RFV_OK;
}

rfv_status split_family_equation(family_system *f, int column, const node *sides,
                                 stiff_parts *parts, rfv_error *error)
{
    equation_system *s = f->system;
    node left = sides[0], right = sides[1];
    TRY(lower_formula(f, &left, error));
    TRY(lower_formula(f, &right, error));
    TRY(set_equation(s, column, left, right, error));
    for (int axis = 0; axis < 2; axis++)
        TRY(is_family(f, column) ? take_speed(f, column, axis, error)
                                 : check_plain_flux(f, column, axis, error));
    *parts = split_source(s, s->stiff, s->source[column]);
    s->source[column] = ZERO;
    s->stiff_causes |= parts->causes;
    for (int n = 0; n < parts->count && s->parameters < MAX_PARAMETERS; n++)
        replace_node(&s->tree, make_symbol(&s->tree, STIFF_MARK), ONE, &parts->parts[n].residual,
                     1);
    if (parts->has_too_many)
        return REFUSE(error, "its source has more than %d kinds of stiff term", MAX_STIFF_PARTS);
    return parts->is_undefined ? REFUSE(error, "a stiff term is 0/0 with these parameters")
                               : RFV_OK;
}

void drop_infinite_times(equation_system *s, stiff_parts *parts)
{
    int kept = 0;
    for (int n = 0; n < parts->count; n++)
        if (value_of_constant(s, parts->parts[n].time) != INFINITY)
            parts->parts[kept++] = parts->parts[n];
    parts->count = kept;
}

static double ratio_of_times(equation_system *s, node a, node b)
{
    source_term first = {0}, second = {0};
    set_term_time(s, a, &first);
    set_term_time(s, b, &second);
    return time_ratio(&first, &second);
}

void choose_family_time(family_system *f, const stiff_parts *parts)
{
    f->time = NO_NODE;
    for (int k = 0; k < f->system->variables; k++)
        for (const stiff_term *part = parts[k].parts; part < parts[k].parts + parts[k].count;
             part++)
            if (f->time == NO_NODE || ratio_of_times(f->system, part->time, f->time) < 1)
                f->time = part->time;
    f->law->is_stiff = f->time != NO_NODE;
    f->law->time = f->law->is_stiff ? value_of_constant(f->system, f->time) : INFINITY;
}

rfv_status gather_rates(family_system *f, int column, const stiff_parts *parts, node time,
                        member_rates *rates, rfv_error *error)
{
    tree *t = &f->system->tree;
    node residual = ZERO;
    for (const stiff_term *part = parts->parts; part < parts->parts + parts->count; part++) {
        const double ratio = part->time == time ? 1 : ratio_of_times(f->system, time, part->time);
        if (!(ratio >= least_time_ratio))
            return REFUSE(error,
                          "with a family, the times of the stiff terms must be within a factor %g "
                          "of each other, but one here is %g and another %g; if the slower term is "
                          "not stiff, write it without a stiff name",
                          1 / least_time_ratio, value_of_constant(f->system, part->time),
                          f->law->time);
        residual = sum_of(
            t, residual,
            product_of(t, part->time == time ? ONE : numbers_slot(f, ratio, NULL), part->residual));
    }
    *rates = (member_rates){.gain = residual, .source = parts->rest};
    if (!is_family(f, column))
        return RFV_OK;
    const symbol_set others = family_symbols(f) & variables_of(f->system) & ~SYMBOL_BIT(column);
    if (depends_on(t, residual, others) ||
        degree_in(t, &residual, 1, SYMBOL_BIT(column)).highest > 1)
        return REFUSE(error, "the stiff source of a member must read gain - loss*f[k], where only "
                             "sums and plain variables bring the state into the gain and the loss");
    rates->gain = without_node(t, residual, make_symbol(t, column));
    differentiate_by(t, column, &residual, 1);
    rates->loss = negated(t, residual);
    return tree_status(t, error);
}
