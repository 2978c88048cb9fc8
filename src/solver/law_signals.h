/* What the law's fluxes, source and residuals do in t, at the watched cells with their states held
 * fixed. */
#ifndef SOLVER_LAW_SIGNALS_H
#define SOLVER_LAW_SIGNALS_H

#include "solver/watched_cells.h"

extern const watch_rules rules_of_law;

typedef struct {
    watched_cells *cells;
    law_values values[HELD_TIMES];
    double *held[HELD_TIMES], rate[HELD_TIMES];
    timed_signals signals;
} law_signals;

/* Lists the signals and reads them at `time`, where a pass of about the length `span` starts. */
void list_law_signals(law_signals *l, watched_cells *cells, double time, double span);

#endif
