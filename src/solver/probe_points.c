#include "solver/probe_points.h"

#include "solver/bad_cells.h"
#include "solver/family_cells.h"

probe_point locate_probe(const problem *p, const double *place)
{
    probe_point at = {.counts = {1, 1}, .place = {place[0], place[1]}};
    for (int axis = 0; axis < p->grid.dimensions && axis < 2; axis++) {
        const int length = p->grid.cells[axis];
        const double index =
            (place[axis] - p->grid.lower[axis]) / grid_spacing(&p->grid, axis) - 0.5;
        const bool wraps = p->sides[axis][0] == BOUNDARY_PERIODIC,
                   is_past = !wraps && index >= length - 1;
        const int first = wraps     ? (int)floor(index)
                          : is_past ? length - 1
                                    : (int)fmax(floor(index), 0);
        const int step = is_past ? -1 : 1;
        at.weights[axis] = step * (index - first);
        at.counts[axis] = (int)fmin(length, at.weights[axis] < 0 ? 3 : 2);
        for (int n = 0; n < at.counts[axis]; n++)
            at.cells[axis][n] = wrap_index(first + n * step, length);
    }
    return at;
}

static double interpolate(const double *q, int count, double weight)
{
    return q[0] + weight * one_sided_slope(q, 1, count);
}

static double interpolate_plane(const problem *p, const probe_point *at, const double *weights,
                                const double *plane)
{
    double in_row[3] = {0}, rows[3] = {0};
    for (int j = 0; j < at->counts[1]; j++) {
        for (int i = 0; i < at->counts[0]; i++)
            in_row[i] = plane[(ptrdiff_t)at->cells[1][j] * p->grid.cells[0] + at->cells[0][i]];
        rows[j] = interpolate(in_row, at->counts[0], weights[0]);
    }
    return interpolate(rows, at->counts[1], weights[1]);
}

static void interpolate_planes(const problem *p, const probe_point *at, const double *weights,
                               const double *planes, double *u)
{
    for (int k = 0; k < p->law.shape.stored; k++, planes += grid_size(&p->grid))
        u[k] = interpolate_plane(p, at, weights, planes);
}

void load_family_probe(const problem *p, const probe_point *at, const double *planes, double time,
                       slot_program *formulas, int lane)
{
    const double within[2] = {fmax(at->weights[0], 0), fmax(at->weights[1], 0)};
    for (int k = 0; k < p->families->plan.stored; k++, planes += grid_size(&p->grid)) {
        const double value = interpolate_plane(p, at, at->weights, planes),
                     nearest = interpolate_plane(p, at, within, planes);
        set_input(formulas, k, lane, nearest >= 0 ? fmax(value, 0) : value);
    }
    place_family_cell(p, formulas, lane, (double[]){at->place[0], at->place[1], time});
}

void read_probe(const problem *p, const probe_point *at, const double *planes, double time,
                double *u)
{
    interpolate_planes(p, at, at->weights, planes, u);
    place_point(p, (double[]){at->place[0], at->place[1], time}, u, 1);
    const bool extrapolates = at->weights[0] < 0 || at->weights[1] < 0;
    if (extrapolates && cell_defect(p, u).quantity)
        interpolate_planes(p, at, (double[]){fmax(at->weights[0], 0), fmax(at->weights[1], 0)},
                           planes, u);
}
