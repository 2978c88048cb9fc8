/* Tests of a model against itself, at given states. */
#ifndef ANALYSIS_MODEL_CHECK_H
#define ANALYSIS_MODEL_CHECK_H

#include "analysis/chapman_enskog.h"
#include "analysis/dispersion.h"
#include "base/error.h"
#include "solver/state_samples.h"

/* Returns RFV_BAD_INPUT, with the explanation, if the model fails at u. */
typedef rfv_status state_test(const problem *p, const double *u, rfv_error *error);

typedef struct {
    const char *subject;
    bool at_equilibrium; /* whether it needs an equilibrium state */
    state_test *run;
} model_test;

bool test_applies(const balance_law *law, state_test *test);
/* The test of this index among those that apply to the law; NULL after the last. */
const model_test *model_test_at(const problem *p, int index);

/* Runs one test at each state and at its equilibrium, up to the first failure. */
rfv_status run_model_test(const model_test *test, const problem *p, const state_samples *samples,
                          rfv_error *error);

/* The tests that a run also takes. */
state_test test_hyperbolic, test_speed, test_waves, test_flux_derivative, test_reflection,
    test_limit_briefly, test_limit, test_dispersion, test_relations;

/* Puts "at u = ..., v = ...: " before a message, unless the model is linear. */
void locate_at_state(const problem *p, const double *u, rfv_error *error);

#endif
