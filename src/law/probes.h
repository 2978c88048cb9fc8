/* The properties of a model in C, from the values of its functions at trial states. */
#ifndef LAW_PROBES_H
#define LAW_PROBES_H

#include "law/trial_states.h"

/* Fills the properties, and reduces the law. A built-in model is taken at its word. */
rfv_status probe_law(balance_law *law, rfv_error *error);
rfv_status relate_residuals(balance_law *law, rfv_error *error);

/* The first residual that does not follow from the others at u as it did at the probes, or -1. */
int broken_relation(const balance_law *law, const double *u);

#endif
