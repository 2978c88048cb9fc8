/* The fluxes of hancock between thick cells; see thickness.h for E, a and the weights. The face
 * gets a state M of its own, as in Richtmyer's scheme, but with an implicit source:
 *
 *     M = C + (dt/2) E T + dt ((I - E) G + S(M)).
 *
 * Here C is the mean of the old edges, T that of the cells' predictors, and G has the *compact*
 * difference of the two cells' fluxes. The fast terms take a whole step, as they do in the cells:
 * data far from equilibrium then carry just what they would while they relax. The slow part of the flux is that of
 *
 *     F(M) - V (R - L)/2,
 *
 * with a viscosity V of the size of a, not of c. It tends to the three-point scheme for diffusion
 * (compare Jin and Levermore, 1996). The fast part is that of
 *
 *     o (F(H_below) + m (L - M)) + (1 - o) (F(H_above) + m (M - R)),    m = min(c, dx/dt),
 *
 * where o is the upper cell's share of the two rates. So each cell feels the force that drives the
 * face's flow through its own medium. The terms with m keep a thin cell beside a thick one stable.
 */
#ifndef KERNELS_UPWIND_THICK_FLUXES_H
#define KERNELS_UPWIND_THICK_FLUXES_H

#include "kernels/source/implicit.h"
#include "kernels/upwind/faces.h"
#include "kernels/upwind/stiffness.h"
#include "kernels/upwind/thickness.h"

/* The lower faces of a row of cells. */
typedef struct thick_row {
    const double *old, *half, *slopes, *table;
    double *middles; /* gets M */
    double *fluxes;  /* gets the thick flux, without the products */
    double *weights; /* a line */
    int count;
} thick_row;
enum { THICK_FACE_ROWS = 3 };

typedef struct {
    physics law;
    thick_row faces;
    double dt, lead; /* how far H is ahead of the old state */
    double predicts, settles; /* 1 in that sweep of an implicit step, and otherwise 0 */
} solved_faces;

INLINE void load_neighbours(const double *cell, int axis, cell_vector sides[2])
{
    load_point(cell - axis_stride(axis), sides[0]);
    load_point(cell, sides[1]);
}

/* The mean of the edges of H, or that of the cells if it is not physical. It has the cells' mean
 * fields. */
INLINE void find_centre(const physics *law, int axis, const double *slopes, cell_vector cells[2],
                        double *centre)
{
    cell_vector mean;
    double verdict[1] = {0};
    find_midpoint(cells[0], cells[1], mean);
    copy_point(mean, centre);
    FOR_VARIABLES (k)
        centre[k] += (slopes[line_offset(k) - axis_stride(axis)] - slopes[line_offset(k)]) / 4;
    reject_unphysical(law, centre, verdict);
    FOR_UNROLLED (k, LAW.positives ? VARIABLES : 0)
        centre[k] = verdict[0] == 0 ? centre[k] : mean[k];
}

/* Resistances in series add. So the rates at a face are the means of those that its state has in
 * the two cells' media. This gives their ratios to the rates in the mean medium. */
INLINE void find_series_factors(const physics *law, const double *centre, cell_vector cells[2],
                                const double *rates, double *factors)
{
    FOR_UNKNOWNS (k)
        factors[k] = COLUMNS > VARIABLES ? 0 : 1;
    FOR_UNROLLED (side, COLUMNS > VARIABLES ? 2 : 0) {
        cell_vector u;
        source_slopes at;
        FOR_UNROLLED (k, COLUMNS)
            u[k] = k < VARIABLES ? centre[k] : cells[side][k];
        find_source_slopes(law, u, &at);
        FOR_UNKNOWNS (k)
            factors[k] += (at.rates[k] + least_speed) / (2 * (rates[k] + least_speed));
    }
}

/* gain -= factor times the transport from one old cell to another, `lead` later. */
INLINE void lose_transport(const solved_faces *row, int axis, const double *from, const double *to,
                           double factor, double *gain)
{
    cell_vector ends[2], difference;
    load_cell_at(from, from, row->lead, ends[0]);
    load_cell_at(to, to, row->lead, ends[1]);
    transport_between(&row->law, axis, ends[0], ends[1], difference);
    FOR_VARIABLES (k)
        gain[k] -= factor / row->law.spacing[axis] * difference[k];
}

/* G, with central differences along the face. */
INLINE void find_compact_rate(const solved_faces *row, int axis, const double *old,
                              const double *centre, double *rate)
{
    const ptrdiff_t along = axis_stride(1 - axis);
    explicit_source(row->law.parameters, centre, rate);
    lose_transport(row, axis, old - axis_stride(axis), old, 1, rate);
    FOR_UNROLLED (side, is_planar() ? 2 : 0) {
        const double *cell = old - side * axis_stride(axis);
        lose_transport(row, 1 - axis, cell - along, cell + along, 0.25, rate);
    }
}

/* The centre has had all of its half step but for the fast terms' part, so only they act here. */
INLINE void pose_middle(int axis, solved_faces *row, ptrdiff_t i, implicit_equation *equation)
{
    const physics *law = &row->law;
    const thick_row *faces = &row->faces;
    cell_vector half[2], old[2], gain;
    term_weights w;
    fast_terms fast;
    amounts spans, pushed;
    load_neighbours(faces->half + i, axis, half);
    load_neighbours(faces->old + i, axis, old);
    find_centre(law, axis, faces->slopes + i, half, equation->base);
    find_compact_rate(row, axis, faces->old + i, equation->base, gain);
    FOR_VARIABLES (k)
        gain[k] = row->dt * gain[k] + ((old[0][k] - half[0][k]) + (old[1][k] - half[1][k])) / 2;
    weigh_face(law, axis, faces->table + i, &w);
    find_fast_terms(law, equation->base, w.shares, &fast);
    settle_change(law, &fast, gain, gain, pushed);
    find_series_factors(law, equation->base, half, fast.at.rates, spans);
    FOR_UNKNOWNS (k)
        spans[k] *= fast.shares[k] * row->dt;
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

/* M, with its fields and coordinates. */
INLINE void load_middle(const thick_row *faces, ptrdiff_t i, cell_vector half[2], double *middle)
{
    find_midpoint(half[0], half[1], middle);
    load_cell(faces->middles + i, middle);
}

/* Turns a jump into V times it, V = s + (1 - s/a) (E A E)^2/a, where s is the jump's own speed in
 * either cell. A single wave so gets about its own speed, and a scalar law Rusanov's viscosity. A
 * contact at rest gets none: beside fast sound, any would swamp its diffusion. */
INLINE void apply_viscosity(const physics *law, int axis, const fast_terms *fast,
                            cell_vector half[2], const double *middle, double drift, double *jump)
{
    cell_vector carried[2], twice;
    settle(law, fast, jump);
    FOR_UNROLLED (side, 2) {
        fast_terms own;
        if (!KNOWN.is_linear) {
            find_fast_terms(law, half[side], fast->shares, &own);
            settle_change(law, &own, jump, twice, (amounts){0});
        }
        carry_change(law, axis, half[side], KNOWN.is_linear ? jump : twice, carried[side]);
        settle(law, fast, carried[side]);
    }
    const double inverse_size = 1 / (change_size(law, jump) + tiny_pivot);
    const double own = lesser(
        greater(change_size(law, carried[0]), change_size(law, carried[1])) * inverse_size, drift);
    FOR_VARIABLES (k)
        carried[0][k] = (carried[0][k] + carried[1][k]) / 2;
    carry_change(law, axis, middle, carried[0], twice);
    settle(law, fast, twice);
    const double rest =
        (drift - own) /
        (greater(drift * drift, change_size(law, twice) * inverse_size) + tiny_pivot);
    FOR_VARIABLES (k)
        jump[k] = own * jump[k] + rest * twice[k];
}

/* Implicit steps are so few that the three-point differences would make most of their error. For a
 * fast variable v that is v_xx dx^2/12 at a face, and twice that in a cell. The slopes give what
 * removes it: their difference in the first sweep, and their sum, as a flux, in the second. Neither may outweigh M's own distance from equilibrium, or it would drain cells ahead of a
 * front. */
INLINE void find_bend(const solved_faces *row, int axis, const fast_terms *fast,
                      const double *slopes, const double *middle, double *bend)
{
    cell_vector sum;
    amounts r;
    FOR_VARIABLES (k)
        sum[k] = ((row->settles + row->predicts) * slopes[line_offset(k) - axis_stride(axis)] +
                  (row->settles - row->predicts) * slopes[line_offset(k)]) /
                 12;
    settle_change(&row->law, fast, sum, sum, bend);
    residuals_at(&row->law, middle, r);
    FOR_UNKNOWNS (k)
        bend[k] = clamp_size(bend[k], fabs(fast->gains[k] * r[k]) / 4);
}

INLINE void thick_flux(const solved_faces *row, int axis, ptrdiff_t i, double *f)
{
    const physics *law = &row->law;
    const thick_row *faces = &row->faces;
    const double *entry = faces->table + i;
    cell_vector half[2], old[2], middle, jump = {0};
    term_weights w;
    fast_terms fast;
    amounts forces[2], bend;
    load_neighbours(faces->half + i, axis, half);
    load_neighbours(faces->old + i, axis, old);
    load_middle(faces, i, half, middle);
    weigh_face(law, axis, entry, &w);
    find_fast_terms(law, middle, w.shares, &fast);
    find_bend(row, axis, &fast, faces->slopes + i, middle, bend);
    add_terms(law, row->predicts, bend, middle);
    LAW.flux(law->parameters, axis, middle, f);
    const double damping =
        lesser(face_speed(axis, FROZEN_SPEED, entry), law->spacing[axis] / row->dt);
    FOR_UNROLLED (side, 2) {
        const double *slopes = faces->slopes + i + (side - 1) * axis_stride(axis),
                     sign = 2 * side - 1;
        cell_vector own;
        LAW.flux(law->parameters, axis, half[side], own);
        add_product(law->parameters, axis, half[side], middle, half[side], own);
        FOR_VARIABLES (k) {
            const double to_edge = -sign * slopes[line_offset(k)] / 2;
            own[k] = (own[k] - f[k]) + sign * damping * (middle[k] - (old[side][k] + to_edge));
            jump[k] += sign * (half[side][k] + to_edge);
        }
        settle_change(law, &fast, own, own, forces[side]);
    }
    FOR_UNKNOWNS (k) {
        const double below = entry[line_offset(k) - table_stride(axis)],
                     above = entry[line_offset(k)];
        const double share = (above + tiny_pivot) / (below + above + 2 * tiny_pivot);
        forces[0][k] = share * forces[0][k] + (1 - share) * forces[1][k] +
                       row->settles * 2 * share * below * law->spacing[axis] * bend[k];
    }
    apply_viscosity(law, axis, &fast, half, middle, face_speed(axis, DRIFT_SPEED, entry), jump);
    FOR_VARIABLES (k)
        f[k] -= jump[k] / 2;
    add_terms(law, 1, forces[0], f);
}

INLINE void sweep_thick_faces(int axis, const step_plan *plan, thick_row faces, double lead)
{
    solved_faces row;
    take_physics(plan, &row.law);
    row.faces = faces;
    row.dt = plan->dt;
    row.lead = lead;
    row.predicts = !is_planar() && plan->thick == THICK_PREDICTION;
    row.settles = !is_planar() && plan->thick == THICK_SETTLING;
    if (axis == 0) {
        SOLVE_ROW(plan, &row, faces.count, pose_middle_in_x, use_middle, NULL)
    } else {
        SOLVE_ROW(plan, &row, faces.count, pose_middle_in_y, use_middle, NULL)
    }
    FOR_LANES (i, faces.count) {
        cell_vector f;
        thick_flux(&row, axis, i, f);
        store_cell(faces.fluxes + i, f);
    }
}

KERNEL void thick_fluxes(const step_plan *plan, int axis, const thick_row *faces, double lead)
{
    WITH_AXIS(axis, sweep_thick_faces, plan, *faces, lead);
}

/* Which fluxes some face of a row needs. */
typedef struct {
    bool thin, thick;
} needed_fluxes;

INLINE void store_face_weights(int axis, const step_plan *plan, thick_row faces)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, faces.count) {
        term_weights w;
        weigh_face(&law, axis, faces.table + i, &w);
        faces.weights[i] = w.largest;
    }
}

KERNEL needed_fluxes weigh_faces(const step_plan *plan, int axis, const thick_row *faces)
{
    long long any_thin = 0;
    WITH_AXIS(axis, store_face_weights, plan, *faces);
    for (int i = 0; i < faces->count; i++)
        any_thin |= faces->weights[i] < 1;
    return (needed_fluxes){any_thin != 0, is_any_positive(faces->weights, faces->count)};
}

/* The product, but 0 for a weight of 0 even if the value is NaN. A choice would not vectorise. */
INLINE double weighted(double weight, double value)
{
    const double zero_or_infinite = weight * 1e300 * 1e300;
    return weight * clamp_size(value, zero_or_infinite);
}

INLINE void store_blend(int axis, const step_plan *plan, thick_row faces, double *out)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, faces.count) {
        cell_vector half[2], middle, f;
        const double w = faces.weights[i];
        load_neighbours(faces.half + i, axis, half);
        load_middle(&faces, i, half, middle);
        FOR_UNROLLED (side, fluxes_per_face()) {
            load_cell(faces.fluxes + i, f);
            add_product(law.parameters, axis, half[side], half[side], middle, f);
            FOR_VARIABLES (k) {
                double *flux = out + side * row_size() + line_offset(k) + i;
                *flux = weighted(1 - w, *flux) + weighted(w, f[k]);
            }
        }
    }
}

/* Blends the thick fluxes, with their products, into the thin ones. Where either has no weight, it
 * may be anything. */
KERNEL void blend_thick_fluxes(const step_plan *plan, int axis, const thick_row *faces, double *out)
{
    WITH_AXIS(axis, store_blend, plan, *faces, out);
}

/* M at face i as the interior's point at an imposed side, and the products on the way there. An
 * implicit step advances the slow part of that point itself. It also removes the error of a
 * one-sided difference, v_x dx/3, as find_bend does that of a central one. */
static void find_thick_edge(const step_plan *plan, int axis, const thick_row *faces, ptrdiff_t i,
                            int inner, double *edge, double *path)
{
    physics law;
    cell_vector half[2], old[2], back, slope;
    amounts bend;
    term_weights w;
    fast_terms fast;
    take_physics(plan, &law);
    load_neighbours(faces->half + i, axis, half);
    load_neighbours(faces->old + i, axis, old);
    load_middle(faces, i, half, edge);
    if (plan->thick == THICK_PREDICTION) {
        FOR_VARIABLES (k)
            back[k] = ((old[0][k] - half[0][k]) + (old[1][k] - half[1][k])) / 2;
        weigh_face(&law, axis, faces->table + i, &w);
        find_fast_terms_of_point(&law, edge, w.shares, &fast);
        settle_at_point(&law, &fast, back, bend);
        load_cell(faces->slopes + i + (inner - 1), slope);
        settle_at_point(&law, &fast, slope, bend);
        add_terms(&law, inner ? -1. / 3 : 1. / 3, bend, back);
        FOR_VARIABLES (k)
            edge[k] += back[k];
    }
    FOR_VARIABLES (k)
        path[k] = 0;
    add_product(law.parameters, axis, half[inner], half[inner], edge, path);
}

#endif
