/* Growth that neither the model, its sources nor its sides account for: an unstable scheme. */
#ifndef ANALYSIS_GROWTH_H
#define ANALYSIS_GROWTH_H

#include "solver/boundary.h"
#include "solver/state_samples.h"

/* How large the variables and their fluxes are. Each bounds the other through the wave speed, as a
 * variable that starts at 0 is soon as large as its flux makes it. */
typedef struct {
    double variables[MAX_VARIABLES], fluxes[MAX_VARIABLES];
} state_sizes;

typedef struct {
    double start;
    state_samples initial;
    state_sizes explained; /* what the data, sources, sides and model explain */
    state_sizes smooth;    /* that, and what the state reached without oscillating */
} growth_record;

typedef struct {
    int variable;
    size_t cell;
    double value, factor; /* the value over what is explained */
    bool oscillates;
} growth_finding;

void start_growth_record(growth_record *record, const problem *p, const double *state, double time);

/* `dt` is the last step. This reads the sides at earlier times, and so overwrites HELD_PROBED. */
bool find_unexplained_growth(growth_record *record, boundaries *b, const double *state, double time,
                             double dt, growth_finding *found);

#endif
