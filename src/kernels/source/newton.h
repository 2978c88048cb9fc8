/* Damped Newton iteration for the implicit equation, vectorised over a batch of cells.
 *
 * A sweep takes a Newton step, with derivatives by differences, and then a chord step with the same
 * factors. The chord step's length both judges the Newton step (Deuflhard's monotonicity test) and
 * estimates the error, so near equilibrium one sweep is enough. A cell that has converged is
 * frozen, so its result does not depend on its neighbours in the batch. */
#ifndef KERNELS_SOURCE_NEWTON_H
#define KERNELS_SOURCE_NEWTON_H

#include "kernels/source/newton_quick.h"

enum { MAX_SWEEPS = 200, STRICT_SWEEPS = 30 };

/* The derivatives of the residuals r, at u, by the amounts. */
INLINE void residual_slopes(const physics *law, const double *u, const double *r, double size,
                            cell_matrix g)
{
    if (MODEL.jacobian || MODEL.linear) {
        cell_matrix dr;
        residual_jacobian(law, u, dr);
        project_on_source(law, dr, g);
        return;
    }
    FOR_RELAXED (l) {
        /* The residual counts too, or a state near zero would get a step that it cannot feel. */
        const double step = 1e-7 * greater(fabs(u[l]), 1e-3 * greater(size, lesser(fabs(r[l]), 1)));
        const double inverse_step = 1 / step;
        cell_vector probe, shifted;
        nudge_along_source(law, u, l, step, probe);
        MODEL.residual(law->parameters, probe, shifted);
        FOR_RELAXED (k)
            g[k][l] = (shifted[k] - r[k]) * inverse_step;
    }
}

/* The correction to amounts s whose residuals are r. Returns its length, or NaN. */
INLINE double newton_correction(const implicit_equation *equation, const relaxed_factors *factors,
                                const double *s, const double *r, double *change)
{
    implicit_forcing(equation, r, change);
    FOR_RELAXED (k)
        change[k] -= equation->inertia * s[k];
    solve_relaxed(factors, change);
    double length = 0;
    bool started = false;
    FOR_RELAXED (k)
        accumulate(&length, &started, fabs(change[k]));
    return length;
}

/* One sweep for one cell. Returns the next damping. */
INLINE double newton_sweep(const physics *law, const implicit_equation *equation, double damping,
                           double tolerance, double *s)
{
    cell_vector u, r, step, trial, chord;
    cell_matrix g;
    relaxed_factors factors;
    move_along_source(law, equation->base, s, u);
    const double size = largest_magnitude(u);
    MODEL.residual(law->parameters, u, r);
    residual_slopes(law, u, r, size, g);
    implicit_matrix(equation, g, factors.lu);
    factor_relaxed(&factors);
    const double step_length = newton_correction(equation, &factors, s, r, step);

    FOR_RELAXED (k)
        trial[k] = s[k] + damping * step[k];
    move_along_source(law, equation->base, trial, u);
    MODEL.residual(law->parameters, u, r);
    const double chord_length = newton_correction(equation, &factors, trial, r, chord);

    /* After both steps, an error of about chord_length^2/step_length is left. Each choice has a
     * test of its own: shared conditions become branches, which stop the vectoriser. */
    const double goal = tolerance * size, allowed = (1 - damping / 4) * step_length + goal;
    const double taken = chord_length <= allowed ? damping : 0;
    const double chord_limit = taken * step_length / 2;
    FOR_RELAXED (k)
        s[k] += (taken > 0 ? taken * step[k] : 0) + (chord_length < chord_limit ? chord[k] : 0);
    const double next = greater(damping / 2, lesser(2 * taken, 1));
    return chord_length * chord_length <= goal * (taken * step_length + goal) ? 0 : next;
}

INLINE void sweep_batch(newton_batch *batch, int count, bool backward_euler, double tolerance)
{
    const physics law = batch->law;
    FOR_LANES (i, count) {
        implicit_equation equation;
        cell_vector s;
        load_equation(batch, i, backward_euler, &equation);
        FOR_RELAXED (k)
            s[k] = batch->amounts[k][i];
        batch->damping[i] = newton_sweep(&law, &equation, batch->damping[i], tolerance, s);
        FOR_RELAXED (k)
            batch->amounts[k][i] = s[k];
    }
}

INLINE bool is_batch_solved(const newton_batch *batch, int count)
{
    unsigned long long any = 0;
    for (int i = 0; i < count; i++) {
        unsigned long long bits = 0;
        __builtin_memcpy(&bits, &batch->damping[i], sizeof bits);
        any |= bits;
    }
    return any == 0;
}

/* Gives up on cells that are still unsolved: on all, or on those whose base is not even finite. */
static void abandon_cells(newton_batch *batch, int count, bool all)
{
    for (int i = 0; i < count; i++) {
        double poison = 0;
        FOR_VARIABLES (k)
            poison += batch->base[k][i] - batch->base[k][i];
        if (batch->damping[i] == 0 || (poison == 0 && !all))
            continue;
        batch->damping[i] = 0;
        FOR_RELAXED (k)
            batch->amounts[k][i] = poison == 0 ? NEWTON_FAILURE : poison;
    }
}

INLINE void iterate_batch(newton_batch *batch, int count, bool backward_euler)
{
    if (relaxed_count() <= MAX_QUICK_UNKNOWNS) {
        try_newton_step(batch, count, backward_euler);
        try_chord_step(batch, count, backward_euler);
        if (is_batch_solved(batch, count))
            return;
    } else {
        FOR_LANES (i, count)
            batch->damping[i] = 1;
    }
    FOR_LANES (i, count)
        FOR_RELAXED (k)
            batch->amounts[k][i] = batch->damping[i] > 0 ? 0 : batch->amounts[k][i];
    for (int sweep = 0; !is_batch_solved(batch, count); sweep++) {
        if (sweep == 2 || sweep == MAX_SWEEPS)
            abandon_cells(batch, count, sweep == MAX_SWEEPS);
        sweep_batch(batch, count, backward_euler,
                    sweep < STRICT_SWEEPS ? strict_tolerance : loose_tolerance);
    }
}

KERNEL void solve_batch(newton_batch *batch, int count)
{
    if (isnan(batch->weight[0]))
        iterate_batch(batch, count, false);
    else
        iterate_batch(batch, count, true);
}

#endif
