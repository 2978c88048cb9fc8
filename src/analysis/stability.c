#include "analysis/stability.h"

#include <stdlib.h>
#include <string.h>

/* What the Jacobians' own error can explain, with a wide margin. */
static const double tolerance = 1e-6;

static void add_sample(const problem *p, const double *state, size_t cell, state_samples *samples)
{
    double *u = samples->states[samples->count];
    gather_cell(state + cell, (ptrdiff_t)grid_size(&p->grid), p->variables, u);
    for (int n = 0; n < samples->count; n++)
        if (memcmp(samples->states[n], u, (size_t)p->variables * sizeof *u) == 0)
            return;
    samples->count++;
}

void sample_states(const problem *p, const double *state, state_samples *samples)
{
    const size_t size = grid_size(&p->grid);
    samples->count = 0;
    for (int k = 0; k < p->variables; k++) {
        const double *plane = state + (size_t)k * size;
        size_t lowest = 0, highest = 0;
        for (size_t cell = 1; cell < size; cell++) {
            lowest = plane[cell] < plane[lowest] ? cell : lowest;
            highest = plane[cell] > plane[highest] ? cell : highest;
        }
        add_sample(p, state, lowest, samples);
        add_sample(p, state, highest, samples);
    }
    const double golden_ratio = 0.6180339887498949; /* keeps out of step with any period */
    for (int n = 1; n <= SPREAD_SAMPLES; n++)
        add_sample(p, state, (size_t)(fmod(n * golden_ratio, 1) * (double)size), samples);
}

static void flux_along(const linearisation *l, double angle, real_matrix along)
{
    for (int i = 0; i < l->size; i++)
        for (int j = 0; j < l->size; j++)
            along[i][j] = cos(angle) * l->flux[0][i][j] + sin(angle) * l->flux[1][i][j];
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The eigenvalues of the rows and columns that are listed. */
static wave_speeds speeds_of(real_matrix matrix, const int *listed, int count)
{
    complex_matrix part;
    double complex values[RFV_MAX_VARIABLES];
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            part[i][j] = matrix[listed[i]][listed[j]];
    const bool found = count > 0 && eigenvalues(count, part, values);
    wave_speeds speeds = {.radius = found ? 0 : NAN};
    for (int n = 0; n < count; n++) {
        speeds.real[n] = found ? creal(values[n]) : NAN;
        speeds.radius = found ? fmax(speeds.radius, cabs(values[n])) : NAN;
        speeds.imaginary = found ? fmax(speeds.imaginary, fabs(cimag(values[n]))) : NAN;
    }
    qsort(speeds.real, (size_t)count, sizeof *speeds.real, compare_doubles);
    return speeds;
}

wave_speeds frozen_speeds(const linearisation *l, double angle)
{
    int all[RFV_MAX_VARIABLES];
    for (int k = 0; k < l->size; k++)
        all[k] = k;
    real_matrix along;
    flux_along(l, angle, along);
    return speeds_of(along, all, l->size);
}

subcharacteristic_verdict check_subcharacteristic(const problem *p, const double *u)
{
    subcharacteristic_verdict verdict = {0};
    const linearisation l = linearise(p, u);
    real_matrix forward, back, reduced;
    if (!residual_basis(p, &l, forward, back))
        return verdict;
    int slow[RFV_MAX_VARIABLES], count = 0;
    for (int k = 0; k < p->variables; k++)
        if (p->model->variables[k].role != RFV_RELAXED)
            slow[count++] = k;
    const int directions = p->grid.dimensions == 2 ? 90 : 1;
    double worst = 0;
    for (int n = 0; n < directions; n++) {
        const double angle = M_PI * n / directions;
        flux_along(&l, angle, reduced);
        multiply(l.size, reduced, back, reduced);
        const wave_speeds frozen = frozen_speeds(&l, angle),
                          equilibrium = speeds_of(reduced, slow, count);
        verdict.radius = n == 0 ? equilibrium.radius : verdict.radius;
        for (int k = 0; k < count; k++) {
            const double speed = equilibrium.real[k];
            const double lowest = frozen.real[k], highest = frozen.real[k + p->variables - count];
            const double excess = fmax(speed - highest, lowest - speed) - tolerance * frozen.radius;
            if (excess > worst) {
                worst = excess;
                verdict = (subcharacteristic_verdict){.broken = true,
                                                      .speed = speed,
                                                      .radius = verdict.radius,
                                                      .lowest = lowest,
                                                      .highest = highest};
            }
        }
    }
    return verdict;
}

static double largest_entry(int size, real_matrix matrix)
{
    double largest = 0;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            largest = fmax(largest, fabs(matrix[i][j]));
    return largest;
}

double growth_rate(const problem *p, const double *u)
{
    const linearisation l = linearise(p, u);
    real_matrix source, along;
    source_matrix(p, &l, source);
    const double stiffness = largest_entry(l.size, source);
    const int directions = p->grid.dimensions == 2 ? 24 : 1, octaves = 8;
    double largest = 0;
    for (int n = 0; n < directions && p->physics.tau > 0; n++) {
        flux_along(&l, M_PI * n / directions, along);
        /* Wavenumbers, times tau, around the one at which transport and source balance. */
        for (int octave = -octaves; octave <= octaves; octave++) {
            const double share = ldexp(1, octave),
                         wavenumber = share * stiffness / largest_entry(l.size, along);
            complex_matrix symbol;
            double complex values[RFV_MAX_VARIABLES];
            for (int i = 0; i < l.size; i++)
                for (int j = 0; j < l.size; j++)
                    symbol[i][j] = source[i][j] - I * wavenumber * along[i][j];
            if (!eigenvalues(l.size, symbol, values))
                continue;
            for (int k = 0; k < l.size; k++)
                if (creal(values[k]) > tolerance * stiffness * (1 + share))
                    largest = fmax(largest, creal(values[k]) / p->physics.tau);
        }
    }
    return largest;
}
