/* The speeds that a jump hides. The drift or the diffusivity can vanish in two neighbouring cells
 * and yet be large between them, as Buckley and Leverett's do between oil and water. So a cell with
 * rough data also looks at the states on the way to its neighbours. */
#ifndef KERNELS_UPWIND_THICK_JUMPS_H
#define KERNELS_UPWIND_THICK_JUMPS_H

#include "kernels/upwind/thickness.h"

/* Shares of a variable's size. A kink below the first is passed over, which spares smooth extrema.
 * A jump above the second counts even on a straight ramp. */
static const double least_kink = 1e-4, least_ramp = 1. / 16;
/* A speed counts if it exceeds those at both ends by this factor. The default CFL number has room
 * for less. */
static const double hidden_excess = 1.1;

/* Positive where one of the cell's two jumps is steep, or is over three times the other, or has the
 * other sign. */
INLINE double roughness_of(const physics *law, int axis, const double *cell)
{
    double roughness = 0;
    FOR_VARIABLES (k) {
        if (is_pivot(k))
            continue;
        const double *q = cell + line_offset(k), size = greater(law->variable_sizes[k], fabs(q[0]));
        const double below = q[0] - q[-axis_stride(axis)], above = q[axis_stride(axis)] - q[0];
        const double kink = fabs(above - below) - fabs(above + below) / 2 - least_kink * size,
                     ramp = greater(fabs(below), fabs(above)) - least_ramp * size;
        roughness = greater(roughness, greater(kink, ramp));
    }
    return roughness;
}

/* The states lie in the cell's own medium. Beyond an imposed side they may be unphysical. */
static void add_hidden_speeds(const step_plan *plan, int axis, const double *cell,
                              const double *neighbour, double *entry)
{
    _Alignas(64) double way[COLUMNS * PITCH], table[TABLE_LINES * PITCH];
    cell_vector end;
    FOR_UNROLLED (k, COLUMNS) {
        const double own = cell[line_offset(k)];
        end[k] = k < VARIABLES ? neighbour[line_offset(k)] : own;
        for (int lane = 0; lane < LANES; lane++)
            way[line_offset(k) + lane] = own + (end[k] - own) * lane / (LANES - 1);
    }
    if (isinf(cell_rate(plan->law->parameters, plan->inverse_spacing, end)))
        return;
    tabulate_thickness(plan, way, table, LANES);
    for (speed_kind kind = DRIFT_SPEED; kind <= DIFFUSIVE_SPEED; kind++) {
        const double *speeds = table + speed_line(axis, kind);
        double *own = entry + speed_line(axis, kind);
        for (int lane = 1; lane < LANES - 1; lane++)
            if (speeds[lane] > hidden_excess * greater(speeds[0], speeds[LANES - 1]))
                *own = greater(speeds[lane], *own);
    }
}

/* Fills a table for a row of cells that have neighbours. */
KERNEL void tabulate_cells(const step_plan *plan, const double *cells, double *table, int count)
{
    tabulate_thickness(plan, cells, table, count);
    if (KNOWN.is_linear)
        return;
    _Alignas(64) double roughness[PITCH];
    physics law;
    take_physics(plan, &law);
    FOR_AXES (axis) {
        FOR_LANES (i, count)
            roughness[i] = roughness_of(&law, axis, cells + i);
        for (int i = 0; i < count; i++)
            for (int step = -1; roughness[i] > 0 && step <= 1; step += 2)
                add_hidden_speeds(plan, axis, cells + i, cells + i + step * axis_stride(axis),
                                  table + i);
    }
}

#endif
