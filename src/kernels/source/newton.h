/* The implicit equation of any source, vectorised over a batch of cells: one Newton step, and then
 * chord steps with the same factors. Near equilibrium one of those is enough.
 *
 * The root is trusted if the source does not amplify much within the stage, and hardly bends on the
 * way to it. Any other cell is marked for a retry: see newton_retry.h. A solved cell
 * is frozen, so its result does not depend on its neighbours. The passes are short loops, whose
 * chains of dependent operations the processor can overlap. */
#ifndef KERNELS_SOURCE_NEWTON_H
#define KERNELS_SOURCE_NEWTON_H

#include "kernels/source/batch.h"

enum { STRICT_CHORDS = 16, MAX_CHORDS = 32 };

/* The estimated error may be this share of the state's size. After STRICT_CHORDS corrections the
 * residual is taken to be noisy, and the looser bound holds.
 */
static const double strict_tolerance = 6e-17, loose_tolerance = 1e-13;
/* A long step of an equation with a push may land near the wrong equilibrium, so it is trusted only
 * if it bends by less than this share. */
static const double straight_bend = 1e-5;
static const double needs_retry = -1, source_grows = -INFINITY;

typedef struct {
    physics law;
    shared_terms shared;
} batch_setting;

/* Positive if the source amplifies by less than exp(1/2) within the span. Here and below, the
 * columns of g are scaled by the difference steps. */
INLINE double growth_margin(const batch_setting *all, amounts_matrix g, const double *steps)
{
    if (KNOWN.is_linear)
        return 1;
    amounts_matrix matrix;
    amounts mass;
    FOR_UNKNOWNS (k) {
        FOR_UNKNOWNS (l)
            matrix[k][l] = -2 * all->shared.span * g[k][l];
        matrix[k][k] += all->law.times[k] * steps[k] + tiny_pivot;
        mass[k] = (all->law.times[k] + 1e-30 * all->shared.span) * steps[k];
    }
    return decay_margin(matrix, mass);
}

INLINE void take_newton_steps(batch_setting *all, newton_batch *batch, int count)
{
    const physics *law = &all->law;
    const bool has_jacobian = LAW.jacobian || KNOWN.is_linear;
    FOR_LANES (i, count) {
        implicit_equation equation;
        tangent near;
        amounts r, step, column, sizes, scales;
        amounts_matrix g;
        load_equation(&all->law, batch, i, &all->shared, &equation);
        const double *u = equation.base, size = batch->base_size[i];
        residuals_at(law, u, r);
        FOR_UNKNOWNS (l) {
            const double own = own_size(law, l, u), felt = felt_size(law, l, size);
            sizes[l] = greater(own, felt);
            scales[l] = own + 1e-3 * felt;
            near.steps[l] = has_jacobian ? 1 : all->shared.difference_step * scales[l];
            if (has_jacobian)
                continue;
            difference_along(law, u, r, l, near.steps[l], column);
            FOR_UNKNOWNS (k)
                g[k][l] = column[k];
        }
        if (has_jacobian) {
            term_rows dr;
            residual_jacobian(law, u, dr);
            project_on_source(law, dr, g);
        }
        factor_tangent(&equation, g, &near);
        initial_defect(&equation, r, step);
        follow_tangent(&near, step);
        FOR_UNKNOWNS (l) /* in case the term has no size of its own */
            sizes[l] = greater(sizes[l], fabs(step[l]));
        make_norm(sizes, &near.norm);
        double reach = measure(&near.norm, scales) / 8;
        store_tangent(batch, i, &near);
        store_lines(batch->newton_step, i, UNKNOWNS, step);
        /* A cell that is exactly at an equilibrium stays there, even if it is unstable. */
        const double at_rest = length_of(r) == 0 ? 0 : source_grows;
        if (all->shared.has_slopes && !KNOWN.is_linear) {
            amounts guesses;
            load_lines(batch->slopes, i, UNKNOWNS, guesses);
            reach =
                guess_margin(law, all->shared.span, guesses, g, near.steps) >= 0 ? reach : -reach;
        }
        batch->reach[i] = growth_margin(all, g, near.steps) > 0 ? reach : at_rest;
    }
}

/* Returns 0 if the iteration has converged, and otherwise the correction's length. The error that
 * remains is about length^2/before, where `before` is the length of the previous correction. */
INLINE double unless_converged(double length, double before, double goal)
{
    return length * length <= goal * (before + goal) ? 0 : length;
}

INLINE void take_first_chords(batch_setting *all, newton_batch *batch, int count)
{
    FOR_LANES (i, count) {
        implicit_equation equation;
        tangent near;
        amounts step, chord;
        load_equation(&all->law, batch, i, &all->shared, &equation);
        load_tangent(batch, i, &near);
        load_lines(batch->newton_step, i, UNKNOWNS, step);
        chord_step(&all->law, &equation, &near, 1, step, chord);
        double left = unless_converged(measure(&near.norm, chord), measure(&near.norm, step),
                                       strict_tolerance * near.norm.size);
        if (LAW.curvature) {
            /* For a parabola, step and chord give the root itself. */
            const double bend = chord[0] / step[0], root = 1 + sqrt(1 - 4 * bend);
            const double margin =
                lesser(batch->reach[i] - fabs(step[0]), trusted_bend - fabs(bend));
            chord[0] *= margin > 0 ? 4 / (root * root) : 1;
            left *= margin > 0 ? 0 : 1;
        }
        FOR_UNKNOWNS (k)
            batch->s[k][i] = step[k] + chord[k];
        batch->last[i] = measure(&near.norm, step) <= batch->reach[i] ? left : needs_retry;
    }
}

/* Tests how much each unsolved cell's equation bends, and marks those that need a retry. */
INLINE void judge_steps(batch_setting *all, newton_batch *batch, int count)
{
    const double bend_if_pushed =
        KNOWN.treats_thick_cells && all->shared.is_pushed ? trusted_bend : straight_bend;
    FOR_LANES (i, count) {
        implicit_equation equation;
        tangent near;
        amounts step, chord;
        load_equation(&all->law, batch, i, &all->shared, &equation);
        load_tangent(batch, i, &near);
        load_lines(batch->newton_step, i, UNKNOWNS, step);
        FOR_UNKNOWNS (k)
            chord[k] = batch->s[k][i] - step[k];
        /* Each choice has a test of its own: shared conditions become branches, which stop the
         * vectoriser. */
        const double bend = bend_along(&all->law, &equation, &near, step, chord);
        const double pushed = length_of(equation.push) > 0 ? bend_if_pushed : trusted_bend;
        const double share = measure(&near.norm, step) > batch->reach[i] ? pushed : trusted_bend;
        const double allowed = batch->reach[i] > 0 ? share * measure(&near.norm, step) : -INFINITY;
        const double left = unless_converged(measure(&near.norm, chord), measure(&near.norm, step),
                                             strict_tolerance * near.norm.size);
        const double verdict = bend <= allowed ? left : needs_retry;
        batch->bend[i] = bend;
        batch->last[i] = batch->last[i] == 0 ? 0 : verdict;
    }
}

INLINE void take_chords(batch_setting *all, newton_batch *batch, int count, double tolerance)
{
    FOR_LANES (i, count) {
        implicit_equation equation;
        tangent near;
        amounts s, chord;
        load_equation(&all->law, batch, i, &all->shared, &equation);
        load_tangent(batch, i, &near);
        load_lines(batch->s, i, UNKNOWNS, s);
        chord_step(&all->law, &equation, &near, 1, s, chord);
        const double last = batch->last[i];
        const double left =
            unless_converged(measure(&near.norm, chord), last, tolerance * near.norm.size);
        const double active = greater(last, 0);
        FOR_UNKNOWNS (k)
            batch->s[k][i] = s[k] + (active == 0 ? 0 : chord[k]);
        batch->last[i] = last > 0 ? left : last;
    }
}

/* These two compare bits instead of numbers, so that their loops vectorise. */
INLINE bool is_solved(const newton_batch *batch, int count)
{
    unsigned long long any = 0, bits = 0;
    for (int i = 0; i < count; i++) {
        __builtin_memcpy(&bits, &batch->last[i], sizeof bits);
        any |= bits;
    }
    return any == 0;
}

INLINE bool is_iterating(const newton_batch *batch, int count)
{
    unsigned long long positive = 0, bits = 0;
    for (int i = 0; i < count; i++) {
        __builtin_memcpy(&bits, &batch->last[i], sizeof bits);
        positive |= ~bits & -bits;
    }
    return positive >> 63;
}

/* Returns whether every cell was solved. */
INLINE bool iterate_batch(const step_plan *plan, newton_batch *batch, int count, bool has_slopes,
                          const shared_terms *posed)
{
    batch_setting all;
    take_physics(plan, &all.law);
    all.shared = *posed;
    all.shared.has_slopes = has_slopes; /* which the compiler knows */
    take_newton_steps(&all, batch, count);
    take_first_chords(&all, batch, count);
    if (is_solved(batch, count))
        return true;
    judge_steps(&all, batch, count);
    for (int n = 0; n < MAX_CHORDS && is_iterating(batch, count); n++)
        take_chords(&all, batch, count, n < STRICT_CHORDS ? strict_tolerance : loose_tolerance);
    return is_solved(batch, count);
}

KERNEL bool solve_batch(const step_plan *plan, newton_batch *batch, int count,
                        const shared_terms *posed)
{
    return posed->has_slopes ? iterate_batch(plan, batch, count, true, posed)
                             : iterate_batch(plan, batch, count, false, posed);
}

#endif
