/* What a flux that is not convex does to a run. */
#include "analysis/convexity.h"
#include "run/run.h"
#include "solver/state_samples.h"

enum { SIDE_TIMES = 64 };

static void widen(double *range, double value)
{
    range[0] = fmin(range[0], value);
    range[1] = fmax(range[1], value);
}

/* Widens a variable's range by the values that the sides' formulas give over the whole run. */
static void widen_by_sides(boundaries *b, int variable, double end, double *range)
{
    const problem *p = b->problem;
    for (int step = 0; step <= (b->source.uses_time ? SIDE_TIMES : 0); step++) {
        if (boundaries_set_time(b, HELD_PROBED, end * step / SIDE_TIMES, NULL) != RFV_OK)
            continue;
        for (int n = 0; n < 4; n++)
            for (int along = 0;
                 has_side_points(b, n / 2, n % 2) && along < p->grid.cells[1 - n / 2]; along++) {
                double u[MAX_VARIABLES];
                read_side_point(b, n / 2, n % 2, along, b->times[HELD_PROBED], u);
                widen(range, u[variable]);
            }
    }
}

/* Surveys a scalar flux over the range of the data. Returns the largest speed over spacing there if
 * it is not convex, and otherwise 0. */
static double rate_unless_convex(rfv_solver *solver, double *range)
{
    stepper *s = &solver->stepper;
    const problem *p = &solver->settings.problem;
    const int variable = sole_variable(p);
    if (p->law.is_built_in || p->law.properties.is_linear || variable < 0)
        return 0;
    state_samples samples;
    sample_states(p, s->state, s->time, &samples);
    for (int n = 0; n < samples.count; n++)
        widen(range, samples.states[n][variable]);
    widen_by_sides(&s->boundaries, variable, solver->settings.end, range);
    const bool varies_in_space = p->law.shape.columns > p->variables;
    double rate = 0;
    for (int n = 0; n < (varies_in_space ? samples.count : 1); n++) {
        const flux_survey found = survey_flux(p, samples.states[n], range);
        rate = found.bends_both_ways ? fmax(rate, found.rate) : rate;
    }
    return rate;
}

static bool is_smoothed(const rfv_solver *solver)
{
    const problem *p = &solver->settings.problem;
    return p->variables > 1 && shortest_time(&p->law) * solver->stepper.rate > 1;
}

bool may_pick_wrong_shock(rfv_solver *solver)
{
    return !is_smoothed(solver) && rate_unless_convex(solver, (double[]){INFINITY, -INFINITY}) > 0;
}

void review_flux(rfv_solver *solver)
{
    problem *p = &solver->settings.problem;
    double range[2] = {INFINITY, -INFINITY};
    const double rate = rate_unless_convex(solver, range);
    p->least_rate = fmax(p->least_rate, rate);
    if (rate == 0 || is_smoothed(solver) ||
        (p->limiter == LIMITER_MINMOD && !p->scheme->takes_tableau))
        return;
    add_warning(&solver->warnings, FLUX_NOT_CONVEX,
                "the %sflux is not convex for %s from %.4g to %.4g, so %s can settle on a wrong "
                "shock, however fine the grid; compare with %sscheme.limiter=minmod",
                p->variables > 1 ? "equilibrium's " : "", p->law.column_names[sole_variable(p)],
                range[0], range[1],
                p->scheme->takes_tableau ? p->scheme->info.name : limiter_names[p->limiter],
                p->scheme->takes_tableau ? "another scheme and " : "");
}
