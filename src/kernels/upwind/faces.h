/* What the unstaggered schemes share: Rusanov's flux, and the bookkeeping of face fluxes. Face i
 * of an axis is the lower face of cell i. */
#ifndef KERNELS_UPWIND_FACES_H
#define KERNELS_UPWIND_FACES_H

#include "kernels/cell.h"

INLINE void rusanov_flux(const double *p, int axis, const double *below, const double *above,
                         double *f)
{
    cell_vector f_below, f_above;
    LAW.flux(p, axis, below, f_below);
    LAW.flux(p, axis, above, f_above);
    const double speed = greater(LAW.speed(p, axis, below), LAW.speed(p, axis, above));
    FOR_VARIABLES (k)
        f[k] = ((f_below[k] + f_above[k]) - speed * (above[k] - below[k])) / 2;
}

/* Gives both states at the lower face of `cell` its coordinates. */
INLINE void place_face(const physics *law, int axis, const double *cell, double *below,
                       double *above)
{
    load_columns(cell, STORED, above);
    shift_coordinate(axis, -law->spacing[axis] / 2, above);
    FOR_RANGE (k, STORED, COLUMNS)
        below[k] = above[k];
}

/* Marks the flux f for mend_faces, if it rests on a state that is not physical. */
INLINE void reject_unphysical(const physics *law, const double *u, double *f)
{
    double q[MAX_POSITIVES], least = 1;
    if (!LAW.positives)
        return;
    LAW.positives(law->parameters, u, q);
    FOR_UNROLLED (n, SHAPE.positives)
        least = n == 0 ? q[0] : lesser(least, q[n]);
    f[0] = least > 0 ? f[0] : NAN;
}

/* Gives the first-order flux to each lower face of `cells` whose own is marked or lost. That costs
 * far less than a guarded step, and works with a fixed step too. */
KERNEL void mend_faces(const step_plan *plan, int axis, const double *cells, double *fluxes,
                       int count)
{
    long long any = 0;
    for (int i = 0; i < count; i++)
        any |= isnan(fluxes[i]);
    if (!any)
        return;
    physics law;
    take_physics(plan, &law);
    for (int i = 0; i < count; i++) {
        cell_vector below, above, f;
        if (!isnan(fluxes[i]))
            continue;
        load_point(cells + i - axis_stride(axis), below);
        load_point(cells + i, above);
        place_face(&law, axis, cells + i, below, above);
        rusanov_flux(law.parameters, axis, below, above, f);
        store_cell(fluxes + i, f);
    }
}

KERNEL void tabulate_source(const step_plan *plan, const double *cells, double *out, int count)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        cell_vector u, q;
        load_point(cells + i, u);
        explicit_source(law.parameters, u, q);
        store_cell(out + i, q);
    }
}

/* The fluxes around a row of cells, and Q in them, each from the same column on. */
typedef struct {
    const double *along_x; /* one more than there are cells */
    const double *below, *above;
    const double *source;
} face_fluxes;

/* A time over each axis's spacing, and then the time itself. */
INLINE void time_ratios(const step_plan *plan, double time, double *ratio)
{
    FOR_AXES (axis)
        ratio[axis] = time * plan->inverse_spacing[axis];
    ratio[TIME_AXIS] = time;
}

/* What cell i loses in the time of time_ratios. */
INLINE void net_outflow(const face_fluxes *faces, const double *ratio, ptrdiff_t i, double *net)
{
    FOR_VARIABLES (k) {
        const ptrdiff_t at = line_offset(k) + i;
        net[k] = ratio[0] * (faces->along_x[at + 1] - faces->along_x[at]);
        if (is_planar())
            net[k] += ratio[1] * (faces->above[at] - faces->below[at]);
        if (has_source())
            net[k] -= ratio[TIME_AXIS] * faces->source[at];
    }
}

INLINE void book_faces(tile_job *job, double factor, const double *fluxes, int count)
{
    for (int i = 0; i < count; i++)
        FOR_VARIABLES (k)
            job->booked[BOOKED_INFLOW][k] += factor * fluxes[line_offset(k) + i];
}

/* Books Q in the tile's row j, and its fluxes that cross a side of the grid, acting for `time`. */
static void book_row(tile_job *job, const face_fluxes *faces, int j, double time)
{
    const step_plan *plan = job->plan;
    const int count = box_size(job->tile, 0);
    const double along_x = time * plan->inverse_spacing[0],
                 along_y = time * plan->inverse_spacing[1];
    book_source(job, time, faces->source, count);
    if (plan->sides[0][0] != BOUNDARY_PERIODIC) {
        if (job->tile.lo[0] == 0)
            book_faces(job, along_x, faces->along_x, 1);
        if (job->tile.hi[0] == plan->cells[0])
            book_faces(job, -along_x, faces->along_x + count, 1);
    }
    if (is_planar() && plan->sides[1][0] != BOUNDARY_PERIODIC) {
        if (j == 0)
            book_faces(job, along_y, faces->below, count);
        if (j == plan->cells[1] - 1)
            book_faces(job, -along_y, faces->above, count);
    }
}

#endif
