#include "analysis/model_check.h"
#include "base/float_mode.h"
#include "base/memory.h"
#include "case/scheme_choice.h"
#include "run/run.h"

#include <stdlib.h>
#include <string.h>

rfv_status rfv_solver_create(const rfv_case *c, rfv_solver **created, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    *created = calloc(1, sizeof **created);
    const rfv_status status = *created ? set_up_run(*created, c, error) : OUT_OF_MEMORY(error);
    if (status != RFV_OK) {
        rfv_solver_destroy(*created);
        *created = NULL;
    }
    return status;
}

void rfv_solver_destroy(rfv_solver *solver)
{
    if (!solver)
        return;
    free_run(solver);
    free(solver);
}

const rfv_solver_info *rfv_solver_describe(const rfv_solver *solver)
{
    return &solver->info;
}

const double *rfv_solver_state(const rfv_solver *solver)
{
    return solver->stepper.state;
}

const rfv_invariant *rfv_solver_invariant(rfv_solver *solver, int index)
{
    USE_OWN_FLOAT_MODE;
    if (index < 0 || index >= solver->stepper.ledger.count)
        return NULL;
    solver->ledger_lines[index] =
        ledger_read(&solver->stepper.ledger, index, solver->stepper.state);
    return &solver->ledger_lines[index];
}

const rfv_column *rfv_solver_column(const rfv_solver *solver, int index)
{
    return index >= 0 && index < problem_named_columns(&solver->settings.problem)
               ? &solver->columns[index]
               : NULL;
}

const double *rfv_solver_field(const rfv_solver *solver, int index)
{
    const problem *p = &solver->settings.problem;
    if (index < 0 || index >= problem_field_count(p))
        return NULL;
    return solver->stepper.state +
           (size_t)first_plane(p, p->variables + index) * grid_size(&p->grid);
}

const rfv_check *rfv_solver_check(rfv_solver *solver, int index)
{
    USE_OWN_FLOAT_MODE;
    const problem *p = &solver->settings.problem;
    const model_test *test = p->families ? NULL : model_test_at(p, index);
    if (!test)
        return NULL;
    state_samples samples;
    sample_states(p, solver->stepper.state, solver->stepper.time, &samples);
    const bool passed = run_model_test(test, p, &samples, &solver->check_failure) == RFV_OK;
    solver->check =
        (rfv_check){test->subject, passed ? NULL : solver->check_failure.message, samples.count};
    return &solver->check;
}

rfv_status rfv_solver_analyse(rfv_solver *solver, const rfv_analysis **analysis, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    const problem *p = &solver->settings.problem;
    const typed_model *typed = solver->settings.typed;
    *analysis = NULL;
    if (p->families)
        return FAIL(
            error, RFV_UNAVAILABLE,
            "a model with a family of variables has no dispersion relation or other "
            "analysis in this form, which has room for %d; the report of `check` describes it",
            RFV_MAX_VARIABLES);
    free(solver->analysis);
    solver->analysis = calloc(1, sizeof *solver->analysis);
    if (!solver->analysis)
        return OUT_OF_MEMORY(error);
    rfv_analysis *a = &solver->analysis->summary;
    a->is_typed = typed != NULL;
    for (int k = 0; k < p->variables && typed; k++)
        a->other_terms[k] = typed->sources[k];
    analyse_model(p, solver->stepper.state, solver->stepper.time, solver->analysis);
    *analysis = a;
    return RFV_OK;
}

const char *rfv_solver_warning(rfv_solver *solver, int index)
{
    USE_OWN_FLOAT_MODE;
    gather_warnings(solver);
    return index >= 0 && index < solver->warnings.count ? solver->warnings.notes[index].message
                                                        : NULL;
}

const char *rfv_solver_scheme_note(rfv_solver *solver)
{
    USE_OWN_FLOAT_MODE;
    text note = {0};
    describe_choice(&solver->settings, &note);
    advise_auto(solver, &note);
    free(solver->scheme_note);
    solver->scheme_note = note.length ? text_take(&note) : NULL;
    return solver->scheme_note;
}

void rfv_solver_watch(rfv_solver *solver, rfv_progress_fn *progress, void *context)
{
    solver->progress = progress;
    solver->progress_context = context;
}

bool rfv_monitor_update(void *monitor, double fraction)
{
    rfv_monitor *m = monitor;
    __atomic_store(&m->fraction, &fraction, __ATOMIC_RELAXED);
    return !__atomic_load_n(&m->cancel, __ATOMIC_RELAXED);
}

rfv_status rfv_solver_advance(rfv_solver *solver, double time, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return advance_within(solver, time, solver->stepper.time, time, false, error);
}

rfv_status rfv_solver_step(rfv_solver *solver, long long steps, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return take_steps(solver, steps, error);
}

rfv_status rfv_solver_set_state(rfv_solver *solver, const double *state, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    const problem *p = &solver->settings.problem;
    const size_t size = problem_state_size(p), stored = problem_stored_size(p);
    /* A linear model keeps the copy for its exact solution. Any other needs one only to append its
     * fields to the state. */
    double *copy = NULL;
    if (p->law.properties.is_linear || stored > size) {
        copy = allocate_doubles(stored);
        if (!copy)
            return OUT_OF_MEMORY(error);
        memcpy(copy, state, size * sizeof *copy);
        memcpy(copy + size, solver->stepper.state + size, (stored - size) * sizeof *copy);
    }
    const rfv_status status =
        stepper_start(&solver->stepper, copy ? copy : state, &(int){0}, error);
    if (status != RFV_OK || !p->law.properties.is_linear) {
        free(copy);
        copy = NULL;
    }
    TRY(status);
    free(solver->given_state);
    solver->given_state = copy;
    solver->given_time = solver->stepper.time;
    solver->stepper.side_tally = solver->stepper.law_tally = (event_tally){0};
    solver->warnings.count = 0;
    solver->has_gathered_warnings = false;
    solver->settings.problem.least_rate = 0;
    return review_start(solver, error);
}

rfv_status rfv_solver_exact(const rfv_solver *solver, double time, double *state, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    bool reaches_side = false;
    return solve_exactly(solver, time, state, &reaches_side, error);
}
