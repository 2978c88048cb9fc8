/* The state in time: choosing each step, and what to do when one goes wrong. */
#ifndef SOLVER_STEPPER_H
#define SOLVER_STEPPER_H

#include "solver/family_signals.h"
#include "solver/implicit_diffusion.h"
#include "solver/ledger.h"
#include "solver/speed_forecast.h"
#include "solver/thick_limits.h"
#include "solver/time_events.h"

/* For how many steps in a row an imposed side has had an outcome, and since when. */
typedef struct {
    long long steps;
    double since;
} streak;

typedef struct {
    problem *problem; /* not const: stepper_start sets its law's sizes */
    double
        *state; /* a step writes `next`, so a failed one leaves this intact; both hold the fields */
    double *next;
    double *middle; /* between the sweeps of a split step; otherwise NULL */
    sweeper sweeper;
    side_source sides;
    boundaries boundaries;
    named_times law_times;
    watched_cells *watched;         /* NULL if the law needs no forecast and has no t */
    law_signals *law_signals;       /* NULL if it has no t */
    family_signals *family_signals; /* in their place, for a law with families */
    timed_signals *timed;           /* those of either, or NULL */
    speed_forecast forecast; /* from the initial state, or if the law has t from the present one */
    event_tally side_tally, law_tally;
    streak side_streaks[2][2][SIDE_OUTCOMES];
    ledger ledger;
    double time, last_dt;
    double rate; /* the state's largest speed over spacing */
    double initial_rate;
    thick_limits thick; /* of the state, if the scheme treats thick cells */
    diffusion_solver diffusion;
    law_sizes unmeasured; /* the law's, before any state was known */
    long long steps, guarded_steps, retries, fallbacks;
} stepper;

/* Allocates; the caller then sets s->sides and s->law_times, and calls stepper_start. `p` must
 * outlive `s`. */
rfv_status stepper_init(stepper *s, problem *p, rfv_error *error);
/* Lays the tiles out again, after the problem's kernels have changed. */
rfv_status stepper_retile(stepper *s, rfv_error *error);
void stepper_free(stepper *s);

/* Takes `state`, with its fields, as the initial one; it may be s->state. If it is unphysical,
 * `blamed` gets a column's index, and otherwise -1. A failure changes nothing. */
rfv_status stepper_start(stepper *s, const double *state, int *blamed, rfv_error *error);

/* Continues a started run from s->state, which the caller has filled with the state at `time`. */
rfv_status stepper_jump(stepper *s, double time, rfv_error *error);

/* The speed over spacing that decides whether a step from the present state is stable. */
double stepper_stable_rate(const stepper *s);

/* Refuses a span of time that the problem's fixed step, if it has one, cannot cover. */
rfv_status check_whole_steps(const problem *p, double span, rfv_error *error);

/* Takes one step, or one staggered pair, towards `target`, which may be infinite. */
rfv_status stepper_pass(stepper *s, double target, rfv_error *error);

#endif
