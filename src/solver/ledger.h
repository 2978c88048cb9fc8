/* The invariants' accounts. Totals come from the state and inflow from the scheme's boundary
 * fluxes, so that their difference, the drift, is a real check. */
#ifndef SOLVER_LEDGER_H
#define SOLVER_LEDGER_H

#include "base/error.h"
#include "base/sum.h"
#include "solver/problem.h"

typedef struct {
    int variable; /* the one that the invariant belongs to */
    char *name;
    double initial_total, initial_magnitude;
    precise_sum inflow; /* in units of a cell's volume */
} account;

typedef struct {
    const problem *problem;
    int count;
    account accounts[RFV_MAX_VARIABLES];
} ledger;

rfv_status ledger_init(ledger *l, const problem *p, rfv_error *error);
void ledger_free(ledger *l);

/* Starts the accounts afresh from this state. */
void ledger_open(ledger *l, const double *state);
/* Books one step's inflow of each variable. */
void ledger_book(ledger *l, const double *inflow);
rfv_invariant ledger_read(const ledger *l, int index, const double *state);
/* Zero, not NaN, for an invariant that is zero everywhere. */
double ledger_relative_drift(const rfv_invariant *line);

#endif
