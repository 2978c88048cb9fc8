/* Fifth-order WENO reconstruction with the Z weights (Borges, Carmona, Costa and Don, 2008):
 * w_k ~ d_k (1 + (|b_0 - b_2|/b_k)^2) for smoothness indicators b_k.
 *
 * Smooth data are reconstructed variable by variable. Near a jump, that would make the other waves
 * oscillate, so rough cells are reconstructed wave by wave if the law has waves. */
#ifndef KERNELS_UPWIND_WENO_H
#define KERNELS_UPWIND_WENO_H

#include "kernels/upwind/waves.h"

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

INLINE void tabulate_weno(int axis, const double *cells, double *fall, double *rise, int count)
{
    for (ptrdiff_t line = 0; line < line_offset(STORED); line += PITCH)
        FOR_LANES (i, count)
            weno_edges(cells + line + i, axis_stride(axis), fall + line + i, rise + line + i);
}

/* Positive if a variable's third differences are large beside its first ones, and above noise. A
 * sine of 18 cells or more is smooth. */
INLINE double roughness(const double *cell, ptrdiff_t stride)
{
    double most = 0;
    FOR_VARIABLES (k) {
        const double *q = cell + line_offset(k);
        const double a = q[-stride] - q[-2 * stride], b = q[0] - q[-stride];
        const double c = q[stride] - q[0], d = q[2 * stride] - q[stride];
        const double third = fabs(a - 2 * b + c) + fabs(b - 2 * c + d);
        const double first = (fabs(a) + fabs(b)) + (fabs(c) + fabs(d));
        most = greater(most, third - 0.07 * first - 1e-9 * fabs(q[0]));
    }
    return most;
}

/* A row of cells, and how far their reconstructions fall and rise. */
typedef struct {
    const double *cells;
    double *fall, *rise;
    int count;
} weno_cells;

/* Redoes the rough cells of a run. */
INLINE void redo_by_waves(int axis, const step_plan *plan, weno_cells row, const double *rough,
                          cell_run run, double *scratch)
{
    const int first = run.first, end = run.first + run.count;
    const wave_stencil stencil =
        split_around(plan, axis, row.cells, 0, 2, &(split_faces){.scratch = scratch}, run);
    _Alignas(64) double falls[PITCH], rises[PITCH];
    for (ptrdiff_t line = 0; line < line_offset(VARIABLES); line += PITCH) {
        FOR_LANES (i, end - first) {
            double fall = 0, rise = 0, own_fall = 0, own_rise = 0, q[STENCIL_FACES + 1];
            FOR_WAVES (p, axis) {
                load_wave_profile(&stencil, p * row_size() + line + i, 2, q);
                weno_edges(q + 2, 1, &own_fall, &own_rise);
                fall += own_fall;
                rise += own_rise;
            }
            falls[i] = fall;
            rises[i] = rise;
        }
        /* This is a loop of its own, since SSE2 has no masked store. */
        for (int i = first; i < end; i++)
            if (rough[i] > 0) {
                row.fall[line + i] = falls[i - first];
                row.rise[line + i] = rises[i - first];
            }
    }
}

INLINE void reconstruct(int axis, const step_plan *plan, weno_cells row, double *scratch)
{
    tabulate_weno(axis, row.cells, row.fall, row.rise, row.count);
    if (wave_count(axis) < 2)
        return;
    _Alignas(64) double rough[PITCH];
    FOR_LANES (i, row.count)
        rough[i] = roughness(row.cells + i, axis_stride(axis));
    for (lane_groups groups = groups_above(rough, 0, row.count); groups;)
        redo_by_waves(axis, plan, row, rough, take_run(&groups), scratch);
}

/* `scratch` has wave_scratch_rows(). */
KERNEL void weno_row(const step_plan *plan, int axis, const weno_cells *row, double *scratch)
{
    WITH_AXIS(axis, reconstruct, plan, *row, scratch);
}

#endif
