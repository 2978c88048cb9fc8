/* The end of every step: finished rows go to the new state, and are measured on the way for the
 * next time step. */
#ifndef KERNELS_STORE_ROW_H
#define KERNELS_STORE_ROW_H

#include "kernels/cell.h"

/* Infinite if the law leaves one of its tables at this point, and otherwise 0. */
INLINE double stray_rate(const double *p, const double *u)
{
    double stray[2] = {0};
    if (TYPED_LAW.strays)
        TYPED_LAW.strays(p, u, stray);
    return stray[0] > 0 ? INFINITY : 0;
}

/* Copies cells to planes that lie `stride` apart, and raises `peak` to their rates. It runs on to a
 * multiple of LANES. */
KERNEL void store_lanes(const step_plan *given, const double *row, const double *places,
                        double elapsed, double *planes, ptrdiff_t stride, double *peak, int count)
{
    const step_plan plan = *given;
    physics law;
    take_physics(&plan, &law);
    FOR_LANES (i, count) {
        cell_vector u;
        load_cell_at(row + i, places + i, elapsed, u);
        peak[i] = greater(peak[i], cell_rate(law.parameters, plan.inverse_spacing, u));
        if (TYPED_LAW.strays)
            peak[i] = greater(peak[i], stray_rate(law.parameters, u));
        FOR_VARIABLES (k)
            planes[k * stride + i] = u[k];
    }
}

/* Stores `row`, the tile's cells of row j, whose time is `elapsed` after the old state's. The last
 * few cells go through the vector loop too, which is faster and gives them the same bits. */
static void store_row(tile_job *job, const double *row, int j, double elapsed)
{
    const step_plan *plan = job->plan;
    const double *places = cell_at(&job->old, job->tile.lo[0], j);
    const int rest = box_size(job->tile, 0) % LANES, whole = box_size(job->tile, 0) - rest;
    const ptrdiff_t plane = (ptrdiff_t)plan->cells[0] * plan->cells[1];
    double *next = job->next + (ptrdiff_t)j * plan->cells[0] + job->tile.lo[0];
    store_lanes(plan, row, places, elapsed, next, plane, job->peak_rate, whole);
    if (rest == 0)
        return;
    double last[VARIABLES * LANES], rates[LANES] = {0};
    store_lanes(plan, row + whole, places + whole, elapsed, last, LANES, rates, rest);
    for (int i = 0; i < rest; i++) {
        job->peak_rate[whole + i] = greater(job->peak_rate[whole + i], rates[i]);
        FOR_VARIABLES (k)
            next[k * plane + whole + i] = last[k * LANES + i];
    }
}

INLINE bool is_cell_trusted(const step_plan *plan, const double *cell, const double *place,
                            double delay)
{
    cell_vector u;
    load_cell_at(cell, place, delay, u);
    return is_trusted(plan, u);
}

/* Replaces each cell of `row` that the guard rejects by that of `mended`. The row `places` has
 * their fields and coordinates, at `delay` before their time. */
static void mend_row(const step_plan *plan, double *row, const double *mended, const double *places,
                     double delay, int count)
{
    for (int i = 0; i < count; i++) {
        if (is_cell_trusted(plan, row + i, places + i, delay))
            continue;
        cell_vector u;
        load_cell(mended + i, u);
        store_cell(row + i, u);
    }
}

/* Memory is idle while the stages work in cache, and then gathering and storing have to wait for
 * it. Calling these two once a row overlaps the memory traffic with the arithmetic. */
INLINE void prefetch_upcoming_row(tile_job *job)
{
    if (job->upcoming_rows == 0)
        return;
    const ptrdiff_t plane = (ptrdiff_t)job->plan->cells[0] * job->plan->cells[1];
    for (int i = 0; i < job->upcoming_width; i += LANES)
        FOR_VARIABLES (k)
            __builtin_prefetch(job->upcoming + k * plane + i, 0, 2);
    if (--job->upcoming_rows > 0)
        job->upcoming += job->plan->cells[0];
}

INLINE void prefetch_new_row(const tile_job *job, int j)
{
    const step_plan *plan = job->plan;
    if (!plan->prefetches || j >= job->tile.hi[1])
        return;
    const ptrdiff_t plane = (ptrdiff_t)plan->cells[0] * plan->cells[1];
    const double *row = job->next + (ptrdiff_t)j * plan->cells[0];
    for (int i = job->tile.lo[0]; i < job->tile.hi[0]; i += LANES)
        FOR_VARIABLES (k)
            __builtin_prefetch(row + k * plane + i, 1, 2);
}

static void survey_tile(tile_job *job)
{
    for (int j = job->tile.lo[1]; j < job->tile.hi[1]; j++)
        store_row(job, cell_at(&job->old, job->tile.lo[0], j), j, 0);
}

#endif
