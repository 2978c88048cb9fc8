/* What a source can do to a run, unseen by the steps themselves. */
#include "analysis/fronts.h"
#include "analysis/model_check.h"
#include "analysis/source_resolution.h"
#include "analysis/steep_source.h"
#include "law/closed_form.h"
#include "run/run.h"
#include "solver/bad_cells.h"

/* Of the CFL limit, with a steep source. At a sphere's centre hancock fails above about 0.85. */
static const double safe_share_of_limit = 0.45;

static void check_fronts(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    size_t cell = 0;
    if (find_warning(&solver->warnings, UNRESOLVED_FRONT) ||
        s->problem->law.properties.has_closed_form || s->problem->law.properties.is_linear ||
        !find_unresolved_front(s->problem, s->state, s->time, s->last_dt, &cell))
        return;
    add_warning(
        &solver->warnings, UNRESOLVED_FRONT,
        "at t = %.6g a front in cell %s meets a source that amplifies itself within one "
        "step; the front's speed can then be wrong, in any scheme. Refine the grid or raise "
        "tau until this warning goes",
        s->time, describe_cell(&s->problem->grid, cell).chars);
}

static void warn_of_explicit_source(rfv_solver *solver, double rate)
{
    const stepper *s = &solver->stepper;
    if (rate * s->last_dt > 1)
        add_warning(
            &solver->warnings, STIFF_EXPLICIT_SOURCE,
            "at t = %.6g the non-stiff source acts within %.3g, but is taken explicitly with "
            "steps of %.3g; make it a relaxation, or shorten the steps",
            s->time, 1 / rate, s->last_dt);
}

/* A source that does not depend on the state, such as rain on a dry slope, is followed anyway. */
static void warn_of_stillness(rfv_solver *solver, bool q_reads_state)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    if (s->rate == 0 && p->dt == 0 && (q_reads_state || p->law.functions.residual))
        add_warning(&solver->warnings, NO_WAVE_SPEED,
                    "at t = %.6g the wave speed is 0 everywhere, so nothing keeps the steps short "
                    "enough for the source; set time.dt",
                    s->time);
}

static void check_source_steps(rfv_solver *solver, const state_samples *samples)
{
    const problem *p = &solver->settings.problem;
    double rate = 0, largest_slope = 0;
    for (int n = 0; n < samples->count && p->law.functions.source; n++) {
        real_matrix derivative;
        differentiate(&p->law, EXPLICIT_SOURCE, samples->states[n], derivative);
        rate = fmax(rate, bound_spectrum(p->variables, derivative).radius);
        for (int k = 0; k < p->variables; k++)
            for (int j = 0; j < p->variables; j++)
                largest_slope = fmax(largest_slope, fabs(derivative[k][j]));
    }
    warn_of_explicit_source(solver, rate);
    warn_of_stillness(solver, largest_slope > 0);
}

/* As the work of drag is a velocity times the drag, in the equation of a gas's own energy. */
static void warn_of_varying_direction(rfv_solver *solver, const state_samples *samples)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    if (p->law.shape.unknowns < 2 || p->law.properties.is_linear)
        return;
    for (int n = 0; n < samples->count; n++) {
        double u[MAX_VARIABLES];
        gather_cell(samples->states[n], 1, MAX_VARIABLES, u);
        equilibrate_cell(p, u);
        const dispersion d = find_dispersion(p, u, false);
        if (!(d.fastest * s->last_dt > d.unit) || !has_parallel_residuals(p, &d.l))
            continue;
        add_warning(
            &solver->warnings, VARYING_DIRECTION,
            "at t = %.6g one stiff term is another times a factor that varies, so the source "
            "keeps a quantity that the scheme does not, and shocks can be wrong; make that "
            "quantity a variable, as with the total energy, or resolve tau",
            s->time);
        return;
    }
}

rfv_status review_solve(rfv_solver *solver, const state_samples *samples, rfv_error *error)
{
    stepper *s = &solver->stepper;
    problem *p = &solver->settings.problem;
    bool *has_closed_form = &p->law.properties.has_closed_form, holds = true;
    for (int n = 0; n < samples->count && *has_closed_form; n++)
        holds = holds && closed_form_holds_at(&p->law, samples->states[n]);
    if (holds)
        return RFV_OK;
    *has_closed_form = false;
    const rfv_status status = fit_kernels(&solver->settings, error);
    *has_closed_form = status != RFV_OK;
    TRY(status);
    return stepper_retile(s, error);
}

void review_step(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    problem *p = &solver->settings.problem;
    const double limit = problem_cfl_limit(p), safe = safe_share_of_limit * limit;
    const double cfl = p->dt > 0 ? p->dt * s->rate : p->cfl;
    if (!p->scheme->takes_long_steps || cfl <= safe || cfl > limit ||
        !has_steep_source(p, s->state, s->time))
        return;
    if (p->dt == 0)
        p->cfl = safe;
    add_warning(&solver->warnings, PLAIN_WARNING,
                "the non-stiff source is as steep as at the axis of a sphere or cylinder, where %s "
                "can be unstable at the CFL number %.3g; %s %g",
                p->scheme->info.name, cfl, p->dt > 0 ? "shorten time.dt to one of" : "it takes",
                safe);
}

rfv_status check_relations(const stepper *s, const size_t *cells, int count, rfv_error *error)
{
    const problem *p = s->problem;
    for (int n = 0; n < count && test_applies(&p->law, test_relations); n++) {
        double u[MAX_VARIABLES];
        read_point(p, s->state, cells[n], s->time, u);
        if (test_relations(p, u, error) == RFV_OK)
            continue;
        locate_at_state(p, u, error);
        return FAIL(error, RFV_RUN_FAILED, "the run failed at t = %.9g: %s", s->time,
                    error ? error->message : "");
    }
    return RFV_OK;
}

void check_source_resolution(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    source_misfit found;
    if (find_warning(&solver->warnings, UNRESOLVED_SOURCE) || is_manufactured(&solver->settings) ||
        !find_unresolved_source(s->problem, s->state, s->time, &found))
        return;
    add_warning(&solver->warnings, UNRESOLVED_SOURCE,
                "at t = %.6g the source of %s varies too much within a cell: the scheme's points "
                "give it the integral %.3g, for about %.3g. Refine the grid, or make what depends "
                "on position a field, which is averaged",
                s->time, s->problem->law.column_names[found.variable], found.seen, found.whole);
}

rfv_status watch_source(rfv_solver *solver, const state_samples *samples, rfv_error *error)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    check_fronts(solver);
    check_source_steps(solver, samples);
    if (p->variables == 1 && (p->law.functions.source || p->law.functions.residual))
        review_flux(solver); /* as these can widen the range */
    if (s->time == solver->settings.end)
        warn_of_varying_direction(solver, samples);
    TRY(review_solve(solver, samples, error));
    return check_relations(s, samples->cells, samples->count, error);
}
