/* The fluxes of hancock between thick cells. Their slow part is that of F(M), with the state of
 * thick_states.h and the viscosity of thick_viscosity.h. The fast part is that of
 *
 *     o (F(H_below) + m (L - M)) + (1 - o) (F(H_above) + m (M - R)),    m = min(c, dx/dt),
 *
 * where o is the upper cell's share of the two rates. So each cell feels the force that drives the
 * face's flow through its own medium. The terms with m keep a thin cell beside a thick one stable.
 */
#ifndef KERNELS_UPWIND_THICK_FLUXES_H
#define KERNELS_UPWIND_THICK_FLUXES_H

#include "kernels/upwind/stiffness.h"
#include "kernels/upwind/thick_viscosity.h"

typedef struct {
    physics law;
    thick_row faces;
    double dt;
    double predicts, settles; /* 1 in that sweep of an implicit step, and otherwise 0 */
} forced_faces;

/* Implicit steps are so few that the three-point differences would make most of their error. For a
 * fast variable v that is v_xx dx^2/12 at a face, and twice that in a cell. The slopes give what
 * removes it: their difference in the first sweep, and their sum, as a flux, in the second. Neither
 * may outweigh M's own distance from equilibrium, or it would drain cells ahead of a front. But
 * that distance also vanishes where a smooth flow turns, and there the lesser slope bounds the sum.
 */
INLINE void find_bend(const forced_faces *row, int axis, const fast_terms *fast,
                      const double *slopes, const double *middle, double *bend)
{
    cell_vector sides[2];
    amounts r, own[2];
    FOR_UNROLLED (side, 2) {
        load_cell(slopes + (side - 1) * axis_stride(axis), sides[side]);
        settle_change(&row->law, fast, sides[side], sides[side], own[side]);
    }
    residuals_at(&row->law, middle, r);
    FOR_UNKNOWNS (k)
        bend[k] = clamp_size(
            (row->settles * (own[0][k] + own[1][k]) + row->predicts * (own[0][k] - own[1][k])) / 12,
            greater(fabs(fast->gains[k] * r[k]) / 4,
                    row->settles * lesser(fabs(own[0][k]), fabs(own[1][k])) / 3));
}

/* The amounts by which each side's bracket above exceeds F(M). */
INLINE void find_forces(const forced_faces *row, int axis, ptrdiff_t i, const thick_face *face,
                        const fast_terms *fast, const double *f, amounts forces[2])
{
    const physics *law = &row->law;
    const thick_row *faces = &row->faces;
    const double damping =
        lesser(face_speed(axis, FROZEN_SPEED, faces->table + i), law->spacing[axis] / row->dt);
    FOR_UNROLLED (side, 2) {
        const ptrdiff_t cell = i + (side - 1) * axis_stride(axis);
        const double *half = face->half[side], sign = 2 * side - 1;
        cell_vector own;
        LAW.flux(law->parameters, axis, half, own);
        add_product(law->parameters, axis, half, face->middle, half, own);
        FOR_VARIABLES (k) {
            const ptrdiff_t at = line_offset(k) + cell;
            const double edge = faces->old[at] - sign * faces->slopes[at] / 2;
            own[k] = (own[k] - f[k]) + sign * damping * (face->middle[k] - edge);
        }
        settle_change(law, fast, own, own, forces[side]);
    }
}

/* Whether every variable that a term moves has a product, and so two fluxes at a face. */
INLINE bool is_driven_by_product(int term)
{
    return !(SHAPE.moved[term] & ~KNOWN.pathed) && SHAPE.coupled < 0;
}

/* The amounts by which the force on the way through M, in each cell's own medium, exceeds the one
 * that the face's flow needs in its series resistance. */
INLINE void find_excess_force(const physics *law, int axis, thick_face *face, double *excess)
{
    cell_vector parts[3], slow;
    amounts needed;
    series_rates series;
    find_series_rates(law, axis, face->middle, face->half, &series);
    transport_between(law, axis, face->half[0], face->half[0], face->middle, parts[0]);
    transport_between(law, axis, face->half[1], face->middle, face->half[1], parts[1]);
    transport_between(law, axis, face->middle, face->half[0], face->half[1], parts[2]);
    FOR_VARIABLES (k)
        parts[0][k] += parts[1][k];
    split_change(law, parts[0], slow, excess);
    split_change(law, parts[2], slow, needed);
    FOR_UNKNOWNS (k)
        excess[k] -= needed[k] * series.rates[k] / series.resistance[k];
}

INLINE void store_thick_flux(const forced_faces *row, int axis, ptrdiff_t i)
{
    const physics *law = &row->law;
    const double *entry = row->faces.table + i;
    thick_face face;
    fast_terms fast;
    cell_vector f;
    amounts forces[2], bend = {0}, excess;
    load_thick_face(law, axis, &row->faces, i, &face);
    find_fast_terms(law, face.middle, face.weights.shares, &fast);
    if (!is_planar())
        find_bend(row, axis, &fast, row->faces.slopes + i, face.middle, bend);
    add_terms(law, row->predicts, bend, face.middle);
    LAW.flux(law->parameters, axis, face.middle, f);
    find_forces(row, axis, i, &face, &fast, f, forces);
    if (has_varying_drive())
        find_excess_force(law, axis, &face, excess);
    FOR_UNROLLED (side, fluxes_per_face()) {
        cell_vector seen;
        amounts added;
        FOR_UNKNOWNS (k) {
            const double below = entry[line_offset(k) - table_stride(axis)],
                         above = entry[line_offset(k)];
            const double share = (above + tiny_pivot) / (below + above + 2 * tiny_pivot);
            added[k] = share * forces[0][k] + (1 - share) * forces[1][k] +
                       row->settles * 2 * share * below * law->spacing[axis] * bend[k];
            if (has_varying_drive() && is_driven_by_product(k))
                added[k] += (side ? share : share - 1) * excess[k];
        }
        FOR_VARIABLES (k)
            seen[k] = f[k];
        add_terms(law, 1, added, seen);
        store_cell(row->faces.fluxes + side * row_size() + i, seen);
    }
}

INLINE void sweep_thick_faces(int axis, const step_plan *plan, thick_row faces)
{
    forced_faces row;
    take_physics(plan, &row.law);
    row.faces = faces;
    row.dt = plan->dt;
    row.predicts = !is_planar() && plan->thick == THICK_PREDICTION;
    row.settles = is_settling(plan);
    FOR_LANES (i, faces.count)
        store_thick_flux(&row, axis, i);
}

KERNEL void thick_fluxes(const step_plan *plan, int axis, const thick_row *faces)
{
    solve_middles(plan, axis, faces);
    WITH_AXIS(axis, sweep_thick_faces, plan, *faces);
    add_viscosity(plan, axis, faces);
}

/* The mirror image balances no force, so gravity would leave a flow at a wall. This gives face i
 * the force that stops that flow across half a cell. */
static void push_back_at_wall(const step_plan *plan, int axis, int side, const thick_row *faces,
                              ptrdiff_t i)
{
    physics law;
    thick_face face;
    cell_vector odd = {0}, slow, force = {0};
    amounts flow;
    take_physics(plan, &law);
    load_thick_face(&law, axis, faces, i, &face);
    FOR_VARIABLES (k)
        odd[k] = face.middle[k];
    if (LAW.reflect)
        LAW.reflect(axis, odd);
    FOR_VARIABLES (k)
        odd[k] = (face.middle[k] - odd[k]) / 2;
    split_change(&law, odd, slow, flow);
    FOR_UNKNOWNS (k)
        flow[k] *= face.weights.shares[k] * faces->table[line_offset(k) + i];
    add_terms(&law, (side - 0.5) * law.spacing[axis], flow, force);
    FOR_UNROLLED (n, fluxes_per_face())
        FOR_VARIABLES (k)
            faces->fluxes[n * row_size() + line_offset(k) + i] += force[k];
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
        thick_face face;
        const double w = faces.weights[i];
        load_thick_face(&law, axis, &faces, i, &face);
        FOR_UNROLLED (side, fluxes_per_face()) {
            cell_vector f;
            load_cell(faces.fluxes + side * row_size() + i, f);
            add_product(law.parameters, axis, face.half[side], face.half[side], face.middle, f);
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
    thick_face face;
    take_physics(plan, &law);
    load_thick_face(&law, axis, faces, i, &face);
    copy_point(face.middle, edge);
    if (!is_planar() && plan->thick == THICK_PREDICTION) {
        cell_vector back, slope;
        amounts bend;
        fast_terms fast;
        undo_half_step(faces, axis, i, back);
        load_cell(faces->slopes + i + (inner - 1), slope);
        find_fast_terms_of_point(&law, edge, face.weights.shares, &fast);
        settle_at_point(&law, &fast, back, bend);
        settle_at_point(&law, &fast, slope, bend);
        add_terms(&law, inner ? -1. / 3 : 1. / 3, bend, back);
        FOR_VARIABLES (k)
            edge[k] += back[k];
    }
    FOR_VARIABLES (k)
        path[k] = 0;
    add_product(law.parameters, axis, face.half[inner], face.half[inner], edge, path);
}

#endif
