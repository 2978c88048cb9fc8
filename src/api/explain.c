/* The report of `relaxfv check`. */
#include "analysis/side_posedness.h"
#include "base/float_mode.h"
#include "case/balance_advice.h"
#include "explain/explanation.h"
#include "explain/families.h"
#include "run/run.h"

#include <stdlib.h>
#include <string.h>

static rfv_status explain_plain_model(text *told, rfv_solver *solver, rfv_style style, bool *passed,
                                      rfv_error *error)
{
    const rfv_analysis *analysis = NULL;
    TRY(rfv_solver_analyse(solver, &analysis, error));
    const stepper *run = &solver->stepper;
    case_notes notes = {0};
    for (int n = 0; n < 2 * run->problem->grid.dimensions; n++)
        count_needed(&(side_of_grid){run->problem, n / 2, n % 2}, run->state, run->time,
                     notes.ranges[n]);
    typed_model *typed = solver->settings.typed;
    text advice = {0};
    if (typed) {
        memcpy(notes.products, typed->products, sizeof notes.products);
        memcpy(notes.directions, typed->directions, sizeof notes.directions);
    }
    if (typed && !case_find(solver->settings.source, "equations.reconstruct"))
        advise_reconstruct(typed, &advice);
    notes.advice = advice.failed ? NULL : advice.chars;
    *passed =
        (style == RFV_AS_JSON ? explain_as_json : explain_in_words)(told, solver, analysis, &notes);
    free(advice.chars);
    return RFV_OK;
}

rfv_status rfv_solver_explain(rfv_solver *solver, rfv_style style, const char **report,
                              bool *passed, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    text told = {0};
    *report = NULL;
    TRY((solver->settings.problem.families ? explain_families : explain_plain_model)(
        &told, solver, style, passed, error));
    free(solver->report);
    *report = solver->report = text_take(&told);
    return *report ? RFV_OK : OUT_OF_MEMORY(error);
}
