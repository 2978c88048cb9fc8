/* Moving the rows of a law with families between the state and a tile's scratch.
 *
 * The lines of a stage start one cell before the tile, and those of the old state MAX_REACH cells
 * before that. All are filled to a multiple of LANES with physical states, since the vector
 * functions of libm are slow at any others. */
#ifndef KERNELS_FAMILY_ROWS_H
#define KERNELS_FAMILY_ROWS_H

#include "kernels/family/passes.h"
#include "kernels/limiter.h"

INLINE int stage_width(const tile_job *job)
{
    return box_size(job->tile, 0) + 2;
}

INLINE ptrdiff_t cells_in_plane(const step_plan *plan)
{
    return (ptrdiff_t)plan->cells[0] * plan->cells[1];
}

INLINE bool is_periodic(const step_plan *plan, int axis)
{
    return plan->sides[axis][0] == BOUNDARY_PERIODIC;
}

INLINE bool is_inside(const step_plan *plan, int axis, int index)
{
    return is_periodic(plan, axis) || (index >= 0 && index < plan->cells[axis]);
}

/* The cell of the grid that an index stands for, or is nearest to. */
INLINE int nearest_cell(const step_plan *plan, int axis, int index)
{
    const int length = plan->cells[axis];
    if (is_periodic(plan, axis))
        return wrap_index(index, length);
    return index < 0 ? 0 : index < length ? index : length - 1;
}

/* A plane's value `layer` cells past a side, whose last cell is at `cell`. Ghosts only shape the
 * slopes inside; the flux through a side is found from the side itself. */
static double member_ghost(const tile_job *job, int axis, int side, int layer, int plane,
                           ptrdiff_t cell)
{
    const step_plan *plan = job->plan;
    const member_plan *members = plan->members;
    const boundary_kind kind = plan->sides[axis][side];
    const int length = plan->cells[axis];
    const ptrdiff_t inward = (side ? -1 : 1) * (ptrdiff_t)(axis ? plan->cells[0] : 1);
    if (kind == BOUNDARY_WALL)
        return members->signs[axis][plane] *
               job->state[members->images[axis][plane] * cells_in_plane(plan) + cell +
                          ((layer < length ? layer : length) - 1) * inward];
    const double *q = job->state + plane * cells_in_plane(plan) + cell;
    const bool leaves = (side ? 1 : -1) * members->speeds[axis][plane] > 0;
    if (kind == BOUNDARY_TRANSMISSIVE || (kind == BOUNDARY_OUTFLOW && !leaves))
        return q[0];
    const double slope = one_sided_slope(q, inward, length);
    /* A density that leaves must not reach the side with a negative value. */
    return q[0] - layer * (leaves && q[0] >= 0 ? lesser(slope, q[0]) : slope);
}

/* Copies at least LANES values as whole vectors, of which the last may overlap. */
INLINE void copy_line(double *to, const double *from, int count)
{
    for (int i = 0; i + LANES < count; i += LANES)
        memcpy(to + i, from + i, LANES * sizeof *to);
    if (count >= LANES)
        memcpy(to + count - LANES, from + count - LANES, LANES * sizeof *to);
    for (int i = 0; count < LANES && i < count; i++)
        to[i] = from[i];
}

static void fill_member_ghosts(const tile_job *job, int j, double *row)
{
    const step_plan *plan = job->plan;
    const int left = job->tile.lo[0] - 1 - MAX_REACH, nx = plan->cells[0];
    const int end = left + stage_width(job) + 2 * MAX_REACH, variables = plan->members->variables;
    const ptrdiff_t first = (ptrdiff_t)nearest_cell(plan, 1, j) * nx;
    const bool is_ghost_row = !is_inside(plan, 1, j);
    const int row_layer = j < 0 ? -j : j + 1 - plan->cells[1];
    for (int i = left; i < end; i++) {
        const int layer = is_ghost_row ? row_layer : i < 0 ? -i : i + 1 - nx;
        if (is_inside(plan, 0, i) != is_ghost_row || layer > MAX_REACH)
            continue;
        for (int plane = 0; plane < variables; plane++)
            row[member_line(plane) + i - left] =
                member_ghost(job, is_ghost_row, (is_ghost_row ? j : i) > 0, layer, plane,
                             first + nearest_cell(plan, 0, i));
    }
}

/* Reads row j of the old state, with its fields and its ghosts. */
KERNEL void gather_members(const tile_job *job, int j, double *row)
{
    const step_plan *plan = job->plan;
    const int left = job->tile.lo[0] - 1 - MAX_REACH, nx = plan->cells[0];
    const int width = ((stage_width(job) + LANES - 1) & -LANES) + 2 * MAX_REACH;
    const int from = left < 0 ? -left : 0, to = left + width < nx ? width : nx - left;
    const double *cells = job->state + (ptrdiff_t)nearest_cell(plan, 1, j) * nx;
    int beyond[RFV_LINE_LENGTH];
    for (int i = 0; i < width; i++)
        beyond[i] = i < from || i >= to ? nearest_cell(plan, 0, left + i) : 0;
    for (int plane = 0; plane < plan->members->stored; plane++, cells += cells_in_plane(plan)) {
        double *line = row + member_line(plane);
        copy_line(line + from, cells + left + from, to - from);
        for (int i = 0; i < from; i++)
            line[i] = cells[beyond[i]];
        for (int i = to; i < width; i++)
            line[i] = cells[beyond[i]];
    }
    if (!is_inside(plan, 1, j) || !is_inside(plan, 0, left) || !is_inside(plan, 0, left + width))
        fill_member_ghosts(job, j, row);
}

/* Loads the plain variables of cell i of a row, plus `share` times their slopes. */
INLINE void load_plain(const member_plan *members, const double *row, const double *slopes,
                       double share, ptrdiff_t i, double *u)
{
    FOR_VARIABLES (k) {
        const ptrdiff_t at = member_line(members->lines[0][k]) + i;
        u[k] = row[at] + share * slopes[at];
    }
}

/* Writes a finished row to row j of the new state, and raises the peak rates. */
KERNEL void store_members(tile_job *job, const member_cells *cells, double *row, int j)
{
    const step_plan *plan = job->plan;
    const member_plan members = *plan->members;
    const int count = box_size(job->tile, 0), width = cells->count;
    double *next = job->next + (ptrdiff_t)j * plan->cells[0] + job->tile.lo[0];
    const double *health = cells->view.cell_lines + member_line(RFV_HEALTH_LINE);
    double poison[RFV_LINE_LENGTH] = {0}; /* turns NaN with the first value that is not finite */
    for (int plane = 0; plane < members.variables; plane++, next += cells_in_plane(plan)) {
        const double *line = row + member_line(plane);
        FOR_LANES (i, width)
            poison[i] += line[i] - line[i];
        copy_line(next, line + 1, count);
    }
    if (has_pass(RFV_HEALTH))
        tabulate_health(cells, row);
    for (int i = 1; i <= count; i++) {
        cell_vector u;
        load_plain(&members, row, row, 0, i, u);
        double rate = cell_rate(plan->law->parameters, plan->inverse_spacing, u);
        FOR_AXES (axis)
            rate = greater(rate, members.fastest[axis] * plan->inverse_spacing[axis]);
        const bool is_sound = (has_pass(RFV_HEALTH) ? health[i] : 1) > poison[i];
        job->peak_rate[i - 1] = greater(job->peak_rate[i - 1], is_sound ? rate : INFINITY);
    }
}

#endif
