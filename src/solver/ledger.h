/* The invariants' accounts. Totals come from the state, and inflow and source from the scheme's own
 * fluxes and Q, so that their difference, the drift, is a real check. */
#ifndef SOLVER_LEDGER_H
#define SOLVER_LEDGER_H

#include "base/error.h"
#include "base/sum.h"
#include "base/thread_team.h"
#include "solver/problem.h"

typedef struct {
    const double *weights; /* of the variables' planes */
    /* Whether its terms may cancel, as opposed momenta do. They then give its magnitude. */
    bool may_cancel;
    char *name;
    double initial_total, initial_magnitude;
    precise_sum booked[BOOKINGS]; /* in units of a cell's volume */
} account;

typedef struct {
    const problem *problem;
    thread_team *team;
    int count;
    account accounts[MAX_VARIABLES];
} ledger;

rfv_status ledger_init(ledger *l, const problem *p, thread_team *team, rfv_error *error);
void ledger_free(ledger *l);

/* Starts the accounts afresh from this state, from the index `first` on. */
void ledger_open(ledger *l, int first, const double *state);
void ledger_book(ledger *l, const bookings step);
rfv_invariant ledger_read(const ledger *l, int index, const double *state);

#endif
