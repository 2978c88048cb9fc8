/* Warnings about a case that do not stop it from running. */
#include "analysis/model_check.h"
#include "base/names.h"
#include "law/waves.h"
#include "run/run.h"

#include <string.h>

/* Adds a warning about `key`. */
#define WARN_AS(solver, kind, key, ...)                                                            \
    do {                                                                                           \
        rfv_error note;                                                                            \
        const rfv_case *source = (solver)->settings.source;                                        \
        case_blame(source, case_find(source, key), REFUSE(&note, __VA_ARGS__), &note);             \
        add_warning(&(solver)->warnings, kind, "%s", note.message);                                \
    } while (0)
#define WARN(solver, key, ...) WARN_AS(solver, PLAIN_WARNING, key, __VA_ARGS__)

/* Returns whether `key` is set although `decisive_key` makes it moot. If a later override did that,
 * it is no surprise, and gets no warning. */
static bool is_set_despite(const settings *s, const char *key, const char *decisive_key)
{
    const case_entry *entry = case_find(s->source, key),
                     *decisive = case_find(s->source, decisive_key);
    return entry &&
           (!decisive || entry->layer >= decisive->layer || (!entry->line && !decisive->line));
}

static void check_unused_keys(rfv_solver *solver)
{
    const settings *s = &solver->settings;
    const char *unused = s->problem.scheme->takes_tableau ? "scheme.limiter" : "scheme.tableau";
    if (s->problem.dt > 0 && is_set_despite(s, "scheme.cfl", "time.dt"))
        WARN(solver, "scheme.cfl", "has no effect, because time.dt fixes the step");
    if (is_set_despite(s, unused, "scheme.name"))
        WARN(solver, unused, "has no effect on %s", s->problem.scheme->info.name);
    if (s->typed && case_find(s->source, "model.tau") && !s->problem.law.has_tau)
        WARN(solver, "model.tau", "has no effect: no formula uses tau");
    for (const case_entry *side = NULL;
         is_manufactured(s) && (side = next_in_section(s->source, "boundary", side));) {
        const int kind = find_name(side->value, boundary_names, BOUNDARY_COUNT);
        if (kind < 0 || kind == BOUNDARY_IMPOSED || kind == (int)s->problem.sides[0][0] ||
            kind == (int)s->problem.sides[s->problem.grid.dimensions - 1][0])
            continue;
        WARN(solver, side->key,
             "has no effect: a manufactured solution has periodic sides where it "
             "repeats, and fixed ones elsewhere, unless they are imposed");
        break;
    }
    if (s->tables && s->tables->unused)
        WARN(solver, s->tables->unused->key, "has no effect: no formula calls it");
    if (s->tables && *s->tables->warning.message)
        add_warning(&solver->warnings, PLAIN_WARNING, "%s", s->tables->warning.message);
    if (case_find(s->source, "equations.coupled") && !case_find(s->source, "model.form"))
        WARN(solver, "equations.coupled", "has no effect without model.form = murthy");
}

/* The formula in the case file that a numeric override of this parameter replaces; or NULL. */
static const char *replaced_formula(const rfv_case *c, const case_entry *used)
{
    for (const case_entry *e = c->entries; e < c->entries + c->count && !used->line; e++) {
        const char *typed = e->line ? e->value : e->replaced;
        if (strcmp(e->key, used->key) == 0 && typed && has_any_name(typed))
            return has_any_name(used->value) ? NULL : typed;
    }
    return NULL;
}

static void check_parameters(rfv_solver *solver)
{
    const typed_model *m = solver->settings.typed;
    const balance_law *law = &solver->settings.problem.law;
    for (int n = 0; m && n < m->system.parameters; n++) {
        const char *formula = replaced_formula(solver->settings.source, m->parameters[n]);
        if (formula)
            WARN(solver, m->parameters[n]->key,
                 "replaces the formula %s = %.200s, whose own parameters keep their values; "
                 "to keep the relation, override one of them instead",
                 law->parameter_names[n], formula);
    }
    symbol_set idle = m ? m->system.stiff.listed & ~m->system.stiff_causes : 0;
    for (int n = 0; idle && n < m->system.parameters; n++)
        if (m->system.stiff_causes & SYMBOL_BIT(FIRST_PARAMETER + n))
            idle &= ~node_at(&m->system.tree, m->system.formulas[n]).symbols;
    if (idle)
        WARN(solver, "equations.stiff",
             "%s has no effect: it is neither a factor nor a divisor of a source term",
             name_of_symbol(law, __builtin_ctzll(idle)));
    if (law->unrelated_zeros[0])
        WARN(solver, "",
             "the times %s and %s are both 0, and the limit depends on their ratio; they are taken "
             "as equal. %s",
             law->unrelated_zeros[0], law->unrelated_zeros[1],
             m ? "To choose it, write one as a multiple of the other"
               : "To choose it, give them small values");
}

static bool exceeds(double cfl, double limit)
{
    return cfl > limit * (1 + 1e-12);
}

static void check_time_step(rfv_solver *solver)
{
    const settings *s = &solver->settings;
    const problem *p = &s->problem;
    const double rate = stepper_stable_rate(&solver->stepper), limit = problem_cfl_limit(p);
    const double cfl = p->dt > 0 ? p->dt * rate : p->cfl;
    if (exceeds(cfl, limit))
        WARN_AS(
            solver, p->dt > 0 ? FIXED_STEP_TOO_LONG : PLAIN_WARNING,
            p->dt > 0 ? "time.dt" : "scheme.cfl",
            "the CFL number %.3g is above %g, the stability limit of %s in %dD; the run may blow "
            "up",
            cfl, limit, p->scheme->info.name, p->grid.dimensions);
    if (p->dt == 0 && p->scheme->steps_per_pass == 2 && s->every > 0 && s->every < s->end &&
        s->every * rate < p->cfl / 2)
        WARN(solver, "output.every",
             "output this frequent cuts the CFL number to %.2g, and short steps make %s diffusive",
             s->every * rate / 2, p->scheme->info.name);
}

static void warn_of_brief_event(rfv_solver *solver, warning_kind kind, const event_tally *tally)
{
    const problem *p = &solver->settings.problem;
    if (!tally->met_brief_event || find_warning(&solver->warnings, kind))
        return;
    if (p->dt > 0)
        WARN_AS(solver, kind, "time.dt",
                "near t = %.9g a step jumped over something that %s; shorten it, or leave it to "
                "scheme.cfl",
                tally->brief_event_time,
                kind == BRIEF_SIDE_EVENT ? "a side's formula does" : "the equations do in t");
    else if (kind == BRIEF_SIDE_EVENT)
        WARN_AS(solver, kind, "",
                "at t = %.9g a side's formula changes faster than this grid can carry, and each "
                "short step of %s lets in part of a cell; refine the grid, or use imex-rk2",
                tally->brief_event_time, p->scheme->info.name);
    else
        WARN_AS(solver, kind, "",
                "by t = %.9g the equations' changes in t had called for many short steps, and each "
                "short step of %s smears the solution; use hancock or imex-rk2",
                tally->brief_event_time, p->scheme->info.name);
}

void check_past_steps(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    const problem *p = s->problem;
    warn_of_brief_event(solver, BRIEF_SIDE_EVENT, &s->side_tally);
    warn_of_brief_event(solver, BRIEF_LAW_EVENT, &s->law_tally);
    if (p->dt == 0 || find_warning(&solver->warnings, FIXED_STEP_TOO_LONG))
        return;
    const double limit = problem_cfl_limit(p), cfl = p->dt * stepper_stable_rate(s);
    if (exceeds(cfl, limit))
        WARN_AS(
            solver, FIXED_STEP_TOO_LONG, "time.dt",
            "at t = %.6g the CFL number %.3g is above %g, the stability limit of %s in %dD; the "
            "run may blow up",
            s->time, cfl, limit, p->scheme->info.name, p->grid.dimensions);
}

/* Near a smooth extremum, minmod and mc can take different branches for a variable and its flux. A
 * staggered step then gives the shortest wave the gain 2 nu + 2 nu^2. uno can follow noise with its
 * stencil in any scheme. */
void check_limiter(const rfv_solver *run, rfv_error *warning)
{
    const problem *p = &run->settings.problem;
    const double cfl = p->dt > 0 ? p->dt * fmax(run->stepper.initial_rate, run->stepper.rate)
                                 : p->cfl,
                 neutral_cfl = (sqrt(3) - 1) / 2;
    const bool clips = p->limiter == LIMITER_MINMOD || p->limiter == LIMITER_MC;
    if (p->limiter == LIMITER_UNO && !p->scheme->takes_tableau)
        describe_failure(warning, RFV_OK,
                         "with the limiter uno the error can stall on fine grids, at any CFL "
                         "number; use scheme.limiter=mc-smooth");
    else if (p->limiter == LIMITER_SUPERBEE && !p->scheme->takes_tableau)
        describe_failure(
            warning, RFV_OK,
            "the limiter superbee steepens smooth waves, so their error can stall; use "
            "scheme.limiter=mc-smooth");
    else if (clips && p->scheme->steps_per_pass == 2 && cfl > neutral_cfl)
        describe_failure(warning, RFV_OK,
                         "with the limiter %s at CFL %.3g the error of %s can stall on fine "
                         "grids; use scheme.limiter=mc-smooth, or a CFL number of at most %.3f",
                         limiter_names[p->limiter], cfl, p->scheme->info.name, neutral_cfl);
}

/* Warns of the first equilibrium that fails a test, and returns whether one did. */
static bool check_equilibria(rfv_solver *solver, const state_samples *equilibria, warning_kind kind,
                             const char *key, state_test *test)
{
    const problem *p = &solver->settings.problem;
    for (int n = 0; n < equilibria->count; n++) {
        rfv_error why;
        if (test(p, equilibria->states[n], &why) == RFV_OK)
            continue;
        locate_at_state(p, equilibria->states[n], &why);
        WARN_AS(solver, kind, key, "%s", why.message);
        return true;
    }
    return false;
}

/* Tests the sub-characteristic condition as the paper states it, before the data have relaxed: for
 * Euler's equations at rest, T0 < gamma T. That applies to the paper's models only. Burning fuel,
 * for one, always raises the speed of sound, and is not unstable for that. */
static void warn_of_unrelaxed_states(rfv_solver *solver, const state_samples *states,
                                     const state_samples *equilibria)
{
    const problem *p = &solver->settings.problem;
    for (int n = 0; n < states->count; n++) {
        const double own = wave_speed(&p->law, 0, states->states[n]);
        const double relaxed = judge_limit(p, equilibria->states[n], 1).radius;
        if (!(relaxed > own * (1 + 1e-4)))
            continue;
        rfv_error why;
        describe_failure(&why, RFV_BAD_INPUT,
                         "the sub-characteristic condition is broken until the data have relaxed: "
                         "the equilibrium speed %.4g exceeds their own, %.4g",
                         relaxed, own);
        locate_at_state(p, states->states[n], &why);
        WARN(solver, "", "%s", why.message);
        return;
    }
}

static bool mirror_is_equilibrium(const problem *p, int axis, const double *u)
{
    double image[MAX_VARIABLES], settled[MAX_VARIABLES], size = 0, gap = 0;
    gather_cell(u, 1, p->law.shape.columns, image);
    p->law.functions.reflect(axis, image);
    gather_cell(image, 1, p->law.shape.columns, settled);
    equilibrate_cell(p, settled);
    for (int k = 0; k < p->variables; k++) {
        size = fmax(size, fabs(image[k]) / variable_size(&p->law, k));
        gap = fmax(gap, fabs(image[k] - settled[k]) / variable_size(&p->law, k));
    }
    return gap <= 1e-9 * size;
}

static void check_walls(rfv_solver *solver, const state_samples *equilibria)
{
    const problem *p = &solver->settings.problem;
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        const bool walled = problem_has_wall(p, axis);
        if (walled && shortest_time(&p->law) * solver->stepper.rate < 1 &&
            !mirror_is_equilibrium(p, axis, equilibria->states[0])) {
            WARN(solver, "",
                 "a wall has no meaning in the stiff limit of %s, whose equilibrium flow runs "
                 "through it; the layer at the wall, about tau wide, is thinner than a cell",
                 p->law.name);
            return;
        }
    }
}

static void check_stiff_source(rfv_solver *solver)
{
    const problem *p = &solver->settings.problem;
    state_samples states = {.count = 1}; /* a linear model is the same at every state */
    if (!p->law.properties.is_linear)
        sample_states(p, solver->stepper.state, solver->stepper.time, &states);
    state_samples equilibria = states;
    for (int n = 0; n < equilibria.count; n++)
        equilibrate_cell(p, equilibria.states[n]);
    if (!check_equilibria(solver, &equilibria, NOT_SUB_CHARACTERISTIC, "", test_limit)) {
        if (p->law.is_built_in)
            warn_of_unrelaxed_states(solver, &states, &equilibria);
        check_equilibria(solver, &equilibria, PLAIN_WARNING, "model.tau", test_dispersion);
    }
    check_walls(solver, &equilibria);
}

static void warn_of_unused_waves(rfv_solver *solver)
{
    const problem *p = &solver->settings.problem;
    const bool matters = p->scheme->uses_waves && !p->law.is_built_in;
    for (int axis = 0; matters && axis < p->grid.dimensions; axis++) {
        double speeds[MAX_VARIABLES], anywhere[MAX_VARIABLES] = {0};
        const typed_model *m = solver->settings.typed;
        if (p->law.properties.waves[axis] || (m && m->system.has_derived_waves[axis]) ||
            listed_waves(&p->law, axis, anywhere, speeds) == 0)
            continue;
        WARN(
            solver, "",
            "%s uses only the fastest of the waves in %c, and so smears more: they are over %d, or "
            "not the eigenvalues at every state, or the flux Jacobian is defective",
            p->scheme->info.name, "xy"[axis], MAX_WAVES);
        return;
    }
}

void gather_warnings(rfv_solver *solver)
{
    if (solver->has_gathered_warnings)
        return;
    check_unused_keys(solver);
    check_parameters(solver);
    check_time_step(solver);
    solver->has_gathered_warnings = true;
    if (solver->settings.problem.families) /* see review_families */
        return;
    if (!solver->settings.problem.law.is_built_in) {
        state_samples samples;
        sample_states(&solver->settings.problem, solver->stepper.state, solver->stepper.time,
                      &samples);
        check_hyperbolicity(solver, &samples);
        check_transport(solver, &samples);
        check_source_resolution(solver);
        check_explicit_source(solver, &samples);
        check_parallel_residuals(solver, &samples);
        check_balance(solver, &samples);
    }
    warn_of_unused_waves(solver);
    check_side_posedness(solver);
    if (solver->settings.problem.law.shape.unknowns > 0)
        check_stiff_source(solver);
    check_slow_waves(solver);
}
