#ifndef RUN_INITIAL_STATE_H
#define RUN_INITIAL_STATE_H

#include "case/settings.h"

/* Each is empty if there is none. */
typedef struct {
    rfv_error of_data, of_source;
} initial_warnings;

/* Writes the case's initial state on `g`: its own grid or, for formulas alone, a finer one.
 * `warnings` may be NULL. */
rfv_status make_initial_state(const settings *s, const grid *g, double *state,
                              initial_warnings *warnings, rfv_error *error);

#endif
