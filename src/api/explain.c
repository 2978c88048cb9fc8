/* The report of `relaxfv check`. */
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
    *passed = (style == RFV_AS_JSON ? explain_as_json : explain_in_words)(&told, solver, analysis);
    free(solver->report);
    *report = solver->report = text_take(&told);
    return *report ? RFV_OK : OUT_OF_MEMORY(error);
}
