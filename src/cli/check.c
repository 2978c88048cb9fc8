/* relaxfv check */
#include "cli/cli.h"

#include <stdio.h>

enum { MODEL };

static bool test_model(rfv_solver *solver)
{
    bool passed = true;
    const rfv_check *test = NULL;
    for (int n = 0; (test = rfv_solver_check(solver, n)); n++) {
        if (n == 0)
            printf("%s, at %d of the case's initial states and at their equilibria\n",
                   rfv_solver_describe(solver)->model->name, test->states);
        printf(test->failure ? "  FAIL  %s\n" : "  ok    %s\n",
               test->failure ? test->failure : test->subject);
        passed = passed && !test->failure;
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
