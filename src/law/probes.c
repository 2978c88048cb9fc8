#include "law/probes.h"

#include "law/closed_form.h"
#include "law/waves.h"

#include <stdlib.h>

enum { PROBES = 2048, MIN_TELLING_PROBES = 64, LINEAR_PROBES = 64 };

/* Fills values[k * PROBES + n] and returns the number of probes. */
static int probe_residuals(const balance_law *law, const vector_list *terms, double *values,
                           double *typical)
{
    uint64_t seed = 1;
    int count = 0;
    for (int n = 0; n < PROBES; n++) {
        double u[MAX_VARIABLES], r[MAX_VARIABLES] = {0};
        if (!draw_state(law, n % STATE_KINDS, &seed, u))
            continue;
        evaluate_part(law, OWN_RESIDUALS, u, r);
        bool is_usable = true;
        for (int k = 0; k < MAX_VARIABLES; k++)
            is_usable = is_usable && (r[k] == 0 || (fabs(r[k]) > 1e-140 && fabs(r[k]) < 1e140));
        for (const int *k = terms->order; is_usable && k < terms->order + terms->count; k++) {
            values[*k * PROBES + count] = r[*k];
            typical[*k] += n % STATE_KINDS ? 0 : fabs(r[*k]) * STATE_KINDS / PROBES;
        }
        count += is_usable;
    }
    return count;
}

/* So that no probe outweighs the others in a fit. Powers of two change no digit. */
static void level_probes(const vector_list *terms, const double *typical, double *values)
{
    for (int n = 0; n < terms->length; n++) {
        double largest = 0;
        for (const int *k = terms->order; k < terms->order + terms->count; k++)
            largest =
                fmax(largest, fabs(values[*k * PROBES + n]) / (typical[*k] > 0 ? typical[*k] : 1));
        for (const int *k = terms->order; largest > 0 && k < terms->order + terms->count; k++)
            values[*k * PROBES + n] = ldexp(values[*k * PROBES + n], -ilogb(largest));
    }
}

static void drop_silent_terms(vector_list *terms)
{
    int kept = 0;
    for (int listed = 0; listed < terms->count; listed++) {
        int telling = 0;
        for (int n = 0; n < terms->length; n++)
            telling += terms->data[terms->order[listed] * PROBES + n] != 0;
        if (telling >= MIN_TELLING_PROBES)
            terms->order[kept++] = terms->order[listed];
    }
    terms->count = kept;
}

/* A residual that is seldom or never other than zero may yet switch on, so it is independent. */
rfv_status relate_residuals(balance_law *law, rfv_error *error)
{
    double typical[MAX_VARIABLES] = {0};
    vector_list terms = {.stride = PROBES};
    terms.count = order_terms(law, terms.order);
    if (terms.count < 2)
        return RFV_OK;
    double *values = calloc((size_t)MAX_VARIABLES * PROBES, sizeof *values);
    if (!values)
        return OUT_OF_MEMORY(error);
    terms.data = values;
    terms.length = probe_residuals(law, &terms, values, typical);
    drop_silent_terms(&terms);
    level_probes(&terms, typical, values);
    const rfv_status status = find_dependence(&terms, &law->properties.residuals, error);
    free(values);
    return status;
}

int broken_relation(const balance_law *law, const double *u)
{
    if (!law->properties.residuals.dependent)
        return -1;
    /* Near equilibrium a residual is mostly rounding error, which a nudge of the state exceeds. */
    double nudged[MAX_VARIABLES], r[MAX_VARIABLES] = {0}, near[MAX_VARIABLES] = {0};
    uint64_t seed = 1;
    for (int k = 0; k < MAX_VARIABLES; k++)
        nudged[k] = u[k] * (1 + 1e-8 * draw_unit(&seed));
    evaluate_part(law, OWN_RESIDUALS, u, r);
    evaluate_part(law, OWN_RESIDUALS, nudged, near);
    for (int l = 0; l < MAX_VARIABLES; l++) {
        double misfit = 0, allowed = 0;
        for (int k = 0; k < MAX_VARIABLES; k++) {
            const double factor = k == l ? -1 : law->properties.residuals.factors[l][k];
            misfit += factor * r[k];
            allowed += fabs(factor) * (1e-6 * fabs(r[k]) + fabs(near[k] - r[k]));
        }
        if (is_among(law->properties.residuals.dependent, l) && fabs(misfit) > allowed)
            return l;
    }
    return -1;
}

/* Whether the flux is one matrix times the variables at every probe. The law has to say so
 * already, so that it gets the matrix of unit steps. */
static bool is_linear_along(const balance_law *law, law_part axis)
{
    uint64_t seed = 1;
    double u[MAX_VARIABLES] = {0}, f[MAX_VARIABLES];
    real_matrix a;
    differentiate(law, axis, u, a);
    for (int n = 0; n < LINEAR_PROBES; n++) {
        draw_state(law, n % STATE_KINDS, &seed, u);
        evaluate_part(law, axis, u, f);
        for (int k = 0; k < law->shape.variables; k++) {
            double size = 0;
            for (int j = 0; j < law->shape.variables; j++) {
                f[k] -= a[k][j] * u[j];
                size += fabs(a[k][j] * u[j]);
            }
            if (!(fabs(f[k]) <= 1e-13 * size))
                return false;
        }
    }
    return true;
}

/* Of listed speeds that are equal at every probe, the first. Where no probe is physical, all. */
static index_set distinct_waves(const balance_law *law, int axis)
{
    uint64_t seed = 1;
    index_set distinct = 0, all = 0;
    for (int n = 0; n < LINEAR_PROBES; n++) {
        double u[MAX_VARIABLES], speeds[MAX_VARIABLES];
        const bool is_physical = draw_state(law, n % 2, &seed, u);
        for (int k = listed_waves(law, axis, u, speeds) - 1; k >= 0; k--) {
            bool is_new = is_physical && isfinite(speeds[k]);
            for (int m = 0; m < k; m++)
                is_new = is_new && fabs(speeds[k] - speeds[m]) > 1e-12 * fabs(speeds[k]);
            distinct |= (index_set)is_new << k;
            all |= 1U << k;
        }
    }
    return distinct ? distinct : all;
}

rfv_status probe_law(balance_law *law, rfv_error *error)
{
    law_properties *found = &law->properties;
    *found = (law_properties){.is_linear = found->is_linear};
    /* With fields, probes could miss a coefficient that differs in one small place. */
    found->has_linear_flux = law->shape.columns == law->shape.variables;
    for (int axis = 0; axis < law->shape.dimensions && !law->is_built_in; axis++) {
        found->has_linear_flux = found->has_linear_flux && is_linear_along(law, (law_part)axis);
        found->waves[axis] = distinct_waves(law, axis);
    }
    if (law->is_built_in) {
        found->has_linear_flux = found->is_linear;
    } else {
        choose_waves(law);
        TRY(relate_residuals(law, error));
    }
    TRY(reduce_law(law, error));
    found->has_closed_form = may_have_closed_form(law);
    return RFV_OK;
}
