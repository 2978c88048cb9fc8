/* Fourth-order averages of nonlinear functions of the state. The mean of f over a cell is
 * f(U) + f''(U', U')/24 + O(h^4), and so is its mean over the Gauss points of a linear
 * reconstruction. With limited slopes those points stay within the neighbours' values, which keeps
 * shocks free of ringing. A linear residual needs none of this. */
#ifndef KERNELS_UPWIND_CELL_QUADRATURE_H
#define KERNELS_UPWIND_CELL_QUADRATURE_H

#include "kernels/limiter.h"
#include "kernels/source/implicit.h"

/* In cell widths: 1/sqrt(12) on a line, and 1/sqrt(6) along each axis in the plane. */
static const double gauss_offsets[2] = {0.28867513459481288225, 0.40824829046386301637};

/* The number of points at which the stiff source is taken in a cell. */
INLINE int quadrature_points(void)
{
    return KNOWN.is_linear ? 1 : 2 * AXES;
}

/* A row of cells in an implicit stage. Amounts have a line for each unknown. */
typedef struct {
    const double *cells;
    double k;     /* for how long the source acts in this stage alone */
    double span;  /* and in all stages so far */
    double delay; /* from the cells' time to the source's */
    double echo;
    const double *residuals; /* r(U) of imex_weno5.h; NULL if echo, its w_i, is 0 */
    const double *earlier;   /* earlier stages' amounts, if cells can fall back */
    double *marks;
} implicit_row;

typedef struct {
    physics law;
    implicit_row stage;
    double offset, shift[2];
    ptrdiff_t stride;
    double *sums;
} quadrature_row;

INLINE void start_point(const step_plan *plan, int point, double *sums, quadrature_row *row)
{
    take_physics(plan, &row->law);
    row->offset = (point % 2 ? 1 : -1) * gauss_offsets[is_planar()];
    FOR_AXES (axis)
        row->shift[axis] = axis == point / 2 ? row->offset * plan->spacing[axis] : 0;
    row->stride = is_planar() ? axis_stride(point / 2) : 1;
    row->sums = sums;
}

INLINE void load_gauss_point(const quadrature_row *row, const double *cell, double *u)
{
    load_point(cell, u);
    FOR_UNROLLED (k, STORED)
        u[k] += row->offset * limited_slope(LIMITER_MC, cell + line_offset(k), row->stride);
    FOR_AXES (axis)
        shift_coordinate(axis, row->shift[axis], u);
}

INLINE void load_stiff_point(const quadrature_row *row, const double *cell, double *u)
{
    if (KNOWN.is_linear)
        load_point(cell, u);
    else
        load_gauss_point(row, cell, u);
}

INLINE void add_point(const quadrature_row *row, ptrdiff_t i, const double *values)
{
    FOR_UNKNOWNS (k) {
        double *sum = row->sums + line_offset(k) + i;
        *sum = KNOWN.is_linear ? values[k] : *sum + values[k] / quadrature_points();
    }
}

INLINE void use_point(const quadrature_row *row, ptrdiff_t i, const double *u, const double *s)
{
    amounts own;
    FOR_UNKNOWNS (k)
        own[k] = can_fall_back() ? s[k] - row->stage.earlier[line_offset(k) + i] : s[k];
    add_point(row, i, own);
}

INLINE void pose_point(const quadrature_row *row, ptrdiff_t i, implicit_equation *equation)
{
    load_stiff_point(row, row->stage.cells + i, equation->base);
    shift_coordinate(TIME_AXIS, row->stage.delay, equation->base);
    pose_backward_euler(&row->law, row->stage.k, equation);
    equation->span = row->stage.span;
    if (can_fall_back())
        load_amounts(row->stage.earlier + i, equation->earlier);
}

INLINE void pose_echoed_point(const quadrature_row *row, ptrdiff_t i, implicit_equation *equation)
{
    pose_point(row, i, equation);
    FOR_UNKNOWNS (k)
        equation->push[k] =
            -equation->weight[k] * row->stage.echo * row->stage.residuals[line_offset(k) + i];
}

INLINE void clear_lines(double *row, int lines, int count)
{
    FOR_LANES (i, count)
        FOR_UNROLLED (k, lines)
            row[line_offset(k) + i] = 0;
}

/* The cell averages of the amounts that solve tau s = k (r(cells + D s) - echo residuals) at each
 * point. */
KERNEL void average_amounts(const step_plan *plan, const implicit_row *stage, double *out,
                            int count)
{
    const fallback_notes notes = {.marks = stage->marks};
    if (!KNOWN.is_linear)
        clear_lines(out, UNKNOWNS, count);
    for (int point = 0; point < quadrature_points(); point++) {
        quadrature_row row;
        start_point(plan, point, out, &row);
        row.stage = *stage;
        if (stage->residuals) {
            SOLVE_ROW(plan, &row, count, pose_echoed_point, use_point, &notes)
        } else {
            SOLVE_ROW(plan, &row, count, pose_point, use_point, &notes)
        }
    }
}

KERNEL void average_residuals(const step_plan *plan, const double *cells, double *out, int count)
{
    if (!KNOWN.is_linear)
        clear_lines(out, UNKNOWNS, count);
    for (int point = 0; point < quadrature_points(); point++) {
        quadrature_row row;
        start_point(plan, point, out, &row);
        FOR_LANES (i, count) {
            cell_vector u;
            amounts r;
            load_stiff_point(&row, cells + i, u);
            residuals_at(&row.law, u, r);
            add_point(&row, i, r);
        }
    }
}

/* The cell averages of Q. */
KERNEL void average_source(const step_plan *plan, const double *cells, double *out, int count)
{
    const int points = 2 * AXES;
    clear_lines(out, VARIABLES, count);
    for (int point = 0; point < points; point++) {
        quadrature_row row;
        start_point(plan, point, out, &row);
        FOR_LANES (i, count) {
            cell_vector u, q;
            load_gauss_point(&row, cells + i, u);
            explicit_source(row.law.parameters, u, q);
            FOR_VARIABLES (k)
                out[line_offset(k) + i] += q[k] / points;
        }
    }
}

#endif
