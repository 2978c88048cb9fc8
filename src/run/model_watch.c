/* The tests of `relaxfv check`, at states that a run meets. */
#include "analysis/model_check.h"
#include "run/run.h"
#include "solver/bad_cells.h"

/* A value below this share of its variable's size in the run may be a rounded 0. */
static const double round_off = 1e-10;

/* A variable that should be 0 may have rounded to the wrong sign. Returns whether u has such tiny
 * variables, and the test passes with their signs reversed. */
static bool fails_by_rounding(const rfv_solver *solver, state_test *test, const double *u)
{
    const problem *p = &solver->settings.problem;
    double turned[MAX_VARIABLES];
    bool has_any = false;
    gather_cell(u, 1, MAX_VARIABLES, turned);
    for (int k = 0; k < p->variables; k++) {
        const double *range = solver->watch.tested[k];
        if (u[k] == 0 || fabs(u[k]) > round_off * fmax(-range[0], range[1]))
            continue;
        turned[k] = -u[k];
        has_any = true;
    }
    return has_any && !cell_defect(p, turned).quantity && test(p, turned, NULL) == RFV_OK;
}

static void check_state(rfv_solver *solver, warning_kind kind, state_test *test, const double *u)
{
    const problem *p = &solver->settings.problem;
    rfv_error why;
    if (!test_applies(&p->law, test) || find_warning(&solver->warnings, kind) ||
        test(p, u, &why) == RFV_OK || fails_by_rounding(solver, test, u))
        return;
    locate_at_state(p, u, &why);
    add_warning(&solver->warnings, kind, "at t = %.6g, %s", solver->stepper.time, why.message);
}

void check_transport(rfv_solver *solver, const state_samples *samples)
{
    const problem *p = &solver->settings.problem;
    const bool has_wall = problem_has_wall(p, 0) || problem_has_wall(p, 1);
    for (int n = 0; n < samples->count && !p->law.is_built_in; n++) {
        const double *u = samples->states[n];
        const bool has_wrong_speeds = test_speed(p, u, NULL) != RFV_OK ||
                                      (p->law.functions.waves && test_waves(p, u, NULL) != RFV_OK);
        /* Complex speeds have their own warning, and no list could be right. */
        if (has_wrong_speeds && test_hyperbolic(p, u, NULL) == RFV_OK) {
            check_state(solver, SPEED_TOO_LOW, test_speed, u);
            check_state(solver, WRONG_WAVES, test_waves, u);
        }
        check_state(solver, WRONG_FLUX_DERIVATIVE, test_flux_derivative, u);
        if (has_wall)
            check_state(solver, WRONG_MIRROR, test_reflection, u);
    }
}

void check_hyperbolicity(rfv_solver *solver, const state_samples *samples)
{
    const balance_law *law = &solver->settings.problem.law;
    const int count = law->properties.has_linear_flux && samples->count > 0 ? 1 : samples->count;
    for (int n = 0; n < count && !law->is_built_in; n++)
        check_state(solver, NOT_HYPERBOLIC, test_hyperbolic, samples->states[n]);
}

void check_well_posedness(rfv_solver *solver, const state_samples *samples)
{
    const problem *p = &solver->settings.problem;
    check_hyperbolicity(solver, samples);
    for (int n = 0; n < samples->count && p->law.shape.unknowns > 0; n++) {
        double u[MAX_VARIABLES];
        gather_cell(samples->states[n], 1, MAX_VARIABLES, u);
        equilibrate_cell(p, u);
        if (!cell_defect(p, u).quantity)
            check_state(solver, NOT_SUB_CHARACTERISTIC, test_limit_briefly, u);
    }
}
