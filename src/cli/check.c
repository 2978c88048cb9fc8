/* relaxfv check */
#include "analysis/model_check.h"
#include "cli/cli.h"
#include "run/run.h"

#include <stdio.h>

enum { MODEL };

static bool test_model(rfv_solver *solver)
{
    const problem *p = &solver->settings.problem;
    state_samples samples;
    sample_states(p, rfv_solver_state(solver), &samples);
    printf("%s, at %d of the case's initial states and at their equilibria\n", p->model->name,
           samples.count);
    bool passed = true;
    for (const model_test *test = model_tests; test->subject; test++) {
        if (test->applies && !test->applies(p->model))
            continue;
        rfv_error why;
        if (run_model_test(test, p, &samples, &why) == RFV_OK) {
            printf("  ok    %s\n", test->subject);
        } else {
            printf("  FAIL  %s\n", why.message);
            passed = false;
        }
    }
    return passed;
}

static rfv_status check(const arguments *given, bool *passed, rfv_error *error)
{
    rfv_solver *solver = NULL;
    TRY(load_solver(given, given->values[MODEL], &solver, error));
    *passed = test_model(solver);
    if (*passed)
        print_warnings(solver, 0);
    rfv_solver_destroy(solver);
    return RFV_OK;
}

const command check_command = {
    .name = "check",
    .synopsis = "CASE.ini [section.key=value ...]",
    .summary = "test a model on a case's states, and explain what is wrong",
    .examples = "  relaxfv check my.ini --model-file my_model.c\n"
                "  relaxfv check jin-xin-smooth model.a=1.2\n",
    .options = {[MODEL] = MODEL_FILE_OPTION},
    .run = check,
};
