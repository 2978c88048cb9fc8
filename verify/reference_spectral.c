/* A smooth periodic solution of a 1D model with one relaxed variable, for any tau: Fourier
 * collocation in space, and in time the implicit-explicit Euler method extrapolated to fourth
 * order. It shares only the model's flux and residual with the library. */
#include "verify/reference.h"

#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

enum { ORDER = 4, POINTS = 1024, CHECK_CELLS = 512 };
static const double steps_per_crossing = 2; /* of one grid spacing, at unit speed */

typedef struct {
    const rfv_solver_info *info;
    int points, relaxed, coupled;
    size_t size;
    double *flux, *line;
    double complex *modes;
    fftw_plan forward, back;
} collocation;

static double wavenumber(const rfv_solver_info *info, int mode)
{
    return 2 * M_PI * mode / (info->upper[0] - info->lower[0]);
}

static void transform(const collocation *c, const double *values)
{
    memcpy(c->line, values, (size_t)c->points * sizeof *values);
    fftw_execute(c->forward);
}

static double residual_after(const collocation *c, const double *u, double amount, double *moved)
{
    double r[RFV_MAX_VARIABLES];
    memcpy(moved, u, (size_t)c->info->variables * sizeof *u);
    moved[c->relaxed] += amount;
    if (strcmp(c->info->form, "murthy") == 0)
        moved[c->coupled] -= c->info->tau * amount;
    c->info->model->residual(c->info->parameters, moved, r);
    return r[c->relaxed];
}

/* Backward Euler for the source, by Newton's method. */
static void relax(const collocation *c, double dt, double *u)
{
    const double tau = c->info->tau, probe = 1e-7;
    double amount = 0, moved[RFV_MAX_VARIABLES], change = 1;
    for (int n = 0; n < 20 && fabs(change) > 1e-9; n++) {
        const double r = residual_after(c, u, amount, moved);
        const double slope = (residual_after(c, u, amount + probe, moved) - r) / probe;
        change = (dt * r - tau * amount) / (tau - dt * slope);
        amount += change;
    }
    residual_after(c, u, amount, moved);
    memcpy(u, moved, (size_t)c->info->variables * sizeof *u);
}

static void euler_step(const collocation *c, double dt, double *state)
{
    const ptrdiff_t points = c->points, variables = c->info->variables;
    double u[RFV_MAX_VARIABLES], f[RFV_MAX_VARIABLES];
    for (ptrdiff_t i = 0; i < points; i++) {
        for (ptrdiff_t k = 0; k < variables; k++)
            u[k] = state[k * points + i];
        c->info->model->flux(c->info->parameters, 0, u, f);
        for (ptrdiff_t k = 0; k < variables; k++)
            c->flux[k * points + i] = f[k];
    }
    for (ptrdiff_t k = 0; k < variables; k++) {
        transform(c, c->flux + k * points);
        for (int mode = 0; mode <= c->points / 2; mode++) /* the top third would alias */
            c->modes[mode] *= 3 * mode < c->points ? I * wavenumber(c->info, mode) / c->points : 0;
        fftw_execute(c->back);
        for (ptrdiff_t i = 0; i < points; i++)
            state[k * points + i] -= dt * c->line[i];
    }
    for (ptrdiff_t i = 0; i < points; i++) {
        for (ptrdiff_t k = 0; k < variables; k++)
            u[k] = state[k * points + i];
        relax(c, dt, u);
        for (ptrdiff_t k = 0; k < variables; k++)
            state[k * points + i] = u[k];
    }
}

/* Extrapolates 1, 2, 3 and 4 Euler steps to a step size of zero. `work` holds two states. */
static void extrapolated_step(const collocation *c, double dt, double *state, double *work)
{
    static const double weights[ORDER] = {-1. / 6, 4, -27. / 2, 32. / 3};
    double *trial = work, *change = work + c->size;
    memset(change, 0, c->size * sizeof *change);
    for (int steps = 1; steps <= ORDER; steps++) {
        memcpy(trial, state, c->size * sizeof *state);
        for (int n = 0; n < steps; n++)
            euler_step(c, dt / steps, trial);
        for (size_t at = 0; at < c->size; at++)
            change[at] += weights[steps - 1] * (trial[at] - state[at]);
    }
    for (size_t at = 0; at < c->size; at++)
        state[at] += change[at];
}

static void spectral_averages(const reference *self, const rfv_solver *solver, double *state)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const int cells = info->cells[0];
    const double width = cell_width(solver, 0);
    for (ptrdiff_t k = 0; k < info->variables; k++) {
        const double complex *amplitudes = self->amplitudes + k * self->modes;
        for (int i = 0; i < cells; i++)
            state[k * cells + i] = creal(amplitudes[0]);
        for (int mode = 1; mode < self->modes; mode++) {
            const double half = wavenumber(info, mode) * width / 2;
            const double complex averaged = 2 * amplitudes[mode] * sin(half) / half;
            for (int i = 0; i < cells && cabs(averaged) > 1e-17; i++)
                state[k * cells + i] += creal(averaged * cexp(I * half * (2 * i + 1)));
        }
    }
}

static reference solve_spectrally(harness *h, const char *name, const char *settings, int points)
{
    rfv_solver *start =
        start_case(h, name, words(h, "%s|grid.nx=%d|initial.sampling=point", settings, points));
    const rfv_solver_info *info = rfv_solver_describe(start);
    collocation c = {
        .info = info, .points = points, .size = (size_t)points * (size_t)info->variables};
    for (int k = 0; k < info->variables; k++) {
        c.relaxed = info->model->variables[k].role == RFV_RELAXED ? k : c.relaxed;
        c.coupled = info->model->variables[k].role == RFV_COUPLED ? k : c.coupled;
    }
    double *state = kept_doubles(h, 3 * c.size);
    c.flux = kept_doubles(h, c.size);
    c.line = kept_doubles(h, (size_t)points);
    c.modes = (double complex *)kept_doubles(h, (size_t)points + 2);
    c.forward = present(fftw_plan_dft_r2c_1d(points, c.line, c.modes, FFTW_ESTIMATE));
    c.back = present(fftw_plan_dft_c2r_1d(points, c.modes, c.line, FFTW_ESTIMATE));

    memcpy(state, rfv_solver_state(start), c.size * sizeof *state);
    const int steps = (int)ceil(steps_per_crossing * info->end_time / cell_width(start, 0));
    for (int n = 0; n < steps; n++)
        extrapolated_step(&c, info->end_time / steps, state, state + c.size);

    reference found = {.method = "Fourier collocation, extrapolated in time",
                       .averages = spectral_averages,
                       .modes = points / 3};
    found.amplitudes = (double complex *)kept_doubles(h, c.size);
    for (ptrdiff_t k = 0; k < info->variables; k++) {
        transform(&c, state + k * points);
        for (int mode = 0; mode < found.modes; mode++) /* from the first centre to the lower side */
            found.amplitudes[k * found.modes + mode] =
                c.modes[mode] / points *
                cexp(-I * wavenumber(info, mode) * cell_width(start, 0) / 2);
    }
    fftw_destroy_plan(c.forward);
    fftw_destroy_plan(c.back);
    rfv_solver_destroy(start);
    return found;
}

/* Its error is taken as its distance from a solution of half the resolution in space and time. */
reference spectral_reference(harness *h, const char *name, const char *settings)
{
    const reference coarse = solve_spectrally(h, name, settings, POINTS / 2);
    reference fine = solve_spectrally(h, name, settings, POINTS);
    rfv_solver *grid = start_case(h, name, words(h, "%s|grid.nx=%d", settings, CHECK_CELLS));
    const size_t size = CHECK_CELLS * (size_t)rfv_solver_describe(grid)->variables;
    double *a = kept_doubles(h, size), *b = kept_doubles(h, size);
    spectral_averages(&coarse, grid, a);
    spectral_averages(&fine, grid, b);
    for (size_t at = 0; at < size; at++)
        fine.error += fabs(a[at] - b[at]) / CHECK_CELLS;
    rfv_solver_destroy(grid);
    return fine;
}
