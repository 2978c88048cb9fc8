/* Tests of a model against itself, at given states. */
#ifndef ANALYSIS_MODEL_CHECK_H
#define ANALYSIS_MODEL_CHECK_H

#include "analysis/stability.h"
#include "base/error.h"

typedef struct {
    const char *subject;
    bool (*applies)(const rfv_model *model); /* NULL for every model */
    bool at_equilibrium;                     /* whether it needs an equilibrium state */
    /* Returns RFV_BAD_INPUT, with the explanation, if the model fails at u. */
    rfv_status (*run)(const problem *p, const double *u, rfv_error *error);
} model_test;

/* Ends at an entry without a subject. */
extern const model_test model_tests[];

/* Runs one test at each state and at its equilibrium, up to the first failure. */
rfv_status run_model_test(const model_test *test, const problem *p, const state_samples *samples,
                          rfv_error *error);

rfv_status test_subcharacteristic(const problem *p, const double *u, rfv_error *error);

/* Puts "at u = ..., v = ...: " before a message, unless the model is linear. */
void locate_at_state(const problem *p, const double *u, rfv_error *error);

#endif
