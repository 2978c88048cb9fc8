#include "solver/grid.h"

#include <math.h>

size_t grid_size(const grid *g)
{
    return (size_t)g->cells[0] * (size_t)g->cells[1];
}

double grid_spacing(const grid *g, int axis)
{
    return (g->upper[axis] - g->lower[axis]) / g->cells[axis];
}

double grid_position(const grid *g, int axis, double index)
{
    return g->lower[axis] + (g->upper[axis] - g->lower[axis]) * index / g->cells[axis];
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
