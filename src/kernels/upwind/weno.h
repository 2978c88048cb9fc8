/* Fifth-order WENO reconstruction with the Z weights (Borges, Carmona, Costa and Don, 2008),
 * component by component: w_k ~ d_k (1 + (|b_0 - b_2|/b_k)^2) for smoothness indicators b_k. */
#ifndef KERNELS_UPWIND_WENO_H
#define KERNELS_UPWIND_WENO_H

#include "kernels/cell.h"

INLINE double square(double value)
{
    return value * value;
}

/* How far the reconstruction falls to the cell's lower face, and rises to its upper one. It is
 * written in differences, so that a constant stays exact. */
INLINE void weno_edges(const double *q, ptrdiff_t stride, double *fall, double *rise)
{
    const double a = q[-stride] - q[-2 * stride], b = q[0] - q[-stride];
    const double c = q[stride] - q[0], d = q[2 * stride] - q[stride];
    const double bend_below = b - a, bend_above = d - c;
    const double below = 13. / 3 * square(bend_below) + square(2 * b + bend_below);
    const double centre = 13. / 3 * square(c - b) + square(b + c);
    const double above = 13. / 3 * square(bend_above) + square(2 * c - bend_above);
    /* The floor is relative, so the weights do not depend on the data's units. */
    const double contrast = fabs(below - above), least = 1e-30 * contrast + 1e-300;
    const double z_below = 1 + square(contrast / (below + least));
    const double z_centre = 6 + 6 * square(contrast / (centre + least));
    const double z_above = 1 + square(contrast / (above + least));
    const double total_up = z_below + z_centre + 3 * z_above,
                 total_down = z_above + z_centre + 3 * z_below;
    const double scale = (1. / 6) / (total_up * total_down);
    *rise = total_down * scale *
            (z_below * (3 * b + 2 * bend_below) + z_centre * (b + 2 * c) +
             3 * z_above * (3 * c - bend_above));
    *fall = total_up * scale *
            (z_above * (3 * c - 2 * bend_above) + z_centre * (c + 2 * b) +
             3 * z_below * (3 * b + bend_below));
}

INLINE void tabulate_weno(const double *cells, ptrdiff_t stride, double *fall, double *rise,
                          int count)
{
    for (ptrdiff_t line = 0; line < line_offset(STORED); line += PITCH)
        FOR_LANES (i, count)
            weno_edges(cells + line + i, stride, fall + line + i, rise + line + i);
}

KERNEL void weno_row(int axis, const double *cells, double *fall, double *rise, int count)
{
    if (is_planar() && axis == 1)
        tabulate_weno(cells, row_size(), fall, rise, count);
    else
        tabulate_weno(cells, 1, fall, rise, count);
}

#endif
