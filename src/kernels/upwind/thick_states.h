/* The state M of a face between thick cells; see thickness.h for E and the weights. As in
 * Richtmyer's scheme, but with an implicit source,
 *
 *     M = C + (dt/2) E T + dt ((I - E) G + S(M)).
 *
 * Here C is the mean of the old edges, T that of the cells' predictors, and G has the *compact*
 * difference of the two cells' fluxes. So F(M) tends to the flux of the three-point scheme for
 * diffusion (compare Jin and Levermore, 1996). The fast terms take a whole step, as they do in the
 * cells: data far from equilibrium then carry just what they would while they relax. */
#ifndef KERNELS_UPWIND_THICK_STATES_H
#define KERNELS_UPWIND_THICK_STATES_H

#include "kernels/source/implicit.h"
#include "kernels/upwind/faces.h"
#include "kernels/upwind/thickness.h"

/* The lower faces of a row of cells. */
typedef struct thick_row {
    const double *old, *half, *slopes, *table;
    double lead;     /* how far H is ahead of the old state */
    double *weights; /* a line */
    double *middles; /* gets M */
    double *fluxes;  /* gets the thick fluxes, without the products */
    int count;
} thick_row;

INLINE int thick_row_scratch(void)
{
    return KNOWN.treats_thick_cells ? 2 + fluxes_per_face() : 0;
}

typedef struct {
    physics law;
    thick_row faces;
    double dt;
} solved_faces;

INLINE void load_neighbours(const double *cell, int axis, cell_vector sides[2])
{
    load_point(cell - axis_stride(axis), sides[0]);
    load_point(cell, sides[1]);
}

/* The cells' mean variables and fields, at the place of their face. Across a periodic side, that is
 * not the mean of their places. */
INLINE void find_face_point(const physics *law, int axis, cell_vector cells[2], double *mean)
{
    FOR_UNROLLED (k, COLUMNS)
        mean[k] = k < STORED ? (cells[0][k] + cells[1][k]) / 2 : cells[1][k];
    shift_coordinate(axis, -law->spacing[axis] / 2, mean);
}

/* The mean of the edges of H, or that of the cells if it is not physical. */
INLINE void find_centre(const physics *law, int axis, const double *slopes, cell_vector cells[2],
                        double *centre)
{
    cell_vector mean;
    double verdict[1] = {0};
    find_face_point(law, axis, cells, mean);
    copy_point(mean, centre);
    FOR_VARIABLES (k)
        centre[k] += (slopes[line_offset(k) - axis_stride(axis)] - slopes[line_offset(k)]) / 4;
    reject_unphysical(law, centre, verdict);
    FOR_UNROLLED (k, LAW.positives ? VARIABLES : 0)
        centre[k] = verdict[0] == 0 ? centre[k] : mean[k];
}

/* Whether a product's factor, such as a conductivity, can differ between two cells in one state. */
INLINE bool has_varying_drive(void)
{
    return LAW.product && COLUMNS > VARIABLES;
}

/* How strongly gradients at u drive each term, with the products' factors at `medium`. */
INLINE void find_drives(const physics *law, int axis, const double *u, const double *medium,
                        double *drives)
{
    FOR_UNKNOWNS (k)
        drives[k] = least_speed;
    FOR_VARIABLES (j) {
        cell_vector ahead, difference, slow;
        amounts taken;
        copy_point(u, ahead);
        ahead[j] += difference_step(law, u, j);
        transport_between(law, axis, medium, u, ahead, difference);
        split_change(law, difference, slow, taken);
        FOR_UNKNOWNS (k)
            drives[k] += fabs(taken[k]);
    }
}

/* Resistances in series add. A term's resistance in a medium is its rate over its drive, and a face
 * has the mean of those that its state has in the two cells' media. */
typedef struct {
    amounts rates;      /* the mean of the two */
    amounts resistance; /* as a rate, for the drive of the mean medium */
} series_rates;

INLINE void find_series_rates(const physics *law, int axis, const double *centre,
                              cell_vector cells[2], series_rates *series)
{
    amounts mean_drives, drives;
    FOR_UNKNOWNS (k)
        series->rates[k] = series->resistance[k] = least_speed;
    if (has_varying_drive())
        find_drives(law, axis, centre, centre, mean_drives);
    FOR_UNROLLED (side, 2) {
        cell_vector u;
        source_slopes at;
        FOR_UNROLLED (k, COLUMNS)
            u[k] = k < VARIABLES ? centre[k] : cells[side][k];
        find_source_slopes(law, u, &at);
        if (has_varying_drive())
            find_drives(law, axis, centre, u, drives);
        FOR_UNKNOWNS (k) {
            series->rates[k] += at.rates[k] / 2;
            series->resistance[k] +=
                at.rates[k] / 2 * (has_varying_drive() ? mean_drives[k] / drives[k] : 1);
        }
    }
}

/* The time for which each term acts on M, scaled so that the face has its series resistance. */
INLINE void find_face_spans(const physics *law, int axis, const double *centre,
                            cell_vector cells[2], const fast_terms *fast, double dt, double *spans)
{
    series_rates series;
    if (COLUMNS > VARIABLES)
        find_series_rates(law, axis, centre, cells, &series);
    FOR_UNKNOWNS (k)
        spans[k] =
            fast->shares[k] * dt *
            (COLUMNS > VARIABLES ? series.resistance[k] / (fast->at.rates[k] + least_speed) : 1);
}

/* gain -= factor times the transport from one old cell to another, at the time of H. */
INLINE void lose_transport(const solved_faces *row, int axis, const double *medium,
                           const double *from, const double *to, double factor, double *gain)
{
    cell_vector ends[2], difference;
    load_cell_at(from, from, row->faces.lead, ends[0]);
    load_cell_at(to, to, row->faces.lead, ends[1]);
    transport_between(&row->law, axis, medium, ends[0], ends[1], difference);
    FOR_VARIABLES (k)
        gain[k] -= factor / row->law.spacing[axis] * difference[k];
}

/* G, with central differences along the face. */
INLINE void find_compact_rate(const solved_faces *row, int axis, const double *old,
                              const double *centre, double *rate)
{
    const ptrdiff_t along = axis_stride(1 - axis);
    explicit_source(row->law.parameters, centre, rate);
    lose_transport(row, axis, centre, old - axis_stride(axis), old, 1, rate);
    FOR_UNROLLED (side, is_planar() ? 2 : 0) {
        const double *cell = old - side * axis_stride(axis);
        lose_transport(row, 1 - axis, centre, cell - along, cell + along, 0.25, rate);
    }
}

/* C less the centre, which is the mean of the edges of H. */
INLINE void undo_half_step(const thick_row *faces, int axis, ptrdiff_t i, double *change)
{
    FOR_VARIABLES (k) {
        const ptrdiff_t above = line_offset(k) + i, below = above - axis_stride(axis);
        change[k] =
            ((faces->old[below] - faces->half[below]) + (faces->old[above] - faces->half[above])) /
            2;
    }
}

/* The centre has had all of its half step but for the fast terms' part, so only they act here. */
INLINE void pose_middle(int axis, solved_faces *row, ptrdiff_t i, implicit_equation *equation)
{
    const physics *law = &row->law;
    const thick_row *faces = &row->faces;
    cell_vector half[2], rate, gain;
    term_weights w;
    fast_terms fast;
    amounts spans, pushed;
    load_neighbours(faces->half + i, axis, half);
    find_centre(law, axis, faces->slopes + i, half, equation->base);
    find_compact_rate(row, axis, faces->old + i, equation->base, rate);
    undo_half_step(faces, axis, i, gain);
    FOR_VARIABLES (k)
        gain[k] += row->dt * rate[k];
    weigh_face(law, axis, faces->table + i, &w);
    find_fast_terms(law, equation->base, w.shares, &fast);
    settle_change(law, &fast, gain, gain, pushed);
    find_face_spans(law, axis, equation->base, half, &fast, row->dt, spans);
    pose_pushed(law, row->dt, spans, pushed, equation);
}

INLINE void pose_middle_in_x(solved_faces *row, ptrdiff_t i, implicit_equation *equation)
{
    pose_middle(0, row, i, equation);
}

INLINE void pose_middle_in_y(solved_faces *row, ptrdiff_t i, implicit_equation *equation)
{
    pose_middle(1, row, i, equation);
}

INLINE void use_middle(const solved_faces *row, ptrdiff_t i, const double *u, const double *s)
{
    store_cell(row->faces.middles + i, u);
}

KERNEL void solve_middles(const step_plan *plan, int axis, const thick_row *faces)
{
    solved_faces row;
    take_physics(plan, &row.law);
    row.faces = *faces;
    row.dt = plan->dt;
    if (is_planar() && axis == 1) {
        SOLVE_ROW(plan, &row, row.faces.count, pose_middle_in_y, use_middle, NULL)
    } else {
        SOLVE_ROW(plan, &row, row.faces.count, pose_middle_in_x, use_middle, NULL)
    }
}

/* A face once its state is solved. */
typedef struct {
    cell_vector half[2], middle;
    term_weights weights;
} thick_face;

INLINE void load_thick_face(const physics *law, int axis, const thick_row *faces, ptrdiff_t i,
                            thick_face *face)
{
    load_neighbours(faces->half + i, axis, face->half);
    find_face_point(law, axis, face->half, face->middle);
    load_cell(faces->middles + i, face->middle);
    weigh_face(law, axis, faces->table + i, &face->weights);
}

#endif
