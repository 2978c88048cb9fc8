#include "solver/fixed_columns.h"

static double coordinate_of(const problem *p, bool staggered, int axis, int index)
{
    const int cells = p->grid.cells[axis];
    if (p->sides[axis][0] == BOUNDARY_PERIODIC)
        index = wrap_index(index, cells);
    double place = staggered ? index : index + 0.5;
    /* A cell that straddles a wall stands for its inner half: the wall may be an axis, at r = 0. */
    if (place == 0 && p->sides[axis][0] == BOUNDARY_WALL)
        place = 0.25;
    if (place == cells && p->sides[axis][1] == BOUNDARY_WALL)
        place = cells - 0.25;
    return grid_position(&p->grid, axis, place);
}

static void fill_line(double *line, int count, double value)
{
    for (int i = 0; i < count; i++)
        line[i] = value;
}

void place_patch(const problem *p, const step_plan *plan, const patch *stage)
{
    const law_shape *shape = &p->law.shape;
    const ptrdiff_t x = shape->coordinates[0], y = shape->coordinates[1],
                    t = shape->coordinates[TIME_AXIS];
    const box cells = stage->cells;
    const int count = box_size(cells, 0);
    const double time = plan->time + stage->phase * p->scheme->steps_per_pass * plan->dt;
    for (int j = cells.lo[1]; j < cells.hi[1] && shape->columns > shape->stored; j++) {
        double *row = patch_cell(stage, shape->columns, cells.lo[0], j);
        for (int i = 0; i < count && x >= 0; i++)
            row[x * PITCH + i] = j > cells.lo[1]
                                     ? stage->data[x * PITCH + i]
                                     : coordinate_of(p, stage->staggered, 0, cells.lo[0] + i);
        if (y >= 0)
            fill_line(row + y * PITCH, count, coordinate_of(p, stage->staggered, 1, j));
        if (t >= 0)
            fill_line(row + t * PITCH, count, time);
    }
}

void copy_fields(const problem *p, const patch *old, const patch *stage)
{
    const law_shape *shape = &p->law.shape;
    const box cells = stage->cells;
    const ptrdiff_t left = stage->staggered,
                    down = stage->staggered && p->grid.dimensions == 2 ? shape->columns * PITCH : 0;
    for (int j = cells.lo[1]; j < cells.hi[1]; j++)
        for (ptrdiff_t k = shape->variables; k < shape->stored; k++) {
            const double *from = patch_cell(old, shape->columns, cells.lo[0], j) + k * PITCH;
            double *to = patch_cell(stage, shape->columns, cells.lo[0], j) + k * PITCH;
            for (ptrdiff_t i = 0; i < box_size(cells, 0); i++)
                to[i] = ((from[i] + from[i - left - down]) + (from[i - left] + from[i - down])) / 4;
        }
}
