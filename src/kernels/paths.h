/* Paths between points, and what a law's products add up to along them (Pares, 2006). A straight
 * path takes the midpoint rule,
 *
 *     J(L, R) = B((L + R)/2) (W(R) - W(L)).
 *
 * The *primitives* K(U, a) are the quantities of `reconstruct`; without that line they are the
 * variables. On a *level* path K is fixed, and only the fields and coordinates change. A state at
 * rest stays so if the products on every level path cancel the change of the flux.
 *
 * For a lake, U and B are linear on a level path, and J does that. Otherwise the path is *curved*,
 * and takes the defect d = F_a + F_U U_a + B W_a, which is 0 at rest (Castro, Pardo and Pares,
 * 2007; Berberich, Chandrashekar and Klingenberg, 2021):
 *
 *     I(L, R) = d (a_R - a_L) - F(R) + F(L).
 *
 * Where K reads a coordinate, I also corrects the rows of a force that is typed as Q. At rest, d is
 * then Q itself. */
#ifndef KERNELS_PATHS_H
#define KERNELS_PATHS_H

#include "kernels/dry.h"

INLINE bool has_primitives(void)
{
    return TYPED_LAW.primitives != NULL;
}

INLINE bool has_paths(void)
{
    return LAW.product || has_primitives();
}

INLINE bool has_curved_paths(void)
{
    return TYPED_LAW.defect != NULL;
}

INLINE void find_midpoint(const double *a, const double *b, double *middle)
{
    FOR_UNROLLED (k, COLUMNS)
        middle[k] = (a[k] + b[k]) / 2;
}

/* sum += B(u) (W(to) - W(from)) */
INLINE void add_product(const double *p, int axis, const double *u, const double *from,
                        const double *to, double *sum)
{
    cell_vector own;
    if (!LAW.product)
        return;
    FOR_VARIABLES (k)
        own[k] = 0;
    LAW.product(p, axis, u, from, to, own);
    FOR_VARIABLES (k)
        if (is_among(KNOWN.pathed, k))
            sum[k] += own[k];
}

/* sum += J(from, to) */
INLINE void add_straight_path(const double *p, int axis, const double *from, const double *to,
                              double *sum)
{
    cell_vector middle;
    find_midpoint(from, to, middle);
    add_product(p, axis, middle, from, to, sum);
}

/* sum += I(from, to), with the defect at u. */
INLINE void add_curved_path(const double *p, int axis, const double *u, const double *from,
                            const double *to, double *sum)
{
    cell_vector change, defect, f_from, f_to;
    FOR_RANGE (k, VARIABLES, COLUMNS)
        change[k] = to[k] - from[k];
    TYPED_LAW.defect(p, axis, u, change, defect);
    LAW.flux(p, axis, from, f_from);
    LAW.flux(p, axis, to, f_to);
    FOR_VARIABLES (k)
        if (is_among(KNOWN.pathed, k))
            sum[k] += defect[k] - (f_to[k] - f_from[k]);
}

/* A point's primitives are followed by its fields and coordinates. */
INLINE void to_primitives(const double *p, const double *u, double *primitives)
{
    copy_point(u, primitives);
    if (has_primitives())
        TYPED_LAW.primitives(p, u, primitives);
}

/* Finds the point that has these primitives, near the point `guess`. Its depth may be negative. */
INLINE void point_of(const double *p, const double *primitives, const double *guess, double *u)
{
    cell_vector start;
    FOR_UNROLLED (k, COLUMNS)
        start[k] = k < VARIABLES ? guess[k] : primitives[k];
    copy_point(primitives, u);
    if (has_primitives())
        TYPED_LAW.from_primitives(p, start, primitives, u);
}

KERNEL void tabulate_primitives(const step_plan *plan, const double *cells, double *out, int count)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        cell_vector u, primitives;
        load_point(cells + i, u);
        to_primitives(law.parameters, u, primitives);
        FOR_UNROLLED (k, COLUMNS)
            out[line_offset(k) + i] = primitives[k];
    }
}

/* A cell with the slopes of its primitives and fields along one axis. */
typedef struct {
    cell_vector u, primitives, slopes;
} sloping_cell;

/* Finds the point at `reach` cell widths from the centre, and sets `path` to what the products add
 * up to on the way there. */
INLINE void find_edge(const physics *law, int axis, const sloping_cell *cell, double reach,
                      double *edge, double *path)
{
    const double *p = law->parameters;
    cell_vector primitives, level;
    FOR_UNROLLED (k, COLUMNS)
        primitives[k] = cell->primitives[k] + (k < STORED ? reach * cell->slopes[k] : 0);
    shift_coordinate(axis, reach * law->spacing[axis], primitives);
    point_of(p, primitives, cell->u, edge);
    empty_if_below(0, edge);
    FOR_VARIABLES (k) {
        primitives[k] = cell->primitives[k];
        path[k] = 0;
    }
    if (!has_curved_paths()) {
        add_straight_path(p, axis, cell->u, edge, path);
        return;
    }
    point_of(p, primitives, cell->u, level);
    empty_if_below(0, level);
    add_curved_path(p, axis, cell->u, cell->u, level, path);
    add_straight_path(p, axis, level, edge, path);
}

/* The change of the flux across a cell, plus its products. `rise` gets that of its variables. */
INLINE void transport_across(const physics *law, int axis, const sloping_cell *cell,
                             double *transport, double *rise)
{
    cell_vector edges[2], paths[2], f[2];
    FOR_UNROLLED (side, 2) {
        find_edge(law, axis, cell, side - 0.5, edges[side], paths[side]);
        LAW.flux(law->parameters, axis, edges[side], f[side]);
    }
    FOR_VARIABLES (k) {
        transport[k] = (f[1][k] - f[0][k]) + (paths[1][k] - paths[0][k]);
        rise[k] = edges[1][k] - edges[0][k];
    }
}

#endif
