/* A few points that stand for a whole state. */
#ifndef ANALYSIS_STATE_SAMPLES_H
#define ANALYSIS_STATE_SAMPLES_H

#include "solver/problem.h"

enum { SPREAD_SAMPLES = 16, MAX_SAMPLES = SPREAD_SAMPLES + 2 * MAX_VARIABLES };

typedef struct {
    int count;
    int extremes; /* how many of them come first, as extremes of a variable or a field */
    size_t cells[MAX_SAMPLES];
    double states[MAX_SAMPLES][MAX_VARIABLES];
} state_samples;

/* Distinct cells: the extremes of each variable and field, and some spread over the grid. */
void sample_states(const problem *p, const double *state, double time, state_samples *samples);

#endif
