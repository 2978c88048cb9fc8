/* An imposed side acts on a staggered step through its flux Fb alone. At a lower side, let U and X
 * be the first cell's state and share, and s its one-sided slope. After the first step, the half
 * cell between the side and that cell's centre has the mean
 *
 *     W = U - 2 X + 2 (dt/dx) Fb.
 *
 * The staggered cell on the side holds the value there, W - s/4, and the ghost's share is chosen to
 * give that. Between the steps s is renewed, from the next staggered cells Z1 and Z2:
 *
 *     s = minmod(4 (Z1 - W)/3, 2 (Z2 - Z1)).
 *
 * In the second step the share of the cell on the side is (dt/dx) Fb + s/8, which turns its value
 * back into W. So a pair of steps lets in exactly its two fluxes. */
#ifndef KERNELS_STAGGERED_IMPOSED_SHARES_H
#define KERNELS_STAGGERED_IMPOSED_SHARES_H

#include "kernels/staggered/predictor.h"

/* One of the grid's sides, as a step from the patch `from` meets it. */
typedef struct {
    tile_job *job;
    const patch *from;
    double *renewed; /* a row for each side, with the renewed slopes along the axis */
    int axis, side;
} step_side;

INLINE double *cell_on_side(const step_side *s, const patch *stage, int along)
{
    const int across = s->side * s->job->plan->cells[s->axis];
    return cell_at(stage, s->axis ? along : across, s->axis ? across : along);
}

INLINE double *renewed_slope(const step_side *s, int along)
{
    return s->renewed + (2 * s->axis + s->side) * row_size() +
           (along - s->from->cells.lo[1 - s->axis]);
}

/* The rise of variable k along the axis, between the old state's ghost and its cell. */
static double old_rise(const step_side *s, int along, int k)
{
    const double *above = cell_on_side(s, &s->job->old, along) + line_offset(k);
    return above[0] - above[-axis_stride(s->axis)];
}

/* Past a second imposed side, a ghost stands for the corner's own cell. */
static int own_place(const step_side *s, int along)
{
    const boundary_kind *ends = s->job->plan->sides[1 - s->axis];
    const int count = s->job->plan->cells[1 - s->axis];
    return along < 0 && ends[0] == BOUNDARY_IMPOSED        ? 0
           : along >= count && ends[1] == BOUNDARY_IMPOSED ? count - 1
                                                           : along;
}

/* The old s, along the axis. */
static double old_slope(const step_side *s, int along, int k)
{
    return old_rise(s, own_place(s, along), k);
}

/* How far the renewed slope moves the value of a staggered cell on the side. */
static double renewal(const step_side *s, int along, int k)
{
    const double old = (old_slope(s, along, k) + old_slope(s, along - is_planar(), k)) / 2;
    return (s->side ? -1 : 1) * (old - renewed_slope(s, along)[line_offset(k)]) / 4;
}

/* A slope that would make the value unphysical becomes 0. */
static void find_renewed_slope(const step_side *s, int along)
{
    const step_plan *plan = s->job->plan;
    const double *cell = cell_on_side(s, s->from, along), sign = s->side ? -1 : 1;
    const ptrdiff_t inward = (s->side ? -1 : 1) * axis_stride(s->axis);
    double *slope = renewed_slope(s, along);
    cell_vector u, limited = {0};
    load_point(cell, u);
    store_cell(slope, limited);
    for (int k = 0; k < VARIABLES && plan->cells[s->axis] > 1; k++) {
        const double *q = cell + line_offset(k), mean = q[0] + renewal(s, along, k);
        limited[k] = sign * minmod(4 * (q[inward] - mean) / 3, 2 * (q[2 * inward] - q[inward]));
        u[k] = mean - sign * limited[k] / 4;
    }
    if (isfinite(cell_rate(plan->law->parameters, plan->inverse_spacing, u)))
        store_cell(slope, limited);
}

/* Cell i of a row of old cells. */
INLINE old_row old_cell(const old_row *row, int i)
{
    return (old_row){.shares = row->shares + i, .kept = row->kept + i};
}

/* Sets the shares of the outermost old cell, at the place `along` on a side. In the first step that
 * is a ghost, and it takes all else from the cell `inner`. */
static void impose_shares(const step_side *s, int along, old_row inner, old_row outer)
{
    const int axis = s->axis;
    const double ratio = s->job->plan->dt * s->job->plan->inverse_spacing[axis];
    const bool staggered = s->from->staggered;
    cell_vector f, shares[2];
    s->job->imposed_flux(s->job,
                         &(side_request){s->from, EDGE_AFTER_HALF_STEP, axis, s->side,
                                         staggered ? along : own_place(s, along), NULL},
                         f);
    for (int line = 0; !staggered && line < kept_rows() * COLUMNS; line++)
        outer.kept[line_offset(line)] = inner.kept[line_offset(line)];
    for (int line = 0; !staggered && line < share_rows() * COLUMNS; line++)
        outer.shares[line_offset(line)] = inner.shares[line_offset(line)];
    load_shares(outer.shares, shares);
    for (int k = 0; k < VARIABLES; k++)
        shares[axis][k] = staggered ? ratio * f[k] + renewed_slope(s, along)[line_offset(k)] / 8
                                    : 2 * ratio * f[k] - shares[axis][k] +
                                          (old_rise(s, along, k) / 2 - old_slope(s, along, k) / 4);
    store_shares(outer.shares, shares);
}

#endif
