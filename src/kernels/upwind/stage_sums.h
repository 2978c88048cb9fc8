/* The results that imex_weno5.h keeps of each stage, and the sums that build later stages from
 * them. */
#ifndef KERNELS_UPWIND_STAGE_SUMS_H
#define KERNELS_UPWIND_STAGE_SUMS_H

#include "kernels/source/implicit.h"

#include <string.h>

KERNEL void add_transport(double *sum, double weight, const double *transport, int count)
{
    FOR_LANES (i, count)
        FOR_VARIABLES (k)
            sum[line_offset(k) + i] += weight * transport[line_offset(k) + i];
}

/* out = cells + D (weights amounts) */
KERNEL void add_source(const step_plan *plan, const double *cells, const double *shared_weights,
                       const double *taken, double *out, int count)
{
    physics law;
    amounts weights;
    take_physics(plan, &law);
    FOR_UNKNOWNS (k)
        weights[k] = shared_weights ? shared_weights[k] : 1;
    FOR_LANES (i, count) {
        cell_vector u;
        load_cell(cells + i, u);
        amounts s;
        FOR_UNKNOWNS (k)
            s[k] = weights[k] * taken[line_offset(k) + i];
        add_terms(&law, 1, s, u);
        store_cell(out + i, u);
    }
}

/* Every patch is laid out like job->old. */
typedef struct {
    double *transport[MAX_STAGES], *taken[MAX_STAGES]; /* T_j; a_jj k_j, or r(U) */
    double *base, *stage;
    double *earlier,
        *marks; /* if cells can fall back: the amounts in `base`, and a 1 where one did */
} stage_store;

INLINE double *like_old(const tile_job *job, double *data, int i, int j)
{
    return data + (cell_at(&job->old, i, j) - job->old.data);
}

/* Finds the weights of store->taken[stage] in the tableau's row `index`. Returns whether any is not
 * 0. */
static bool weigh_amounts(const step_plan *plan, int index, int stage, double *weights)
{
    const imex_tableau *t = plan->tableau;
    const double diagonal = t->implicit_rows[stage][stage];
    const double weight = diagonal != 0 ? t->implicit_rows[index][stage] / diagonal
                          : stage == 0  ? t->leftovers[index] * plan->dt
                                        : 0;
    FOR_UNKNOWNS (k)
        weights[k] = diagonal != 0 || weight == 0 ? weight : weight / plan->law->times[k];
    return UNKNOWNS > 0 && weight != 0;
}

KERNEL void add_amounts(double *sum, const double *weights, const double *taken, int count)
{
    FOR_UNKNOWNS (k) {
        const double weight = weights[k];
        FOR_LANES (i, count)
            sum[line_offset(k) + i] += weight * taken[line_offset(k) + i];
    }
}

/* U plus the earlier stages' terms, for the tableau's row `index` and the grid's row j. */
static void sum_stages(const tile_job *job, const stage_store *store, int index, int first, int j,
                       double *out, int count)
{
    const step_plan *plan = job->plan;
    double *earlier = can_fall_back() ? like_old(job, store->earlier, first, j) : NULL;
    FOR_VARIABLES (k)
        memset(out + line_offset(k), 0, (size_t)count * sizeof *out);
    FOR_UNROLLED (k, can_fall_back() ? UNKNOWNS : 0)
        memset(earlier + line_offset(k), 0, (size_t)count * sizeof *out);
    for (int stage = 0; stage < index; stage++) {
        const double explicit_weight = plan->tableau->explicit_rows[index][stage];
        const double *taken = like_old(job, store->taken[stage], first, j);
        amounts weights;
        if (explicit_weight != 0)
            add_transport(out, explicit_weight, like_old(job, store->transport[stage], first, j),
                          count);
        if (!weigh_amounts(plan, index, stage, weights))
            continue;
        if (can_fall_back())
            add_amounts(earlier, weights, taken, count);
        else
            add_source(plan, out, weights, taken, out, count);
    }
    if (can_fall_back())
        add_source(plan, out, NULL, earlier, out, count);
    add_transport(out, 1, cell_at(&job->old, first, j), count); /* last, to be rounded once */
}

/* Returns whether N takes the source exactly as the last stage does, whose solve has been
 * checked. */
static bool is_stiffly_accurate(const imex_tableau *t)
{
    return memcmp(t->implicit_rows[t->stages], t->implicit_rows[t->stages - 1],
                  sizeof *t->implicit_rows) == 0;
}

typedef struct {
    physics law;
    double dt;
    double *cells;
    const double *places, *earlier, *marks;
} finished_row;

/* Poses an equation whose root is the cell as it stands, so that the solver tests that root. A
 * marked cell gets an equation with no root, and so falls back. */
INLINE void pose_finished(const finished_row *row, ptrdiff_t i, implicit_equation *equation)
{
    amounts r;
    load_cell_at(row->cells + i, row->places + i, row->dt, equation->base);
    pose_backward_euler(&row->law, row->dt, equation);
    load_amounts(row->earlier + i, equation->earlier);
    residuals_at(&row->law, equation->base, r);
    FOR_UNKNOWNS (k)
        equation->push[k] = row->marks[i] == 0 ? -equation->weight[k] * r[k] : NAN;
}

INLINE void use_finished(const finished_row *row, ptrdiff_t i, const double *u, const double *s)
{
    store_cell(row->cells + i, u);
}

/* Redoes the source by backward Euler in those cells of the finished row j that fell back in a
 * stage, or whose final sum lies at a root that the solver does not trust. */
KERNEL void judge_finished_row(tile_job *job, const stage_store *store, double *cells, int j)
{
    const step_plan *plan = job->plan;
    const int left = job->tile.lo[0], count = box_size(job->tile, 0);
    const fallback_notes notes = {.count = &job->fallbacks, .end = count};
    finished_row row = {.dt = plan->dt,
                        .cells = cells,
                        .places = cell_at(&job->old, left, j),
                        .earlier = like_old(job, store->earlier, left, j),
                        .marks = like_old(job, store->marks, left, j)};
    bool is_marked = false;
    for (int i = 0; i < count; i++)
        is_marked |= row.marks[i] != 0;
    if (!is_marked && is_stiffly_accurate(plan->tableau))
        return;
    take_physics(plan, &row.law);
    SOLVE_ROW(plan, &row, count, pose_finished, use_finished, &notes)
}

#endif
