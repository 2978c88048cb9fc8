/* A step of hancock with its diffusion taken implicitly, in 1D, where every cell is thick.
 *
 * Let d be the slow part of the explicit step's change, and Z y what that step would gain if its
 * compact differences saw the cells changed by y. With g = 1 - 1/sqrt(2), the two stages
 *
 *     (I - g Z) k1 = d + (g - 1/2) b,    (I - g Z) k2 = d + b/2 + (1 - g) Z k1
 *
 * give the change (1 - g) k1 + g k2. Here b is what the imposed sides' conditions add over the
 * step. This is Alexander's (1977) L-stable rule of second order, linearised, and it is
 * conservative. A second sweep then lets the fast terms settle to the new state. */
#ifndef SOLVER_IMPLICIT_DIFFUSION_H
#define SOLVER_IMPLICIT_DIFFUSION_H

#include "numerics/banded.h"
#include "solver/sweep.h"

typedef struct {
    banded_matrix matrix;
    double *vectors; /* k1, k2, and the first one's right side */
    double *trial;   /* the state before the fast terms settle, with its fields */
} diffusion_solver;

void free_diffusion_solver(diffusion_solver *d);

/* Takes the step from `state` to `next`. It allocates on its first call. The result has an infinite
 * rate if that fails, or if the change is larger than `trusted` in the sizes of thick_peak. */
sweep_result step_implicitly(diffusion_solver *d, sweeper *s, step_plan plan, const boundaries *b,
                             const double *state, double *next, double trusted);

#endif
