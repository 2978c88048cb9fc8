#include "solver/grid.h"

#include <stdio.h>

#include <math.h>

size_t grid_size(const grid *g)
{
    return (size_t)g->cells[0] * (size_t)g->cells[1];
}

double grid_spacing(const grid *g, int axis)
{
    return (g->upper[axis] - g->lower[axis]) / g->cells[axis];
}

double grid_centre(const grid *g, int axis, size_t cell)
{
    const size_t width = (size_t)g->cells[0], index = axis ? cell / width : cell % width;
    return grid_position(g, axis, (double)index + 0.5);
}

size_t cell_at_side(const grid *g, int axis, int side, int along, int depth)
{
    const int last = g->cells[axis] - 1, inward = depth < last ? depth : last;
    int index[2];
    index[axis] = side ? last - inward : inward;
    index[1 - axis] = along;
    return (size_t)index[1] * (size_t)g->cells[0] + (size_t)index[0];
}

bool is_in_domain(const grid *g, double x, double y)
{
    return x >= g->lower[0] && x <= g->upper[0] && y >= g->lower[1] && y <= g->upper[1];
}

bool is_same_grid(const grid *a, const grid *b)
{
    bool is_same = true;
    for (int axis = 0; axis < 2; axis++)
        is_same &= a->cells[axis] == b->cells[axis] && a->lower[axis] == b->lower[axis] &&
                   a->upper[axis] == b->upper[axis];
    return is_same;
}

grid grid_refined(const grid *g, int factor)
{
    grid fine = *g;
    for (int axis = 0; axis < g->dimensions; axis++)
        fine.cells[axis] *= factor;
    return fine;
}

int grid_refinement_within(const grid *g, double cells)
{
    const double ratio = cells / (double)grid_size(g);
    return (int)fmax(1, g->dimensions == 2 ? sqrt(ratio) : ratio);
}

void grid_coarsen(const grid *g, int factor, int planes, const double *fine, double *coarse)
{
    const ptrdiff_t width = g->cells[0], rows = (ptrdiff_t)planes * g->cells[1];
    const ptrdiff_t across = factor, up = g->dimensions == 2 ? factor : 1;
    for (ptrdiff_t row = 0; row < rows; row++)
        for (ptrdiff_t i = 0; i < width; i++) {
            const double *block = fine + (row * up * width + i) * across;
            double excess = 0; /* over the first value, so that a constant stays exact */
            for (ptrdiff_t b = 0; b < up; b++)
                for (ptrdiff_t a = 0; a < across; a++)
                    excess += block[b * width * across + a] - block[0];
            coarse[row * width + i] = block[0] + excess / (double)(across * up);
        }
}

/* A vector loop finds the extremes of each block. Only the two best blocks are searched for
 * cells. */
void grid_find_extremes(const grid *g, const double *plane, size_t cells[2])
{
    enum { BLOCK = 512 };
    const size_t size = grid_size(g);
    double extremes[2] = {plane[0], plane[0]};
    cells[0] = cells[1] = 0;
    for (size_t first = 0; first < size; first += BLOCK) {
        const size_t end = first + BLOCK < size ? first + BLOCK : size;
        double lowest = extremes[0], highest = extremes[1];
#pragma omp simd simdlen(8) reduction(min : lowest) reduction(max : highest)
        for (size_t cell = first; cell < end; cell++) {
            lowest = plane[cell] < lowest ? plane[cell] : lowest;
            highest = plane[cell] > highest ? plane[cell] : highest;
        }
        cells[0] = lowest < extremes[0] ? first : cells[0];
        cells[1] = highest > extremes[1] ? first : cells[1];
        extremes[0] = lowest;
        extremes[1] = highest;
    }
    for (int n = 0; n < 2; n++)
        while (cells[n] + 1 < size && plane[cells[n]] != extremes[n])
            cells[n]++;
}

cell_text describe_cell(const grid *g, size_t cell)
{
    const int i = (int)(cell % (size_t)g->cells[0]), j = (int)(cell / (size_t)g->cells[0]);
    const double x = grid_centre(g, 0, cell), y = grid_centre(g, 1, cell);
    cell_text place;
    if (g->dimensions == 2)
        snprintf(place.chars, sizeof place.chars, "(%d, %d) (x = %g, y = %g)", i, j, x, y);
    else
        snprintf(place.chars, sizeof place.chars, "%d (x = %g)", i, x);
    return place;
}
