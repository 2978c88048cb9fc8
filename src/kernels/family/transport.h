/* The slopes and fluxes of a law with families. Each member is upwinded at its own speed. Plain
 * variables that have a flux take Rusanov's. Face i of a line follows its cell i. */
#ifndef KERNELS_FAMILY_TRANSPORT_H
#define KERNELS_FAMILY_TRANSPORT_H

#include "kernels/family/rows.h"
#include "kernels/upwind/faces.h"

enum { STENCIL_ROWS = 2 * MAX_REACH + 1 };

/* The guard flattens a cell whose slopes, summed over the members, pass this share of its values.
 * Below it, the edges hold nearly the cell's own distribution. */
static const double steep_share = 0.25;

/* A row's states, and their slopes along one axis. */
typedef struct {
    const double *cells, *slopes;
} sloping_row;

/* `old` are the rows around this one, each from the stage's first cell on. */
INLINE double member_slope(limiter_kind limiter, const double *const *old, int axis, ptrdiff_t at)
{
    double q[STENCIL_ROWS];
    FOR_UNROLLED (n, STENCIL_ROWS)
        q[n] = axis ? old[n][at] : old[MAX_REACH][at + n - MAX_REACH];
    return limited_slope(limiter, q + MAX_REACH, 1);
}

/* Sets each cell's factor on its slopes to 0 or 1. */
static void find_steep_cells(const step_plan *plan, const double *const *old, double *factors,
                             int count)
{
    double excess[RFV_LINE_LENGTH] = {0};
    for (int plane = 0; plane < plan->members->variables; plane++)
        for (int i = 0; i < count; i++) {
            const ptrdiff_t at = member_line(plane) + i;
            excess[i] -= steep_share * fabs(old[MAX_REACH][at]);
            FOR_AXES (axis)
                excess[i] += fabs(member_slope(LIMITER_NONE, old, axis, at));
        }
    for (int i = 0; i < count; i++)
        factors[i] = excess[i] > 0 ? 0 : 1;
}

/* Writes, for each plain variable with a flux, F(upper edge) - F(lower edge) of each cell. */
INLINE void plain_flux_differences(const step_plan *plan, int axis, sloping_row row, double *out,
                                   int count)
{
    for (int i = 0; i < count; i++) {
        cell_vector lower, upper, f_lower, f_upper;
        load_plain(plan->members, row.cells, row.slopes, -0.5, i, lower);
        load_plain(plan->members, row.cells, row.slopes, 0.5, i, upper);
        LAW.flux(plan->law->parameters, axis, lower, f_lower);
        LAW.flux(plan->law->parameters, axis, upper, f_upper);
        FOR_VARIABLES (k)
            if (is_among(plan->members->carried[axis], k))
                out[member_line(plan->members->lines[0][k]) + i] = f_upper[k] - f_lower[k];
    }
}

/* Sets one face of a row of fluxes, for the plain variables that have a flux. */
INLINE void plain_fluxes_along(int axis, const step_plan *plan, const double *below,
                               const double *above, double *fluxes)
{
    cell_vector f;
    rusanov_flux(plan->law->parameters, axis, below, above, f);
    FOR_VARIABLES (k)
        if (is_among(plan->members->carried[axis], k))
            fluxes[member_line(plan->members->lines[0][k])] = f[k];
}

/* The fluxes between cell i of `below` and cell i of `above`. */
KERNEL void member_fluxes(const step_plan *plan, int axis, sloping_row below, sloping_row above,
                          double *fluxes, int count)
{
    const member_plan members = *plan->members;
    for (int plane = 0; plane < members.variables; plane++) {
        const double speed = members.speeds[axis][plane], share = speed > 0 ? 0.5 : -0.5;
        const sloping_row upwind = speed > 0 ? below : above;
        const ptrdiff_t line = member_line(plane);
        FOR_LANES (i, count)
            fluxes[line + i] = speed * (upwind.cells[line + i] + share * upwind.slopes[line + i]);
    }
    for (int i = 0; members.carried[axis] && i < count; i++) {
        cell_vector lower, upper;
        load_plain(&members, below.cells, below.slopes, 0.5, i, lower);
        load_plain(&members, above.cells, above.slopes, -0.5, i, upper);
        WITH_AXIS(axis, plain_fluxes_along, plan, lower, upper, fluxes + i);
    }
}

/* Adds `factor` times an amount of each plane to the invariants' accounts. */
static void book_members(tile_job *job, booking kind, double factor, const double *by_plane)
{
    const member_plan *members = job->plan->members;
    for (int n = 0; n < members->invariants; n++) {
        const double *weights = members->weights + (ptrdiff_t)n * members->variables;
        double sum = 0;
        for (int plane = 0; plane < members->variables; plane++)
            sum += weights[plane] * by_plane[plane];
        job->booked[kind][n] += factor * sum;
    }
}

/* Finds the fluxes through a face of a side, and books them. `inside` and `fluxes` start at that
 * face. `room` has 2 variables + 3 + side_room doubles. */
static void member_side_fluxes(tile_job *job, int axis, int side, int along, sloping_row inside,
                               double *fluxes, double *room)
{
    const step_plan *plan = job->plan;
    const member_plan *members = plan->members;
    const boundary_kind kind = plan->sides[axis][side];
    const double outward = side ? 1 : -1;
    double *outside = room, *edge = room + members->variables;
    for (int plane = 0; plane < members->variables; plane++)
        edge[plane] =
            inside.cells[member_line(plane)] + outward / 2 * inside.slopes[member_line(plane)];
    if (kind == BOUNDARY_FIXED || kind == BOUNDARY_IMPOSED)
        job->outside_state(job, axis, side, along, edge, outside);
    for (int plane = 0; plane < members->variables; plane++) {
        if (kind == BOUNDARY_WALL)
            outside[plane] = members->signs[axis][plane] * edge[members->images[axis][plane]];
        else if (kind == BOUNDARY_TRANSMISSIVE || kind == BOUNDARY_OUTFLOW)
            outside[plane] = inside.cells[member_line(plane)];
        const double speed = members->speeds[axis][plane];
        fluxes[member_line(plane)] = speed * (outward * speed >= 0 ? edge : outside)[plane];
    }
    if (members->carried[axis]) {
        cell_vector states[2];
        FOR_VARIABLES (k) {
            states[!side][k] = edge[members->lines[0][k]];
            states[side][k] = outside[members->lines[0][k]];
        }
        plain_fluxes_along(axis, plan, states[0], states[1], fluxes);
    }
    for (int plane = 0; plane < members->variables; plane++)
        outside[plane] = fluxes[member_line(plane)];
    book_members(job, BOOKED_INFLOW, -outward * plan->dt * plan->inverse_spacing[axis], outside);
}

#endif
