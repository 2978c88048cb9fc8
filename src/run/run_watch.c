/* Checks of the state during a run, at its end, and when it fails. A *look* is one such check. */
#include "base/names.h"
#include "run/run.h"
#include "solver/bad_cells.h"

enum {
    LONGEST_GAP = 1024, /* looks follow steps 1, 2, 4 and so on, and then are this far apart */
    GAP_AT_PAUSE = 32,  /* the least gap; a look costs a small part of so many steps */
};
/* The model is tested at every sample after this many cells times steps, which costs a few
 * percent. */
static const double work_between_whole_looks = 2e7;
/* In between, an extreme is tested if it passes the tested range by this share of that range. */
static const double least_novelty = 0.05;

static void note_tested(run_watch *w, int variables, const double *u)
{
    for (int k = 0; k < variables; k++) {
        w->tested[k][0] = fmin(w->tested[k][0], u[k]);
        w->tested[k][1] = fmax(w->tested[k][1], u[k]);
    }
}

void start_watch(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    run_watch *w = &solver->watch;
    w->next_look = 0;
    w->last_look = w->last_whole_look = s->steps;
    if (s->problem->families)
        return;
    start_growth_record(&w->growth, s->problem, s->state, s->time);
    for (int k = 0; k < s->problem->variables; k++)
        w->tested[k][0] = w->tested[k][1] = w->growth.initial.states[0][k];
    for (int n = 0; n < w->growth.initial.count; n++)
        note_tested(w, s->problem->variables, w->growth.initial.states[n]);
}

static void keep_new_extremes(run_watch *w, int variables, state_samples *samples)
{
    samples->count = 0;
    for (int n = 0; n < samples->extremes; n++) {
        const double *u = samples->states[n];
        bool is_new = false;
        for (int k = 0; k < variables; k++) {
            const double margin = least_novelty * (w->tested[k][1] - w->tested[k][0]);
            is_new |= u[k] < w->tested[k][0] - margin || u[k] > w->tested[k][1] + margin;
        }
        if (is_new)
            gather_cell(u, 1, MAX_VARIABLES, samples->states[samples->count++]);
    }
    for (int n = 0; n < samples->count; n++)
        note_tested(w, variables, samples->states[n]);
}

static void warn_of_growth(rfv_solver *solver)
{
    stepper *s = &solver->stepper;
    const problem *p = s->problem;
    growth_finding found;
    /* Short waves then grow in the model itself, and the user has been told. */
    if (find_warning(&solver->warnings, UNEXPLAINED_GROWTH) ||
        find_warning(&solver->warnings, NOT_HYPERBOLIC) ||
        !find_unexplained_growth(&solver->watch.growth, &s->boundaries, s->state, s->time,
                                 s->last_dt, &found))
        return;
    add_warning(&solver->warnings, UNEXPLAINED_GROWTH,
                "at t = %.6g, %s has grown to %.3g in cell %s%s. That is %.2g times what the data, "
                "the model, its sources and the sides account for: %s is unstable here%s, and the "
                "result is wrong. Try shorter steps or another scheme",
                s->time, p->law.column_names[found.variable], found.value,
                describe_cell(&p->grid, found.cell).chars,
                found.oscillates ? ", where it oscillates from cell to cell" : "", found.factor,
                p->scheme->info.name,
                p->law.shape.columns > p->variables ? ", as it can be where a coefficient jumps"
                                                    : "");
}

/* Returns whether to look at the state now, and if so plans the next look. */
static bool takes_look(rfv_solver *solver, bool pauses)
{
    const stepper *s = &solver->stepper;
    run_watch *w = &solver->watch;
    const bool is_due = s->steps >= w->next_look;
    if (!is_due && s->time != solver->settings.end &&
        !(pauses && s->steps >= w->last_look + GAP_AT_PAUSE))
        return false;
    w->last_look = s->steps;
    if (is_due)
        w->next_look = s->steps + (s->steps < LONGEST_GAP ? s->steps : LONGEST_GAP);
    return true;
}

rfv_status watch_run(rfv_solver *solver, bool pauses, rfv_error *error)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    run_watch *w = &solver->watch;
    const bool is_end = s->time == solver->settings.end, is_due = s->steps >= w->next_look;
    check_past_steps(solver);
    if (p->families) {
        if (takes_look(solver, pauses))
            watch_families(solver, is_end);
        return RFV_OK;
    }
    warn_of_side_regimes(solver);
    watch_fixed_sides(&solver->fixed_watch, &solver->settings, s, &solver->warnings);
    if (problem_uses_time(p)) /* as a term may act for a few steps only */
        TRY(check_relations(
            s, &(size_t){(size_t)(spread_share((double)s->steps) * (double)grid_size(&p->grid))}, 1,
            error));
    /* This changes the steps, so it goes by their count alone, as a resumed run does too. */
    if (s->steps % LONGEST_GAP == 0 || !(s->steps & (s->steps - 1)))
        TRY(review_thickness(solver, &(bool){false}, error));
    if (!takes_look(solver, pauses))
        return RFV_OK;
    const double work = (double)(s->steps - w->last_whole_look) * (double)grid_size(&p->grid);
    const bool is_whole = is_end || (work > work_between_whole_looks &&
                                     s->steps >= w->last_whole_look + GAP_AT_PAUSE);
    state_samples samples = {0};
    if (!p->law.is_built_in || !p->law.properties.is_linear)
        sample_states(p, s->state, s->time, &samples);
    if (!p->law.is_built_in && (is_due || is_end))
        TRY(watch_source(solver, &samples, error));
    if (is_end)
        check_slow_waves(solver);
    if (is_whole) {
        w->last_whole_look = s->steps;
        check_transport(solver, &samples);
        check_source_resolution(solver);
        check_shock_paths(solver);
        check_waterfalls(solver);
    } else {
        keep_new_extremes(w, p->variables, &samples);
    }
    /* A linear law is the same at every state, and was tested at the start. */
    if (!p->law.properties.is_linear)
        check_well_posedness(solver, &samples);
    if (is_whole || (is_due && s->steps >= LONGEST_GAP / 4))
        check_side_posedness(solver);
    warn_of_growth(solver);
    return RFV_OK;
}

static void look_for_causes(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    state_samples samples;
    sample_states(s->problem, s->state, s->time, &samples);
    check_well_posedness(solver, &samples);
    check_explicit_source(solver, &samples);
    check_parallel_residuals(solver, &samples);
    check_side_posedness(solver);
    warn_of_growth(solver);
}

void explain_failure(rfv_solver *solver, rfv_error *error)
{
    static const warning_kind causes[] = {
        NOT_HYPERBOLIC,        NOT_SUB_CHARACTERISTIC, FIXED_STEP_TOO_LONG,    SPEED_TOO_LOW,
        STIFF_EXPLICIT_SOURCE, NEARLY_DEPENDENT,       UNTREATED_JUMP,         ILL_POSED_SIDE,
        UNEXPLAINED_GROWTH,    LEAKING_MOMENT,         UNRESOLVED_EQUILIBRIUM, AMPLIFYING_SOURCE};
    const warning_list *warnings = &solver->warnings;
    const bool has_families = solver->settings.problem.families;
    if (has_families)
        watch_families(solver, true);
    else
        look_for_causes(solver);
    /* The earliest is the one that the others follow from. */
    for (int n = 0; n < warnings->count && error; n++)
        for (int cause = 0; cause < COUNT_OF(causes); cause++)
            if (warnings->kinds[n] == causes[cause]) {
                describe_failure(error, error->status, "%s. The likely cause: %s", error->message,
                                 warnings->notes[n].message);
                return;
            }
    if (error && !has_families)
        advise_dry(solver, error);
}
