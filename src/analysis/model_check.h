/* Tests of a model against itself, at given states. */
#ifndef ANALYSIS_MODEL_CHECK_H
#define ANALYSIS_MODEL_CHECK_H

#include "analysis/chapman_enskog.h"
#include "analysis/dispersion.h"
#include "analysis/state_samples.h"
#include "base/error.h"

typedef struct {
    const char *subject;
    bool (*applies)(const problem *p); /* NULL for every model */
    bool at_equilibrium;               /* whether it needs an equilibrium state */
    /* Returns RFV_BAD_INPUT, with the explanation, if the model fails at u. */
    rfv_status (*run)(const problem *p, const double *u, rfv_error *error);
} model_test;

/* Among those that apply; NULL after the last. */
const model_test *model_test_at(const problem *p, int index);

/* Runs one test at each state and at its equilibrium, up to the first failure. */
rfv_status run_model_test(const model_test *test, const problem *p, const state_samples *samples,
                          rfv_error *error);

/* Those that a run also takes. */
rfv_status test_hyperbolic(const problem *p, const double *u, rfv_error *error);
rfv_status test_speed(const problem *p, const double *u, rfv_error *error);
rfv_status test_waves(const problem *p, const double *u, rfv_error *error);
rfv_status test_flux_derivative(const problem *p, const double *u, rfv_error *error);
rfv_status test_reflection(const problem *p, const double *u, rfv_error *error);
rfv_status test_limit_briefly(const problem *p, const double *u, rfv_error *error);
rfv_status test_limit(const problem *p, const double *u, rfv_error *error);
rfv_status test_dispersion(const problem *p, const double *u, rfv_error *error);
rfv_status test_relations(const problem *p, const double *u, rfv_error *error);

/* Puts "at u = ..., v = ...: " before a message, unless the model is linear. */
void locate_at_state(const problem *p, const double *u, rfv_error *error);

#endif
