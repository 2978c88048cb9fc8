/* Uniform rectangular grids. A 1D grid has one row, on 0 < y < 1. */
#ifndef SOLVER_GRID_H
#define SOLVER_GRID_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* One record of a variable has to fit the 4 GiB that the output format allows. */
enum { MAX_CELLS = 500000000 };

typedef struct {
    int dimensions;
    int cells[2];
    double lower[2], upper[2];
} grid;

size_t grid_size(const grid *g);
double grid_spacing(const grid *g, int axis);
/* The coordinate that lies `index` cells above the lower side; a centre is at i + 0.5. */
static inline double grid_position(const grid *g, int axis, double index)
{
    return g->lower[axis] + (g->upper[axis] - g->lower[axis]) * index / g->cells[axis];
}

/* A coordinate of a cell's centre, by the cell's index in a plane. */
double grid_centre(const grid *g, int axis, size_t cell);
/* The index of the cell `depth` cells in from a face of a side, or of the last in that line. */
size_t cell_at_side(const grid *g, int axis, int side, int along, int depth);
bool is_in_domain(const grid *g, double x, double y);
bool is_same_grid(const grid *a, const grid *b);
grid grid_refined(const grid *g, int factor);
/* The largest refinement, at least 1, that keeps to about `cells` cells. */
int grid_refinement_within(const grid *g, double cells);
/* The first cells of a plane that hold its lowest and its highest value. */
void grid_find_extremes(const grid *g, const double *plane, size_t cells[2]);
/* Averages `planes` planes from the grid refined by `factor` onto `g`. */
void grid_coarsen(const grid *g, int factor, int planes, const double *fine, double *coarse);

typedef struct {
    char chars[128];
} cell_text;

/* Its indices and its place. */
cell_text describe_cell(const grid *g, size_t cell);

/* Where to probe within an interval: off its ends, its middle and other round numbers, where data
 * tend to be singular and a periodic signal could be 0 each time. */
static const double probe_offset = 0.381966;

/* A sequence that fills [0, 1) evenly and keeps out of step with any period: multiples of the
 * golden ratio. */
static inline double spread_share(double index)
{
    return fmod(index * 0.6180339887498949, 1);
}

#endif
