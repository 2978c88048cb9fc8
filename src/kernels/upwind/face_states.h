/* The two sides of a face, for a law with products, primitives, switches or jumping coefficients.
 *
 * Each cell reaches the face by a path from its centre to its edge. If the primitives read fields,
 * both edges then move along level paths to common fields: the hydrostatic reconstruction of
 * Audusse, Bouchut, Bristeau, Klein and Perthame (2004). The face operator takes the flux f between
 * the moved states L and R, and each cell sees
 *
 *     f + (the products along its own path) +- J(L, R)/2.
 *
 * So a face holds the whole way from one centre to the next, and can fall back to first order
 * alone. */
#ifndef KERNELS_UPWIND_FACE_STATES_H
#define KERNELS_UPWIND_FACE_STATES_H

#include "kernels/upwind/faces.h"

/* The states below and above, and then their paths. */
enum { FACE_STATE_ROWS = 4 };

/* A flux counts as 0 below this share of its variable times the wave speed: some hundred ulps. */
static const double resting_flux = 1e-13;

/* A step that leaves this share of the depth is no bank. The linearised scheme is unstable at the
 * CFL number 0.9 below about 0.05, and a larger share would brake the flow over a weir. */
static const double least_free_share = 0.25;
/* Up to this CFL number, summed over the axes, a pond is stable as it is. */
static const double longest_free_step = 0.35;

INLINE bool has_face_states(void)
{
    return has_paths() || SWITCHES > 0 || KNOWN.jumping;
}

INLINE int face_state_rows(void)
{
    return has_face_states() ? FACE_STATE_ROWS : 0;
}

/* With `slopes` NULL, they are 0. With `primitives` NULL, they are worked out. */
INLINE void load_sloping_cell(const physics *law, const double *cells, const double *primitives,
                              const double *slopes, ptrdiff_t i, sloping_cell *cell)
{
    load_point(cells + i, cell->u);
    if (primitives && has_primitives())
        load_point(primitives + i, cell->primitives);
    else
        to_primitives(law->parameters, cell->u, cell->primitives);
    FOR_UNROLLED (k, STORED)
        cell->slopes[k] = slopes ? slopes[line_offset(k) + i] : 0;
}

INLINE bool is_levelled_field(int column)
{
    return column < STORED && is_among(KNOWN.levelled, column);
}

INLINE bool moves_edges(void)
{
    return (KNOWN.levelled & ((1U << STORED) - 1)) != 0;
}

/* The depth that a point with these primitives would have. */
INLINE double depth_of(const double *p, const double *primitives, const double *guess)
{
    cell_vector u;
    point_of(p, primitives, guess, u);
    return u[depth_index()];
}

/* The fields at which two edges meet: those of the higher bed. At their mean, a shallow cell would
 * meet far more water than it has, and be unstable. The result is positive at a *bank*, where an
 * edge keeps less than least_free_share of its depth. */
INLINE double find_meeting(const double *p, cell_vector edges[2], cell_vector primitives[2],
                           double *fields)
{
    double depths[2], excess = 0; /* of each edge, at the other's fields */
    FOR_UNROLLED (side, 2) {
        const double own = edges[side][depth_index()];
        FOR_UNROLLED (k, COLUMNS)
            fields[k] = is_levelled_field(k) ? edges[!side][k] : primitives[side][k];
        depths[side] = depth_of(p, fields, edges[side]);
        excess = greater(excess, own * (least_free_share * own - depths[side]));
    }
    const double climb = depth_of(p, primitives[0], edges[0]) - depths[0];
    FOR_RANGE (k, VARIABLES, STORED)
        fields[k] = climb > 0 ? edges[1][k] : edges[0][k];
    return excess;
}

INLINE void find_moved_edge(const double *p, const double *primitives, const double *meeting,
                            const double *edge, double *there, double *moved)
{
    FOR_UNROLLED (k, COLUMNS)
        there[k] = is_levelled_field(k) ? meeting[k] : primitives[k];
    point_of(p, there, edge, moved);
}

/* Moves an edge to the levelled fields of `meeting`, and adds the way there to `path`. At a bank,
 * that way ends where the depth reaches 0. */
INLINE void move_edge(const double *p, int axis, bool at_bank, const double *primitives,
                      const double *meeting, double *edge, double *path)
{
    cell_vector there, moved, end;
    find_moved_edge(p, primitives, meeting, edge, there, moved);
    const double depth = edge[depth_index()], lack = greater(-moved[depth_index()], 0);
    empty_if_below(0, moved);
    copy_point(moved, end);
    FOR_RANGE (k, VARIABLES, STORED)
        if (at_bank && may_be_dry())
            end[k] += lack / (depth + lack + DRY_FLOOR) * (edge[k] - moved[k]);
    if (has_curved_paths()) {
        cell_vector middle;
        FOR_RANGE (k, VARIABLES, STORED)
            there[k] = (edge[k] + end[k]) / 2;
        point_of(p, there, edge, middle);
        add_curved_path(p, axis, middle, edge, end, path);
    } else {
        add_straight_path(p, axis, edge, end, path);
    }
    copy_point(moved, edge);
}

/* A law without dry cells cannot meet where an edge would lose all its depth. */
INLINE bool can_meet(const double *p, cell_vector edges[2], cell_vector primitives[2],
                     const double *meeting)
{
    bool can = true;
    FOR_UNROLLED (side, may_be_dry() ? 0 : 2) {
        cell_vector there, moved;
        find_moved_edge(p, primitives[side], meeting, edges[side], there, moved);
        can &= moved[depth_index()] * edges[side][depth_index()] > 0;
    }
    return can;
}

/* Whether a bed can stand in the way of the flow along an axis. */
INLINE bool meets_banks(int axis)
{
    return moves_edges() && KNOWN.in_products[axis];
}

/* The wave speed at a point, without its momentum along the axis. */
INLINE double resting_speed(const physics *law, int axis, const double *u)
{
    cell_vector resting;
    FOR_UNROLLED (k, COLUMNS)
        resting[k] = k < VARIABLES && is_among(KNOWN.in_products[axis], k) ? 0 : u[k];
    return LAW.speed(law->parameters, axis, resting);
}

/* Where a bank blocks the flow, adds the pressure that a wall would: c times the blocked momentum.
 * Without it a pond is unstable at long steps. It would slow a thin front on a beach, so it sets in
 * with the cell's own CFL number at rest. `way` is 1 below the face, and -1 above it. */
INLINE void reflect_at_bank(const physics *law, int axis, double way, const double *edge,
                            const double *moved, double *path)
{
    const double speed = resting_speed(law, axis, edge);
    const double passing = moved[depth_index()] / (edge[depth_index()] + DRY_FLOOR);
    const double blocked = lesser(greater(1 - passing / least_free_share, 0), 1);
    const double need = speed * law->cfl_per_speed[axis] / longest_free_step - 1;
    FOR_VARIABLES (k)
        if (is_among(KNOWN.in_products[axis], k))
            path[k] +=
                way * blocked * lesser(greater(2 * need, 0), 1) * speed * (edge[k] - moved[k]);
}

/* Index 0 is the side below the face. */
typedef struct {
    cell_vector edges[2], edge_paths[2]; /* before they meet */
    cell_vector states[2], paths[2];     /* after that; the paths have their half of J */
} face_sides;

/* Few faces are banks, so a vector loop leaves out what those need, with `treats_banks` false. The
 * result is positive at a bank. */
INLINE double find_face_sides(const physics *law, int axis, bool treats_banks,
                              const sloping_cell cells[2], face_sides *face)
{
    const double *p = law->parameters;
    cell_vector primitives[2], meeting, between;
    FOR_UNROLLED (side, 2) {
        const double reach = 0.5 - side;
        find_edge(law, axis, &cells[side], reach, face->edges[side], face->edge_paths[side]);
        FOR_UNROLLED (k, COLUMNS)
            primitives[side][k] = k < VARIABLES
                                      ? cells[side].primitives[k] + reach * cells[side].slopes[k]
                                      : face->edges[side][k];
        copy_point(face->edges[side], face->states[side]);
        FOR_VARIABLES (k)
            face->paths[side][k] = face->edge_paths[side][k];
    }
    const double bank = moves_edges() ? find_meeting(p, face->edges, primitives, meeting) : 0;
    if (moves_edges() && (!treats_banks || can_meet(p, face->edges, primitives, meeting)))
        FOR_UNROLLED (side, 2) {
            move_edge(p, axis, treats_banks, primitives[side], meeting, face->states[side],
                      face->paths[side]);
            if (treats_banks)
                reflect_at_bank(law, axis, 1 - 2 * side, face->edges[side], face->states[side],
                                face->paths[side]);
        }
    FOR_RANGE (k, STORED, COLUMNS) /* these differ at the ends of a periodic axis */
        face->states[0][k] = face->states[1][k];
    FOR_VARIABLES (k)
        between[k] = 0;
    add_straight_path(p, axis, face->states[0], face->states[1], between);
    FOR_VARIABLES (k) {
        face->paths[0][k] += between[k] / 2;
        face->paths[1][k] -= between[k] / 2;
    }
    return bank;
}

/* The sides of the lower face of one cell. With `slopes` NULL, they are of first order. */
KERNEL void find_one_face(const physics *law, int axis, const double *cell, const double *slopes,
                          face_sides *face)
{
    sloping_cell cells[2];
    for (int side = 0; side < 2; side++)
        load_sloping_cell(law, cell, NULL, slopes, (side - 1) * axis_stride(axis), &cells[side]);
    find_face_sides(law, axis, true, cells, face);
}

INLINE void store_face_sides(const face_sides *face, double *states)
{
    FOR_UNROLLED (side, 2) {
        double *out = states + side * row_size();
        FOR_UNROLLED (k, STORED)
            out[line_offset(k)] = face->states[side][k];
        FOR_VARIABLES (k)
            if (is_among(KNOWN.pathed, k))
                out[2 * row_size() + line_offset(k)] = face->paths[side][k];
    }
}

static void redo_banks(const step_plan *plan, int axis, const face_row *row, const double *banks)
{
    physics law;
    take_physics(plan, &law);
    for (int i = 0; i < row->count; i++) {
        face_sides face;
        if (!(banks[i] > 0))
            continue;
        find_one_face(&law, axis, row->cells + i, row->fall + i, &face);
        store_face_sides(&face, row->states + i);
    }
}

INLINE void store_face_states(int axis, const step_plan *plan, face_row row, double *banks)
{
    physics law;
    take_physics(plan, &law);
    if (!row.primitives || !row.fall)
        __builtin_unreachable();
    FOR_LANES (i, row.count) {
        sloping_cell cells[2];
        face_sides face;
        FOR_UNROLLED (side, 2)
            load_sloping_cell(&law, row.cells, row.primitives, row.fall,
                              i + (side - 1) * axis_stride(axis), &cells[side]);
        banks[i] = find_face_sides(&law, axis, false, cells, &face);
        store_face_sides(&face, row.states + i);
    }
}

/* Fills row->states. row->fall has the slopes of the primitives. */
KERNEL void find_face_states(const step_plan *plan, int axis, const face_row *row)
{
    _Alignas(64) double banks[PITCH];
    WITH_AXIS(axis, store_face_states, plan, *row, banks);
    if (moves_edges() && is_any_positive(banks, row->count))
        redo_banks(plan, axis, row, banks);
}

INLINE void load_face_states(const face_row *row, ptrdiff_t i, double *below, double *above)
{
    FOR_UNROLLED (k, STORED) {
        below[k] = row->states[line_offset(k) + i];
        above[k] = row->states[row_size() + line_offset(k) + i];
    }
}

/* Turns the row's fluxes f into those that the cells see. */
KERNEL void add_face_paths(const face_row *row)
{
    FOR_UNROLLED (side, KNOWN.pathed ? 2 : 0)
        FOR_VARIABLES (k) {
            double *fluxes = row->out + side * row_size() + line_offset(k);
            const double *paths = row->states + (2 + side) * row_size() + line_offset(k);
            const int count = is_among(KNOWN.pathed, k) ? row->count : 0;
            FOR_LANES (i, count)
                fluxes[i] += paths[i];
        }
}

/* Beside a bank, the waves of the mean state are no guide, and f becomes Rusanov's flux. */
INLINE void steady_at_bank(const physics *law, int axis, const double *below, const double *above,
                           double *f)
{
    cell_vector safe;
    if (!may_be_dry())
        return;
    rusanov_flux(law->parameters, axis, below, above, safe);
    FOR_VARIABLES (k)
        f[k] = bank_excess(law, below, above) > 0 ? safe[k] : f[k];
}

/* Where dry friction holds both sides still, nothing flows; viscosity would let a pile creep.
 * The cells then share the jump of the pressure by their depths, as their friction can bear it. */
INLINE void hold_if_stuck(const physics *law, int axis, const double *below, const double *above,
                          double *f)
{
    cell_vector f_below, f_above;
    if (SWITCHES == 0 || is_among(KNOWN.switched, depth_index()))
        return;
    LAW.flux(law->parameters, axis, below, f_below);
    LAW.flux(law->parameters, axis, above, f_above);
    const double speed =
        greater(LAW.speed(law->parameters, axis, below), LAW.speed(law->parameters, axis, above));
    const double depths[2] = {fabs(below[depth_index()]), fabs(above[depth_index()])};
    const double share = depths[0] / (depths[0] + depths[1] + DRY_FLOOR);
    double motion = -INFINITY;
    FOR_VARIABLES (k)
        if (!is_among(KNOWN.switched, k))
            motion = greater(motion, fabs(f_below[k]) + fabs(f_above[k]) -
                                         resting_flux * speed * (fabs(below[k]) + fabs(above[k])));
    FOR_VARIABLES (k) {
        const double held =
            is_among(KNOWN.switched, k) ? f_below[k] + share * (f_above[k] - f_below[k]) : 0;
        f[k] = motion <= 0 ? held : f[k];
    }
}

INLINE void holding_rusanov_flux(const physics *law, int axis, const double *below,
                                 const double *above, double *f)
{
    rusanov_flux(law->parameters, axis, below, above, f);
    hold_if_stuck(law, axis, below, above, f);
}

INLINE void sweep_face_states(int axis, const step_plan *plan, face_row row)
{
    physics law;
    take_physics(plan, &law);
    SWEEP_FACES(&law, axis, row, 1, true, load_face_states(&row, i, below, above),
                holding_rusanov_flux(&law, axis, below, above, f))
}

KERNEL void rusanov_fluxes(const step_plan *plan, int axis, const face_row *row)
{
    WITH_AXIS(axis, sweep_face_states, plan, *row);
}

#endif
