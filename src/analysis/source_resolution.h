/* A scheme takes Q at a few points in each cell. That misses a source that is narrower than a cell,
 * unless its dependence on position is in a field. */
#ifndef ANALYSIS_SOURCE_RESOLUTION_H
#define ANALYSIS_SOURCE_RESOLUTION_H

#include "solver/problem.h"

typedef struct {
    int variable;
    double seen, whole; /* Q's integral at the scheme's points, and at many more */
} source_misfit;

/* Whether the two differ by more than 2% for some variable. Each cell keeps its state. */
bool find_unresolved_source(const problem *p, const double *state, double time,
                            source_misfit *found);

#endif
