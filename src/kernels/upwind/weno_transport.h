/* dt L(U): Q, less the differences of Rusanov fluxes on WENO reconstructions. */
#ifndef KERNELS_UPWIND_WENO_TRANSPORT_H
#define KERNELS_UPWIND_WENO_TRANSPORT_H

#include "kernels/upwind/cell_quadrature.h"
#include "kernels/upwind/face_sweep.h"
#include "kernels/upwind/weno.h"

enum { WENO_REACH = 3 };
/* The spare rows of a sweep. The wave_scratch_rows() follow them. */
enum { FALL_ROW, RISE_IN_X_ROW, RISE_IN_Y_ROW, WENO_SPARE_ROWS = RISE_IN_Y_ROW + 2 };

/* In the plane, a nonlinear flux is averaged along each face over two Gauss points. */
INLINE int points_per_face(void)
{
    return is_planar() && !KNOWN.is_linear ? 2 : 1;
}

INLINE void load_weno_point(const physics *law, const face_row *row, int axis, ptrdiff_t i,
                            int point, double *below, double *above)
{
    const int along = 1 - axis;
    const double offset = (point ? 1 : -1) * gauss_offsets[0];
    load_edges(row, axis, 1, i, below, above);
    if (points_per_face() == 1)
        return;
    FOR_UNROLLED (k, STORED) {
        const double *q = row->cells + line_offset(k) + i;
        below[k] += offset * limited_slope(LIMITER_MC, q - axis_stride(axis), axis_stride(along));
        above[k] += offset * limited_slope(LIMITER_MC, q, axis_stride(along));
    }
    shift_coordinate(along, offset * law->spacing[along], below);
    shift_coordinate(along, offset * law->spacing[along], above);
}

INLINE void sweep_weno(int axis, const step_plan *plan, face_row row)
{
    physics law;
    take_physics(plan, &law);
    SWEEP_FACES(&law, axis, row, points_per_face(), true,
                load_weno_point(&law, &row, axis, i, point, below, above),
                rusanov_flux(law.parameters, axis, below, above, f))
}

KERNEL void fluxes_between_edges(const step_plan *plan, int axis, const face_row *row)
{
    WITH_AXIS(axis, sweep_weno, plan, *row);
    mend_faces(plan, axis, row->cells, row->cells, row->out, row->count);
}

static void weno_fluxes(tile_job *job, const stage_sweep *sweep, int axis, int j, face_row *row)
{
    weno_cells next = {row->cells - axis_stride(axis), spare_row(sweep, FALL_ROW),
                       spare_row(sweep, axis ? RISE_IN_Y_ROW + (j & 1) : RISE_IN_X_ROW),
                       row->count + !axis};
    row->rise = next.rise;
    row->fall = next.fall + !axis;
    if (axis == 0 || j == sweep->cells.lo[1]) /* otherwise the last call did the row below */
        weno_row(job->plan, axis, &next, spare_row(sweep, WENO_SPARE_ROWS));
    next.cells = row->cells;
    next.rise = spare_row(sweep, RISE_IN_Y_ROW + (~j & 1));
    if (axis == 1)
        weno_row(job->plan, axis, &next, spare_row(sweep, WENO_SPARE_ROWS));
    fluxes_between_edges(job->plan, axis, row);
}

KERNEL void store_inflow(tile_job *job, const stage_sweep *sweep, const face_fluxes *shared_faces,
                         int j)
{
    const face_fluxes faces = *shared_faces;
    const int count = box_size(sweep->cells, 0);
    double ratio[3], *out = cell_at(sweep->scheme, sweep->cells.lo[0], j);
    time_ratios(job->plan, -job->plan->dt, ratio);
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
    static const sweep_rules rules = {weno_fluxes, average_source, store_inflow, false};
    const box fresh = patch_interior(to, job->plan);
    sweep_stage(job, &(stage_sweep){from, fresh, weight, record, scratch, to}, &rules);
}

#endif
