/* Cells that one Newton step does not solve.
 *
 * Many of them are merely far from their root, as where stiff friction balances a force. If the
 * source hardly grows there and Newton's step falls short, the cell *advances* by it and tries
 * again, and so keeps the scheme's order. Any other *falls back* to the first-order solve of
 * flow.h. */
#ifndef KERNELS_SOURCE_NEWTON_RETRY_H
#define KERNELS_SOURCE_NEWTON_RETRY_H

#include "kernels/source/newton.h"
#include "kernels/source/turning.h"

/* Near a multiple root each advance only halves the error, so many are allowed. After the first
 * COARSE_ADVANCES, differences take the finer step. */
enum { MAX_ADVANCES = 64, COARSE_ADVANCES = 12 };
enum { PATH_SAMPLES = 12 };

static const double fine_difference_step = 1e-10, multiple_root_tolerance = 1e-9;
/* A cell may advance if its equation bends by at most this share of Newton's step. A triple root
 * such as s^3 = 0 bends by 8/27, and has to pass; a slope that falls to a sixth does not. */
static const double tolerated_bend = 0.35;

/* Where a stage notes the cells that fell back; either part may be left out. */
typedef struct {
    double *marks;    /* a line, which gets 1 in those cells */
    long long *count; /* of those with first <= i < end */
    ptrdiff_t first, end;
} fallback_notes;

static double measure_in_cell(const newton_batch *batch, ptrdiff_t i, const double *s)
{
    scaled_norm norm;
    load_norm(batch, i, &norm);
    return measure(&norm, s);
}

static bool may_advance(newton_batch *batch, ptrdiff_t i)
{
    amounts step, chord;
    load_lines(batch->newton_step, i, UNKNOWNS, step);
    FOR_UNKNOWNS (k) {
        const double weight = k > 0 ? batch->weights[k][i] : 1;
        chord[k] = weight * weight * (batch->s[k][i] - step[k]);
    }
    const double length = measure_in_cell(batch, i, step);
    return batch->last[i] == needs_retry && batch->reach[i] != source_grows &&
           length > multiple_root_tolerance / 8 * fabs(batch->reach[i]) &&
           batch->bend[i] <=
               (dot_amounts(chord, step) > 0 ? tolerated_bend : trusted_bend) * length;
}

/* Restates cell i's equation for the amounts beyond its Newton step, which go to `taken`. */
static void advance_cell(physics *law, const shared_terms *posed, newton_batch *batch, ptrdiff_t i,
                         batch_amounts taken)
{
    implicit_equation equation;
    amounts step;
    load_equation(law, batch, i, posed, &equation);
    load_lines(batch->newton_step, i, UNKNOWNS, step);
    add_terms(law, 1, step, equation.base);
    store_lines(batch->base, i, VARIABLES, equation.base);
    batch->base_size[i] = state_size(law, equation.base);
    FOR_UNKNOWNS (k) {
        taken[k][i] += step[k];
        FOR_UNKNOWNS (l)
            if (has_inertia(&equation, k, l))
                batch->push[k][i] -= equation.inertia[k][l] * step[l];
    }
}

/* Returns whether the cell reaches the amounts s without passing an equilibrium: on the way, its
 * residuals neither change sign nor dip and rise again. Only a push can carry it past one. */
static bool stays_short(physics *law, const shared_terms *posed, newton_batch *batch, ptrdiff_t i,
                        const double *s)
{
    implicit_equation equation;
    cell_vector u;
    amounts before, r;
    load_equation(law, batch, i, posed, &equation);
    residuals_at(law, equation.base, r);
    FOR_UNKNOWNS (k) /* the weights make the residuals free of units */
        before[k] = equation.weight[k] * r[k];
    if (posed->is_pushed || length_of(equation.push) <= 1e-6 * length_of(before))
        return true;
    FOR_UNKNOWNS (k)
        before[k] *= equation.weight[k];
    double last = dot_amounts(before, r);
    bool has_fallen = false;
    for (int n = 1; n <= PATH_SAMPLES; n++) {
        copy_point(equation.base, u);
        add_terms(law, n < PATH_SAMPLES ? 1 - 1.0 / (1 << n) : 1, s, u);
        residuals_at(law, u, r);
        const double left = dot_amounts(before, r);
        if (!(left > 0) || (has_fallen && left > last))
            return false;
        has_fallen = left < last;
        last = left;
    }
    return true;
}

/* Advances the cells that may do so until they are solved. The others stay marked for a retry. */
static void advance_cells(const step_plan *plan, physics *law, shared_terms posed,
                          newton_batch *batch, int count)
{
    bool advances[BATCH], any = false;
    for (ptrdiff_t i = 0; i < count; i++)
        any |= advances[i] = may_advance(batch, i);
    if (!any)
        return;
    newton_batch ahead = *batch;
    batch_amounts taken = {{0}};
    for (int round = 0; round < MAX_ADVANCES && any; round++) {
        for (ptrdiff_t i = 0; i < count; i++)
            if (advances[i])
                advance_cell(law, &posed, &ahead, i, taken);
        posed.difference_step =
            round < COARSE_ADVANCES ? posed.difference_step : fine_difference_step;
        solve_batch(plan, &ahead, count, &posed);
        any = false;
        for (ptrdiff_t i = 0; i < count; i++) {
            if (!advances[i])
                continue;
            any |= advances[i] = may_advance(&ahead, i);
            amounts s;
            load_lines(ahead.s, i, UNKNOWNS, s);
            if (ahead.last[i] != 0 && (advances[i] || !(measure_in_cell(&ahead, i, s) <=
                                                        multiple_root_tolerance * ahead.reach[i])))
                continue;
            FOR_UNKNOWNS (k)
                s[k] += taken[k][i];
            store_lines(batch->s, i, UNKNOWNS, s);
            batch->last[i] = stays_short(law, &posed, batch, i, s) ? 0 : needs_retry;
        }
    }
}

/* Initial data may be far from equilibrium. One step of first order costs a run no order, so then
 * the cells whose directions turn fall back too. */
INLINE bool checks_turns(const step_plan *plan)
{
    return VARYING > 0 && plan->is_first;
}

/* The batch starts at cell `first` of its row. */
KERNEL void retry_cells(const step_plan *plan, newton_batch *batch, ptrdiff_t first, int count,
                        const shared_terms *posed, const fallback_notes *notes)
{
    physics law;
    take_physics(plan, &law);
    advance_cells(plan, &law, *posed, batch, count);
    for (ptrdiff_t i = 0; i < count; i++) {
        if (batch->last[i] == 0 && !checks_turns(plan))
            continue;
        cell_vector u;
        amounts s;
        load_lines(batch->base, i, COLUMNS, u);
        load_lines(batch->s, i, UNKNOWNS, s);
        load_frozen(&law, (double *)batch->frozen + i, BATCH);
        if (batch->last[i] == 0 && !turns_stiffly(&law, u, posed->span, s))
            continue;
        amounts pushed = {0};
        FOR_UNROLLED (k, KNOWN.treats_thick_cells ? UNKNOWNS : 0)
            pushed[k] = posed->is_pushed ? batch->push[k][i] / (posed->inertia[k] + tiny_pivot) : 0;
        add_terms(&law, 1, pushed, u);
        follow_turning_source(&law, u, posed->span, s);
        FOR_UNKNOWNS (k)
            s[k] += pushed[k];
        store_frozen(&law, (double *)batch->frozen + i, BATCH);
        store_lines(batch->s, i, UNKNOWNS, s);
        if (notes && notes->marks)
            notes->marks[first + i] = 1;
        if (notes && notes->count && first + i >= notes->first && first + i < notes->end)
            ++*notes->count;
    }
}

#endif
