#include "analysis/source_resolution.h"

#include "solver/sweep.h"

/* The misfit that is allowed, as a share of the integral of |Q|. A smooth source stays below it
 * from about eight cells on. */
static const double tolerated_misfit = 0.02;
/* The finer sum has about this many points, or two along each axis of a cell. */
static const double fine_points = 32768;
/* Q counts as singular, as at an axis, if at a face it is not finite or this many times its mean
 * nearby. The state vanishes at an axis, so a sum that holds it fixed in each cell proves
 * nothing. */
static const double pole_ratio = 1000;

typedef struct {
    const problem *problem;
    step_plan plan;
    int count;
    double centres[2][BATCH_POINTS];
    double row[MAX_VARIABLES * PITCH];
    law_values values;
} batch;

typedef struct {
    double sums[MAX_VARIABLES], sizes[MAX_VARIABLES];
} integrals;

static void load_batch(batch *b, const double *state, size_t first, double time)
{
    const problem *p = b->problem;
    const size_t left = grid_size(&p->grid) - first;
    b->count = left < BATCH_POINTS ? (int)left : BATCH_POINTS;
    for (int i = 0; i < b->count; i++) {
        double u[MAX_VARIABLES];
        read_point(p, state, first + (size_t)i, time, u);
        scatter_cell(b->row + i, PITCH, p->law.shape.columns, u);
        for (int axis = 0; axis < 2; axis++)
            if (p->law.shape.coordinates[axis] >= 0)
                b->centres[axis][i] = u[p->law.shape.coordinates[axis]];
    }
}

/* Evaluates the law at an offset from the cells' centres, in cell widths. */
static void evaluate_at(batch *b, double along_x, double along_y)
{
    const problem *p = b->problem;
    for (int axis = 0; axis < 2; axis++) {
        const ptrdiff_t column = p->law.shape.coordinates[axis];
        for (int i = 0; i < b->count && column >= 0; i++)
            b->row[column * PITCH + i] =
                b->centres[axis][i] + (axis ? along_y : along_x) * b->plan.spacing[axis];
    }
    p->kernels->evaluate(&b->plan, b->row, b->count, &b->values);
}

static void add_point(batch *b, double along_x, double along_y, double weight, integrals *total)
{
    evaluate_at(b, along_x, along_y);
    for (int k = 0; k < b->problem->variables; k++)
        for (int i = 0; i < b->count; i++) {
            total->sums[k] += weight * b->values.parts[VALUES_OF_Q][k][i];
            total->sizes[k] += weight * fabs(b->values.parts[VALUES_OF_Q][k][i]);
        }
}

/* Adds Q on a lattice of `points` points, `gap` apart, along each axis that the law reads. */
static void add_lattice(batch *b, int points, double gap, double weight, integrals *total)
{
    const int *columns = b->problem->law.shape.coordinates;
    const int counts[2] = {columns[0] >= 0 ? points : 1, columns[1] >= 0 ? points : 1};
    for (int j = 0; j < counts[1]; j++)
        for (int i = 0; i < counts[0]; i++)
            add_point(b, gap * (i - (counts[0] - 1) / 2.0), gap * (j - (counts[1] - 1) / 2.0),
                      weight / (counts[0] * counts[1]), total);
}

/* Staggered steps alternate between centres and corners, and imex-weno5 takes Gauss points. */
static void add_scheme_points(batch *b, integrals *total)
{
    const problem *p = b->problem;
    const bool is_staggered = p->scheme->steps_per_pass == 2;
    if (p->scheme->takes_tableau)
        add_lattice(b, 2, 1 / sqrt(3), 1, total);
    else
        add_point(b, 0, 0, is_staggered ? 0.5 : 1, total);
    if (is_staggered)
        add_lattice(b, 2, 1 - 1e-9, 0.5, total);
}

/* Adds the batch's finer sum. Returns false if Q is singular there. */
static bool add_fine_points(batch *b, int points, integrals *total)
{
    integrals fine = {0}, corners = {0};
    add_lattice(b, points, 1.0 / points, 1, &fine);
    add_lattice(b, 2, 1 - 1e-9, 1, &corners);
    for (int k = 0; k < b->problem->variables; k++) {
        if (fine.sizes[k] > 0 && !(corners.sizes[k] < pole_ratio * fine.sizes[k]))
            return false;
        total->sums[k] += fine.sums[k];
        total->sizes[k] += fine.sizes[k];
    }
    return true;
}

bool find_unresolved_source(const problem *p, const double *state, double time,
                            source_misfit *found)
{
    const grid *g = &p->grid;
    if (!p->law.functions.source ||
        (p->law.shape.coordinates[0] < 0 && p->law.shape.coordinates[1] < 0))
        return false;
    const int points = (int)fmax(2, pow(fine_points / (double)grid_size(g), 1.0 / g->dimensions));
    batch b = {.problem = p, .plan = plan_step(p, time, 0)};
    integrals seen = {0}, whole = {0};
    for (size_t first = 0; first < grid_size(g); first += BATCH_POINTS) {
        load_batch(&b, state, first, time);
        if (!add_fine_points(&b, points, &whole))
            return false;
        add_scheme_points(&b, &seen);
    }
    const double volume = grid_spacing(g, 0) * grid_spacing(g, 1);
    for (int k = 0; k < p->variables; k++) {
        *found = (source_misfit){k, volume * seen.sums[k], volume * whole.sums[k]};
        if (fabs(seen.sums[k] - whole.sums[k]) > tolerated_misfit * whole.sizes[k])
            return true;
    }
    return false;
}
