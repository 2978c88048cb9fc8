#include "analysis/fronts.h"

#include "analysis/dispersion.h"
#include "law/sizes.h"

enum { MIXTURES = 16, HALVINGS = 20 };

/* A jump is a front if it exceeds least_front of its variable's range on the grid. The source
 * switches if the relaxed mixtures jump by least_switch of their total variation. */
static const double least_front = 0.05, least_switch = 0.25;
/* Ten times the relative error with which a multiple root is found. */
static const double solve_error = 1e-8;

typedef struct {
    const problem *problem;
    double dt;
    double sides[2][MAX_VARIABLES];
} front;

/* Returns false if the steepest jump between neighbours is too small to be a front. */
static bool find_steepest_jump(const grid *g, const double *plane, size_t *cells)
{
    const size_t size = grid_size(g), width = (size_t)g->cells[0];
    double steepest = 0, lowest = plane[0], highest = plane[0];
    for (size_t row = 0; row < size; row += width)
        for (size_t cell = row; cell < row + width; cell++) {
            const size_t neighbours[2] = {cell > row ? cell - 1 : cell,
                                          row > 0 ? cell - width : cell};
            lowest = lesser(lowest, plane[cell]);
            highest = greater(highest, plane[cell]);
            for (int axis = 0; axis < 2; axis++) {
                if (fabs(plane[cell] - plane[neighbours[axis]]) <= steepest)
                    continue;
                steepest = fabs(plane[cell] - plane[neighbours[axis]]);
                cells[0] = neighbours[axis];
                cells[1] = cell;
            }
        }
    return steepest > least_front * (highest - lowest) + 1e-6 * fmax(fabs(lowest), fabs(highest));
}

static void mix(const front *f, double share, double *u)
{
    for (int k = 0; k < f->problem->law.shape.columns; k++)
        u[k] = k < f->problem->variables ? (1 - share) * f->sides[0][k] + share * f->sides[1][k]
                                         : f->sides[0][k];
}

static double relaxed_mixture(const front *f, double share, int variable)
{
    double u[MAX_VARIABLES];
    mix(f, share, u);
    relax_point(f->problem, &f->problem->law.constants, f->dt, u);
    return u[variable];
}

static bool amplifies(const front *f)
{
    for (int n = 0; n <= MIXTURES; n++) {
        double u[MAX_VARIABLES];
        mix(f, (double)n / MIXTURES, u);
        if (source_growth(&f->problem->law, &f->problem->law.constants, u) * f->dt > 1)
            return true;
    }
    return false;
}

/* Returns whether the relaxed mixtures jump somewhere, as they do at an ignition threshold. Such a
 * source pulls mixtures apart although its slope shows no growth. */
static bool switches(const front *f, int variable)
{
    double values[MIXTURES + 1], variation = 0;
    int steepest = 1;
    for (int n = 0; n <= MIXTURES; n++) {
        values[n] = relaxed_mixture(f, (double)n / MIXTURES, variable);
        variation += n ? fabs(values[n] - values[n - 1]) : 0;
        if (n && fabs(values[n] - values[n - 1]) > fabs(values[steepest] - values[steepest - 1]))
            steepest = n;
    }
    double shares[2] = {(steepest - 1.0) / MIXTURES, (double)steepest / MIXTURES},
           *ends = values + steepest - 1;
    /* Where friction has stopped a flow, its momentum is only the solve's own error. */
    double sizes[MAX_VARIABLES] = {0};
    for (int side = 0; side < 2; side++)
        widen_sizes(&f->problem->law, f->sides[side], sizes);
    const double least = least_switch * variation + solve_error * (fabs(ends[0]) + sizes[variable]);
    for (int n = 0; n < HALVINGS && fabs(ends[1] - ends[0]) > least; n++) {
        const double share = (shares[0] + shares[1]) / 2,
                     middle = relaxed_mixture(f, share, variable);
        const int replaced = fabs(middle - ends[0]) > fabs(ends[1] - middle);
        shares[replaced] = share;
        ends[replaced] = middle;
    }
    return fabs(ends[1] - ends[0]) > least;
}

bool find_unresolved_front(const problem *p, const double *state, double time, double dt,
                           size_t *cell)
{
    for (int k = 0; k < p->variables; k++) {
        front f = {.problem = p, .dt = dt};
        size_t cells[2] = {0, 0};
        if (!term_moving(&p->law, k) ||
            !find_steepest_jump(&p->grid, state + (size_t)k * grid_size(&p->grid), cells))
            continue;
        for (int side = 0; side < 2; side++)
            read_point(p, state, cells[side], time, f.sides[side]);
        *cell = cells[1];
        if (amplifies(&f) || switches(&f, k))
            return true;
    }
    return false;
}
