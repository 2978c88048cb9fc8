/* What a staggered step does at the sides of the grid: walls, imposed sides, and the ledger. */
#ifndef KERNELS_STAGGERED_SIDES_H
#define KERNELS_STAGGERED_SIDES_H

#include "kernels/staggered/imposed_shares.h"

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

INLINE step_side side_of(step_side any, int axis, int side)
{
    any.axis = axis;
    any.side = side;
    return any;
}

/* Whether `old`, the cells that a step reads, ends on this side at a wall or an imposed side. Its
 * last cell there is then a ghost or, on the staggered grid, straddles the side. */
INLINE bool ends_closed(const step_side *step, box old, int axis, int side)
{
    const step_plan *plan = step->job->plan;
    const boundary_kind kind = plan->sides[axis][side];
    return (kind == BOUNDARY_WALL || kind == BOUNDARY_IMPOSED) &&
           (side == 0 ? old.lo[axis] == (step->from->staggered ? 0 : -1)
                      : old.hi[axis] == plan->cells[axis] + 1);
}

static void close_side(step_side s, int along, old_row inner, old_row outer)
{
    if (s.job->plan->sides[s.axis][s.side] == BOUNDARY_IMPOSED)
        impose_shares(&s, along, inner, outer);
    else
        mirror_shares(s.axis, s.from->staggered ? outer.shares : inner.shares, outer.shares);
}

static void close_sides_in_x(const step_side *step, box old, int j, const old_row *row)
{
    const int last = box_size(old, 0) - 1;
    if (ends_closed(step, old, 0, 0))
        close_side(side_of(*step, 0, 0), j, old_cell(row, 1), old_cell(row, 0));
    if (ends_closed(step, old, 0, 1))
        close_side(side_of(*step, 0, 1), j, old_cell(row, last - 1), old_cell(row, last));
}

/* Applies the sides in y to old rows j - 1 and j. */
static void close_sides_in_y(const step_side *step, box old, int j, const old_row *lower,
                             const old_row *upper)
{
    if (j - 1 == old.lo[1] && ends_closed(step, old, 1, 0))
        for (int i = 0; i < box_size(old, 0); i++)
            close_side(side_of(*step, 1, 0), old.lo[0] + i, old_cell(upper, i), old_cell(lower, i));
    if (j + 1 == old.hi[1] && ends_closed(step, old, 1, 1))
        for (int i = 0; i < box_size(old, 0); i++)
            close_side(side_of(*step, 1, 1), old.lo[0] + i, old_cell(lower, i), old_cell(upper, i));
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

static void move_side_cell(const step_side *s, int along)
{
    const box booked = booked_cells(s->job, true);
    const int other = 1 - s->axis, across = s->side * s->job->plan->cells[s->axis];
    const bool is_booked = along >= booked.lo[other] && along < booked.hi[other] &&
                           across >= booked.lo[s->axis] && across < booked.hi[s->axis];
    const double weight = is_booked ? part_inside(s->job->plan, true, other, along) / 2 : 0;
    for (int k = 0; k < VARIABLES; k++) {
        const double change = renewal(s, along, k);
        cell_on_side(s, s->from, along)[line_offset(k)] += change;
        s->job->booked[BOOKED_INFLOW][k] += weight * change;
    }
}

/* Renews the slopes of the staggered cells on imposed sides. All are found before any cell moves,
 * so that a corner prefers neither axis. */
static void renew_side_slopes(const step_side *step)
{
    const box inside = patch_interior(step->from, step->job->plan);
    for (int round = 0; round < 2; round++)
        for (int n = 0; n < 2 * AXES; n++) {
            const step_side s = side_of(*step, n / 2, n % 2);
            if (s.job->plan->sides[s.axis][s.side] != BOUNDARY_IMPOSED ||
                !ends_closed(step, inside, s.axis, s.side))
                continue;
            for (int along = inside.lo[1 - s.axis]; along < inside.hi[1 - s.axis]; along++)
                (round ? move_side_cell : find_renewed_slope)(&s, along);
        }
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
