/* What a source can do to a run, unseen by the steps themselves. */
#include "analysis/fronts.h"
#include "analysis/model_check.h"
#include "run/run.h"
#include "solver/defect.h"

/* The gaps between looks double up to this many steps, so they cost next to nothing. */
enum { LONGEST_GAP = 1024 };

static void doubt_fronts(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    size_t cell = 0;
    if (solver->warnings.has_front_warning || s->problem->law.shape.has_closed_form ||
        s->problem->model->linear ||
        !find_unresolved_front(s->problem, s->state, s->time, s->last_dt, &cell))
        return;
    solver->warnings.has_front_warning = true;
    add_warning(
        solver,
        "at t = %.6g a front in cell %s meets a source that amplifies itself within one "
        "step; the front's speed can then be wrong, in any scheme. Refine the grid or raise "
        "tau until this warning goes",
        s->time, describe_cell(&s->problem->grid, cell).chars);
}

static void doubt_explicit_source(rfv_solver *solver, const state_samples *samples)
{
    const stepper *s = &solver->stepper;
    for (int n = 0; n < samples->count && !solver->warnings.has_stiffness_warning; n++) {
        real_matrix derivative;
        differentiate(s->problem, EXPLICIT_SOURCE, samples->states[n], derivative);
        const double rate = bound_spectrum(s->problem->variables, derivative).radius;
        if (!(rate * s->last_dt > 1))
            continue;
        solver->warnings.has_stiffness_warning = true;
        add_warning(
            solver,
            "at t = %.6g the non-stiff source acts within %.3g, but is taken explicitly with "
            "steps of %.3g; make it a relaxation, or shorten the steps",
            s->time, 1 / rate, s->last_dt);
    }
}

static rfv_status check_relations(const stepper *s, const state_samples *samples, rfv_error *error)
{
    for (int n = 0; n < samples->count; n++) {
        if (test_relations(s->problem, samples->states[n], error) == RFV_OK)
            continue;
        locate_at_state(s->problem, samples->states[n], error);
        return FAIL(error, RFV_RUN_FAILED, "the run failed at t = %.9g: %s", s->time,
                    error ? error->message : "");
    }
    return RFV_OK;
}

rfv_status watch_source(rfv_solver *solver, rfv_error *error)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    if (p->law.is_built_in || (s->steps < solver->next_look && s->time != solver->settings.end))
        return RFV_OK;
    solver->next_look = s->steps + (s->steps < LONGEST_GAP ? s->steps : LONGEST_GAP);
    doubt_fronts(solver);
    if (!p->model->source && !p->law.relations.among.dependent)
        return RFV_OK;
    state_samples samples;
    sample_states(p, s->state, s->time, &samples);
    if (p->model->source)
        doubt_explicit_source(solver, &samples);
    return check_relations(s, &samples, error);
}
