/* Projects changes of state on the waves that go one way, by the sign of a matrix. That needs no
 * eigenvalues. */
#ifndef KERNELS_UPWIND_PROJECTORS_H
#define KERNELS_UPWIND_PROJECTORS_H

#include "kernels/upwind/stiffness.h"
#include "kernels/upwind/waves.h"

/* A wave slower than this share of the fastest goes neither way. */
static const double slowest_moving = 2e-3;

typedef struct {
    double columns[VARIABLES][VARIABLES];
} state_matrix;

static state_matrix matrix_product(const state_matrix *a, const state_matrix *b)
{
    state_matrix product = {{{0}}};
    for (int j = 0; j < VARIABLES; j++)
        for (int n = 0; n < VARIABLES; n++)
            for (int k = 0; k < VARIABLES; k++)
                product.columns[j][k] += a->columns[n][k] * b->columns[j][n];
    return product;
}

/* Replaces x by its matrix sign, if its eigenvalues have sizes from `least` to 1. This is the
 * Newton-Schulz iteration, scaled as by Chen and Chow (2014). Returns whether it stayed bounded. */
static bool take_matrix_sign(state_matrix *x, double least)
{
    double trace = 0;
    while (least < 1 - 1e-13) {
        const double scale = sqrt(3 / (1 + least + least * least));
        const double linear = 1.5 * scale, cubic = -0.5 * scale * scale * scale;
        state_matrix factor = matrix_product(x, x);
        trace = 0;
        for (int j = 0; j < VARIABLES; j++) {
            trace += factor.columns[j][j];
            for (int k = 0; k < VARIABLES; k++)
                factor.columns[j][k] = cubic * factor.columns[j][k] + (k == j ? linear : 0);
        }
        *x = matrix_product(x, &factor);
        least *= linear + cubic * least * least;
    }
    return fabs(trace) < VARIABLES + 1e-3;
}

/* A change of variable j that is short enough for a difference. */
INLINE double probe_length(const physics *law, const double *u, int j)
{
    return flux_difference_span * difference_step(law, u, j);
}

/* The flux Jacobian at u, times `scale`. */
static state_matrix scaled_jacobian(const physics *law, int axis, const double *u, double scale)
{
    state_matrix a;
    for (int j = 0; j < VARIABLES; j++) {
        cell_vector v = {0};
        v[j] = probe_length(law, u, j);
        apply_jacobian(law, axis, u, 1, v, a.columns[j]);
        for (int k = 0; k < VARIABLES; k++)
            a.columns[j][k] *= scale / v[j];
    }
    return a;
}

/* The scale that brings the eigenvalues at u within 1, with some room. It is negative if the waves
 * that go down the axis are wanted. */
INLINE double projector_scale(const physics *law, int axis, const double *u, bool goes_up)
{
    return (goes_up ? 0.9 : -0.9) / LAW.speed(law->parameters, axis, u);
}

/* Replaces a scaled Jacobian by the projector on its positive eigenvalues. Returns false where they
 * are not real. */
static bool project_on_positive(state_matrix *x)
{
    for (int j = 0; j < VARIABLES; j++)
        x->columns[j][j] -= slowest_moving / 2;
    const bool is_found = take_matrix_sign(x, slowest_moving / 2);
    for (int j = 0; j < VARIABLES; j++)
        for (int k = 0; k < VARIABLES; k++)
            x->columns[j][k] = ((k == j) + x->columns[j][k]) / 2;
    return is_found;
}

/* These two find the projectors on the positive and the negative eigenvalues of a Jacobian that is
 * scaled by `scale`. The first is far cheaper, but needs the law's waves, and needs them apart. */
static bool project_by_waves(const physics *law, int axis, const double *u,
                             const state_matrix *scaled, double scale, state_matrix *positive,
                             state_matrix *negative)
{
    wave_values speeds;
    if (wave_count(axis) == 0)
        return false;
    if (axis == 0)
        waves_at(law, 0, u, speeds);
    else
        waves_at(law, AXES - 1, u, speeds);
    *positive = *negative = (state_matrix){{{0}}};
    for (int p = 0; p < wave_count(axis); p++) {
        state_matrix part = {{{0}}}, *sum = scale * speeds[p] > 0 ? positive : negative;
        if (fabs(scale * speeds[p]) < slowest_moving)
            continue;
        for (int j = 0; j < VARIABLES; j++)
            part.columns[j][j] = 1;
        for (int q = 0; q < wave_count(axis); q++) {
            const double gap = scale * (speeds[p] - speeds[q]);
            if (q == p)
                continue;
            if (!(fabs(gap) > least_gap))
                return false;
            const state_matrix raised = matrix_product(scaled, &part);
            for (int j = 0; j < VARIABLES; j++)
                for (int k = 0; k < VARIABLES; k++)
                    part.columns[j][k] =
                        (raised.columns[j][k] - scale * speeds[q] * part.columns[j][k]) / gap;
        }
        for (int j = 0; j < VARIABLES; j++)
            for (int k = 0; k < VARIABLES; k++)
                sum->columns[j][k] += part.columns[j][k];
    }
    return true;
}

static bool project_by_signs(const state_matrix *scaled, state_matrix *positive,
                             state_matrix *negative)
{
    *positive = *scaled;
    for (int j = 0; j < VARIABLES; j++)
        for (int k = 0; k < VARIABLES; k++)
            negative->columns[j][k] = -scaled->columns[j][k];
    return project_on_positive(positive) && project_on_positive(negative);
}

#endif
