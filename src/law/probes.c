#include "law/probes.h"

#include "law/closed_form.h"
#include "law/fitted_dependence.h"
#include "law/waves.h"

#include <stdlib.h>
#include <string.h>

enum { PROBES = 2048, MIN_INFORMATIVE_PROBES = 64, LINEAR_PROBES = 128 };

/* A relation between residuals holds if it is off by less than this share of their terms. That
 * allows thousands of roundings, as a model's formulas may lose some digits. */
static const double tolerated_leak = 1e-12;

/* Draws a trial state, and returns whether it is physical. If the case has given its own points,
 * half of the probes use one: they perturb it by 10%, or scale a random state to the case's
 * sizes. */
static bool draw_probe(const balance_law *law, const case_points *own, int index, int kinds,
                       uint64_t *seed, double *u)
{
    const int kind = index % kinds;
    const bool is_allowed = draw_state(law, kind, seed, u);
    if (!own || index / STATE_KINDS % 2 == 0)
        return is_allowed;
    double point[MAX_VARIABLES] = {0};
    own->read(own->context, (int)(draw_unit(seed) * own->count), point);
    for (int k = 0; k < law->shape.columns; k++)
        u[k] = k >= law->shape.variables ? point[k]
               : kind == 0               ? point[k] * (0.9 + 0.2 * draw_unit(seed))
                                         : u[k] * variable_size(law, k);
    return is_physical(law, u);
}

/* Fills values[k * PROBES + n] and returns the number of probes. */
static int probe_residuals(const balance_law *law, const case_points *own, const vector_list *terms,
                           double *values, double *typical)
{
    uint64_t seed = 1;
    int count = 0;
    for (int n = 0; n < PROBES; n++) {
        double u[MAX_VARIABLES], r[MAX_VARIABLES] = {0};
        if (!draw_probe(law, own, n, STATE_KINDS, &seed, u))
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

/* Scales each probe's residuals to about 1, so that no probe outweighs the others in a fit. The
 * scales are powers of two, which change no digit. */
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
        int informative = 0;
        for (int n = 0; n < terms->length; n++)
            informative += terms->data[terms->order[listed] * PROBES + n] != 0;
        if (informative >= MIN_INFORMATIVE_PROBES)
            terms->order[kept++] = terms->order[listed];
    }
    terms->count = kept;
}

int broken_relation(const balance_law *law, const double *u)
{
    const dependence *found = &law->properties.residuals;
    double r[MAX_VARIABLES], sizes[MAX_VARIABLES], large[MAX_VARIABLES], typical[MAX_VARIABLES];
    evaluate_part(law, OWN_RESIDUALS, u, r);
    size_of_terms(law, OWN_RESIDUALS, u, sizes);
    /* Near 0, a model's constants set its rounding error. */
    for (int k = 0; k < law->shape.columns; k++)
        large[k] =
            k < law->shape.variables ? copysign(law->constants.sizes.variables[k], u[k]) : u[k];
    size_of_terms(law, OWN_RESIDUALS, large, typical);
    for (int l = 0; l < MAX_VARIABLES; l++) {
        double misfit = 0, size = 0;
        for (int k = 0; k < MAX_VARIABLES && is_among(found->dependent, l); k++) {
            const double factor = k == l ? -1 : found->factors[l][k];
            misfit += factor * r[k];
            size += fabs(factor) * (sizes[k] + 1e-3 * typical[k]);
        }
        if (fabs(misfit) > tolerated_leak * size)
            return l;
    }
    return -1;
}

/* If a residual breaks its relation at one of the case's points, removes it from the list, so that
 * it counts as independent. Returns whether there was one. */
static bool drop_broken_term(const balance_law *law, const case_points *own, vector_list *terms)
{
    int broken = -1, kept = 0;
    for (int n = 0; own && law->properties.residuals.dependent && n < own->count && broken < 0;
         n++) {
        double u[MAX_VARIABLES] = {0};
        own->read(own->context, n, u);
        broken = broken_relation(law, u);
    }
    for (int n = 0; n < terms->count; n++)
        if (terms->order[n] != broken)
            terms->order[kept++] = terms->order[n];
    terms->count = kept;
    return broken >= 0;
}

/* Finds which residuals are sums of multiples of others. One that is 0 at nearly every probe may
 * still switch on in a run, so it counts as independent. */
static rfv_status relate_residuals(balance_law *law, const case_points *own, rfv_error *error)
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
    terms.length = probe_residuals(law, own, &terms, values, typical);
    drop_silent_terms(&terms);
    level_probes(&terms, typical, values);
    rfv_status status = RFV_OK;
    do
        status = fit_dependence(&terms, &law->properties.residuals, error);
    while (status == RFV_OK && drop_broken_term(law, own, &terms));
    free(values);
    return status;
}

/* Returns whether the flux is one matrix times the variables at every probe. The caller sets
 * has_linear_flux first, so that `differentiate` takes that matrix from unit steps. */
static bool is_linear_along(const balance_law *law, const case_points *own, law_part axis)
{
    uint64_t seed = 1;
    double u[MAX_VARIABLES] = {0}, f[MAX_VARIABLES];
    real_matrix a;
    differentiate(law, axis, u, a);
    for (int n = 0; n < LINEAR_PROBES; n++) {
        draw_probe(law, own, n, STATE_KINDS, &seed, u);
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

/* Finds the distinct wave speeds: of any that are equal at every probe, only the first counts. If
 * no probe is physical, all count. */
static index_set distinct_waves(const balance_law *law, const case_points *own, int axis)
{
    uint64_t seed = 1;
    index_set distinct = 0, all = 0;
    for (int n = 0; n < LINEAR_PROBES; n++) {
        double u[MAX_VARIABLES], speeds[MAX_VARIABLES];
        const bool is_allowed = draw_probe(law, own, n, 2, &seed, u);
        for (int k = listed_waves(law, axis, u, speeds) - 1; k >= 0; k--) {
            bool is_new = is_allowed && isfinite(speeds[k]);
            for (int m = 0; m < k; m++)
                is_new = is_new && fabs(speeds[k] - speeds[m]) > 1e-12 * fabs(speeds[k]);
            distinct |= (index_set)is_new << k;
            all |= 1U << k;
        }
    }
    return distinct ? distinct : all;
}

static void probe_flux(balance_law *law, const case_points *own)
{
    law_properties *found = &law->properties;
    /* With fields, probes could miss a coefficient that differs in one small place. */
    found->has_linear_flux = law->shape.columns == law->shape.variables && !law->functions.product;
    for (int axis = 0; axis < law->shape.dimensions; axis++) {
        found->has_linear_flux =
            found->has_linear_flux && is_linear_along(law, own, (law_part)axis);
        found->waves[axis] = distinct_waves(law, own, axis);
    }
    choose_waves(law);
}

/* Finds the fields that the flux or the products read. Any variable may have a product. */
static void probe_coefficients(balance_law *law, const case_points *own)
{
    law_properties *found = &law->properties;
    const int fields = law->shape.stored - law->shape.variables;
    uint64_t seed = 1;
    found->has_sided_fluxes = law->functions.product != NULL;
    found->pathed = found->has_sided_fluxes ? (1U << law->shape.variables) - 1 : 0;
    for (int n = 0; n < LINEAR_PROBES * fields; n++) {
        double u[2][MAX_VARIABLES], far[MAX_VARIABLES], values[2][MAX_VARIABLES];
        const int field = law->shape.variables + n % fields,
                  axis = n / fields % law->shape.dimensions;
        draw_probe(law, own, n / fields, 2, &seed, u[0]);
        draw_probe(law, own, n / fields, 2, &seed, far);
        memcpy(u[1], u[0], sizeof u[0]);
        u[1][field] = far[field];
        for (int side = 0; side < 2; side++) {
            evaluate_part(law, (law_part)axis, u[side], values[side]);
            add_products(law, axis, u[side], far, u[side], values[side]);
        }
        for (int k = 0; k < law->shape.variables; k++)
            found->coefficients |= (index_set)(fabs(values[1][k] - values[0][k]) > 0) << field;
    }
}

rfv_status probe_law(balance_law *law, const case_points *own, rfv_error *error)
{
    law_properties *found = &law->properties;
    *found = (law_properties){.is_linear = found->is_linear, .jumping = found->jumping};
    if (law->is_built_in) {
        found->has_linear_flux = found->is_linear;
    } else {
        probe_flux(law, own);
        probe_coefficients(law, own);
        TRY(relate_residuals(law, own, error));
    }
    reduce_law(law);
    found->has_closed_form = may_have_closed_form(law);
    return RFV_OK;
}
