/* A quick try before the full Newton iteration: one undamped sweep from s = 0, with nothing that
 * only hard cases need. It is two short loops, whose chains of dependent operations the processor
 * can overlap; as one loop it takes twice as long. Cells that it does not settle start again. */
#ifndef KERNELS_SOURCE_NEWTON_QUICK_H
#define KERNELS_SOURCE_NEWTON_QUICK_H

#include "kernels/source/newton_batch.h"

INLINE void try_newton_step(newton_batch *batch, int count, bool backward_euler)
{
    const physics law = batch->law;
    FOR_LANES (i, count) {
        implicit_equation equation;
        cell_vector r, forcing, probe, shifted;
        cell_matrix differences;
        relaxed_factors factors;
        load_equation(batch, i, backward_euler, &equation);
        const double *u = equation.base;
        double size = 1e-200;
        FOR_VARIABLES (k)
            size += fabs(u[k]);
        const double step = 1e-8 * size;
        MODEL.residual(law.parameters, u, r);
        FOR_RELAXED (l) {
            nudge_along_source(&law, u, l, step, probe);
            MODEL.residual(law.parameters, probe, shifted);
            FOR_RELAXED (k)
                differences[k][l] = shifted[k] - r[k];
        }
        implicit_forcing(&equation, r, forcing);
        equation.inertia *= step; /* the matrix times the step needs no division */
        implicit_matrix(&equation, differences, factors.lu);
        factor_relaxed(&factors);
        solve_relaxed(&factors, forcing);
        FOR_RELAXED (l) {
            cell_vector column;
            FOR_RELAXED (k)
                column[k] = k == l ? step : 0;
            solve_relaxed(&factors, column);
            FOR_RELAXED (k)
                batch->inverse[relaxed_rank(k)][relaxed_rank(l)][i] = column[k];
            batch->amounts[l][i] = step * forcing[l];
        }
        batch->size[i] = size;
    }
}

INLINE void try_chord_step(newton_batch *batch, int count, bool backward_euler)
{
    const physics law = batch->law;
    FOR_LANES (i, count) {
        implicit_equation equation;
        cell_vector s, u, r, forcing;
        load_equation(batch, i, backward_euler, &equation);
        load_solution(batch, &law, i, s, u);
        MODEL.residual(law.parameters, u, r);
        implicit_forcing(&equation, r, forcing);
        const double goal = strict_tolerance / 16 * batch->size[i]; /* a sum, and an estimate */
        double step_length = goal, chord_square = 0;
        bool measured = false;
        FOR_RELAXED (k) {
            double chord = 0;
            bool started = false;
            FOR_RELAXED (l)
                accumulate(&chord, &started,
                           batch->inverse[relaxed_rank(k)][relaxed_rank(l)][i] *
                               (forcing[l] - equation.inertia * s[l]));
            batch->amounts[k][i] = s[k] + chord;
            step_length += fabs(s[k]);
            accumulate(&chord_square, &measured, chord * chord);
        }
        batch->damping[i] = chord_square <= goal * step_length ? 0 : 1;
    }
}

#endif
