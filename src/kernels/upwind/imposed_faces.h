/* An imposed side acts on the unstaggered schemes through its flux alone. */
#ifndef KERNELS_UPWIND_IMPOSED_FACES_H
#define KERNELS_UPWIND_IMPOSED_FACES_H

#include "kernels/upwind/face_states.h"
#include "kernels/upwind/thick_fluxes.h"

/* Returns whether the lower face of the cells at `index` of an axis lies on an imposed side. */
INLINE bool is_imposed_face(const step_plan *plan, int axis, int index)
{
    return (index == 0 || index == plan->cells[axis]) &&
           plan->sides[axis][index > 0] == BOUNDARY_IMPOSED;
}

/* With face states, the side meets the edge that the cell's `slopes` give; NULL stands for none. */
static void impose_face(tile_job *job, const patch *from, edge_rule rule, int axis, int i, int j,
                        const double *slopes, double *out)
{
    side_request request = {from, rule, axis, (axis ? j : i) > 0, axis ? i : j, NULL};
    face_sides face;
    cell_vector f;
    const bool has_edge = has_face_states() && (slopes || rule == EDGE_OF_FIRST_ORDER);
    if (has_edge) {
        physics law;
        take_physics(job->plan, &law);
        find_one_face(&law, axis, cell_at(from, i, j), slopes, &face);
        request.edge = face.edges[!request.side];
    }
    job->imposed_flux(job, &request, f);
    for (int k = 0; has_edge && k < VARIABLES; k++)
        f[k] += face.edge_paths[!request.side][k];
    store_face(out, f);
}

/* Face n of the row lies below cell (i, j). */
static void impose_thick_face(tile_job *job, const patch *half, int axis, int i, int j,
                              const face_row *row, int n)
{
    const int side = (axis ? j : i) > 0;
    cell_vector edge, path, f;
    find_thick_edge(job->plan, axis, row->thick, n, !side, edge, path);
    job->imposed_flux(job, &(side_request){half, EDGE_AS_GIVEN, axis, side, axis ? i : j, edge}, f);
    FOR_VARIABLES (k)
        f[k] += path[k];
    store_face(row->out + n, f);
}

/* Replaces the fluxes on imposed sides in a row of faces, which starts in column `first`. They are
 * those of `stage`, or with `predicts` those of the old state's edges, half a step on. */
INLINE void impose_faces(tile_job *job, const patch *stage, bool predicts, int axis, int first,
                         int j, const face_row *row)
{
    const double *slopes = row->states ? row->fall : NULL;
    if (axis == 1 && !is_imposed_face(job->plan, 1, j))
        return;
    for (int n = 0; n < row->count; n += axis ? 1 : row->count - 1) {
        if (axis == 0 && !is_imposed_face(job->plan, 0, first + n))
            continue;
        if (KNOWN.treats_thick_cells && row->thick && row->thick->weights[n] > 0)
            impose_thick_face(job, stage, axis, first + n, j, row, n);
        else
            impose_face(job, predicts ? &job->old : stage,
                        predicts ? EDGE_AFTER_HALF_STEP : EDGE_AT_STAGE, axis, first + n, j,
                        slopes ? slopes + n : NULL, row->out + n);
    }
}

#endif
