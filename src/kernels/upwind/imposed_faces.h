/* An imposed side acts on the unstaggered schemes through its flux alone. */
#ifndef KERNELS_UPWIND_IMPOSED_FACES_H
#define KERNELS_UPWIND_IMPOSED_FACES_H

#include "kernels/upwind/faces.h"

/* Returns whether the lower face of the cells at `index` of an axis lies on an imposed side. */
INLINE bool is_imposed_face(const step_plan *plan, int axis, int index)
{
    return (index == 0 || index == plan->cells[axis]) &&
           plan->sides[axis][index > 0] == BOUNDARY_IMPOSED;
}

static void impose_face(tile_job *job, const patch *from, edge_rule rule, int axis, int i, int j,
                        double *face)
{
    cell_vector f;
    job->imposed_flux(job, &(side_request){from, rule, axis, (axis ? j : i) > 0, axis ? i : j}, f);
    store_face(face, f);
}

/* Replaces the fluxes on imposed sides in a row of faces, which starts in column `first`. */
INLINE void impose_faces(tile_job *job, const patch *from, edge_rule rule, int axis, int first,
                         int j, const face_row *row)
{
    if (axis == 1) {
        for (int i = 0; is_imposed_face(job->plan, 1, j) && i < row->count; i++)
            impose_face(job, from, rule, 1, first + i, j, row->out + i);
        return;
    }
    for (int i = 0; i < row->count; i += row->count - 1)
        if (is_imposed_face(job->plan, 0, first + i))
            impose_face(job, from, rule, 0, first + i, j, row->out + i);
}

#endif
