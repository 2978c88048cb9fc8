/* The implicit equations of a batch of cells, as Newton's method works on them. */
#ifndef KERNELS_SOURCE_NEWTON_BATCH_H
#define KERNELS_SOURCE_NEWTON_BATCH_H

#include "kernels/source/implicit_equation.h"

enum { BATCH = 64, MAX_QUICK_UNKNOWNS = 2 };

/* Relative to the state. The looser one is for a multiple root, or a noisy residual. */
static const double strict_tolerance = 1e-15, loose_tolerance = 1e-9;

typedef struct {
    _Alignas(64) double base[RFV_MAX_VARIABLES][BATCH];
    double amounts[RFV_MAX_VARIABLES][BATCH];
    double damping[BATCH];                /* of the next step; 0 once the cell has converged */
    double inertia[BATCH], weight[BATCH]; /* the weight is NaN unless it is backward Euler */
    double push[RFV_MAX_VARIABLES][BATCH];
    double gain[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES][BATCH];
    double inverse[MAX_QUICK_UNKNOWNS][MAX_QUICK_UNKNOWNS][BATCH],
        size[BATCH]; /* for the quick try */
    physics law;
} newton_batch;

INLINE void store_equation(newton_batch *batch, ptrdiff_t i, const implicit_equation *equation)
{
    FOR_VARIABLES (k)
        batch->base[k][i] = equation->base[k];
    batch->inertia[i] = equation->inertia;
    batch->weight[i] = equation->backward_euler ? equation->weight : NAN;
    if (equation->backward_euler)
        return;
    FOR_RELAXED (k) {
        batch->push[k][i] = equation->push[k];
        FOR_RELAXED (l)
            batch->gain[k][l][i] = equation->gain[k][l];
    }
}

INLINE void load_equation(const newton_batch *batch, ptrdiff_t i, bool backward_euler,
                          implicit_equation *equation)
{
    FOR_VARIABLES (k)
        equation->base[k] = batch->base[k][i];
    equation->backward_euler = backward_euler;
    equation->inertia = batch->inertia[0];
    equation->weight = batch->weight[0];
    if (backward_euler)
        return;
    FOR_RELAXED (k) {
        equation->push[k] = batch->push[k][i];
        FOR_RELAXED (l)
            equation->gain[k][l] = batch->gain[k][l][i];
    }
}

INLINE void load_solution(const newton_batch *batch, const physics *law, ptrdiff_t i, double *s,
                          double *u)
{
    FOR_VARIABLES (k)
        u[k] = batch->base[k][i];
    FOR_RELAXED (k)
        s[k] = batch->amounts[k][i];
    move_along_source(law, u, s, u);
}

#endif
