/* The properties of a model in C, from the values of its functions at trial states. */
#ifndef LAW_PROBES_H
#define LAW_PROBES_H

#include "law/trial_states.h"

/* Points that a case will meet: its states, at its places and times. */
typedef struct {
    int count;
    void (*read)(const void *context, int index, double *u);
    const void *context;
} case_points;

/* Fills the properties, and reduces the law. A built-in model's declarations are trusted. If `own`
 * is not NULL, a property must also hold at and around those points. */
rfv_status probe_law(balance_law *law, const case_points *own, rfv_error *error);

/* Returns the first residual that breaks, at u, the relation that the probes found; or -1. */
int broken_relation(const balance_law *law, const double *u);

#endif
