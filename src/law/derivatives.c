#include "law/derivatives.h"

#include <float.h>
#include <string.h>

/* A *rung* is a central difference with one step. The first step is a tenth of the state's size,
 * and each later one is a quarter of the one before. USUAL_RUNG has about the classical 6e-6. */
enum { LEAST_RUNGS = 16, MAX_RUNGS = 40, USUAL_RUNG = 7 };

/* Turns the law's own residuals, or their derivatives, into those of the reduced terms. */
static void blend_residuals(const balance_law *law, double *values)
{
    double blended[MAX_VARIABLES] = {0};
    for (int k = 0; k < law->shape.unknowns; k++) {
        blended[k] = values[law->shape.residuals[k]];
        for (int l = 0; l < MAX_VARIABLES; l++)
            blended[k] +=
                is_among(law->shape.blended[k], l) ? law->constants.blends[k][l] * values[l] : 0;
    }
    memcpy(values, blended, sizeof blended);
}

void evaluate_part(const balance_law *law, law_part part, const double *u, double *out)
{
    const rfv_law_functions *f = &law->functions;
    memset(out, 0, MAX_VARIABLES * sizeof *out);
    if ((part == OWN_RESIDUALS || part == RESIDUALS) && f->residual)
        f->residual(law->constants.parameters, u, out);
    else if (part == EXPLICIT_SOURCE && f->source)
        f->source(law->constants.parameters, u, out);
    else if ((int)part < law->shape.dimensions)
        f->flux(law->constants.parameters, (int)part, u, out);
    if (part == RESIDUALS)
        blend_residuals(law, out);
}

void add_products(const balance_law *law, int axis, const double *u, const double *from,
                  const double *to, double *sum)
{
    double own[MAX_VARIABLES] = {0};
    if (!law->functions.product || axis >= law->shape.dimensions)
        return;
    law->functions.product(law->constants.parameters, axis, u, from, to, own);
    for (int k = 0; k < law->shape.variables; k++)
        sum[k] += own[k];
}

void size_of_terms(const balance_law *law, law_part part, const double *u, double *sizes)
{
    const double share = 1. / 16; /* large, so that crossing a jump cannot inflate the size much */
    double here[MAX_VARIABLES], there[MAX_VARIABLES], moved[MAX_VARIABLES];
    evaluate_part(law, part, u, here);
    for (int k = 0; k < MAX_VARIABLES; k++)
        sizes[k] = isfinite(here[k]) ? fabs(here[k]) : 0;
    for (int j = 0; j < law->shape.variables; j++) {
        memcpy(moved, u, (size_t)law->shape.columns * sizeof *u);
        moved[j] -= share * u[j];
        evaluate_part(law, part, moved, there);
        add_products(law, (int)part, u, u, moved, there);
        for (int k = 0; k < MAX_VARIABLES; k++)
            sizes[k] += isfinite(there[k] - here[k]) ? fabs(there[k] - here[k]) / share : 0;
    }
}

static void differentiate_exactly(const balance_law *law, law_part part, const double *u,
                                  real_matrix derivative)
{
    const rfv_law_functions *f = &law->functions;
    if ((part == OWN_RESIDUALS || part == RESIDUALS) && f->jacobian)
        f->jacobian(law->constants.parameters, u, derivative);
    for (int j = 0; j < law->shape.variables; j++) {
        double along[MAX_VARIABLES] = {0}, column[MAX_VARIABLES];
        along[j] = 1;
        for (int k = 0; k < MAX_VARIABLES; k++)
            column[k] = derivative[k][j];
        if (part == RESIDUALS)
            blend_residuals(law, column);
        else if (part == EXPLICIT_SOURCE && f->source)
            f->source_derivative(law->constants.parameters, u, along, column);
        else if ((int)part < law->shape.dimensions)
            f->flux_derivative(law->constants.parameters, (int)part, u, along, column);
        for (int k = 0; k < MAX_VARIABLES; k++)
            derivative[k][j] = column[k];
    }
}

typedef struct {
    double slope[MAX_VARIABLES], noise[MAX_VARIABLES];
} difference;

static difference central_difference(const balance_law *law, law_part part, const double *u, int j,
                                     double step)
{
    double probe[MAX_VARIABLES], ahead[MAX_VARIABLES], behind[MAX_VARIABLES];
    difference d;
    memcpy(probe, u, (size_t)law->shape.columns * sizeof *u);
    probe[j] = u[j] + step;
    evaluate_part(law, part, probe, ahead);
    add_products(law, (int)part, u, u, probe, ahead);
    probe[j] = u[j] - step;
    evaluate_part(law, part, probe, behind);
    add_products(law, (int)part, u, u, probe, behind);
    const double span = (u[j] + step) - (u[j] - step);
    for (int k = 0; k < MAX_VARIABLES; k++) {
        d.slope[k] = (ahead[k] - behind[k]) / span;
        d.noise[k] = DBL_EPSILON * (fabs(ahead[k]) + fabs(behind[k])) / span;
    }
    return d;
}

/* Variables differ in size by any factor, so no one step suits them all. Each entry takes the step
 * at which Richardson's extrapolation settles best (the idea of Ridders, 1982). */
static void take_differences(const balance_law *law, law_part part, const double *u, int j,
                             double size, real_matrix derivative)
{
    const int extra = fabs(u[j]) > 1e-14 * size ? (int)fmax(0, log2(size / fabs(u[j])) / 2 - 4) : 0;
    const int count = LEAST_RUNGS + extra;
    difference rungs[MAX_RUNGS] = {0};
    for (int n = 0; n < count; n++)
        rungs[n] = central_difference(law, part, u, j, ldexp(size / 10, -2 * n));
    for (int k = 0; k < MAX_VARIABLES; k++) {
        double least_error = 1e-3, before = NAN;
        /* If a flux's slope shrinks with the step, its true value is 0, as for u^3 at 0. */
        const double usual = rungs[USUAL_RUNG].slope[k];
        const bool vanishes =
            part <= FLUX_IN_Y && 3 * fabs(rungs[USUAL_RUNG + 1].slope[k]) < fabs(usual);
        derivative[k][j] = vanishes ? 0 : usual;
        for (int n = 1; n < count; n++) {
            const double slope =
                rungs[n].slope[k] + (rungs[n].slope[k] - rungs[n - 1].slope[k]) / 15;
            /* At tiny steps, two slopes may agree by rounding alone. The last term penalises
             * those. */
            const double error = (fabs(slope - before) + rungs[n].noise[k]) / fabs(slope) +
                                 ldexp(DBL_EPSILON, 2 * (n > extra ? n - extra : 0));
            if (error < least_error) {
                least_error = error;
                derivative[k][j] = slope;
            }
            before = slope;
        }
    }
}

void differentiate(const balance_law *law, law_part part, const double *u, real_matrix derivative)
{
    memset(derivative, 0, sizeof(real_matrix));
    if (law->is_typed) {
        differentiate_exactly(law, part, u, derivative);
        return;
    }
    const bool is_linear = part <= FLUX_IN_Y
                               ? law->properties.is_linear || law->properties.has_linear_flux
                               : part != EXPLICIT_SOURCE && law->properties.is_linear;
    double size = 0;
    for (int k = 0; k < law->shape.variables; k++)
        size = fmax(size, fabs(u[k]) / variable_size(law, k));
    for (int j = 0; j < law->shape.variables; j++) {
        /* A variable near 0 is stepped by the size of the whole state, but by no more than its own
         * typical size. */
        const double known = law->constants.sizes.variables[j],
                     own = fmax(fabs(u[j]), known * (size > 1e-200 ? fmin(size, 1) : 1));
        if (!is_linear) {
            take_differences(law, part, u, j, size_or_one(own), derivative);
            continue;
        }
        const difference unit =
            central_difference(law, part, (const double[MAX_VARIABLES]){0}, j, 1);
        for (int k = 0; k < MAX_VARIABLES; k++)
            derivative[k][j] = unit.slope[k];
    }
}
