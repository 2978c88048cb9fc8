/* A pair of staggered central steps on one tile: to the grid of cell corners, and back. The
 * schemes of this family differ only in their rule for the source. */
#ifndef KERNELS_STAGGERED_STAGGERED_H
#define KERNELS_STAGGERED_STAGGERED_H

#include "kernels/staggered/guard.h"
#include "kernels/staggered/sides.h"
#include "kernels/store_row.h"

typedef struct {
    /* Works out the shares of a row of old cells, and fills cells->kept. */
    void (*predict)(const step_plan *plan, const old_row *cells, int count);
    /* Works out a row of new cells. */
    void (*correct)(const step_plan *plan, const new_row *cells);
} source_rule;

/* The tables of a step: a flux for each axis, or else the primitives if the law has any. */
INLINE int table_count(void)
{
    return has_flux_tables() ? AXES : has_primitives();
}

static halo_shape staggered_halo(const step_plan *plan)
{
    return (halo_shape){2 * limiter_reach(limiter_of(plan)) + 1, limiter_reach(limiter_of(plan))};
}

static int staggered_scratch_rows(const step_plan *plan, int rows)
{
    return (1 + table_count()) * rows + 2 + 2 * AXES +
           2 * (share_rows() + kept_rows() + keeps_predicted());
}

/* Computes row j of `to`. If `to` is NULL, the row goes by way of cells->out to the new state. */
static void correct_row(tile_job *job, const source_rule *rule, new_row *cells, const patch *to,
                        int j, double *spare)
{
    const step_plan *plan = job->plan;
    const box tile = job->tile;
    const int first = to ? patch_interior(to, plan).lo[0] : tile.lo[0];
    cells->out = to ? cell_at(to, first, j) : cells->out;
    cells->places = to ? cells->out : cell_at(&job->old, first, j);
    cells->delay = to ? 0 : 2 * plan->dt;
    if ((can_fall_back() || is_affine()) && j >= tile.lo[1] && j < tile.hi[1])
        cells->notes =
            (fallback_notes){NULL, &job->fallbacks, tile.lo[0] - first, tile.hi[0] - first};
    rule->correct(plan, cells);
    if (plan->guarded)
        guard_sources(plan, cells, spare);
    if (!to)
        store_row(job, cells->out, j, cells->delay);
}

/* Takes one step from step->from into the interior of `to`, or into the new state if `to` is NULL.
 */
static void staggered_step(const step_side *step, const source_rule *rule, const patch *to,
                           double *scratch)
{
    tile_job *job = step->job;
    const patch *from = step->from;
    const step_plan *plan = job->plan;
    const bool staggered = from->staggered;
    const box fresh = to ? patch_interior(to, plan) : job->tile;
    const box old = box_grown(fresh, AXES, !staggered, staggered);
    const int count = box_size(fresh, 0), ahead = is_planar() ? limiter_reach(limiter_of(plan)) : 0;

    double *finished = take_rows(&scratch, 1), *spare = take_rows(&scratch, 1);
    double *tables[2] = {scratch, scratch};
    for (int axis = 0; axis < table_count(); axis++)
        tables[axis] =
            take_patch(&scratch, box_size(from->cells, 1), limiter_reach(limiter_of(plan)));
    old_row rows[2];
    for (int n = 0; n < 2; n++) {
        rows[n].shares = take_rows(&scratch, share_rows());
        rows[n].kept = take_rows(&scratch, kept_rows());
        rows[n].predicted = take_rows(&scratch, keeps_predicted());
    }

    int tabulated = old.lo[1] - ahead;
    for (int j = old.lo[1]; j < old.hi[1]; j++) {
        for (; table_count() > 0 && tabulated <= j + ahead; tabulated++) {
            const ptrdiff_t at = (tabulated - from->cells.lo[1]) * row_size();
            if (has_primitives())
                tabulate_primitives(plan, from->data + at, tables[0] + at,
                                    box_size(from->cells, 0));
            else
                tabulate_fluxes(plan, from->data + at, tables[0] + at, tables[1] + at,
                                box_size(from->cells, 0));
        }
        old_row *upper = &rows[j & 1], *lower = is_planar() ? &rows[~j & 1] : upper;
        upper->u = cell_at(from, old.lo[0], j);
        for (int axis = 0; axis < 2; axis++)
            upper->flux[axis] = has_flux_tables() ? tables[axis] + (upper->u - from->data) : NULL;
        upper->primitives = has_primitives() ? tables[0] + (upper->u - from->data) : upper->u;
        if (to)
            prefetch_upcoming_row(job);
        else
            prefetch_new_row(job, j);
        rule->predict(plan, upper, count + 1);
        if (plan->guarded)
            guard_shares(plan, upper, count + 1);
        close_sides_in_x(step, old, j, upper);
        if (is_planar()) {
            if (j == old.lo[1])
                continue;
            close_sides_in_y(step, old, j, lower, upper);
            if (j - 1 == old.lo[1])
                book_old_row(job, staggered, lower, old.lo[0], j - 1);
        }
        book_old_row(job, staggered, upper, old.lo[0], j);

        new_row cells = {.lower = lower, .upper = upper, .out = finished, .count = count};
        correct_row(job, rule, &cells, to, is_planar() ? j - staggered : j, spare);
    }
}

static void staggered_pair(tile_job *job, const source_rule *rule)
{
    const int reach = limiter_reach(limiter_of(job->plan));
    double *scratch = job->scratch;
    patch corners = {
        .cells = box_grown(job->tile, AXES, reach, reach + 1), .staggered = true, .phase = 0.5};
    corners.data = take_patch(&scratch, box_size(corners.cells, 1), reach);
    fill_fields(job, &corners);
    const step_side second = {job, &corners, .renewed = take_rows(&scratch, 2 * AXES)};
    staggered_step(&(step_side){job, .from = &job->old}, rule, &corners, scratch);
    renew_side_slopes(&second);
    job->fill_ghosts(job, &corners);
    staggered_step(&second, rule, NULL, scratch);
}

#endif
