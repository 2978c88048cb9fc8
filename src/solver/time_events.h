/* Fitting a pass to what the sides and the law do in t. */
#ifndef SOLVER_TIME_EVENTS_H
#define SOLVER_TIME_EVENTS_H

#include "solver/boundary.h"
#include "solver/law_signals.h"

/* How formulas in t have changed the steps. It decides only warnings and failures. */
typedef struct {
    double passes;       /* the number there would have been without these formulas */
    double extra_passes; /* on top of those */
    bool cut_last_pass;
    /* Whether an event was too brief for the scheme: inside a fixed step, or followed with
     * staggered steps so short that they mostly average. */
    bool met_brief_event;
    double brief_event_time; /* the time of the first such event */
} event_tally;

/* These two shorten the window if the pass would otherwise miss something that the sides, or the
 * law, do in t. They fail if that adds too many passes. `rate` is the state's speed/spacing. */
rfv_status follow_sides(boundaries *b, double rate, pass_window *window, event_tally *tally,
                        rfv_error *error);
rfv_status follow_law(const problem *p, timed_signals *law, pass_window *window, event_tally *tally,
                      rfv_error *error);

#endif
