/* Where the coefficients of a law's fluxes and products jump. The test is stricter than that of
 * kernels/upwind/jumps.h, because it decides a case's scheme and warnings. */
#ifndef ANALYSIS_FIELD_JUMPS_H
#define ANALYSIS_FIELD_JUMPS_H

#include "solver/problem.h"

typedef struct {
    index_set fields; /* those that jump */
    index_set steep;  /* those and others that change enough from cell to cell to upset hancock */
    int first_field;
    size_t first_cell; /* beside a jump of that field */
} field_jumps;

/* `state` has all the stored planes on the grid g. If `marks` is not NULL, it gets true in each
 * cell beside a jump. */
field_jumps find_field_jumps(const problem *p, const grid *g, const double *state, bool *marks);

/* Whether a scheme that is blind to jumps can go wrong there by more than its usual error. A scalar
 * law does not. */
bool is_hurt_by_jumps(const balance_law *law);

#endif
