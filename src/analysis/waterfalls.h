/* Steps in a bed that rise above the level beside them. The water then presses on a part of the
 * step only, and the two sides meet at a depth of 0. That takes both `reconstruct` and `dry`; see
 * kernels/upwind/face_states.h. */
#ifndef ANALYSIS_WATERFALLS_H
#define ANALYSIS_WATERFALLS_H

#include "solver/problem.h"

/* The columns of a depth and of the bed under it. The bed is -1 if the law's primitives tell how
 * the depth follows the fields. */
typedef struct {
    int depth, bed;
} water_columns;

/* Finds a wet cell at the foot of such a step. Returns false if there is none. */
bool find_waterfall(const problem *p, water_columns water, const double *state, double time,
                    size_t *foot);

#endif
