/* Smooth stretches are averaged from a lattice of half cells that neighbours share, which takes
 * four evaluations a cell in 2D. Wherever its error estimate is not round-off, adaptive quadrature
 * takes over. A coarse grid is subdivided first, so that a narrow pulse cannot hide between the
 * points. */
#include "analysis/sampling.h"

#include "base/float_mode.h"
#include "base/memory.h"
#include "solver/problem.h"

#include <float.h>
#include <pthread.h>
#include <stdlib.h>

enum {
    OVERHANG = 3, /* lattice points past a cell's face */
    BLOCK_WIDTH = 120,
    BLOCK_ROWS = 32,
    LATTICE_ROWS = 2 * (BLOCK_ROWS + OVERHANG) + 1,
    SCAN_POINTS = 61
};

static const double least_panels[2] = {4096, 128 * 128};
static const double tolerance = 1e-14;

typedef struct {
    const grid *grid;
    bool point_values;
    double *state;
    quadrature rule;
    double *averages, *errors; /* over x, on each lattice row */
} sampler;

/* The average over [-1, 1] of the polynomial through f[-4], ..., f[4], in central differences. Its
 * last term serves as the error estimate. */
static double lattice_average(const double *f, ptrdiff_t stride, double *error)
{
    double s[5];
    for (int n = 1; n <= 4; n++)
        s[n] = (f[n * stride] - f[0]) + (f[-n * stride] - f[0]);
    const double fourth = s[2] - 4 * s[1], sixth = s[3] - 6 * s[2] + 15 * s[1];
    const double last_term = -23. / 226800 * (s[4] - 8 * s[3] + 28 * s[2] - 56 * s[1]);
    *error = fabs(last_term);
    return f[0] + (1. / 6 * s[1] - 1. / 180 * fourth + 1. / 1512 * sixth + last_term);
}

static ptrdiff_t lattice_at(int k, int row, int i)
{
    return ((ptrdiff_t)k * LATTICE_ROWS + row) * BLOCK_WIDTH + i;
}

static double *state_at(const sampler *s, int i, int j)
{
    return s->state + (ptrdiff_t)j * s->grid->cells[0] + i;
}

static void evaluate_row(const sampler *s, double first, double step, int count, double j)
{
    double x[TILE_WIDTH];
    for (int i = 0; i < count; i++)
        x[i] = grid_position(s->grid, 0, first + step * i);
    const point_function *f = &s->rule.function;
    f->evaluate(f->context, x, count, s->grid->dimensions == 2 ? grid_position(s->grid, 1, j) : 0,
                s->rule.row);
}

static void sample_centres(const sampler *s, box block)
{
    double u[MAX_VARIABLES];
    for (int j = block.lo[1]; j < block.hi[1]; j++) {
        evaluate_row(s, block.lo[0] + 0.5, 1, box_size(block, 0), j + 0.5);
        for (int i = 0; i < box_size(block, 0); i++) {
            gather_cell(s->rule.row + i, PITCH, s->rule.function.variables, u);
            scatter_cell(state_at(s, block.lo[0] + i, j), (ptrdiff_t)grid_size(s->grid),
                         s->rule.function.variables, u);
        }
    }
}

/* Returns whether the lattice's average of a block's cell can be trusted. */
static bool average_from_lattice(const sampler *s, int i, int j, double *u)
{
    bool trusted = true;
    for (int k = 0; k < s->rule.function.variables; k++) {
        double error = s->errors[lattice_at(k, 0, i)];
        u[k] = s->averages[lattice_at(k, 0, i)];
        if (s->grid->dimensions == 2) {
            const ptrdiff_t centre = lattice_at(k, OVERHANG + 2 * j + 1, i);
            u[k] = lattice_average(s->averages + centre, BLOCK_WIDTH, &error);
            error += (s->errors[centre - BLOCK_WIDTH] + s->errors[centre] +
                      s->errors[centre + BLOCK_WIDTH]) /
                     3;
        }
        trusted = trusted && error <= s->rule.tolerance * s->rule.scale[k];
    }
    return trusted;
}

static bool touches_break(const sampler *s, int axis, int index)
{
    const break_points *breaks = &s->rule.breaks;
    bool found = false;
    for (int n = 0; n < breaks->counts[axis]; n++)
        found |= breaks->places[axis][n] >= grid_position(s->grid, axis, index) &&
                 breaks->places[axis][n] <= grid_position(s->grid, axis, index + 1);
    return found;
}

static void sample_averages(sampler *s, box block)
{
    const grid *g = s->grid;
    const int width = box_size(block, 0), variables = s->rule.function.variables;
    const int rows = g->dimensions == 2 ? 2 * (box_size(block, 1) + OVERHANG) + 1 : 1;
    for (int row = 0; row < rows; row++) {
        evaluate_row(s, block.lo[0] - OVERHANG / 2.0, 0.5, 2 * (width + OVERHANG) + 1,
                     block.lo[1] + (row - OVERHANG) / 2.0);
        for (int k = 0; k < variables; k++)
            for (int i = 0; i < width; i++) {
                const double *centre = s->rule.row + (k * PITCH + OVERHANG + 2 * i + 1);
                s->averages[lattice_at(k, row, i)] =
                    lattice_average(centre, 1, &s->errors[lattice_at(k, row, i)]);
            }
    }
    for (int j = block.lo[1]; j < block.hi[1]; j++)
        for (int i = block.lo[0]; i < block.hi[0] && s->rule.outcome == AVERAGE_FOUND; i++) {
            double u[MAX_VARIABLES];
            if (!average_from_lattice(s, i - block.lo[0], j - block.lo[1], u) ||
                touches_break(s, 0, i) || touches_break(s, 1, j)) {
                const double lower[2] = {grid_position(g, 0, i), grid_position(g, 1, j)};
                const double upper[2] = {grid_position(g, 0, i + 1), grid_position(g, 1, j + 1)};
                adaptive_average(&s->rule, lower, upper, u);
            }
            scatter_cell(state_at(s, i, j), (ptrdiff_t)grid_size(g), variables, u);
        }
}

/* Sets the units of error from a coarse look at the whole domain. */
static void calibrate(sampler *s, const double *term_sizes)
{
    const grid *g = s->grid;
    quadrature *rule = &s->rule;
    rule->dimensions = g->dimensions;
    rule->tolerance = tolerance;
    for (int k = 0; term_sizes && k < rule->function.variables; k++)
        rule->scale[k] = term_sizes[k];
    for (int axis = 0; axis < 2; axis++) {
        const double farthest = fmax(fabs(g->lower[axis]), fabs(g->upper[axis]));
        rule->resolution[axis] = 4 * DBL_EPSILON * farthest;
        rule->tolerance =
            fmax(rule->tolerance, tolerance * farthest / (g->upper[axis] - g->lower[axis]));
    }
    for (int j = 0; j < (g->dimensions == 2 ? SCAN_POINTS : 1); j++) {
        const double step = (double)g->cells[0] / SCAN_POINTS;
        evaluate_row(s, probe_offset * step, step, SCAN_POINTS,
                     (j + probe_offset) * g->cells[1] / SCAN_POINTS);
        for (int k = 0; k < rule->function.variables; k++)
            for (int i = 0; i < SCAN_POINTS; i++) {
                const double size = fabs(rule->row[k * PITCH + i]);
                rule->scale[k] = fmax(fmax(rule->scale[k], isfinite(size) ? size : 0), 1e-280);
            }
    }
}

static box block_at(const grid *g, long long index, long long columns)
{
    box block = {.lo = {(int)(index % columns) * BLOCK_WIDTH, (int)(index / columns) * BLOCK_ROWS}};
    block.hi[0] = (int)fmin(block.lo[0] + BLOCK_WIDTH, g->cells[0]);
    block.hi[1] = (int)fmin(block.lo[1] + BLOCK_ROWS, g->cells[1]);
    return block;
}

static rfv_status explain(const quadrature *failed, rfv_error *error)
{
    const char *cause = failed->outcome == AVERAGE_NOT_FINITE
                            ? "is not a finite number at"
                            : "is singular or too rough to average (initial.sampling = point "
                              "avoids averaging) near";
    if (failed->dimensions == 2)
        return REFUSE(error, "the formula %s x = %.6g, y = %.6g", cause, failed->where[0],
                      failed->where[1]);
    return REFUSE(error, "the formula %s x = %.6g", cause, failed->where[0]);
}

static rfv_status sample_blocks(const function_source *source, const grid *g, bool point_values,
                                double *state, int *blamed, rfv_error *error)
{
    const long long columns = (g->cells[0] + BLOCK_WIDTH - 1) / BLOCK_WIDTH;
    const long long blocks = columns * ((g->cells[1] + BLOCK_ROWS - 1) / BLOCK_ROWS);
    const size_t row_size = (size_t)MAX_VARIABLES * PITCH,
                 lattice_size = (size_t)lattice_at(source->variables, 0, 0);
    long long first_failed = blocks;
    quadrature failed = {0};
    bool complete = true;
    /* Not OpenMP's: an unnamed critical section is the host's too, and LLVM's locks crash after a
     * fork. */
    pthread_mutex_t failure_lock = PTHREAD_MUTEX_INITIALIZER;
#pragma omp parallel num_threads(grid_size(g) > 8192 ? source->threads : 1) reduction(&& : complete)
    {
        USE_OWN_FLOAT_MODE;
        double *memory = calloc(row_size + 2 * lattice_size, sizeof *memory);
        sampler s = {.grid = g, .point_values = point_values, .state = state, .rule.row = memory};
        s.rule.breaks = source->breaks;
        complete = memory && source->open(source->context, &s.rule.function);
        if (complete) {
            s.averages = memory + row_size;
            s.errors = s.averages + lattice_size;
            calibrate(&s, source->term_sizes);
        }
        const double calibrated = s.rule.tolerance;
#pragma omp for schedule(static)
        for (long long index = 0; index < blocks; index++) {
            if (!complete || s.rule.outcome != AVERAGE_FOUND)
                continue;
            s.rule.tolerance = calibrated; /* or a block would depend on which thread takes it */
            if (point_values)
                sample_centres(&s, block_at(g, index, columns));
            else
                sample_averages(&s, block_at(g, index, columns));
            if (s.rule.outcome == AVERAGE_FOUND)
                continue;
            pthread_mutex_lock(&failure_lock);
            if (index < first_failed) {
                first_failed = index;
                failed = s.rule;
            }
            pthread_mutex_unlock(&failure_lock);
        }
        if (complete)
            source->close(&s.rule.function);
        free(memory);
    }
    pthread_mutex_destroy(&failure_lock);
    if (!complete)
        return OUT_OF_MEMORY(error);
    *blamed = failed.variable;
    return first_failed < blocks ? explain(&failed, error) : RFV_OK;
}

rfv_status sample_function(const function_source *source, const grid *g, bool point_values,
                           double *state, int *blamed, rfv_error *error)
{
    const int factor =
        point_values ? 1 : grid_refinement_within(g, least_panels[g->dimensions - 1]);
    if (factor == 1)
        return sample_blocks(source, g, point_values, state, blamed, error);
    const grid fine = grid_refined(g, factor);
    double *panels = allocate_doubles(grid_size(&fine) * (size_t)source->variables);
    const rfv_status status =
        panels ? sample_blocks(source, &fine, false, panels, blamed, error) : OUT_OF_MEMORY(error);
    if (status == RFV_OK)
        grid_coarsen(g, factor, source->variables, panels, state);
    free(panels);
    return status;
}
