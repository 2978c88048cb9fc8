/* Fourth-order averages of nonlinear functions of the state. The mean of f over a cell is
 * f(U) + f''(U', U')/24 + O(h^4), and so is its mean over the Gauss points of a linear
 * reconstruction. With limited slopes those points stay within the neighbours' values, which keeps
 * shocks free of ringing. A linear model needs none of this. */
#ifndef KERNELS_UPWIND_CELL_QUADRATURE_H
#define KERNELS_UPWIND_CELL_QUADRATURE_H

#include "kernels/limiter.h"
#include "kernels/source/implicit.h"

/* In cell widths: 1/sqrt(12) on a line, and 1/sqrt(6) along each axis in the plane. */
static const double gauss_offsets[2] = {0.28867513459481288225, 0.40824829046386301637};

INLINE int quadrature_points(void)
{
    return MODEL.linear ? 1 : 2 * MODEL.dimensions;
}

typedef struct {
    physics law;
    double dt;
    double offset;
    ptrdiff_t stride;
    const double *cells, *residuals;
    double echo;
    double *sums; /* a row; only the relaxed variables' lines are used */
} quadrature_row;

INLINE quadrature_row quadrature_point(const physics *law, int point, const double *cells,
                                       double *sums)
{
    const double offset = gauss_offsets[is_planar()];
    return (quadrature_row){.law = *law,
                            .offset = point % 2 ? offset : -offset,
                            .stride = is_planar() ? axis_stride(point / 2) : 1,
                            .cells = cells,
                            .sums = sums};
}

INLINE void load_point(const quadrature_row *row, ptrdiff_t i, double *u)
{
    load_cell(row->cells + i, u);
    FOR_VARIABLES (k)
        if (!MODEL.linear)
            u[k] += row->offset *
                    limited_slope(LIMITER_MC, row->cells + line_offset(k) + i, row->stride);
}

INLINE void add_point(const quadrature_row *row, ptrdiff_t i, const double *u, const double *values)
{
    FOR_RELAXED (k) {
        double *sum = row->sums + line_offset(k) + i;
        *sum = MODEL.linear ? values[k] : *sum + values[k] / quadrature_points();
    }
}

INLINE void pose_point(const quadrature_row *row, ptrdiff_t i, implicit_equation *equation)
{
    load_point(row, i, equation->base);
    pose_backward_euler(&row->law, row->dt, equation);
}

INLINE void pose_echoed_point(const quadrature_row *row, ptrdiff_t i, implicit_equation *equation)
{
    pose_point(row, i, equation);
    equation->backward_euler = false;
    FOR_RELAXED (k) {
        equation->push[k] = -equation->weight * row->echo * row->residuals[line_offset(k) + i];
        FOR_RELAXED (l)
            equation->gain[k][l] = k == l ? equation->weight : 0;
    }
}

INLINE void clear_sums(double *sums, int count)
{
    FOR_LANES (i, count)
        FOR_RELAXED (k)
            if (!MODEL.linear)
                sums[line_offset(k) + i] = 0;
}

/* The cell averages of the amounts that solve tau s = k (r(cells + D s) - echo residuals) at each
 * point. `residuals` may be NULL. */
KERNEL void average_amounts(const physics *law, double k, const double *cells, double echo,
                            const double *residuals, double *amounts, int count)
{
    clear_sums(amounts, count);
    for (int point = 0; point < quadrature_points(); point++) {
        quadrature_row row = quadrature_point(law, point, cells, amounts);
        row.dt = k;

        row.echo = echo;
        row.residuals = residuals;
        if (residuals) {
            SOLVE_ROW(&row, count, pose_echoed_point, add_point)
        } else {
            SOLVE_ROW(&row, count, pose_point, add_point)
        }
    }
}

KERNEL void average_residuals(const physics *law, const double *cells, double *amounts, int count)
{
    clear_sums(amounts, count);
    for (int point = 0; point < quadrature_points(); point++) {
        quadrature_row row = quadrature_point(law, point, cells, amounts);

        FOR_LANES (i, count) {
            cell_vector u, r;
            load_point(&row, i, u);
            MODEL.residual(row.law.parameters, u, r);
            add_point(&row, i, u, r);
        }
    }
}

#endif
