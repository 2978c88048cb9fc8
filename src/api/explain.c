/* The report of `relaxfv check`. */
#include "analysis/side_posedness.h"
#include "base/float_mode.h"
#include "explain/explanation.h"
#include "run/run.h"

#include <stdlib.h>

rfv_status rfv_solver_explain(rfv_solver *solver, rfv_style style, const char **report,
                              bool *passed, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    const rfv_analysis *analysis = NULL;
    text told = {0};
    *report = NULL;
    TRY(rfv_solver_analyse(solver, &analysis, error));
    const stepper *run = &solver->stepper;
    side_needs needs = {0};
    for (int n = 0; n < 2 * run->problem->grid.dimensions; n++)
        count_needed(&(side_of_grid){run->problem, n / 2, n % 2}, run->state, run->time,
                     needs.ranges[n]);
    *passed = (style == RFV_AS_JSON ? explain_as_json : explain_in_words)(&told, solver, analysis,
                                                                          &needs);
    free(solver->report);
    *report = solver->report = text_take(&told);
    return *report ? RFV_OK : OUT_OF_MEMORY(error);
}
