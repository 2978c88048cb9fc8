/* A few points that stand for a whole state. */
#ifndef SOLVER_STATE_SAMPLES_H
#define SOLVER_STATE_SAMPLES_H

#include "solver/boundary.h"

enum { SPREAD_SAMPLES = 16, MAX_SAMPLES = SPREAD_SAMPLES + 2 * MAX_VARIABLES };

typedef struct {
    int count;
    int extremes; /* how many of them come first, as extremes of a variable or a field */
    size_t cells[MAX_SAMPLES];
    double states[MAX_SAMPLES][MAX_VARIABLES];
} state_samples;

/* Distinct cells: the extremes of each variable and field, and some spread over the grid. None is
 * dry. */
void sample_states(const problem *p, const double *state, double time, state_samples *samples);

enum { LATER_TIMES = 8, MAX_LISTED_POINTS = MAX_SAMPLES + LATER_TIMES * (SPREAD_SAMPLES + 4 * 3) };

typedef struct {
    int count;
    double states[MAX_LISTED_POINTS][MAX_VARIABLES];
} point_list;

/* Lists the samples of a state and the sides' points. If the law or a side has t, it lists some of
 * them again at later times within `span`. */
void list_points(boundaries *b, const double *state, double time, double span, point_list *list);

#endif
