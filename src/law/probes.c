#include "law/probes.h"

#include <lapacke.h>
#include <stdlib.h>

enum { PROBES = 2048, MIN_TELLING_PROBES = 64, GROWTH_PROBES = 256 };

static double random_unit(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U; /* Knuth's generator */
    return ldexp((double)(*seed >> 11), -53);
}

bool draw_state(const rfv_model *model, const double *parameters, int kind, uint64_t *seed,
                double *u)
{
    static const int octaves[PROBE_KINDS] = {1, 2, 8, 20};
    for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
        const double exponent = floor(octaves[kind] * (2 * random_unit(seed) - 1));
        u[k] = ldexp(1 + random_unit(seed), (int)exponent);
        u[k] *= kind % 2 && random_unit(seed) < 0.3 ? -1 : 1;
    }
    double q[RFV_MAX_POSITIVES];
    if (model->positives)
        model->positives(parameters, u, q);
    for (int n = 0; n < RFV_MAX_POSITIVES && model->positives && model->positive_names[n]; n++)
        if (!(q[n] > 0))
            return false;
    return true;
}

/* Fills values[k * PROBES + n] and returns the number of probes. */
static int probe_residuals(const rfv_model *model, const double *parameters,
                           const vector_list *terms, double *values, double *typical)
{
    uint64_t seed = 1;
    int count = 0;
    for (int n = 0; n < PROBES; n++) {
        double u[RFV_MAX_VARIABLES], r[RFV_MAX_VARIABLES] = {0};
        if (!draw_state(model, parameters, n % PROBE_KINDS, &seed, u))
            continue;
        model->residual(parameters, u, r);
        bool is_usable = true;
        for (int k = 0; k < RFV_MAX_VARIABLES; k++)
            is_usable = is_usable && (r[k] == 0 || (fabs(r[k]) > 1e-140 && fabs(r[k]) < 1e140));
        for (const int *k = terms->order; is_usable && k < terms->order + terms->count; k++) {
            values[*k * PROBES + count] = r[*k];
            typical[*k] += n % PROBE_KINDS ? 0 : fabs(r[*k]) * PROBE_KINDS / PROBES;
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

rfv_status relate_residuals(const rfv_model *model, const double *parameters, vector_list terms,
                            residual_relations *found, rfv_error *error)
{
    *found = (residual_relations){0};
    if (terms.count < 2)
        return RFV_OK;
    double *values = calloc((size_t)RFV_MAX_VARIABLES * PROBES, sizeof *values);
    if (!values)
        return OUT_OF_MEMORY(error);
    terms.data = values;
    terms.stride = PROBES;
    terms.length = probe_residuals(model, parameters, &terms, values, found->typical);
    drop_silent_terms(&terms);
    level_probes(&terms, found->typical, values);
    const rfv_status status = find_dependence(&terms, &found->among, error);
    free(values);
    return status;
}

int broken_relation(const rfv_model *model, const double *parameters,
                    const residual_relations *relations, const double *u)
{
    /* Near equilibrium a residual is mostly rounding error, which a nudge of the state exceeds. */
    double nudged[RFV_MAX_VARIABLES], r[RFV_MAX_VARIABLES] = {0}, near[RFV_MAX_VARIABLES] = {0};
    uint64_t seed = 1;
    for (int k = 0; k < RFV_MAX_VARIABLES; k++)
        nudged[k] = u[k] * (1 + 1e-8 * random_unit(&seed));
    model->residual(parameters, u, r);
    model->residual(parameters, nudged, near);
    for (int l = 0; l < RFV_MAX_VARIABLES; l++) {
        double misfit = 0, allowed = 1e-12 * relations->typical[l];
        for (int k = 0; k < RFV_MAX_VARIABLES; k++) {
            const double factor = k == l ? -1 : relations->among.factors[l][k];
            misfit += factor * r[k];
            allowed += fabs(factor) * (1e-6 * fabs(r[k]) + fabs(near[k] - r[k]));
        }
        if (is_among(relations->among.dependent, l) && fabs(misfit) > allowed)
            return l;
    }
    return -1;
}

bool has_single_basin(const rfv_model *model, const double *parameters, int residual)
{
    const rfv_relaxation term = model_term(model, residual);
    uint64_t seed = 1;
    for (int n = 0; n < PROBES; n++) {
        double u[RFV_MAX_VARIABLES], dr[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES] = {{0}}, slope = 0;
        if (!draw_state(model, parameters, n % PROBE_KINDS, &seed, u))
            continue;
        model->jacobian(parameters, u, dr);
        for (int j = 0; j < RFV_MAX_VARIABLES; j++)
            slope += term.direction[j] == 0 ? 0 : dr[residual][j] * term.direction[j];
        if (slope >= 0 || fabs(model->curvature(parameters, u, term.direction)) > 0)
            return false;
    }
    return true;
}

bool amplifies_at(const rfv_model *model, const law_shape *shape, const law_constants *law,
                  const double *u)
{
    enum { N = RFV_MAX_VARIABLES, WORK_SIZE = 8 * N };
    double dr[N][N] = {{0}}, rates[N][N] = {{0}}, longest = 0, noise = 0;
    model->jacobian(law->parameters, u, dr);
    for (int k = 0; k < shape->unknowns; k++)
        longest = fmax(longest, law->times[k]);
    for (int k = 0; k < shape->unknowns; k++) {
        const double time = longest > 0 ? fmax(law->times[k] / longest, 1e-4) : 1;
        for (int j = 0; j < shape->variables; j++) {
            double slope = dr[shape->residuals[k]][j];
            for (int l = 0; l < N; l++)
                slope += is_among(shape->blended[k], l) ? law->blends[k][l] * dr[l][j] : 0;
            for (int l = 0; l < shape->unknowns; l++) {
                const double part =
                    law->directions[l][j] != 0 ? slope * law->directions[l][j] / time : 0;
                rates[k][l] += part;
                noise += 1e-13 * fabs(part);
            }
        }
    }
    double real[N], imaginary[N], work[WORK_SIZE];
    if (!isfinite(noise) ||
        LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', shape->unknowns, rates[0], N, real,
                           imaginary, NULL, 1, NULL, 1, work, WORK_SIZE) != 0)
        return false;
    for (int k = 0; k < shape->unknowns; k++)
        if (real[k] > noise)
            return true;
    return false;
}

bool ever_amplifies(const rfv_model *model, const law_shape *shape, const law_constants *law)
{
    uint64_t seed = 1;
    for (int n = 0; n < GROWTH_PROBES; n++) {
        double u[RFV_MAX_VARIABLES];
        const bool is_physical = draw_state(model, law->parameters, n % PROBE_KINDS, &seed, u);
        for (int k = shape->variables; k < shape->stored; k++)
            u[k] = fabs(u[k]);
        if (is_physical && amplifies_at(model, shape, law, u))
            return true;
    }
    return false;
}
