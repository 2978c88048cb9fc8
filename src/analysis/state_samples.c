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
    samples->count++;
}

void sample_states(const problem *p, const double *state, double time, state_samples *samples)
{
    const size_t size = grid_size(&p->grid);
    samples->count = 0;
    for (int k = 0; k < p->law.shape.stored; k++) {
        const double *plane = state + (size_t)k * size;
        size_t lowest = 0, highest = 0;
        for (size_t cell = 1; cell < size; cell++) {
            lowest = plane[cell] < plane[lowest] ? cell : lowest;
            highest = plane[cell] > plane[highest] ? cell : highest;
        }
        add_sample(p, state, lowest, time, samples);
        add_sample(p, state, highest, time, samples);
    }
    const double golden_ratio = 0.6180339887498949; /* keeps out of step with any period */
    for (int n = 1; n <= SPREAD_SAMPLES; n++)
        add_sample(p, state, (size_t)(fmod(n * golden_ratio, 1) * (double)size), time, samples);
}
