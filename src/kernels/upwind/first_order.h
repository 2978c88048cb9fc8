/* The first-order fluxes that a face falls back to. */
#ifndef KERNELS_UPWIND_FIRST_ORDER_H
#define KERNELS_UPWIND_FIRST_ORDER_H

#include "kernels/upwind/jumps.h"

/* Sets the fluxes at the lower face of `cell`, which is `place` in the old state. With `at_centres`
 * each side keeps its cell's coordinates. The guard's test takes F there, and the law may be
 * singular at the face, as at the centre of a sphere. */
static void first_order_face(const physics *law, int axis, const double *cell, const double *place,
                             bool at_centres, double *out)
{
    face_sides face;
    cell_vector f;
    find_one_face(law, axis, cell, NULL, &face);
    for (int side = 0; at_centres && side < 2; side++)
        load_columns(cell + (side - 1) * axis_stride(axis), STORED, face.states[side]);
    holding_rusanov_flux(law, axis, face.states[0], face.states[1], f);
    FOR_UNROLLED (side, fluxes_per_face())
        FOR_VARIABLES (k)
            out[side * row_size() + line_offset(k)] = f[k] + face.paths[side][k];
    if (KNOWN.jumping && jump_excess(place, axis_stride(axis)) > 0)
        split_at_jump(law, axis, &face, out);
}

/* Replaces each NaN flux at the lower faces of `cells` by the first-order one. That costs far less
 * than repeating the step with the guard, and works with a fixed step too. */
KERNEL void mend_faces(const step_plan *plan, int axis, const double *cells, const double *places,
                       double *fluxes, int count)
{
    long long any = 0;
    for (int i = 0; i < count; i++)
        any |= isnan(fluxes[i]);
    if (!any)
        return;
    physics law;
    take_physics(plan, &law);
    for (int i = 0; i < count; i++)
        if (isnan(fluxes[i]))
            first_order_face(&law, axis, cells + i, places + i, false, fluxes + i);
}

/* Completes a row of fluxes between face states. `places` is the old state's row of the same cells.
 */
static void complete_faces(const step_plan *plan, int axis, const face_row *row,
                           const double *places)
{
    add_face_paths(row);
    split_at_jumps(plan, axis, row, places);
    mend_faces(plan, axis, row->cells, places, row->out, row->count);
}

/* Makes the paths of a row of faces start from the old cells instead of the stage's. That cancels
 * between a cell's two faces, and lets the guard put the old state's flux in place of either. */
static void anchor_paths(const step_plan *plan, int axis, const face_row *row, const double *old)
{
    for (int n = 0; LAW.product && n < 2 * row->count; n++) {
        const ptrdiff_t cell = n / 2 + (n % 2 - 1) * axis_stride(axis);
        double *face = row->out + n / 2 + n % 2 * row_size();
        cell_vector from, to, f;
        load_point(old + cell, from);
        load_cell_at(row->cells + cell, old + cell, 0, to);
        load_cell(face, f);
        add_straight_path(plan->law->parameters, axis, from, to, f);
        store_cell(face, f);
    }
}

#endif
