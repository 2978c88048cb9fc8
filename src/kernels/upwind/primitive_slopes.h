/* Slopes of the primitives and the fields, limited one by one, and what dry cells need of them. */
#ifndef KERNELS_UPWIND_PRIMITIVE_SLOPES_H
#define KERNELS_UPWIND_PRIMITIVE_SLOPES_H

#include "kernels/upwind/jumps.h"
#include "kernels/upwind/wave_slopes.h"

/* How many neighbours a slope reads on each side. Finding a jump takes two. */
INLINE int slope_reach(const step_plan *plan)
{
    return KNOWN.jumping ? MAX_REACH : limiter_reach(limiter_of(plan));
}

/* A bed is not resolved where it takes more than this share of a cell's depth by the next cell. */
static const double steepest_bed = 0.3;
/* Up to this CFL number along an axis, slopes over such a bed are stable; at 0.7 they are not. */
static const double longest_sloping_step = 0.5;

/* Positive in a cell over a bed that is not resolved. */
INLINE double ledge_excess(const physics *law, int axis, const double *u, const double *primitives)
{
    cell_vector beside;
    double least = INFINITY;
    FOR_UNROLLED (side, 2) {
        const ptrdiff_t away = (2 * side - 1) * axis_stride(axis);
        FOR_UNROLLED (k, COLUMNS)
            beside[k] = primitives[line_offset(k) + (is_levelled_field(k) ? away : 0)];
        least = lesser(least, depth_of(law->parameters, beside, u));
    }
    return meets_banks(axis) ? (1 - steepest_bed) * u[depth_index()] - least : 0;
}

/* Positive in a cell that is dry, or beside a bank or a front. */
INLINE double shore_excess(const physics *law, int axis, const double *cell)
{
    const double *depth = cell + line_offset(depth_index());
    const double beside = lesser(depth[-axis_stride(axis)], depth[axis_stride(axis)]);
    return may_be_dry() ? greater(BANK_SHARE * *depth - beside, least_depth(law) - *depth) : 0;
}

INLINE void level_rough_cells(int axis, const step_plan *plan, const double *cells,
                              const double *primitives, double *slopes, int count)
{
    _Alignas(64) double roughness[PITCH];
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, count) {
        cell_vector u;
        load_point(cells + i, u);
        roughness[i] = greater(shore_excess(&law, axis, cells + i),
                               ledge_excess(&law, axis, u, primitives + i));
    }
    if (!is_any_positive(roughness, count))
        return;
    FOR_LANES (i, count) {
        cell_vector u;
        load_point(cells + i, u);
        const double dryness = may_be_dry() ? least_depth(&law) - u[depth_index()] : 0;
        const double length =
            resting_speed(&law, axis, u) * law.cfl_per_speed[axis] / AXES - longest_sloping_step;
        const double excess =
            greater(shore_excess(&law, axis, cells + i), lesser(roughness[i], length));
        FOR_UNROLLED (k, STORED)
            slopes[line_offset(k) + i] =
                (k < VARIABLES ? excess : dryness) > 0 ? 0 : slopes[line_offset(k) + i];
    }
}

/* Takes the primitives' slopes from cells at a shore, and from those over a ledge whose own step is
 * long; with them, a lake at rest would be exact but unstable. A dry cell is flat altogether, as a
 * limiter may put its edge under water. */
KERNEL void level_beside_banks(const step_plan *plan, int axis, const double *cells,
                               const double *primitives, double *slopes, int count)
{
    WITH_AXIS(axis, level_rough_cells, plan, cells, primitives, slopes, count);
}

/* How much the depth changes across a cell by the slopes of the columns from `first` to `end`. */
INLINE double depth_rise(const double *p, const sloping_cell *cell, int first, int end)
{
    cell_vector ends[2];
    FOR_UNROLLED (side, 2)
        FOR_UNROLLED (k, COLUMNS)
            ends[side][k] =
                cell->primitives[k] + (k >= first && k < end ? (side - 0.5) * cell->slopes[k] : 0);
    return depth_of(p, ends[1], cell->u) - depth_of(p, ends[0], cell->u);
}

/* Shrinks slopes until no edge has a negative depth. The depth's rise has a part from the
 * primitives and one from the fields, and only those that go its way shrink. Changing the bed's
 * slope alone would build a false dam at the edge of a cliff. */
KERNEL void fit_slopes(const step_plan *plan, const double *cells, const double *primitives,
                       double *slopes, int count)
{
    physics law;
    take_physics(plan, &law);
    if (!primitives || !slopes)
        __builtin_unreachable();
    _Alignas(64) double excesses[PITCH];
    FOR_LANES (i, count) {
        sloping_cell cell;
        load_sloping_cell(&law, cells, primitives, slopes, i, &cell);
        excesses[i] =
            fabs(depth_rise(law.parameters, &cell, 0, STORED)) - 2 * cell.u[depth_index()];
    }
    if (!is_any_positive(excesses, count))
        return;
    FOR_LANES (i, count) {
        sloping_cell cell;
        load_sloping_cell(&law, cells, primitives, slopes, i, &cell);
        const double own = depth_rise(law.parameters, &cell, 0, VARIABLES),
                     beds = depth_rise(law.parameters, &cell, VARIABLES, STORED);
        const double way = copysign(1, own + beds), parts[2] = {way * own, way * beds};
        const double cut =
            greater(excesses[i], 0) / (greater(parts[0], 0) + greater(parts[1], 0) + DRY_FLOOR);
        FOR_UNROLLED (k, STORED)
            slopes[line_offset(k) + i] =
                cell.slopes[k] * (1 - (parts[k >= VARIABLES] > 0 ? lesser(cut, 1) : 0));
    }
}

/* Gives a patch of primitives those of `cells`. A law without any needs no such patch. */
static patch find_primitives(const step_plan *plan, const patch *cells, double *room)
{
    patch found = *cells;
    found.data = has_primitives() ? room : cells->data;
    for (int j = cells->cells.lo[1]; has_primitives() && j < cells->cells.hi[1]; j++)
        tabulate_primitives(plan, cell_at(cells, cells->cells.lo[0], j),
                            cell_at(&found, cells->cells.lo[0], j), box_size(cells->cells, 0));
    return found;
}

/* Fills row j of a patch of slopes. */
static void limit_primitives(const step_plan *plan, int axis, const patch *state,
                             const patch *primitives, const patch *slopes, int j)
{
    const int left = slopes->cells.lo[0], count = box_size(slopes->cells, 0);
    const double *cells = cell_at(state, left, j), *limited = cell_at(primitives, left, j);
    double *out = cell_at(slopes, left, j);
    plain_slopes(plan, axis, limited, NULL, out, count);
    soften_slopes(plan, axis, limited, left, j, out, count);
    cut_slopes_at_jumps(axis, limited, out, count);
    if (may_be_dry() || meets_banks(axis))
        level_beside_banks(plan, axis, cells, limited, out, count);
    if (may_be_dry())
        fit_slopes(plan, cells, limited, out, count);
}

#endif
