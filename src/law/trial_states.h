/* Seeded states of all signs and sizes, for properties that have to be found by trial. */
#ifndef LAW_TRIAL_STATES_H
#define LAW_TRIAL_STATES_H

#include "law/derivatives.h"

#include <stdint.h>

/* Uniform on [0, 1). */
double draw_unit(uint64_t *seed);

enum { STATE_KINDS = 4 };

bool is_physical(const balance_law *law, const double *u);
/* Returns whether the state is physical. Those of kind 0 are positive and near 1. */
bool draw_state(const balance_law *law, int kind, uint64_t *seed, double *u);

#endif
