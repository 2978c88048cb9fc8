#include "verify/references/twin.h"

#include "verify/references/sizes.h"

#include <stdlib.h>
#include <string.h>

static int must_find(const char *name, const char *const *names, int count)
{
    int index = 0;
    MUST(choose_name("name in the plain statement", name, names, count, &index, &error));
    return index;
}

const plain_model *twin_model(const char *name)
{
    const plain_model *model = plain_model_named(name);
    if (!model)
        MUST(REFUSE(&error, "the model %s has no plain statement", name));
    return model;
}

plain_law twin_law(const rfv_solver *solver)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const plain_model *model = twin_model(info->model->name);
    double parameters[PLAIN_PARAMETERS] = {0};
    for (int n = 0; n < PLAIN_PARAMETERS && model->parameter_names[n]; n++)
        parameters[n] = info->parameters[n];
    return plain_law_of(model, parameters, info->tau, strcmp(info->form, "murthy") == 0);
}

plain_state state_of_cell(const rfv_solver *solver, size_t at)
{
    plain_state u = {{0}};
    for (int k = 0; k < rfv_solver_describe(solver)->variables; k++)
        u.of[k] = field_of(solver, k)[at];
    return u;
}

plain_run start_twin(const rfv_solver *solver)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const size_t count = cell_count(solver);
    plain_run twin = {
        .law = twin_law(solver),
        .scheme = (plain_scheme)must_find(info->scheme, second_order_schemes, PLAIN_SCHEMES),
        .limiter = (plain_limiter)must_find(info->limiter, plain_limiter_names, PLAIN_LIMITERS),
        .cells = {info->cells[0], info->cells[1]},
        .spacing = {cell_width(solver, 0), cell_width(solver, 1)},
        .u = present(calloc((1 + PLAIN_WORK_ARRAYS) * count, sizeof(plain_state)))};
    for (int k = 0; k < info->variables; k++)
        twin.sizes.of[k] = size_in_case(solver, k);
    twin.work = twin.u + count;
    for (size_t at = 0; at < count; at++)
        twin.u[at] = state_of_cell(solver, at);
    return twin;
}

void free_twin(plain_run *twin)
{
    free(twin->u);
    *twin = (plain_run){0};
}
