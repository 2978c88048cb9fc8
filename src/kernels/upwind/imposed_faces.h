/* An imposed side acts on the unstaggered schemes through its flux alone. */
#ifndef KERNELS_UPWIND_IMPOSED_FACES_H
#define KERNELS_UPWIND_IMPOSED_FACES_H

#include "kernels/upwind/face_states.h"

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

/* Replaces the fluxes on imposed sides in a row of faces, which starts in column `first`. */
INLINE void impose_faces(tile_job *job, const patch *from, edge_rule rule, int axis, int first,
                         int j, const face_row *row)
{
    const double *slopes = row->states ? row->fall : NULL;
    if (axis == 1) {
        for (int i = 0; is_imposed_face(job->plan, 1, j) && i < row->count; i++)
            impose_face(job, from, rule, 1, first + i, j, slopes ? slopes + i : NULL, row->out + i);
        return;
    }
    for (int i = 0; i < row->count; i += row->count - 1)
        if (is_imposed_face(job->plan, 0, first + i))
            impose_face(job, from, rule, 0, first + i, j, slopes ? slopes + i : NULL, row->out + i);
}

#endif
