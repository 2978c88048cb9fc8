#include "solver/side_watch.h"

#include <float.h>

/* Probes lie on a lattice with at least this many points in a pass, and in the time from 0 to the
 * horizon. In 2D, where each costs a whole side, there are fewer. */
static const double probes_per_pass[2] = {8, 4}, probes_per_horizon[2] = {16384, 512};
/* Off the ends and the middle of a pass, where a periodic side could hide. */
static const double probe_offset = 0.381966;

/* A side may stray by this part of the range that it covers within this many passes. */
static const double tolerated_misfit = 1. / 16, neighbouring_passes = 8;
static const double round_off = 1e-12, negligible_misfit = 1e-9, tolerated_speed_up = 1.1;
enum { LADDER_RUNGS = 32, SIZE_SAMPLES = 8 };

typedef enum { FROM_LINE, FROM_INTERVAL } misfit_kind;

typedef struct {
    boundaries *b;
    pass_window window;
    misfit_kind kind;
    double instant, spacing;
    double span;  /* on trial */
    double noise; /* misfits below this are round-off, whatever the value beside them */
} watch;

double side_instant(double horizon)
{
    return isfinite(horizon) ? ldexp(horizon, -46) : 0;
}

static bool read_sides(const watch *w, held_time which, double time)
{
    return boundaries_set_time(w->b, which, time, NULL) == RFV_OK;
}

/* How many values the nth side holds, if it has formulas. */
static size_t varying_size(const watch *w, int n)
{
    return w->b->source.varies[n / 2][n % 2] ? held_size(w->b->problem, n / 2) : 0;
}

static void widen_range(const watch *w, held_time which, bool afresh)
{
    for (int n = 0; n < 4; n++) {
        double *const *held = w->b->held[n / 2][n % 2];
        for (size_t at = 0; at < varying_size(w, n); at++) {
            const double value = held[which][at];
            held[HELD_LOWEST][at] = afresh ? value : lesser(held[HELD_LOWEST][at], value);
            held[HELD_HIGHEST][at] = afresh ? value : greater(held[HELD_HIGHEST][at], value);
        }
    }
}

static bool take_into_range(const watch *w, double time)
{
    if (time >= 0 && read_sides(w, HELD_PROBED, time))
        widen_range(w, HELD_PROBED, false);
    return true;
}

/* The worst variable's misfit, as a part of its range. Both are summed along the side, so that a
 * front that moves along it is no event. */
static double misfit_of_side(const watch *w, int axis, int side, double phase)
{
    const problem *p = w->b->problem;
    double *const *held = w->b->held[axis][side];
    double worst = 0;
    for (size_t k = 0; k < (size_t)p->variables; k++) {
        double misfit = 0, range = 0;
        for (size_t at = k; at < held_size(p, axis); at += (size_t)p->law.shape.stored) {
            const double first = held[HELD_AT_START][at], last = held[HELD_AT_END][at],
                         value = held[HELD_PROBED][at];
            const double expected =
                w->kind == FROM_LINE
                    ? first + phase * (last - first)
                    : greater(lesser(first, last), lesser(value, greater(first, last)));
            misfit += greater(0, fabs(value - expected) - round_off * fabs(value) - w->noise);
            range += held[HELD_HIGHEST][at] - held[HELD_LOWEST][at];
        }
        worst = misfit > 0 ? greater(worst, misfit / range) : worst;
    }
    return worst;
}

static bool is_slow_enough(const watch *w, held_time which)
{
    const problem *p = w->b->problem;
    return p->dt > 0 ||
           w->b->rate[which] * w->span <= tolerated_speed_up * p->cfl * p->scheme->steps_per_pass;
}

/* Infinite where a side is unphysical or too fast. */
static double misfit_at(const watch *w, double time)
{
    if (!read_sides(w, HELD_PROBED, time) || !is_slow_enough(w, HELD_PROBED))
        return INFINITY;
    double worst = 0;
    for (int n = 0; n < 4; n++)
        if (w->b->source.varies[n / 2][n % 2])
            worst =
                greater(worst, misfit_of_side(w, n / 2, n % 2, (time - w->window.start) / w->span));
    return worst;
}

static bool probe_fits(const watch *w, double time)
{
    return misfit_at(w, time) <= tolerated_misfit;
}

/* Visits the probes within the span on trial, until a visit returns false. They do not depend on
 * the span, so what one trial has seen, no longer one can miss. */
static bool visit_probes(const watch *w, bool (*visit)(const watch *w, double time))
{
    const double first = w->window.start + w->instant,
                 last = w->window.start + w->span - w->instant;
    for (int n = 0; first + (n + probe_offset) * w->spacing < last; n++)
        if (!visit(w, first + (n + probe_offset) * w->spacing))
            return false;
    for (size_t n = 0; n < 2 * w->b->source.named_count; n++) {
        const double time = w->b->source.named_times[n / 2] + (n % 2 ? 2 : -2) * w->instant;
        if (time > first && time < last && !visit(w, time))
            return false;
    }
    return true;
}

static bool read_end(watch *w, double span)
{
    w->span = span;
    return read_sides(w, HELD_AT_END, w->window.start + span - w->instant);
}

static bool fits_at_probes(watch *w, double span)
{
    return read_end(w, span) && is_slow_enough(w, HELD_AT_END) && visit_probes(w, probe_fits);
}

/* Also refuses a misfit that crowds towards an end. That is the flank of a narrow pulse, which the
 * line would stretch over the whole span. */
static bool span_fits(watch *w, double span)
{
    if (!fits_at_probes(w, span))
        return false;
    double inner = 0, outer = 0;
    for (int quarter = 1; quarter < 4; quarter++)
        inner = greater(inner, misfit_at(w, w->window.start + span * quarter / 4));
    for (int eighth = 1; eighth < 8; eighth += 6)
        outer = greater(outer, misfit_at(w, w->window.start + span * eighth / 8));
    const double blur = 4 * w->instant / span; /* from reading the ends an instant off */
    return inner <= tolerated_misfit && outer <= inner + negligible_misfit + blur;
}

static void take_rung(const watch *w, int rung)
{
    const double distance = ldexp(neighbouring_passes * w->window.span, -rung);
    take_into_range(w, w->window.start - distance);
    take_into_range(w, w->window.start + distance);
}

/* A formula such as 1 + tanh(t - 20) climbs from zero in stairs of one ulp of its later size. */
static double rounding_noise(const watch *w)
{
    double size = 0;
    for (int sample = 0; sample < SIZE_SAMPLES; sample++) {
        if (!read_sides(w, HELD_PROBED, w->window.horizon * (sample + probe_offset) / SIZE_SAMPLES))
            continue;
        for (int n = 0; n < 4; n++)
            for (size_t at = 0; at < varying_size(w, n); at++)
                size = greater(size, fabs(w->b->held[n / 2][n % 2][HELD_PROBED][at]));
    }
    return 16 * DBL_EPSILON * size;
}

/* Widens the range in three stages, since nearly every pass fits the first and cheapest: its own
 * ends; the neighbouring passes, for a smooth extremum; and all that is near, for a narrow pulse,
 * whose tails would otherwise be followed down to zero. */
static bool whole_window_fits(watch *w)
{
    widen_range(w, HELD_AT_START, true);
    if (read_end(w, w->window.span)) {
        widen_range(w, HELD_AT_END, false);
        if (is_slow_enough(w, HELD_AT_END) && visit_probes(w, probe_fits))
            return true;
    }
    take_rung(w, 0);
    if (fits_at_probes(w, w->window.span))
        return true;
    w->noise = rounding_noise(w);
    visit_probes(w, take_into_range);
    for (int rung = 1; rung < LADDER_RUNGS; rung++)
        take_rung(w, rung);
    return span_fits(w, w->window.span);
}

static watch start_watch(boundaries *b, const pass_window *window, misfit_kind kind)
{
    const int row = b->problem->grid.dimensions - 1;
    const double horizon = fmax(window->horizon, window->span);
    return (watch){
        .b = b,
        .window = *window,
        .kind = kind,
        .instant = side_instant(window->horizon),
        .spacing = fmin(window->span / probes_per_pass[row], horizon / probes_per_horizon[row])};
}

double longest_followed_span(boundaries *b, const pass_window *window)
{
    watch w = start_watch(b, window, FROM_LINE);
    if (whole_window_fits(&w))
        return window->span;
    /* A span shorter than a few instants could not be told from its own ends. */
    const double precision = fmax(w.instant, side_instant(window->span));
    double fitting = fmin(4 * precision, window->span), failing = window->span;
    while (failing - fitting > precision) {
        const double middle = (fitting + failing) / 2;
        *(span_fits(&w, middle) ? &fitting : &failing) = middle;
    }
    return fitting;
}

/* A pulse right at the start of a window looks like a jump, so an earlier window goes across it. */
bool hides_side_event(boundaries *b, const pass_window *window)
{
    const double starts[] = {window->start - probe_offset * window->span, window->start};
    bool hides = false;
    for (int n = starts[0] < 0; n < 2; n++) {
        watch w = start_watch(b, window, FROM_INTERVAL);
        w.window.start = starts[n];
        hides |= !read_sides(&w, HELD_AT_START, starts[n] + w.instant) || !whole_window_fits(&w);
    }
    return hides;
}
