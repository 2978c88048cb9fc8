/* The terms of a formula that relaxation times divide. */
#ifndef EQUATIONS_TIME_SPLIT_H
#define EQUATIONS_TIME_SPLIT_H

#include "equations/system.h"

/* formula = rest + the sum of over[n]/(parameter n) */
typedef struct {
    node rest, over[MAX_PARAMETERS];
} time_split;

time_split split_by_times(tree *t, node formula, symbol_set times);

#endif
