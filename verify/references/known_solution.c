#include "verify/references/reference.h"

#include <stdlib.h>

double *sample_solution(const known_solution *truth, const rfv_solver *solver, sampling kind)
{
    const size_t size = cell_count(solver) * (size_t)rfv_solver_describe(solver)->variables;
    double *state = present(calloc(size, sizeof *state));
    truth->sample(truth, solver, kind, state);
    return state;
}
