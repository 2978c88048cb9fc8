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

/* Fills the properties, and reduces the law. A built-in model is taken at its word. With `own`
 * points, which may be NULL, a property has to hold at and around those too. */
rfv_status probe_law(balance_law *law, const case_points *own, rfv_error *error);

/* The first residual that does not follow from the others at u as it did at the probes, or -1. */
int broken_relation(const balance_law *law, const double *u);

#endif
