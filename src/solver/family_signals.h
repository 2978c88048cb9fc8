/* What the formulas of a problem with families do in t, in its sources and on its sides. */
#ifndef SOLVER_FAMILY_SIGNALS_H
#define SOLVER_FAMILY_SIGNALS_H

#include "solver/problem.h"
#include "solver/time_watch.h"

typedef struct {
    const problem *problem;
    program_line values[HELD_TIMES][MAX_SIGNALS];
    double *held[HELD_TIMES], rate[HELD_TIMES];
    timed_signals signals;
} family_signals;

/* Lists the signals and reads them at `time`, where a pass starts. */
void list_family_signals(family_signals *l, const problem *p, named_times named, double time);

#endif
