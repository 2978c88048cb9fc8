/* The faces of the unstaggered schemes. Face i of an axis is the lower face of cell i. A scheme
 * supplies a *reconstruction* of the states on both sides of a face, and a *face operator* that
 * turns those into a flux.
 *
 * A face has a left flux, which the cell below it sees, and a right one for the cell above. A row
 * of faces holds the left fluxes and then the right ones. For a conservative law they are one row.
 */
#ifndef KERNELS_UPWIND_FACES_H
#define KERNELS_UPWIND_FACES_H

#include "kernels/paths.h"

INLINE int fluxes_per_face(void)
{
    return 1 + KNOWN.has_sided_fluxes;
}

/* The offset from a face's left flux to its right one. */
INLINE ptrdiff_t to_right_flux(void)
{
    return (fluxes_per_face() - 1) * row_size();
}

INLINE void store_face(double *face, const double *f)
{
    FOR_UNROLLED (side, fluxes_per_face())
        store_cell(face + side * row_size(), f);
}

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

/* Gives the states on both sides of the lower face of `cell` the coordinates of that face. */
INLINE void place_face(const physics *law, int axis, const double *cell, double *below,
                       double *above)
{
    load_columns(cell, STORED, above);
    shift_coordinate(axis, -law->spacing[axis] / 2, above);
    FOR_RANGE (k, STORED, COLUMNS)
        below[k] = above[k];
}

/* If the state u is not physical, marks the flux f with a NaN, for mend_faces to replace. */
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

/* The lower faces of a row of cells along one axis. */
typedef struct {
    const double *cells;
    /* How far the reconstruction rises to each face in the cell below it, and falls to it in the
     * cell above; or the slopes of those cells. */
    const double *rise, *fall;
    const double *resolution; /* a line; with it, hancock blends plain fluxes into `out` */
    double *out;
    int count;
    /* For face_states.h: the cells' primitives, and FACE_STATE_ROWS of scratch; otherwise NULL. */
    const double *primitives;
    double *states;
    const struct thick_row *thick; /* of thick_fluxes.h, if some face is thick; or NULL */
    const double *floors;          /* a line, of shock_sensor.h */
} face_row;

/* Loads the states on both sides of face i. `share` is 1/2 if the row holds slopes, and otherwise
 * 1. */
INLINE void load_edges(const face_row *row, int axis, double share, ptrdiff_t i, double *below,
                       double *above)
{
    FOR_UNROLLED (k, STORED) {
        const ptrdiff_t at = line_offset(k) + i;
        below[k] = row->cells[at - axis_stride(axis)] + share * row->rise[at];
        above[k] = row->cells[at] - share * row->fall[at];
    }
}

/* The one loop over faces. At each of one or two points of face i, the first statement sets `below`
 * and `above`, which have their coordinates already, and the second sets their flux `f`. With
 * `is_checked`, a flux from unphysical states is marked for mend_faces. */
#define SWEEP_FACES(law, axis, row, points, is_checked, reconstruction, face_operator)             \
    FOR_LANES (i, (row).count) {                                                                   \
        cell_vector below, above, f, mean;                                                         \
        FOR_UNROLLED (point, points) {                                                             \
            place_face(law, axis, (row).cells + i, below, above);                                  \
            reconstruction;                                                                        \
            face_operator;                                                                         \
            FOR_UNROLLED (side, (is_checked) ? 2 : 0)                                              \
                reject_unphysical(law, side ? above : below, f);                                   \
            FOR_VARIABLES (k)                                                                      \
                mean[k] = point ? (mean[k] + f[k]) / 2 : f[k];                                     \
        }                                                                                          \
        store_face((row).out + i, mean);                                                           \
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

/* Sets ratio[axis] to time/spacing, and ratio[TIME_AXIS] to the time itself. */
INLINE void time_ratios(const step_plan *plan, double time, double *ratio)
{
    FOR_AXES (axis)
        ratio[axis] = time * plan->inverse_spacing[axis];
    ratio[TIME_AXIS] = time;
}

/* What cell i loses through its faces, less what Q adds, in the time that `ratio` was made for. */
INLINE void net_outflow(const face_fluxes *faces, const double *ratio, ptrdiff_t i, double *net)
{
    FOR_VARIABLES (k) {
        const ptrdiff_t at = line_offset(k) + i;
        net[k] = ratio[0] * (faces->along_x[at + 1] - faces->along_x[at + to_right_flux()]);
        if (is_planar())
            net[k] += ratio[1] * (faces->above[at] - faces->below[at + to_right_flux()]);
        if (has_source())
            net[k] -= ratio[TIME_AXIS] * faces->source[at];
    }
}

/* A thick step books only the slow part, which the rest would round away. */
INLINE void book_faces(tile_job *job, double factor, const double *fluxes, int count)
{
    const bool splits = KNOWN.treats_thick_cells && job->plan->thick != NOT_THICK;
    physics law;
    if (KNOWN.treats_thick_cells)
        take_physics(job->plan, &law);
    for (int i = 0; i < count; i++) {
        cell_vector f, slow;
        load_cell(fluxes + i, f);
        if (splits)
            split_change(&law, f, slow, (amounts){0});
        FOR_VARIABLES (k)
            job->booked[BOOKED_INFLOW][k] += factor * (splits ? slow[k] : f[k]);
    }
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
            book_faces(job, along_x, faces->along_x + to_right_flux(), 1);
        if (job->tile.hi[0] == plan->cells[0])
            book_faces(job, -along_x, faces->along_x + count, 1);
    }
    if (is_planar() && plan->sides[1][0] != BOUNDARY_PERIODIC) {
        if (j == 0)
            book_faces(job, along_y, faces->below + to_right_flux(), count);
        if (j == plan->cells[1] - 1)
            book_faces(job, -along_y, faces->above, count);
    }
}

#endif
