/* The library's analysis of the paper's models, built in and typed, against the harness's own. */
#include "verify/core/stages.h"
#include "verify/references/expansions.h"

#include <string.h>

/* In the order of the smooth problems. */
static const struct {
    const char *name, *state, *parameters[3];
} models[SMOOTH_MODELS] = {
    {"jin-xin", "initial.u=1.3", {"a=0.6"}},
    {"shallow-water", "initial.h=1.3", {NULL}},
    {"broadwell", "initial.rho=1.3|initial.m=0.4", {NULL}},
    {"euler-heat", "initial.rho=1.3|initial.m=0.4", {"gamma=1.67", "cv=0.72", "T0=1.3"}},
    {"jin-xin-2d", "initial.u=1.3", {"a=0.6", "b=-0.3"}}};

static const char *case_of(harness *h, int model, bool is_typed)
{
    return words(h, is_typed ? "../verify/typed-%s" : "%s-smooth", models[model].name);
}

static const char *parameters_of(harness *h, int model, bool is_typed)
{
    const char *settings = "model.tau=0.01";
    for (int n = 0; n < 3 && models[model].parameters[n]; n++)
        settings = words(h, "%s|%s.%s", settings, is_typed ? "parameters" : "model",
                         models[model].parameters[n]);
    return settings;
}

/* The largest gap in the equilibrium, and in the factor of each slow variable's derivative. */
static double expansion_gap(rfv_solver *solver, int model, const double *parameters)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const rfv_analysis *a = NULL;
    MUST(rfv_solver_analyse(solver, &a, &error));
    double gap = a->has_limit ? 0 : NAN;
    for (int axis = 0; axis < info->model->dimensions; axis++)
        for (int j = 0; j < a->slow; j++) {
            local_state s = {.p = parameters};
            double e[3] = {0}, c[3] = {0};
            memcpy(s.u, a->equilibrium, sizeof s.u);
            (axis ? s.uy : s.ux)[j] = 1;
            expansions[model](&s, e, c);
            for (int k = 0; k < info->variables && k < 3; k++)
                gap = worst_high(gap, fabs(a->deviation[axis][k][j] - c[k]) +
                                          (k < a->slow ? 0 : fabs(a->equilibrium[k] - e[k])));
        }
    return gap;
}

/* For Jin-Xin in the plane, whose diffusion is I - v v^T with the drift v = (a, b). */
static double diffusion_gap(rfv_solver *solver, const double *drift)
{
    const rfv_analysis *a = NULL;
    MUST(rfv_solver_analyse(solver, &a, &error));
    double gap = 0;
    for (int outer = 0; outer < 2; outer++)
        for (int inner = 0; inner < 2; inner++)
            gap = worst_high(gap, fabs(a->diffusion[outer][inner][0][0] -
                                       ((outer == inner) - drift[outer] * drift[inner])));
    return gap;
}

static int count_unlike_invariants(rfv_solver *a, rfv_solver *b)
{
    const int count = rfv_solver_describe(a)->invariants;
    int unlike = count != rfv_solver_describe(b)->invariants;
    for (int n = 0; n < count && !unlike; n++)
        unlike += strcmp(rfv_solver_invariant(a, n)->name, rfv_solver_invariant(b, n)->name) != 0;
    return unlike;
}

static double gap_between_runs(harness *h, int model)
{
    rfv_solver *runs[2];
    for (int is_typed = 0; is_typed < 2; is_typed++)
        runs[is_typed] = run_case(h, case_of(h, model, is_typed),
                                  words(h, "%s|%s", parameters_of(h, model, is_typed),
                                        on_grid(h, case_of(h, model, false), 64)));
    const double gap =
        runs[0] && runs[1]
            ? largest_gap(rfv_solver_state(runs[0]), rfv_solver_state(runs[1]),
                          (int)cell_count(runs[0]) * rfv_solver_describe(runs[0])->variables)
            : NAN;
    rfv_solver_destroy(runs[0]);
    rfv_solver_destroy(runs[1]);
    return gap;
}

static void explain_model(harness *h, const void *context, int model)
{
    const int kinds = has_gas(h) ? 2 : 1;
    rfv_solver *solvers[2] = {NULL, NULL};
    for (int is_typed = 0; is_typed < kinds; is_typed++) {
        solvers[is_typed] = sampled_case(
            h, case_of(h, model, is_typed),
            words(h, "%s|%s", parameters_of(h, model, is_typed), models[model].state), 2);
        check(h, "the analysis's Chapman-Enskog terms",
              words(h, "%s", rfv_solver_describe(solvers[is_typed])->model->name),
              expansion_gap(solvers[is_typed], model, rfv_solver_describe(solvers[0])->parameters),
              AT_MOST, 1e-8);
        const rfv_model *described = rfv_solver_describe(solvers[is_typed])->model;
        if (described->dimensions == 2)
            check(h, "the analysis's cross diffusion", words(h, "%s", described->name),
                  diffusion_gap(solvers[is_typed], rfv_solver_describe(solvers[0])->parameters),
                  AT_MOST, 1e-8);
    }
    if (solvers[1]) {
        check(h, "typed: invariants unlike the built-in model's", models[model].name,
              count_unlike_invariants(solvers[0], solvers[1]), AT_MOST, 0);
        check(h, "typed: distance from the built-in model", models[model].name,
              gap_between_runs(h, model), AT_MOST, 1e-11);
    }
    rfv_solver_destroy(solvers[0]);
    rfv_solver_destroy(solvers[1]);
}

void check_explanations(harness *h)
{
    run_jobs(h, SMOOTH_MODELS, explain_model, NULL);
}
