/* Choosing the scheme at a run's initial state, and saying what was chosen. */
#include "analysis/steep_source.h"
#include "case/scheme_choice.h"
#include "law/source_rates.h"
#include "run/run.h"

#include <string.h>

static double fastest_source_rate(const stepper *s)
{
    const balance_law *law = &s->problem->law;
    state_samples samples = {0};
    double times[MAX_VARIABLES], rate = 0;
    if (law->shape.unknowns > 0)
        sample_states(s->problem, s->state, s->time, &samples);
    for (int n = 0; n < samples.count; n++) {
        real_matrix dr;
        law_constants terms = classical_constants(law);
        aim_terms(law, samples.states[n], &terms);
        differentiate(law, RESIDUALS, samples.states[n], dr);
        rate = fmax(rate,
                    source_rates(law, &terms, dr).radius / relative_times(law, LEAST_TIME, times));
    }
    return rate;
}

static scheme_choice choose_at_state(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    const state_facts facts = {.rate = s->initial_rate,
                               .source_rate = fastest_source_rate(s),
                               .has_jumps = is_hurt_by_its_jumps(solver),
                               .has_thick_cells = count_scales(solver) > 0,
                               .has_steep_source = has_steep_source(s->problem, s->state, s->time),
                               .has_timed_sides = s->sides.uses_time,
                               .is_not_convex = may_pick_wrong_shock(solver)};
    return choose_scheme(&solver->settings, &facts);
}

bool review_choice(rfv_solver *solver, scheme_choice *better)
{
    settings *s = &solver->settings;
    const scheme_choice *guess = &s->choice;
    if (s->source->choice.name ||
        !(guess->reason || (lacks_scheme(s->source) &&
                            (is_hurt_by_its_jumps(solver) || needs_thick_scheme(solver)))))
        return false;
    *better = choose_at_state(solver);
    if (!guess->reason || strcmp(better->name, guess->name) != 0 || better->cfl != guess->cfl ||
        (better->limiter && strcmp(better->limiter, guess->limiter) != 0))
        return true;
    s->choice = *better;
    return false;
}

void advise_auto(rfv_solver *solver, text *note)
{
    const settings *s = &solver->settings;
    if (s->choice.reason || !lacks_scheme(s->source) || s->problem.dt > 0 || s->problem.families)
        return;
    const scheme_choice choice = choose_at_state(solver);
    const bool is_sharper = choice.limiter && strcmp(choice.limiter, "sharp") == 0;
    if (strcmp(choice.name, BALANCED_SCHEME) == 0 && (is_sharper || count_scales(solver) > 0))
        text_print(note,
                   "scheme.name=auto would take %s, and is likely to reach this accuracy several "
                   "times sooner.",
                   choice.name);
}
