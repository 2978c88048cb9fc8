/* A smooth periodic solution of the plain statement of a model, for any tau: Fourier collocation in
 * space, and in time the implicit-explicit Euler method extrapolated to fourth order. */
#include "verify/references/reference.h"
#include "verify/references/twin.h"

#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

enum { ORDER = 4 };
static const double negligible_amplitude = 1e-15;

typedef struct {
    int points, steps;
} resolution;

typedef struct {
    plain_law law;
    int points[2];
    double lengths[2];
    size_t size, mode_count;
    plain_state *fluxes;
    double *line;
    double complex *modes;
    fftw_plan forward, back;
} collocation;

/* The index of a mode along an axis. The transform keeps only those from 0 up in x. */
static int harmonic(const collocation *c, size_t mode, int axis)
{
    const size_t across = (size_t)c->points[0] / 2 + 1;
    const int index = (int)(axis == 0 ? mode % across : mode / across);
    return 2 * index > c->points[axis] ? index - c->points[axis] : index;
}

static double wavenumber(const collocation *c, size_t mode, int axis)
{
    return 2 * M_PI * harmonic(c, mode, axis) / c->lengths[axis];
}

/* The top third would alias. */
static bool is_kept(const collocation *c, size_t mode)
{
    return 3 * harmonic(c, mode, 0) < c->points[0] && 3 * abs(harmonic(c, mode, 1)) < c->points[1];
}

static void transform(const collocation *c, const plain_state *values, int variable)
{
    for (size_t at = 0; at < c->size; at++)
        c->line[at] = values[at].of[variable];
    fftw_execute(c->forward);
}

/* `derivatives` holds each axis's factor for each mode. */
static void euler_step(const collocation *c, const double *derivatives, double dt, plain_state *u)
{
    const plain_model *model = c->law.model;
    for (int axis = 0; axis < model->dimensions; axis++)
        for (size_t at = 0; at < c->size; at++)
            c->fluxes[(size_t)axis * c->size + at] = model->flux(c->law.parameters, axis, u[at]);
    for (size_t axis = 0; axis < (size_t)model->dimensions; axis++)
        for (int k = 0; k < model->variables; k++) {
            transform(c, c->fluxes + axis * c->size, k);
            for (size_t mode = 0; mode < c->mode_count; mode++)
                c->modes[mode] *= I * derivatives[axis * c->mode_count + mode];
            fftw_execute(c->back);
            for (size_t at = 0; at < c->size; at++)
                u[at].of[k] -= dt * c->line[at];
        }
    for (size_t at = 0; at < c->size; at++)
        u[at] = plain_relaxed(&c->law, dt, u[at]);
}

/* Each step extrapolates 1, 2, 3 and 4 Euler steps to a step size of zero. */
static void advance(harness *h, const collocation *c, double time, int steps, plain_state *u)
{
    static const double weights[ORDER] = {-1. / 6, 4, -27. / 2, 32. / 3};
    double *derivatives = kept_doubles(h, 2 * c->mode_count);
    for (int axis = 0; axis < 2; axis++)
        for (size_t mode = 0; mode < c->mode_count; mode++)
            derivatives[(size_t)axis * c->mode_count + mode] =
                is_kept(c, mode) ? wavenumber(c, mode, axis) / (double)c->size : 0;
    plain_state *trial = keep(h, calloc(2 * c->size, sizeof *trial)), *change = trial + c->size;
    for (int step = 0; step < steps; step++) {
        memset(change, 0, c->size * sizeof *change);
        for (int parts = 1; parts <= ORDER; parts++) {
            memcpy(trial, u, c->size * sizeof *u);
            for (int n = 0; n < parts; n++)
                euler_step(c, derivatives, time / steps / parts, trial);
            for (size_t at = 0; at < c->size; at++)
                change[at] =
                    plain_plus(change[at], weights[parts - 1], plain_plus(trial[at], -1, u[at]));
        }
        for (size_t at = 0; at < c->size; at++)
            u[at] = plain_plus(u[at], 1, change[at]);
    }
}

/* exp(i k x) on the cells of one axis. Each value is turned from the one before, but not for long,
 * or rounding would build up. */
static void sample_along(const rfv_solver *solver, int axis, double k, sampling kind,
                         double complex *values)
{
    enum { TURNS = 32 };
    const double half = k * cell_width(solver, axis) / 2;
    const double damping = kind == CELL_AVERAGES && k != 0 ? sin(half) / half : 1;
    const double complex turn = cexp(2 * I * half);
    for (int i = 0; i < rfv_solver_describe(solver)->cells[axis]; i++)
        values[i] =
            i % TURNS ? values[i - 1] * turn : damping * cexp(I * k * cell_centre(solver, axis, i));
}

static void sample_waves(const known_solution *self, const rfv_solver *solver, sampling kind,
                         double *state)
{
    const int *cells = rfv_solver_describe(solver)->cells;
    double complex *along[2] = {
        present(calloc((size_t)cells[0] + (size_t)cells[1], sizeof **along))};
    along[1] = along[0] + cells[0];
    for (const wave *w = self->waves; w < self->waves + self->wave_count; w++) {
        for (int axis = 0; axis < 2; axis++)
            sample_along(solver, axis, w->wavenumber[axis], kind, along[axis]);
        double *values = state + (size_t)w->variable * cell_count(solver);
        for (int j = 0; j < cells[1]; j++) {
            const double complex factor = w->amplitude * along[1][j];
            for (int i = 0; i < cells[0]; i++)
                *values++ +=
                    creal(factor) * creal(along[0][i]) - cimag(factor) * cimag(along[0][i]);
        }
    }
    free(along[0]);
}

static known_solution list_waves(harness *h, const collocation *c, const rfv_solver *start,
                                 const plain_state *u)
{
    wave *waves = keep(h, calloc(PLAIN_VARIABLES * c->mode_count, sizeof *waves));
    size_t count = 0;
    for (int k = 0; k < c->law.model->variables; k++) {
        transform(c, u, k);
        for (size_t mode = 0; mode < c->mode_count; mode++) {
            wave w = {k, {wavenumber(c, mode, 0), wavenumber(c, mode, 1)}, c->modes[mode]};
            const double origin = w.wavenumber[0] * cell_centre(start, 0, 0) +
                                  w.wavenumber[1] * cell_centre(start, 1, 0);
            w.amplitude *= (harmonic(c, mode, 0) ? 2 : 1) * cexp(-I * origin) / (double)c->size;
            if (is_kept(c, mode) && !(cabs(w.amplitude) <= negligible_amplitude))
                waves[count++] = w;
        }
    }
    return (known_solution){.method = "Fourier collocation, extrapolated in time",
                            .sample = sample_waves,
                            .waves = waves,
                            .wave_count = count};
}

/* The library plans transforms too, so no job that makes a reference may ask it for an exact
 * solution of a linear model. */
static known_solution solve(harness *h, const char *name, const char *settings, resolution fineness)
{
    rfv_solver *start = sampled_case(h, name, settings, fineness.points);
    const rfv_solver_info *info = rfv_solver_describe(start);
    collocation c = {.law = twin_law(start),
                     .points = {info->cells[0], info->cells[1]},
                     .lengths = {info->upper[0] - info->lower[0], info->upper[1] - info->lower[1]},
                     .size = cell_count(start),
                     .mode_count = (size_t)(info->cells[0] / 2 + 1) * (size_t)info->cells[1]};
    plain_state *u = keep(h, calloc(3 * c.size, sizeof *u));
    c.fluxes = u + c.size;
    c.line = present(fftw_alloc_real(c.size));
    c.modes = present(fftw_alloc_complex(c.mode_count));
#pragma omp critical(relaxfv_planner)
    {
        c.forward = fftw_plan_dft_r2c_2d(c.points[1], c.points[0], c.line, c.modes, FFTW_ESTIMATE);
        c.back = fftw_plan_dft_c2r_2d(c.points[1], c.points[0], c.modes, c.line, FFTW_ESTIMATE);
    }
    for (size_t at = 0; at < c.size; at++)
        u[at] = state_of_cell(start, at);
    advance(h, &c, info->end_time, fineness.steps, u);
    const known_solution found = list_waves(h, &c, start, u);
#pragma omp critical(relaxfv_planner)
    {
        fftw_destroy_plan(c.forward);
        fftw_destroy_plan(c.back);
    }
    fftw_free(c.line);
    fftw_free(c.modes);
    rfv_solver_destroy(start);
    return found;
}

/* The linear problems have a few modes, which make no others. A time of relaxation that is short
 * but not negligible calls for more steps, for the finest grids of a full run. */
static resolution resolution_for(harness *h, const char *name, const char *settings)
{
    rfv_solver *solver = sampled_case(h, name, settings, 2);
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const bool linear = info->model->linear;
    resolution fineness = info->model->dimensions == 2
                              ? (linear ? (resolution){8, 500} : (resolution){60, 30})
                              : (linear ? (resolution){8, 2000} : (resolution){384, 600});
    if (info->tau > 1e-6 && info->tau < 0.1 && !h->options.quick)
        fineness.steps *= 3;
    rfv_solver_destroy(solver);
    return fineness;
}

/* Its error is taken as its distance from a solution with a third fewer points and steps. */
known_solution spectral_solution(harness *h, const char *name, const char *settings)
{
    const resolution full = resolution_for(h, name, settings);
    const known_solution coarse =
        solve(h, name, settings, (resolution){(2 * full.points + 2) / 3, 2 * full.steps / 3});
    known_solution fine = solve(h, name, settings, full);
    rfv_solver *grid = sampled_case(h, name, settings, full.points);
    const size_t size = cell_count(grid) * (size_t)rfv_solver_describe(grid)->variables;
    double *a = sample_solution(&coarse, grid, CELL_AVERAGES),
           *b = sample_solution(&fine, grid, CELL_AVERAGES);
    for (size_t at = 0; at < size; at++)
        fine.error += fabs(a[at] - b[at]) / (double)cell_count(grid);
    free(a);
    free(b);
    rfv_solver_destroy(grid);
    return fine;
}
