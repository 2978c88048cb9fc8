/* The one thing that the plain statement takes from inside the library. */
#include "verify/references/sizes.h"

#include "run/run.h"

double size_in_case(const rfv_solver *solver, int variable)
{
    return variable_size(&solver->settings.problem.law, variable);
}
