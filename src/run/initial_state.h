#ifndef RUN_INITIAL_STATE_H
#define RUN_INITIAL_STATE_H

#include "case/settings.h"

/* Writes the case's initial state on `g`: its own grid or, for formulas alone, a finer one.
 * `doubt`, which may be NULL, gets a warning about the data file if there is one. */
rfv_status make_initial_state(const settings *s, const grid *g, double *state, rfv_error *doubt,
                              rfv_error *error);

#endif
