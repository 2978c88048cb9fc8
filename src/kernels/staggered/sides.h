/* What a staggered step does at the sides of the grid: walls, and the ledger. */
#ifndef KERNELS_STAGGERED_SIDES_H
#define KERNELS_STAGGERED_SIDES_H

#include "kernels/staggered/predictor.h"

/* Sets the shares at `to` to the mirror image of those at `from`. A cell that straddles the wall
 * is its own image, and keeps only the part of its normal share that agrees with that.
 *
 * Mirrored ghost states alone would let mass through: a source need not be symmetric (Murthy's
 * is not), so the image of a predicted state is not the prediction from the image. */
static void mirror_shares(int normal, const double *from, double *to)
{
    if (!LAW.reflect)
        return;
    cell_vector shares[2], image[2] = {{0}}, gain = {0};
    load_shares(from, shares);
    load_shares(from, image);
    FOR_AXES (axis) {
        LAW.reflect(normal, image[axis]);
        FOR_VARIABLES (k) {
            if (from != to)
                shares[axis][k] = axis == normal ? -image[axis][k] : image[axis][k];
            else if (axis == normal)
                shares[axis][k] = (shares[axis][k] - image[axis][k]) / 2;
        }
    }
    store_shares(to, shares);
    if (!has_source() || from == to)
        return;
    load_cell(from + gain_offset(), gain);
    LAW.reflect(normal, gain);
    store_cell(to + gain_offset(), gain);
}

/* Whether `old`, the cells that a step reads, ends at a wall on this side. Its last cell there is
 * then a ghost or, on the staggered grid, straddles the wall. */
INLINE bool ends_at_wall(const step_plan *plan, box old, bool staggered, int axis, int side)
{
    return plan->sides[axis][side] == BOUNDARY_WALL &&
           (side == 0 ? old.lo[axis] == (staggered ? 0 : -1)
                      : old.hi[axis] == plan->cells[axis] + 1);
}

static void close_walls_in_x(const step_plan *plan, box old, bool staggered, double *shares)
{
    double *last = shares + box_size(old, 0) - 1;
    if (ends_at_wall(plan, old, staggered, 0, 0))
        mirror_shares(0, shares + !staggered, shares);
    if (ends_at_wall(plan, old, staggered, 0, 1))
        mirror_shares(0, last - !staggered, last);
}

/* Applies the walls in y to the shares of old rows j - 1 and j. */
static void close_walls_in_y(const step_plan *plan, box old, bool staggered, int j, double *lower,
                             double *upper)
{
    if (j - 1 == old.lo[1] && ends_at_wall(plan, old, staggered, 1, 0))
        for (int i = 0; i < box_size(old, 0); i++)
            mirror_shares(1, (staggered ? lower : upper) + i, lower + i);
    if (j + 1 == old.hi[1] && ends_at_wall(plan, old, staggered, 1, 1))
        for (int i = 0; i < box_size(old, 0); i++)
            mirror_shares(1, (staggered ? upper : lower) + i, upper + i);
}

/* The part of a cell that lies inside the domain, along one axis. */
INLINE double part_inside(const step_plan *plan, bool staggered, int axis, int index)
{
    const int cells = plan->cells[axis];
    if (plan->sides[axis][0] == BOUNDARY_PERIODIC)
        return 1;
    if (staggered && (index == 0 || index == cells))
        return 0.5;
    return index >= 0 && index < cells;
}

/* How much of an old cell counts towards the domain's total, along one axis. */
typedef struct {
    double before; /* before the step */
    double after;  /* after it: the mean over the two new cells that it feeds */
    double tilt;   /* the upper new cell's part less the lower one's */
} ledger_weights;

INLINE ledger_weights weigh_old_cell(const step_plan *plan, bool staggered, int axis, int index)
{
    const double lower = part_inside(plan, !staggered, axis, index - staggered);
    const double upper = part_inside(plan, !staggered, axis, index - staggered + 1);
    return (ledger_weights){.before = part_inside(plan, staggered, axis, index),
                            .after = (lower + upper) / 2,
                            .tilt = upper - lower};
}

/* The old cells whose inflow this tile books: its own, and those past a side that it touches. */
INLINE box booked_cells(const tile_job *job, bool staggered)
{
    box cells = job->tile;
    FOR_AXES (axis) {
        if (job->plan->sides[axis][0] == BOUNDARY_PERIODIC)
            continue;
        cells.lo[axis] -= cells.lo[axis] == 0 && !staggered;
        cells.hi[axis] += cells.hi[axis] == job->plan->cells[axis];
    }
    return cells;
}

/* Books what the old cells of row j gain from Q and carry across the sides. The row starts at
 * column `first`. */
static void book_old_row(tile_job *job, bool staggered, const old_row *cells, int first, int j)
{
    const step_plan *plan = job->plan;
    const box booked = booked_cells(job, staggered);
    if (j < booked.lo[1] || j >= booked.hi[1])
        return;
    const ledger_weights y = weigh_old_cell(plan, staggered, 1, j);
    const double *gains = cells->shares + gain_offset() - first;
    if (y.before > 0)
        book_source(job, y.before, gains + job->tile.lo[0], box_size(job->tile, 0));
    const bool inner_row = y.tilt == 0 && y.before == y.after;
    if (inner_row && plan->sides[0][0] == BOUNDARY_PERIODIC)
        return;
    const int last_inner = plan->cells[0] - 2;
    for (int i = booked.lo[0]; i < booked.hi[0]; i++) {
        if (inner_row && i >= 1 && i <= last_inner) {
            i = last_inner;
            continue;
        }
        const ledger_weights x = weigh_old_cell(plan, staggered, 0, i);
        const bool is_in_tile = i >= job->tile.lo[0] && i < job->tile.hi[0];
        cell_vector u, shares[2];
        load_cell(cells->u + (i - first), u);
        load_shares(cells->shares + (i - first), shares);
        FOR_VARIABLES (k) {
            const double gain = has_source() ? gains[line_offset(k) + i] : 0;
            job->booked[BOOKED_SOURCE][k] += (x.before - is_in_tile) * y.before * gain;
            job->booked[BOOKED_INFLOW][k] +=
                (x.after * y.after - x.before * y.before) * (u[k] + gain) +
                x.tilt * y.after * shares[0][k] + x.after * y.tilt * shares[1][k];
        }
    }
}

#endif
