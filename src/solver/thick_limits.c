#include "solver/thick_limits.h"

#include <float.h>
#include <string.h>

/* A jump below this share of the state's size is rounding error. */
static const double least_jump = 1e-12;
/* On n cells, a source gets n/3 steps for each factor of e by which it changes the state. That is
 * about what a wave of the grid's length gets for each radian. */
static const double source_steps_per_cell = 1. / 3;
/* In a steady state, steps stop growing at the inverse of this. The solve's rounding error grows
 * with them. */
static const double least_share = 1e-3;
/* Explicit diffusion is of first order in time. Beyond this share of its stability limit, that
 * error shows, so an implicit step is taken even if it is no longer. */
static const double most_explicit_diffusion = 0.1;
/* A step at a front may multiply the outflow by this. Beyond it, a cell has overshot a state where
 * the diffusivity jumps, as when it has just melted. */
static const double most_surge = 2;
/* How far a step that was fitted to its target may exceed the CFL number through rounding. */
static const double cfl_slack = 1e-6;

/* The matrix has no rows for the ghosts of a fixed side or an outflow, which a limiter shapes. */
static bool has_implicit_form(const problem *p)
{
    return p->grid.dimensions == 1 && p->grid.cells[0] >= 4 &&
           !problem_has_side(p, BOUNDARY_FIXED) && !problem_has_side(p, BOUNDARY_OUTFLOW);
}

thick_limits find_thick_limits(sweeper *s, const boundaries *b, const double *state, double time,
                               double frozen_rate)
{
    const problem *p = s->problem;
    const step_plan plan = plan_step(p, time, 0);
    const sweep_result found = sweep(s, &plan, b, p->kernels->thick->survey, state, NULL);
    thick_limits limits = {.frozen_rate = frozen_rate,
                           .allows_implicit =
                               has_implicit_form(p) && found.thick_peaks[PEAK_THINNESS] == 0};
    memcpy(limits.peaks, found.thick_peaks, sizeof limits.peaks);
    return limits;
}

double stable_rate(const thick_limits *limits)
{
    return limits->peaks[limits->allows_implicit ? PEAK_DRIFT_RATE : PEAK_EXPLICIT_RATE];
}

static double explicit_limit(const boundaries *b, const thick_limits *limits, held_time when)
{
    return fmax(limits->peaks[PEAK_EXPLICIT_RATE], b->rate[when]);
}

static double largest_jump(const thick_limits *limits)
{
    return limits->peaks[PEAK_JUMP] + least_jump * limits->peaks[PEAK_SIZE];
}

static double ratio_or_zero(double a, double b)
{
    return b > 0 ? a / b : 0;
}

/* The steps resolve the sources that are not fast, unless those change a cell by less than its
 * neighbours differ from it. They always keep Q stable. */
static double source_rate(const problem *p, const thick_limits *limits)
{
    const double *peaks = limits->peaks, source = peaks[PEAK_SOURCE];
    const double steps = source_steps_per_cell * fmax(p->grid.cells[0], p->grid.cells[1]);
    const double resolving = steps * ratio_or_zero(peaks[PEAK_SOURCE_CHANGE], source);
    const double unseen = fmin(largest_jump(limits), peaks[PEAK_SIZE] / steps);
    return fmax(unseen > 0 ? fmin(resolving, peaks[PEAK_NET_SOURCE] / unseen) : resolving,
                ratio_or_zero(peaks[PEAK_EXPLICIT_CHANGE], source));
}

/* At this rate, the fluxes change no cell by more than the largest jump between neighbours. */
static double outflow_rate(const thick_limits *limits)
{
    return ratio_or_zero(limits->peaks[PEAK_OUTFLOW], largest_jump(limits));
}

/* The outflow matters only while the data are far from equilibrium, and carry fast waves. */
static double explicit_thick_rate(const boundaries *b, const thick_limits *limits)
{
    const double accurate = fmax(outflow_rate(limits) / 2, source_rate(b->problem, limits));
    return fmax(explicit_limit(b, limits, HELD_AT_START), fmin(accurate, limits->frozen_rate));
}

/* For a mode of wavenumber k and the diffusivity D, the outflow gives steps of dx/(2 D k). A small
 * mode on a steady slope would get far longer ones. Its error is its amplitude times dt^2, so they
 * exceed those of the longest periodic mode only by the root of that factor; and not at all if
 * something depends on t. */
static double implicit_thick_rate(const boundaries *b, const thick_limits *limits)
{
    const problem *p = b->problem;
    const double longest_mode =
                     explicit_limit(b, limits, HELD_AT_START) * 2 * M_PI / p->grid.cells[0],
                 outflow = 2 * outflow_rate(limits);
    const double share = problem_uses_time(p) || b->source.uses_time
                             ? 1
                             : fmin(sqrt(ratio_or_zero(outflow, longest_mode)), 1);
    return fmax(fmax(limits->peaks[PEAK_DRIFT_RATE], fmax(share, least_share) * longest_mode),
                fmax(outflow, source_rate(p, limits)));
}

/* The first step is explicit if it can be, as the data's fast part may say nothing of the flow. */
double thick_rate(const boundaries *b, const thick_limits *limits, bool is_first_step)
{
    const double explicit = explicit_thick_rate(b, limits);
    return limits->allows_implicit && !is_first_step
               ? fmin(implicit_thick_rate(b, limits), explicit)
               : explicit;
}

/* A source can build a flow that the old state did not show. So an implicit step must also suit
 * the new state, though by a wider margin than stability would leave. */
double rate_at_end(const boundaries *b, const thick_limits *before, const thick_limits *limits,
                   bool was_implicit)
{
    if (!was_implicit)
        return explicit_limit(b, limits, HELD_AT_END);
    const bool has_front = before->peaks[PEAK_KINK] > largest_jump(before) / 2;
    return has_front && limits->peaks[PEAK_OUTFLOW] > most_surge * before->peaks[PEAK_OUTFLOW]
               ? DBL_MAX
               : fmax(stable_rate(limits), thick_rate(b, limits, false) / 2);
}

bool is_too_long_for_explicit(const boundaries *b, const thick_limits *limits, double dt)
{
    const problem *p = b->problem;
    return dt * explicit_limit(b, limits, HELD_AT_START) >
           (p->dt > 0 ? problem_cfl_limit(p) : (1 + cfl_slack) * p->cfl);
}

bool goes_implicitly(const boundaries *b, const thick_limits *limits, double dt, bool is_first_step)
{
    const double diffusion =
        dt * (limits->peaks[PEAK_EXPLICIT_RATE] - limits->peaks[PEAK_DRIFT_RATE]);
    return limits->allows_implicit && (is_too_long_for_explicit(b, limits, dt) ||
                                       (!is_first_step && diffusion > most_explicit_diffusion));
}

/* On smooth data, that is four times what implicit_thick_rate aims at. At a front it is no more
 * than the aim: the diffusivity there changes within the step, and an overshoot would feed on
 * itself. */
double trusted_change(const thick_limits *limits, double dt)
{
    const double jump = largest_jump(limits);
    return 2 * (jump - 0.75 * fmin(limits->peaks[PEAK_KINK], jump) +
                dt * limits->peaks[PEAK_NET_SOURCE]);
}
