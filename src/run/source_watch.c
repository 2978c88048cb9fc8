/* Checks for errors that a source can cause without making any step fail. */
#include "analysis/fronts.h"
#include "analysis/model_check.h"
#include "analysis/source_resolution.h"
#include "analysis/steep_source.h"
#include "equations/times.h"
#include "law/closed_form.h"
#include "run/run.h"
#include "solver/bad_cells.h"

#include <stdlib.h>

/* The share of the CFL limit that is safe with a steep source. At the centre of a sphere, hancock
 * fails above about 0.85. */
static const double safe_share_of_limit = 0.45;
/* The largest dt/tau that nearly dependent residuals may have. Each step can then be wrong by
 * 1e-7. */
static const double most_stiffness_when_parallel = 1e9;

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

typedef struct {
    double rate, dt;
    size_t cell;
} fastest_source;

/* Q's largest rate among the samples, and the step that it is taken with. */
static fastest_source find_fastest_source(const rfv_solver *solver, const state_samples *samples)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    fastest_source found = {
        .dt = s->last_dt > 0 ? s->last_dt
              : p->dt > 0    ? p->dt
                             : fmin(p->cfl / s->initial_rate,
                                    next_output_time(&solver->settings, s->time) - s->time)};
    for (int n = 0; n < samples->count; n++) {
        real_matrix derivative;
        differentiate(&p->law, EXPLICIT_SOURCE, samples->states[n], derivative);
        const double own = bound_spectrum(p->variables, derivative).radius;
        found.cell = own > found.rate ? samples->cells[n] : found.cell;
        found.rate = fmax(found.rate, own);
    }
    return found;
}

/* The names that `stiff` lacks, for Q to have rates that the step resolves. */
static symbol_set find_missing_names(rfv_solver *solver, const fastest_source *fastest)
{
    const problem *p = &solver->settings.problem;
    double values[FIRST_PARAMETER] = {[SYMBOL_X] = grid_centre(&p->grid, 0, fastest->cell),
                                      [SYMBOL_Y] = grid_centre(&p->grid, 1, fastest->cell),
                                      [SYMBOL_T] = solver->stepper.time};
    read_point(p, solver->stepper.state, fastest->cell, solver->stepper.time, values);
    return find_missing_stiff_names(&solver->settings.typed->system, values, 1 / fastest->dt);
}

static void list_names(const balance_law *law, symbol_set names, text *list)
{
    for (int n = 0, count = 0; n < MAX_SYMBOLS; n++)
        if (names & SYMBOL_BIT(n))
            text_print(list, "%s%s", count++ ? ", " : "", name_of_symbol(law, n));
}

static void advise_stiffness(rfv_solver *solver, const fastest_source *fastest, text *advice)
{
    const typed_model *m = solver->settings.typed;
    if (!m) {
        text_print(advice, "make it a relaxation");
        return;
    }
    const symbol_set missing = find_missing_names(solver, fastest),
                     all = missing | m->system.stiff.listed;
    if (!missing)
        text_print(advice, "multiply its fast terms by a new parameter rate = 1, and ");
    text_print(advice, "under [equations] write `stiff = ");
    list_names(&solver->settings.problem.law, all, advice);
    text_print(advice, "%s`", missing ? "" : all ? ", rate" : "rate");
}

void find_stiff_factors(rfv_solver *solver, text *names)
{
    const stepper *s = &solver->stepper;
    const typed_model *m = solver->settings.typed;
    if (!m || !m->system.dt_factors || m->system.stiff.listed || !s->problem->law.functions.source)
        return;
    state_samples samples;
    sample_states(s->problem, s->state, s->time, &samples);
    const fastest_source fastest = find_fastest_source(solver, &samples);
    const symbol_set missing =
        fastest.rate * fastest.dt > 1 ? find_missing_names(solver, &fastest) : 0;
    if (!missing || (missing & ~m->system.dt_factors))
        return;
    /* Once those are stiff the steps may grow, so any other that acts many times in the run goes
     * too. */
    const fastest_source slower = {.dt = fmax(fastest.dt, solver->settings.end / 100),
                                   .cell = fastest.cell};
    list_names(&s->problem->law,
               missing | (find_missing_names(solver, &slower) & m->system.dt_factors), names);
}

void check_explicit_source(rfv_solver *solver, const state_samples *samples)
{
    const stepper *s = &solver->stepper;
    if (!s->problem->law.functions.source || find_warning(&solver->warnings, STIFF_EXPLICIT_SOURCE))
        return;
    const fastest_source fastest = find_fastest_source(solver, samples);
    if (!(fastest.rate * fastest.dt > 1))
        return;
    text advice = {0};
    advise_stiffness(solver, &fastest, &advice);
    add_warning(&solver->warnings, STIFF_EXPLICIT_SOURCE,
                "at t = %.6g the non-stiff source acts within %.3g, but is taken explicitly with "
                "steps of %.3g; %s, or shorten the steps",
                s->time, 1 / fastest.rate, fastest.dt,
                advice.failed ? "make it stiff" : advice.chars);
    free(advice.chars);
}

/* Warns if all speeds are 0, so that nothing limits the step. A source that does not depend on the
 * state, such as rain on a dry slope, is integrated well anyway. */
static void check_stillness(rfv_solver *solver, const state_samples *samples)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    if (s->rate != 0 || p->dt != 0 || p->law.properties.dry) /* then all is dry */
        return;
    bool reads_state = p->law.shape.unknowns > 0;
    for (int n = 0; n < samples->count; n++) {
        real_matrix derivative;
        differentiate(&p->law, EXPLICIT_SOURCE, samples->states[n], derivative);
        for (int k = 0; k < p->variables * p->variables; k++)
            reads_state |= fabs(derivative[k / p->variables][k % p->variables]) > 0;
    }
    if (reads_state)
        add_warning(&solver->warnings, NO_WAVE_SPEED,
                    "at t = %.6g the wave speed is 0 everywhere, so nothing keeps the steps short "
                    "enough for the source; set time.dt",
                    s->time);
}

/* Two kinds of residuals have parallel gradients. If they are parallel at equilibrium only, one is
 * another times a varying factor, as the work of drag is a velocity times the drag. If they are
 * parallel nearby too, they differ by something small or brief, or algebra missed their relation.
 * The solve then loses as many digits as dt/tau has, and all of them at a time of 0. */
void check_parallel_residuals(rfv_solver *solver, const state_samples *samples)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    const double dt = s->last_dt > 0 ? s->last_dt : p->cfl / s->initial_rate;
    for (int n = 0; n < samples->count && p->law.shape.unknowns > 1; n++) {
        double u[MAX_VARIABLES];
        gather_cell(samples->states[n], 1, MAX_VARIABLES, u);
        equilibrate_cell(p, u);
        if (cell_defect(p, u).quantity)
            gather_cell(samples->states[n], 1, MAX_VARIABLES, u);
        const dispersion d = find_dispersion(p, u, false);
        const double stiffness = d.fastest * dt / (shortest_time(&p->law) > 0 ? d.unit : 0);
        if (!(stiffness > 1) || !has_parallel_residuals(p, &d.l))
            continue;
        for (int k = 0; k < p->variables; k++)
            u[k] += 1e-2 * spread_share(k + 1) * (u[k] != 0 ? u[k] : variable_size(&p->law, k));
        const linearisation nearby = linearise(p, u);
        const bool is_parallel_nearby = has_parallel_residuals(p, &nearby);
        if (!is_parallel_nearby && s->time == solver->settings.end)
            add_warning(
                &solver->warnings, VARYING_DIRECTION,
                "at t = %.6g one stiff term is another times a factor that varies, so the source "
                "keeps a quantity that the scheme does not, and shocks can be wrong; %s",
                s->time,
                !p->law.is_typed ? "make that quantity a variable, as with the total energy, or "
                                   "type the equations"
                : p->scheme->takes_paths
                    ? "write the one as a product of that factor and the other"
                    : "take a scheme that follows such terms, such as hancock");
        else if (is_parallel_nearby && stiffness > most_stiffness_when_parallel)
            add_warning(&solver->warnings, NEARLY_DEPENDENT,
                        "at t = %.6g some stiff terms nearly cancel each other, and are so stiff "
                        "that rounding errors can move their sum; "
                        "write what they share in the same way in each, and give what differs a "
                        "time of its own%s",
                        s->time, p->law.is_typed ? ", such as tau2 = tau" : "");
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
    const double cfl = p->dt > 0 ? p->dt * stepper_stable_rate(s) : p->cfl;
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
    check_explicit_source(solver, samples);
    check_stillness(solver, samples);
    if (p->variables == 1 && (p->law.functions.source || p->law.functions.residual))
        review_flux(solver); /* a source can widen the variable's range */
    if (s->time == solver->settings.end)
        check_parallel_residuals(solver, samples);
    TRY(review_solve(solver, samples, error));
    return check_relations(s, samples->cells, samples->count, error);
}
