/* Finds the part of a change of state that leaves the grid through a side.
 *
 * Let A be the flux Jacobian along the outward normal, and let E map a small change to what is left
 * of it after the source has acted for one step. E A E has the model's waves where the source is
 * resolved, and the equilibrium system's where it is stiff. (I + sign(E A E))/2 projects on those
 * that leave, and needs no eigenvalues. */
#ifndef KERNELS_UPWIND_OUTFLOW_H
#define KERNELS_UPWIND_OUTFLOW_H

#include "kernels/upwind/stiffness.h"
#include "kernels/upwind/waves.h"

/* A wave slower than this share of the fastest counts as entering, which is the safe choice. */
static const double slowest_leaving = 2e-3;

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

/* Returns false where the waves are not real, or the source amplifies. */
static bool find_leaving_part(const step_plan *plan, int axis, int side, const double *u,
                              double part[][MAX_VARIABLES])
{
    physics law;
    state_matrix flux, relaxing;
    take_physics(plan, &law);
    uncouple(&law);
    const double scale = (side ? 0.9 : -0.9) / LAW.speed(law.parameters, axis, u);
    for (int j = 0; j < VARIABLES; j++) {
        const double length = flux_difference_span * difference_step(&law, u, j);
        cell_vector v = {0};
        v[j] = length;
        apply_jacobian(&law, axis, u, 1, v, flux.columns[j]);
        relax_change(&law, plan->dt, u, v, relaxing.columns[j]);
        for (int k = 0; k < VARIABLES; k++) {
            flux.columns[j][k] *= scale / length;
            relaxing.columns[j][k] = relaxing.columns[j][k] / length + (k == j);
        }
    }
    if (UNKNOWNS > 0) {
        const state_matrix inner = matrix_product(&flux, &relaxing);
        flux = matrix_product(&relaxing, &inner);
    }
    for (int j = 0; j < VARIABLES; j++)
        flux.columns[j][j] -= slowest_leaving / 2;
    const bool is_found = take_matrix_sign(&flux, slowest_leaving / 2);
    for (int k = 0; k < VARIABLES; k++)
        for (int j = 0; j < VARIABLES; j++)
            part[k][j] = ((k == j) + flux.columns[j][k]) / 2;
    return is_found;
}

#endif
