#include "run/run.h"

#include "analysis/exact.h"
#include "base/float_mode.h"
#include "case/family_sampling.h"
#include "case/formula_times.h"
#include "law/derivatives.h"
#include "run/initial_state.h"
#include "run/rest_in_cells.h"
#include "solver/bad_cells.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

static rfv_column describe_column(const problem *p, int k)
{
    const subscripts of = subscripts_of(p, k);
    rfv_column column = {.name = p->law.column_names[k],
                         .is_field = k >= p->variables,
                         .first_plane = k < p->variables ? first_plane(p, k) : 0,
                         .planes = members_of(p, of),
                         .rank = of.rank};
    for (int n = 0; n < of.rank && n < MAX_RANK; n++) {
        const index_range *range = &p->families->indices.ranges[of.indices[n]];
        column.indices[n] = range->name;
        column.firsts[n] = range->first;
        column.lengths[n] = range->count;
    }
    return column;
}

static void describe_setup(rfv_solver *solver)
{
    const settings *s = &solver->settings;
    const problem *p = &s->problem;
    for (int k = 0; k < problem_named_columns(p); k++)
        solver->columns[k] = describe_column(p, k);
    solver->info = (rfv_solver_info){.model = s->model,
                                     .variables = first_plane(p, p->variables),
                                     .invariants = solver->stepper.ledger.count,
                                     .parameters = p->law.constants.parameters,
                                     .tau = p->law.tau,
                                     .form = form_names[p->law.form],
                                     .scheme = p->scheme->info.name,
                                     .limiter = p->tableau_name ? NULL : limiter_names[p->limiter],
                                     .tableau = p->tableau_name,
                                     .cells = {p->grid.cells[0], p->grid.cells[1]},
                                     .lower = {p->grid.lower[0], p->grid.lower[1]},
                                     .upper = {p->grid.upper[0], p->grid.upper[1]},
                                     .end_time = s->end,
                                     .case_text = s->text,
                                     .threads = granted_threads(solver->stepper.sweeper.team),
                                     .instruction_set = instruction_set_names[s->isa],
                                     .has_tau = p->law.has_tau,
                                     .fields = problem_field_count(p)};
}

void describe_progress(rfv_solver *solver)
{
    solver->info.time = solver->stepper.time;
    solver->info.steps = solver->stepper.steps;
    solver->info.guarded_steps = solver->stepper.guarded_steps;
    solver->info.retries = solver->stepper.retries;
    solver->info.fallbacks = solver->stepper.fallbacks;
    solver->info.threads = granted_threads(solver->stepper.sweeper.team);
}

static rfv_status start_run(rfv_solver *solver, rfv_error *error)
{
    const settings *s = &solver->settings;
    TRY(fit_kernels(&solver->settings, error));
    TRY(stepper_init(&solver->stepper, &solver->settings.problem, error));
    if (!s->problem.families)
        TRY(open_side_values(&solver->side_values, s, &solver->stepper.sides, error));
    TRY(name_times_of_law(s, &solver->stepper.law_times, error));
    initial_warnings warnings = {0};
    TRY(make_initial_state(s, &s->problem.grid, solver->stepper.state, &warnings, error));
    if (*warnings.of_data.message)
        add_warning(&solver->warnings, PLAIN_WARNING, "%s", warnings.of_data.message);
    if (*warnings.of_source.message)
        add_warning(&solver->warnings, PLAIN_WARNING, "%s", warnings.of_source.message);
    int blamed = 0;
    const rfv_status status =
        stepper_start(&solver->stepper, solver->stepper.state, &blamed, error);
    describe_setup(solver);
    if (status == RFV_OK || blamed < 0)
        return status;
    const case_entry *own =
        s->initial.entries[blamed] ? s->initial.entries[blamed] : s->initial.arrays[blamed];
    return case_blame(s->source, own ? own : s->data_file, status, error);
}

static void free_stepping(rfv_solver *solver)
{
    free_named_times(&solver->stepper.law_times);
    stepper_free(&solver->stepper);
    close_side_values(&solver->side_values);
    solver->side_values = (side_values){0};
}

void free_run(rfv_solver *solver)
{
    free_stepping(solver);
    close_gauge_log(&solver->gauges);
    close_fixed_watch(&solver->fixed_watch);
    settings_free(&solver->settings);
    free(solver->given_state);
    free(solver->analysis);
    free(solver->report);
    free(solver->scheme_note);
    *solver =
        (rfv_solver){.progress = solver->progress, .progress_context = solver->progress_context};
}

rfv_status review_start(rfv_solver *solver, rfv_error *error)
{
    stepper *s = &solver->stepper;
    bool has_changed = false;
    if (s->problem->families) {
        start_watch(solver);
        return review_families(solver, error);
    }
    TRY(review_thickness(solver, &has_changed, error));
    if (has_changed) /* so that the law's sizes are those that a resumed run finds */
        TRY(stepper_start(s, s->state, &(int){0}, error));
    start_watch(solver);
    review_flux(solver);
    return review_solve(solver, &solver->watch.growth.initial, error);
}

/* Refuses a stiff field that is not positive. Unlike a parameter, it divides within the residual,
 * so it cannot be 0. */
static rfv_status check_dividing_fields(const rfv_solver *solver, rfv_error *error)
{
    const settings *s = &solver->settings;
    const problem *p = &s->problem;
    state_samples samples = {0};
    if (s->typed && problem_field_count(p) > 0)
        sample_states(p, solver->stepper.state, 0, &samples);
    for (int n = 0; n < samples.count; n++) {
        double r[MAX_VARIABLES];
        evaluate_part(&p->law, OWN_RESIDUALS, samples.states[n], r);
        for (int k = 0; k < s->typed->system.term_count; k++)
            for (int j = p->variables; j < problem_named_columns(p); j++)
                if ((s->typed->system.terms[k].dividing_fields & SYMBOL_BIT(j)) &&
                    (samples.states[n][j] < 0 ? r[k] != 0
                                              : samples.states[n][j] == 0 && !isfinite(r[k])))
                    return case_blame(s->source, s->fields.entries[j],
                                      REFUSE(error,
                                             "the field %s divides a stiff term, so it must be "
                                             "positive, but is %g in cell %s; for an equilibrium "
                                             "there, take a small value such as 1e-12",
                                             p->law.column_names[j], samples.states[n][j],
                                             describe_cell(&p->grid, samples.cells[n]).chars),
                                      error);
    }
    return RFV_OK;
}

static bool outlasts_table(const named_times *named, double time)
{
    bool found = false;
    for (size_t n = 0; n < named->table_count; n++) {
        const timed_table *t = &named->tables[n];
        found |= rfv_table_fault(t->scale * time + t->offset, rfv_handle_of(t->table)) != 0;
    }
    return found;
}

/* Refuses at once a run that would leave a table of t on its way to the end. */
static rfv_status check_tables_at_end(rfv_solver *solver, rfv_error *error)
{
    stepper *s = &solver->stepper;
    const double end = solver->settings.end - watch_instant(solver->settings.end);
    if (outlasts_table(&s->sides.named, end))
        TRY(boundaries_set_time(&s->boundaries, HELD_PROBED, end, error));
    return outlasts_table(&s->law_times, end) ? check_law_tables(s->problem, s->state, end, error)
                                              : RFV_OK;
}

static rfv_status start_probed_run(rfv_solver *solver, rfv_error *error)
{
    bool has_changed = false;
    TRY(start_run(solver, error));
    if (solver->settings.problem.families)
        return RFV_OK;
    /* The initial state needs the kernels, for `equilibrium`, so it cannot be probed any earlier.
     */
    TRY(probe_at_case(solver, &has_changed, error));
    if (has_changed) {
        free_stepping(solver);
        solver->warnings.count = 0;
        TRY(start_run(solver, error));
    }
    return RFV_OK;
}

static rfv_status start_case(rfv_solver *solver, const rfv_case *c, rfv_error *error)
{
    free_run(solver);
    TRY(settings_resolve(&solver->settings, c, error));
    return start_probed_run(solver, error);
}

/* Supplies what the case leaves out, where its initial state shows that the default will not do. */
static rfv_status amend_case(rfv_solver *solver, rfv_error *error)
{
    rfv_case *amended = NULL;
    TRY(case_copy(solver->settings.source, &amended, error));
    text factors = {0};
    find_stiff_factors(solver, &factors);
    const bool adds_stiff = factors.chars && !factors.failed;
    rfv_status status =
        adds_stiff ? case_put(amended, "equations.stiff", factors.chars, 0, error) : RFV_OK;
    if (status == RFV_OK && adds_stiff)
        status = start_case(solver, amended, error);
    if (status == RFV_OK && review_choice(solver, &amended->choice))
        status = start_case(solver, amended, error);
    solver->chose_stiff = adds_stiff;
    free(factors.chars);
    case_destroy(amended);
    return status;
}

static rfv_status finish_setup(rfv_solver *solver, rfv_error *error)
{
    TRY(open_gauge_log(&solver->gauges, &solver->settings, error));
    if (solver->settings.problem.families)
        return review_start(solver, error);
    TRY(review_jumps(solver, error));
    TRY(check_primitives(solver, error));
    TRY(check_dividing_fields(solver, error));
    TRY(case_blame(solver->settings.source, case_find(solver->settings.source, "time.end"),
                   check_tables_at_end(solver, error), error));
    TRY(check_imposed_sides(solver, error));
    TRY(open_fixed_watch(&solver->fixed_watch, &solver->settings, &solver->stepper,
                         &solver->warnings, error));
    review_step(solver);
    return review_start(solver, error);
}

rfv_status set_up_run(rfv_solver *solver, const rfv_case *c, rfv_error *error)
{
    TRY(start_case(solver, c, error));
    if (!solver->settings.problem.families)
        TRY(amend_case(solver, error));
    return finish_setup(solver, error);
}

rfv_status set_up_again(rfv_solver *solver, const rfv_case *c, rfv_error *error)
{
    TRY(start_case(solver, c, error));
    return finish_setup(solver, error);
}

/* Takes one pass. The caller will stop at the time `target` or at the step `last_step`. */
static rfv_status timed_pass(rfv_solver *solver, double target, double last_step, rfv_error *error)
{
    const double start = omp_get_wtime();
    const rfv_status status = stepper_pass(&solver->stepper, target, error);
    solver->info.timed_steps += solver->stepper.steps - solver->info.steps;
    solver->info.seconds += omp_get_wtime() - start;
    describe_progress(solver);
    if (status == RFV_OK && solver->gauges.cursors)
        TRY(log_gauges(&solver->gauges, &solver->stepper, error));
    if (status == RFV_OK)
        return watch_run(
            solver, solver->info.time == target || (double)solver->info.steps >= last_step, error);
    check_past_steps(solver);
    explain_failure(solver, error);
    return status;
}

bool ask_host_to_go_on(rfv_progress_fn *progress, void *context, double fraction)
{
    USE_HOST_FLOAT_MODE;
    return progress(context, fraction);
}

static rfv_status report_progress(const rfv_solver *solver, double fraction, rfv_error *error)
{
    if (!solver->progress ||
        ask_host_to_go_on(solver->progress, solver->progress_context, fraction))
        return RFV_OK;
    return FAIL(error, RFV_CANCELLED, "the run was stopped at t = %.9g", solver->info.time);
}

rfv_status advance_within(rfv_solver *solver, double time, double from, double to, bool may_pause,
                          rfv_error *error)
{
    const stepper *s = &solver->stepper;
    if (!isfinite(time) || time < s->time)
        return REFUSE(error, "cannot advance from t = %g to t = %g", s->time, time);
    TRY(check_whole_steps(s->problem, time - s->time, error));
    while (s->time < time) {
        TRY(timed_pass(solver, time, INFINITY, error));
        TRY(report_progress(solver, (s->time - from) / (to - from), error));
        if (may_pause && is_log_full(&solver->gauges))
            break;
    }
    return RFV_OK;
}

rfv_status take_steps(rfv_solver *solver, long long steps, rfv_error *error)
{
    if (steps < 0)
        return REFUSE(error, "cannot take %lld steps", steps);
    for (const long long before = solver->stepper.steps; solver->stepper.steps - before < steps;) {
        TRY(timed_pass(solver, INFINITY, (double)before + (double)steps, error));
        TRY(report_progress(
            solver, fmin(1, (double)(solver->stepper.steps - before) / (double)steps), error));
    }
    return RFV_OK;
}

static rfv_status sample_initial(const void *context, const grid *g, double *state,
                                 rfv_error *error)
{
    const rfv_solver *solver = context;
    if (!solver->given_state)
        return make_initial_state(&solver->settings, g, state, NULL, error);
    memcpy(state, solver->given_state,
           problem_state_size(&solver->settings.problem) * sizeof *state);
    return RFV_OK;
}

rfv_status solve_exactly(const rfv_solver *solver, double time, double *state, bool *reaches_side,
                         rfv_error *error)
{
    const settings *s = &solver->settings;
    if (!isfinite(time) || time < solver->given_time)
        return REFUSE(error, "there is no solution at t = %g", time);
    *reaches_side = false;
    if (s->problem.families)
        return s->has_exact ? sample_family_state(s->typed, &s->typed->families->exact, &s->problem,
                                                  &s->problem.grid, time, s->point_values, 0,
                                                  s->problem.variables, state, error)
                            : FAIL(error, RFV_UNAVAILABLE,
                                   "with a family, the exact solution has to be given, in [exact]");
    if (s->has_exact) {
        TRY(sample_state(&s->exact, &s->problem.grid, time, s->point_values, s->problem.variables,
                         state, error));
        return s->point_values || s->fields.has_stored_field
                   ? RFV_OK
                   : average_primitives(&s->exact, &s->problem.grid, time, solver->stepper.state,
                                        state, error);
    }
    if (memchr(solver->stepper.sides.varies, true, sizeof solver->stepper.sides.varies))
        return FAIL(error, RFV_UNAVAILABLE,
                    "with formulas on a side, the exact solution has to be given, in [exact]");
    const initial_data data = {.sample = sample_initial,
                               .context = solver,
                               .refinable = !find_cell_data(s) && !solver->given_state,
                               .point_values = s->point_values};
    return exact_solution(&s->problem, &data, time - solver->given_time, state, reaches_side,
                          error);
}
