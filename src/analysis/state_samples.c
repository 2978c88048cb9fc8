#include "analysis/state_samples.h"

#include <string.h>

static void add_sample(const problem *p, const double *state, size_t cell, double time,
                       state_samples *samples)
{
    double *u = samples->states[samples->count];
    memset(u, 0, sizeof *samples->states);
    read_point(p, state, cell, time, u);
    for (int n = 0; n < samples->count; n++)
        if (memcmp(samples->states[n], u, sizeof *samples->states) == 0)
            return;
    samples->cells[samples->count++] = cell;
}

void sample_states(const problem *p, const double *state, double time, state_samples *samples)
{
    const size_t size = grid_size(&p->grid);
    samples->count = 0;
    for (int k = 0; k < p->law.shape.stored; k++) {
        size_t cells[2];
        grid_find_extremes(&p->grid, state + (size_t)k * size, cells);
        add_sample(p, state, cells[0], time, samples);
        add_sample(p, state, cells[1], time, samples);
    }
    samples->extremes = samples->count;
    const double golden_ratio = 0.6180339887498949; /* keeps out of step with any period */
    for (int n = 1; n <= SPREAD_SAMPLES; n++)
        add_sample(p, state, (size_t)(fmod(n * golden_ratio, 1) * (double)size), time, samples);
}
