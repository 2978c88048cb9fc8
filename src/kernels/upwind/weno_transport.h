/* dt L(U): Q, less the differences of Rusanov fluxes on WENO reconstructions. */
#ifndef KERNELS_UPWIND_WENO_TRANSPORT_H
#define KERNELS_UPWIND_WENO_TRANSPORT_H

#include "kernels/upwind/cell_quadrature.h"
#include "kernels/upwind/guard.h"
#include "kernels/upwind/weno.h"

enum { WENO_REACH = 3, WENO_WORK_ROWS = 8 };

/* The fluxes through the lower faces of `cells`, given how far the reconstruction rises to them
 * in the cells below, and falls to them in these. */
INLINE void reconstructed_fluxes(const step_plan *plan, int axis, const double *cells,
                                 const double *rise_below, const double *fall_above, double *out,
                                 int count)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        cell_vector below, above, f;
        FOR_UNROLLED (k, STORED) {
            const ptrdiff_t at = line_offset(k) + i;
            below[k] = cells[at - axis_stride(axis)] + rise_below[at];
            above[k] = cells[at] - fall_above[at];
        }
        place_face(&law, axis, cells + i, below, above);
        rusanov_flux(law.parameters, axis, below, above, f);
        reject_unphysical(&law, below, f);
        reject_unphysical(&law, above, f);
        store_cell(out + i, f);
    }
}

/* In the plane a nonlinear flux is averaged along each face, over two Gauss points. */
INLINE void face_averaged_fluxes(int axis, const step_plan *plan, const double *cells,
                                 const double *rise_below, const double *fall_above, double *out,
                                 int count)
{
    if (KNOWN.is_linear || !is_planar()) {
        reconstructed_fluxes(plan, axis, cells, rise_below, fall_above, out, count);
        return;
    }
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        cell_vector below[2], above[2], f[2];
        FOR_UNROLLED (k, STORED) {
            const ptrdiff_t at = line_offset(k) + i;
            const double *q = cells + at, *q_below = q - axis_stride(axis);
            const double tilt_below =
                gauss_offsets[0] * limited_slope(LIMITER_MC, q_below, axis_stride(1 - axis));
            const double tilt_above =
                gauss_offsets[0] * limited_slope(LIMITER_MC, q, axis_stride(1 - axis));
            FOR_UNROLLED (point, 2) {
                below[point][k] = (*q_below + rise_below[at]) + (point ? tilt_below : -tilt_below);
                above[point][k] = (*q - fall_above[at]) + (point ? tilt_above : -tilt_above);
            }
        }
        FOR_UNROLLED (point, 2) {
            const double offset = (point ? 1 : -1) * gauss_offsets[0] * law.spacing[1 - axis];
            place_face(&law, axis, cells + i, below[point], above[point]);
            shift_coordinate(1 - axis, offset, below[point]);
            shift_coordinate(1 - axis, offset, above[point]);
            rusanov_flux(law.parameters, axis, below[point], above[point], f[point]);
            reject_unphysical(&law, below[point], f[point]);
            reject_unphysical(&law, above[point], f[point]);
        }
        FOR_VARIABLES (k)
            out[line_offset(k) + i] = (f[0][k] + f[1][k]) / 2;
    }
}

KERNEL void weno_fluxes(const step_plan *plan, int axis, const double *cells,
                        const double *rise_below, const double *fall_above, double *out, int count)
{
    WITH_AXIS(axis, face_averaged_fluxes, plan, cells, rise_below, fall_above, out, count);
    mend_faces(plan, axis, cells, out, count);
}

KERNEL void store_inflow(const step_plan *plan, const face_fluxes *shared_faces, double *out,
                         int count)
{
    const face_fluxes faces = *shared_faces;
    double ratio[3];
    time_ratios(plan, -plan->dt, ratio);
    FOR_LANES (i, count) {
        cell_vector net;
        net_outflow(&faces, ratio, i, net);
        store_cell(out + i, net);
    }
}

/* Fills the interior of `to` from `from`, whose fluxes make up `weight` of the step. */
static void weno_transport(tile_job *job, const step_record *record, const patch *from,
                           const patch *to, double weight, double *scratch)
{
    const step_plan *plan = job->plan;
    const box fresh = patch_interior(to, plan);
    const int first = fresh.lo[0], count = box_size(fresh, 0);
    double *fall = take_rows(&scratch, 1), *rise_in_x = take_rows(&scratch, 1),
           *along_x = take_rows(&scratch, 1);
    double *source = take_rows(&scratch, 1), *rise[2], *along_y[2];
    for (int n = 0; n < 2; n++) {
        rise[n] = take_rows(&scratch, 1);
        along_y[n] = take_rows(&scratch, 1);
    }
    for (int j = fresh.lo[1] - 2 * is_planar(); j < fresh.hi[1]; j++) {
        const double *cells = cell_at(from, first, j);
        if (is_planar())
            weno_row(plan, 1, &(weno_cells){cells + row_size(), fall, rise[~j & 1], count},
                     scratch);
        if (is_planar() && j >= fresh.lo[1] - 1)
            weno_fluxes(plan, 1, cells + row_size(), rise[j & 1], fall, along_y[~j & 1], count);
        if (j < fresh.lo[1])
            continue;
        weno_row(plan, 0, &(weno_cells){cells - 1, fall, rise_in_x, count + 2}, scratch);
        weno_fluxes(plan, 0, cells, rise_in_x, fall + 1, along_x, count + 1);
        if (has_source())
            average_source(plan, cells, source, count);
        const face_fluxes faces = {along_x, along_y[j & 1], along_y[~j & 1], source};
        account_for_faces(job, record, faces, first, j, weight);
        store_inflow(plan, &faces, cell_at(to, first, j), count);
    }
}

#endif
