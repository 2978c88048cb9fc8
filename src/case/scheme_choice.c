#include "case/scheme_choice.h"

#include "base/names.h"

/* hancock's CFL numbers. At 0.95 the noise behind Noh's shock passes 0.5%. Above 0.85 split steps
 * leave ripples behind a front along the diagonal. */
static const double plain_cfl = 0.93, careful_cfl = 0.9, split_cfl = 0.85, short_cfl = 0.45;
/* The limit of the staggered schemes, and what they take where the speeds cannot grow. At the limit
 * itself the error depends so much on the last digits of the step that its order is erratic. */
static const double staggered_limit = 0.5, staggered_cfl = 0.49;
/* From this rate of the source, in crossings of a cell, ucs2 overtakes hancock on Broadwell's
 * model. */
static const double stiff_rate = 0.5;
/* With fewer crossings between two outputs, staggered steps are cut short, and diffuse. */
static const double least_crossings = 8;

bool asks_for_auto(const rfv_case *c)
{
    const case_entry *entry = case_find(c, "scheme.name");
    return entry && equal_ignoring_case(entry->value, AUTO_SCHEME);
}

bool lacks_scheme(const rfv_case *c)
{
    return !case_find(c, "scheme.name");
}

bool needs_balance(const balance_law *law)
{
    return law->properties.dry || law->properties.levelled || law->properties.switched;
}

/* For the waves, and whether the flux is linear. A built-in model is probed for those when it is
 * built, and not again. */
static const law_properties *flux_properties(const problem *p)
{
    return p->law.is_built_in ? p->kernels->properties : &p->law.properties;
}

state_facts guess_facts(const settings *s)
{
    const problem *p = &s->problem;
    const double anywhere[MAX_VARIABLES] = {0};
    const double speed = flux_properties(p)->has_linear_flux ? wave_speed(&p->law, 0, anywhere) : 1;
    return (state_facts){.rate = speed / grid_spacing(&p->grid, 0),
                         .source_rate = 1 / shortest_time(&p->law)};
}

static bool has_waves(const problem *p)
{
    return flux_properties(p)->waves[0] && flux_properties(p)->waves[p->grid.dimensions - 1];
}

/* Near the CFL number 1/2, a staggered scheme only shifts such waves. */
static bool has_one_speed(const problem *p)
{
    const balance_law *law = &p->law;
    if (!flux_properties(p)->has_linear_flux || law->shape.dimensions > 1 || !has_waves(p))
        return false;
    const double anywhere[MAX_VARIABLES] = {0}, fastest = wave_speed(law, 0, anywhere);
    double listed[MAX_VARIABLES] = {0};
    if (law->functions.waves)
        law->functions.waves(law->constants.parameters, 0, anywhere, listed);
    bool is_alike = true;
    for (int n = 0; n < MAX_VARIABLES; n++)
        if (is_among(flux_properties(p)->waves[0], n))
            is_alike &= fabs(law->functions.waves ? listed[n] : law->constants.waves[0][n]) >
                        (1 - 1e-9) * fastest;
    return is_alike;
}

/* Why only hancock will do; NULL if others would. */
static const char *need_for_hancock(const balance_law *law, const state_facts *facts)
{
    if (needs_balance(law) || law->functions.primitives)
        return "it keeps what `reconstruct`, `dry` or dry friction hold at rest";
    if (facts->has_jumps)
        return "a coefficient jumps";
    return facts->has_thick_cells ? "cells are wider than the mean free path" : NULL;
}

/* Why the steps do not suit a staggered scheme; NULL if they do. */
static const char *bar_to_staggering(const settings *s, const state_facts *facts)
{
    const bool is_output_frequent =
        s->every > 0 && s->every < s->end && s->every * facts->rate < least_crossings;
    if (case_find(s->source, "time.dt") || facts->has_timed_sides ||
        problem_uses_time(&s->problem) || is_output_frequent)
        return "the steps may be short, which would make a staggered scheme diffuse";
    return case_find(s->source, "scheme.cfl") && s->problem.cfl > staggered_limit
               ? "no staggered scheme is stable at this CFL number"
               : NULL;
}

/* Why a staggered scheme is faster; NULL if it is not. */
static const char *case_for_staggering(const problem *p, const state_facts *facts)
{
    const bool is_stiff = facts->source_rate > stiff_rate * facts->rate;
    if (facts->has_steep_source)
        return "the source is as steep as at an axis, which a staggered grid treats best";
    if (!has_waves(p))
        return "the waves cannot be told apart, so upwinding would gain little";
    if (has_one_speed(p))
        return "all waves have one speed, which it carries almost exactly";
    return is_stiff && (flux_properties(p)->has_linear_flux || p->grid.dimensions == 2)
               ? "the source is stiff on this grid, so upwinding would gain little"
               : NULL;
}

static double upwind_cfl(const problem *p, const state_facts *facts)
{
    const double cfl = facts->has_steep_source                          ? short_cfl
                       : problem_is_plain(p) && !facts->has_thick_cells ? plain_cfl
                                                                        : careful_cfl;
    return p->grid.dimensions == 1 ? cfl
           : problem_may_split(p)  ? split_cfl
                                   : fmin(cfl, careful_cfl) / 2;
}

/* Variable by variable, `sharp` cannot tell a contact from a shock, where it adds ripples. It is
 * still the better one where there is no shock, or nothing else keeps a contact sharp. */
static scheme_choice choose_staggered(const problem *p, const char *reason)
{
    const bool steepens = p->law.properties.is_linear || !has_waves(p);
    return (scheme_choice){"ucs2", steepens ? "sharp" : "mc-smooth",
                           flux_properties(p)->has_linear_flux ? staggered_cfl : short_cfl, reason};
}

static scheme_choice choose_upwind(const problem *p, const state_facts *facts, const char *reason)
{
    const bool steepens = has_waves(p) && !p->law.functions.primitives && !facts->has_thick_cells;
    return (scheme_choice){BALANCED_SCHEME, steepens ? "sharp" : "mc-smooth", upwind_cfl(p, facts),
                           reason};
}

scheme_choice choose_scheme(const settings *s, const state_facts *facts)
{
    const problem *p = &s->problem;
    if (p->families) /* `sharp` would steepen each member's smooth profile at its own place */
        return (scheme_choice){BALANCED_SCHEME, "mc-smooth", careful_cfl / p->grid.dimensions,
                               "it upwinds each member of a family"};
    const char *need = need_for_hancock(&p->law, facts), *bar = bar_to_staggering(s, facts),
               *advantage = case_for_staggering(p, facts);
    if (!need && case_find(s->source, "scheme.tableau") && asks_for_auto(s->source))
        return (scheme_choice){.name = "imex-weno5", .reason = "no other scheme takes a tableau"};
    scheme_choice choice = need         ? choose_upwind(p, facts, need)
                           : !advantage ? choose_upwind(p, facts, "it can upwind each wave")
                           : bar        ? choose_upwind(p, facts, bar)
                                        : choose_staggered(p, advantage);
    choice.limiter = facts->is_not_convex ? "minmod" : choice.limiter;
    return choice;
}

void describe_choice(const settings *s, text *note)
{
    const problem *p = &s->problem;
    if (!s->choice.reason)
        return;
    text_print(note, "auto chose %s because %s. It runs with %s", p->scheme->info.name,
               s->choice.reason, p->tableau_name ? p->tableau_name : limiter_names[p->limiter]);
    if (p->dt == 0)
        text_print(note, " at CFL %g", p->cfl);
    text_print(note, "%s.", problem_splits(p) ? ", split by dimension" : "");
}
