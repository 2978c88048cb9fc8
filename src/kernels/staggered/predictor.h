/* The half of a staggered step that belongs to the old cells (Nessyahu and Tadmor, 1990; in 2D,
 * Jiang and Tadmor, 1998). With U', F' limited slopes in x and U`, G` in y, the predictor is
 *
 *     P(k) = U - k (F'/dx + G`/dy - Q(U)) + k S(P(k))
 *
 * and an old cell's *shares* are what it hands to the new cells above rather than below it:
 *
 *     X = U'/8 + dt/dx F(P(dt/2)),    Y = U`/8 + dt/dy G(P(dt/2))
 *
 * A new cell starts from B = mean(U) - Dx(X) - Dy(Y) + mean(Z), where Z = dt Q(P(dt/2)) is an old
 * cell's *gain*. In 2D the shares are stored along the diagonals, as (X + Y)/2 and (X - Y)/2, which
 * halves the loads that B needs.
 *
 * For a law with paths, U' and F' are differences between a cell's edges, and F' includes the
 * products there. B then loses dt/dx J between the P(dt/2) of its old cells. Directions that vary
 * are those of the mean of these. */
#ifndef KERNELS_STAGGERED_PREDICTOR_H
#define KERNELS_STAGGERED_PREDICTOR_H

#include "kernels/limiter.h"
#include "kernels/paths.h"
#include "kernels/source/implicit.h"

/* A row of old cells, and what has been worked out for them. */
typedef struct {
    const double *u;
    const double *flux[2];    /* laid out like u, if has_flux_tables() */
    const double *primitives; /* likewise, for a law with paths */
    double *predicted;        /* P(dt/2), if keeps_predicted() */
    double *shares;           /* a row for each axis, and then one for the gains */
    double *kept;             /* for the source rule */
} old_row;

/* A linear flux is cheaper to compute than to load, and a law with paths takes no slopes of it. */
INLINE bool has_flux_tables(void)
{
    return !KNOWN.is_linear && !KNOWN.has_linear_flux && !has_paths();
}

INLINE bool keeps_predicted(void)
{
    return LAW.product || VARYING > 0;
}

/* Rows of old_row.kept: enough for the residuals' Jacobian. */
INLINE int kept_rows(void)
{
    return KNOWN.is_linear ? 1 : UNKNOWNS;
}

INLINE int share_rows(void)
{
    return AXES + has_source();
}

INLINE ptrdiff_t gain_offset(void)
{
    return AXES * row_size();
}

/* F(U) of the old cell at offset `at`. */
INLINE void old_flux(const physics *law, const old_row *cells, int axis, ptrdiff_t at, double *f)
{
    if (!has_flux_tables()) {
        cell_vector u;
        load_point(cells->u + at, u);
        LAW.flux(law->parameters, axis, u, f);
    } else {
        load_cell(cells->flux[axis] + at, f);
    }
}

KERNEL void tabulate_fluxes(const step_plan *plan, const double *cells, double *along_x,
                            double *along_y, int count)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        cell_vector u, f;
        load_point(cells + i, u);
        FOR_AXES (axis) {
            LAW.flux(law.parameters, axis, u, f);
            store_cell((axis == 0 ? along_x : along_y) + i, f);
        }
    }
}

/* Stores the shares from X and Y, each already divided by the number of dimensions. */
INLINE void store_scaled_shares(double *cell, cell_vector scaled[2])
{
    FOR_VARIABLES (k) {
        cell[line_offset(k)] = is_planar() ? scaled[0][k] + scaled[1][k] : scaled[0][k];
        if (is_planar())
            cell[row_size() + line_offset(k)] = scaled[0][k] - scaled[1][k];
    }
}

INLINE void store_shares(double *cell, cell_vector shares[2])
{
    cell_vector scaled[2];
    FOR_AXES (axis)
        FOR_VARIABLES (k)
            scaled[axis][k] = shares[axis][k] / AXES;
    store_scaled_shares(cell, scaled);
}

INLINE void load_shares(const double *cell, cell_vector shares[2])
{
    FOR_VARIABLES (k) {
        const double rising = cell[line_offset(k)];
        const double falling = is_planar() ? cell[row_size() + line_offset(k)] : 0;
        shares[0][k] = rising + falling;
        shares[1][k] = is_planar() ? rising - falling : 0;
    }
}

typedef struct {
    physics law;
    double dt, ratio[2];
    old_row cells;
    limiter_kind limiter;
    bool keep_transport;
} predictor_row;

/* Finds F' and U' for a law with paths. */
INLINE void slopes_by_edges(const predictor_row *row, int axis, ptrdiff_t i, double *flux_slope,
                            double *slope)
{
    sloping_cell cell;
    load_point(row->cells.u + i, cell.u);
    load_point(row->cells.primitives + i, cell.primitives);
    FOR_UNROLLED (k, STORED)
        cell.slopes[k] = limited_slope(row->limiter, row->cells.primitives + line_offset(k) + i,
                                       axis_stride(axis));
    transport_across(&row->law, axis, &cell, flux_slope, slope);
}

/* (dt/2) (F'/dx + G`/dy - Q) */
INLINE void half_step_transport(const predictor_row *row, ptrdiff_t i, double *transport)
{
    FOR_AXES (axis) {
        const int reach = limiter_reach(row->limiter);
        cell_vector f[2 * MAX_REACH + 1], by_edges;
        if (has_paths())
            slopes_by_edges(row, axis, i, by_edges, (cell_vector){0});
        FOR_UNROLLED (n, 2 * MAX_REACH + 1)
            if (n <= 2 * reach)
                old_flux(&row->law, &row->cells, axis, i + (n - reach) * axis_stride(axis), f[n]);
        FOR_VARIABLES (k) {
            double stencil[2 * MAX_REACH + 1];
            FOR_UNROLLED (n, 2 * MAX_REACH + 1)
                stencil[n] = n <= 2 * reach ? f[n][k] : 0;
            const double term =
                row->ratio[axis] / 2 *
                (has_paths() ? by_edges[k] : limited_slope(row->limiter, stencil + reach, 1));
            transport[k] = axis == 0 ? term : transport[k] + term;
        }
    }
    cell_vector u, q;
    load_point(row->cells.u + i, u);
    explicit_source(row->law.parameters, u, q);
    FOR_UNROLLED (k, has_source() ? VARIABLES : 0)
        transport[k] -= row->dt / 2 * q[k];
}

/* Whether to store the transport after the shares, not before. Where a flux equals a variable, the
 * compiler computes their common slope once, but only if no store comes between the two uses. */
INLINE bool keeps_transport_last(void)
{
    return !has_flux_tables() && !has_paths() && KNOWN.has_closed_form;
}

INLINE void pose_predictor(predictor_row *row, ptrdiff_t i, implicit_equation *equation)
{
    cell_vector transport;
    half_step_transport(row, i, transport);
    if (row->keep_transport && !keeps_transport_last())
        store_cell(row->cells.kept + i, transport);
    load_point(row->cells.u + i, equation->base);
    shift_coordinate(TIME_AXIS, row->dt / 2, equation->base);
    FOR_VARIABLES (k)
        equation->base[k] -= transport[k];
    pose_aimed_at_base(&row->law, row->dt / 2, equation);
}

INLINE void use_predictor(const predictor_row *row, ptrdiff_t i, const double *u, const double *s)
{
    cell_vector scaled[2];
    FOR_AXES (axis) {
        cell_vector f, by_edges;
        LAW.flux(row->law.parameters, axis, u, f);
        if (has_paths())
            slopes_by_edges(row, axis, i, (cell_vector){0}, by_edges);
        FOR_VARIABLES (k) {
            const double slope =
                has_paths() ? by_edges[k]
                            : limited_slope(row->limiter, row->cells.u + line_offset(k) + i,
                                            axis_stride(axis));
            scaled[axis][k] = slope / (8 * AXES) + row->ratio[axis] / AXES * f[k];
        }
    }
    if (row->keep_transport && keeps_transport_last()) {
        cell_vector transport;
        half_step_transport(row, i, transport);
        store_cell(row->cells.kept + i, transport);
    }
    store_scaled_shares(row->cells.shares + i, scaled);
    FOR_UNROLLED (k, keeps_predicted() ? COLUMNS : 0)
        row->cells.predicted[line_offset(k) + i] = u[k];
    cell_vector q;
    explicit_source(row->law.parameters, u, q);
    FOR_UNROLLED (k, has_source() ? VARIABLES : 0)
        row->cells.shares[gain_offset() + line_offset(k) + i] = row->dt * q[k];
}

/* Works out a row's shares. With keep_transport, cells->kept gets half_step_transport. */
INLINE void predict_row(limiter_kind limiter, bool keep_transport, const step_plan *plan,
                        const old_row *cells, int count)
{
    predictor_row row = {
        .dt = plan->dt,
        .ratio = {plan->dt * plan->inverse_spacing[0], plan->dt * plan->inverse_spacing[1]},
        .cells = *cells,
        .limiter = limiter,
        .keep_transport = keep_transport};
    take_physics(plan, &row.law);
    SOLVE_ROW(plan, &row, count, pose_predictor, use_predictor, NULL)
}

#endif
