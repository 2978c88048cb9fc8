/* Cells whose depth, or density, is 0 or nearly so. For a law without `dry`, nothing here acts. */
#ifndef KERNELS_DRY_H
#define KERNELS_DRY_H

#include "kernels/cell.h"

INLINE bool may_be_dry(void)
{
    return KNOWN.dry != 0;
}

INLINE int depth_index(void)
{
    return KNOWN.depth;
}

INLINE double least_depth(const physics *law)
{
    return thin_depth(law->variable_sizes[depth_index()]);
}

/* Below the depth `least`, sets the other variables to 0. */
INLINE void still_if_below(double least, double *u)
{
    FOR_UNROLLED (k, may_be_dry() ? VARIABLES : 0)
        if (k != depth_index())
            u[k] = u[depth_index()] < least ? 0 : u[k];
}

/* Does the same, and raises a negative depth to 0. */
INLINE void empty_if_below(double least, double *u)
{
    still_if_below(least, u);
    if (may_be_dry())
        u[depth_index()] = greater(0, u[depth_index()]);
}

/* Positive if one of two neighbours is dry, or far shallower than the other. */
INLINE double bank_excess(const physics *law, const double *a, const double *b)
{
    const double shallow = lesser(a[depth_index()], b[depth_index()]),
                 deep = greater(a[depth_index()], b[depth_index()]);
    return greater(BANK_SHARE * deep, least_depth(law)) - shallow;
}

/* Copies a row of intermediate states, with no depth left below 0. */
KERNEL void copy_emptied(const step_plan *plan, const double *cells, double *out, int count)
{
    const double least = thin_depth(plan->law->sizes.variables[depth_index()]);
    FOR_LANES (i, count) {
        cell_vector u;
        load_cell(cells + i, u);
        empty_if_below(least, u);
        store_cell(out + i, u);
    }
}

/* Finishes a row of new cells, whose old ones are `old`. A depth may have fallen below 0 by
 * rounding, or as a sink in Q found nothing left to take; the ledger gets that back. Any other
 * negative depth stays, so that the step is redone. */
KERNEL void settle_dry_cells(tile_job *job, double *cells, const double *old, int count)
{
    const double rounding = 1e-5; /* of the least depth: a few ulps of the case's depths */
    const double dt = job->plan->dt;
    _Alignas(64) double spared[PITCH];
    physics law;
    take_physics(job->plan, &law);
    FOR_LANES (i, count) {
        cell_vector u, before, after;
        load_point(old + i, u);
        explicit_source(law.parameters, u, before);
        load_cell_at(cells + i, old + i, dt, u);
        still_if_below(least_depth(&law), u);
        explicit_source(law.parameters, u, after);
        const double lack = greater(-u[depth_index()], 0),
                     sink =
                         -2 * dt * lesser(lesser(before[depth_index()], after[depth_index()]), 0);
        const double mended = lack <= sink + rounding * least_depth(&law) ? lack : 0;
        spared[i] = lesser(mended, sink);
        u[depth_index()] += mended;
        store_cell(cells + i, u);
    }
    double sum = 0;
    for (int i = 0; has_source() && i < count; i++)
        sum += spared[i];
    job->booked[BOOKED_SOURCE][depth_index()] += sum;
}

#endif
