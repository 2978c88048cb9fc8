/* Terms are taken from the shortest time to the longest. One whose residual depends on earlier ones
 * hands its direction to them, and one whose direction does hands them its residual. Either way it
 * is scaled by a ratio of times that is at most 1, so a time of 0 is no special case. */
#include "law/law.h"

#include "law/waves.h"

#include <string.h>

const char *const form_names[FORM_COUNT] = {
    [FORM_MURTHY] = "murthy", [FORM_CLASSICAL] = "classical"};

/* Terms by the index of their residual in the model. */
typedef struct {
    vector_list left; /* the directions of those that are left */
    law_constants terms;
    unsigned moved[RFV_MAX_VARIABLES], blended[RFV_MAX_VARIABLES];
} reduction;

balance_law default_law(const rfv_model *model)
{
    balance_law law = {.model = model, .form = FORM_CLASSICAL, .tau = 1};
    for (int n = 0; n < RFV_MAX_PARAMETERS; n++)
        law.constants.parameters[n] = model->parameters[n].value;
    return law;
}

double time_of_term(const balance_law *law, const rfv_relaxation *term)
{
    const int parameter = time_parameter(law->model, term);
    return parameter < 0 ? law->tau : law->constants.parameters[parameter];
}

static void list_terms(const balance_law *law, reduction *r)
{
    *r = (reduction){.left = {.data = r->terms.directions[0],
                              .stride = RFV_MAX_VARIABLES,
                              .length = law->shape.variables}};
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        const rfv_relaxation term = model_term(law->model, k);
        if (!term.name)
            continue;
        r->terms.times[k] = time_of_term(law, &term);
        r->moved[k] = law->tunable[k];
        for (int j = 0; j < law->shape.variables; j++) {
            r->terms.directions[k][j] = term.direction[j];
            r->moved[k] |= (unsigned)(term.direction[j] != 0) << j;
        }
        int place = r->left.count++;
        for (; place > 0 && r->terms.times[r->left.order[place - 1]] > r->terms.times[k]; place--)
            r->left.order[place] = r->left.order[place - 1];
        r->left.order[place] = k;
    }
}

static double time_ratio(const reduction *r, int shorter, int longer)
{
    const double *times = r->terms.times;
    return times[shorter] == times[longer] ? 1 : times[shorter] / times[longer];
}

static void hand_over_direction(reduction *r, int from, int to, double factor)
{
    for (int j = 0; j < RFV_MAX_VARIABLES; j++) {
        double *entry = &r->terms.directions[to][j];
        const double added = factor * r->terms.directions[from][j];
        *entry = fabs(*entry + added) <= 1e-15 * fabs(added) ? 0 : *entry + added;
    }
    r->moved[to] |= r->moved[from];
}

static void hand_over_residual(reduction *r, int from, int to, double factor)
{
    r->terms.blends[to][from] = factor;
    r->blended[to] |= 1U << from;
}

static void drop_dependent(reduction *r, const dependence *found,
                           void (*hand_over)(reduction *r, int from, int to, double factor))
{
    int kept = 0;
    for (int n = 0; n < r->left.count; n++) {
        const int l = r->left.order[n];
        if (!is_among(found->dependent, l))
            r->left.order[kept++] = l;
        for (int k = 0; k < RFV_MAX_VARIABLES; k++)
            if (found->factors[l][k] != 0)
                hand_over(r, l, k, found->factors[l][k] * time_ratio(r, k, l));
    }
    r->left.count = kept;
}

/* Scales the direction's largest entry to between 1 and 2, so that amounts have the size of the
 * variables. */
static void keep_term(balance_law *law, const reduction *r, int from)
{
    const int k = law->shape.unknowns++;
    double largest = 0;
    for (int j = 0; j < law->shape.variables; j++)
        largest = fmax(largest, fabs(r->terms.directions[from][j]));
    const double scale = ldexp(1, -ilogb(largest));
    law->constants.times[k] = scale * r->terms.times[from];
    for (int j = 0; j < RFV_MAX_VARIABLES; j++) {
        law->constants.directions[k][j] = scale * r->terms.directions[from][j];
        law->constants.blends[k][j] = r->terms.blends[from][j];
        if (r->moved[from] == 1U << j && !law->tunable[from] &&
            law->constants.directions[k][j] == 1)
            law->shape.unit_terms |= 1U << k;
    }
    law->shape.moved[k] = r->moved[from];
    law->shape.residuals[k] = from;
    law->shape.blended[k] = r->blended[from];
}

static void couple(balance_law *law)
{
    for (int j = 0; j < law->shape.variables; j++) {
        const rfv_relaxation term = term_moving(law->model, j);
        for (int k = 0; k < law->shape.unknowns && term.name; k++)
            law->constants.directions[k][law->shape.coupled] -=
                time_of_term(law, &term) * law->constants.directions[k][j];
    }
}

static bool has_closed_form(const balance_law *law)
{
    const rfv_model *model = law->model;
    if (model->linear || law->shape.unknowns == 0)
        return law->shape.unknowns <= MAX_INLINE_UNKNOWNS;
    return model->curvature &&
           (law->is_built_in ||
            has_single_basin(model, law->constants.parameters, law->shape.residuals[0]));
}

/* Probes could miss a coefficient that differs in one small place. */
static bool may_have_linear_flux(const balance_law *law)
{
    const double *constant_speeds = law->constants.parameters + FIRST_SPEED;
    return law->is_typed ? isfinite(constant_speeds[0] + constant_speeds[1])
                         : law->shape.columns == law->shape.variables;
}

rfv_status reduce_law(balance_law *law, rfv_error *error)
{
    reduction r;
    dependence directions;
    law->shape = model_outline(law->model);
    list_terms(law, &r);
    if (!law->is_built_in)
        TRY(relate_residuals(law->model, law->constants.parameters, r.left, &law->relations,
                             error));
    drop_dependent(&r, &law->relations.among, hand_over_direction);
    TRY(find_dependence(&r.left, &directions, error));
    drop_dependent(&r, &directions, hand_over_residual);
    /* In the model's order, so that the shape does not depend on the times. */
    for (int k = 0; k < RFV_MAX_VARIABLES; k++)
        for (int n = 0; n < r.left.count; n++)
            if (r.left.order[n] == k)
                keep_term(law, &r, k);
    if (law->form == FORM_MURTHY)
        couple(law);
    law->shape.has_closed_form = has_closed_form(law);
    if (!law->is_built_in)
        find_waves(law->model, may_have_linear_flux(law), &law->shape, &law->constants);
    return RFV_OK;
}

double shortest_time(const balance_law *law)
{
    double shortest = INFINITY;
    for (int k = 0; k < law->shape.unknowns; k++)
        shortest = fmin(shortest, law->constants.times[k]);
    return shortest;
}

law_constants classical_constants(const balance_law *law)
{
    law_constants classical = law->constants;
    for (int k = 0; k < law->shape.unknowns && law->shape.coupled >= 0; k++)
        classical.directions[k][law->shape.coupled] = 0;
    return classical;
}

law_constants instant_constants(const balance_law *law)
{
    law_constants instant = classical_constants(law);
    memset(instant.times, 0, sizeof instant.times);
    return instant;
}

void law_residuals(const balance_law *law, const double *u, double *r)
{
    double own[RFV_MAX_VARIABLES] = {0};
    if (law->shape.unknowns > 0)
        law->model->residual(law->constants.parameters, u, own);
    for (int k = 0; k < law->shape.unknowns; k++) {
        r[k] = own[law->shape.residuals[k]];
        for (int l = 0; l < RFV_MAX_VARIABLES; l++)
            r[k] += is_among(law->shape.blended[k], l) ? law->constants.blends[k][l] * own[l] : 0;
    }
}
