#include "solver/time_watch.h"

#include "solver/grid.h"

#include <stdlib.h>

static const double round_off = 1e-12, negligible_misfit = 1e-9, tolerated_speed_up = 1.1;
/* A smooth extremum inside a fixed step stays below this share of a signal's range. */
static const double least_hidden_event = 1. / 16;
/* A change by this share of its size within an instant is a jump: no step could follow it. */
static const double least_jump = 1e-6;
enum { LADDER_RUNGS = 32, SIZE_SAMPLES = 8 };

typedef enum { FROM_LINE, FROM_INTERVAL } misfit_kind;

typedef struct {
    timed_signals *signals;
    pass_window window;
    misfit_kind kind;
    double instant, spacing, tolerance;
    double span; /* the span that is being tried */
} watch;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared names
#define FOR_SIGNALS(s, signals)                                                                    \
    for (const timed_signal *s = (signals)->list; s < (signals)->list + (signals)->count; s++)
#define FOR_PLACES(at, s) for (size_t at = (s)->first; at < (s)->end; at += (s)->stride)
// NOLINTEND(bugprone-macro-parentheses)

void free_named_times(named_times *named)
{
    free(named->times);
    free(named->tables);
    *named = (named_times){0};
}

double next_sparse_row(const named_times *named, double time, double span)
{
    double next = INFINITY;
    for (size_t n = 0; n < named->table_count; n++)
        if (!isfinite(span) || !has_dense_rows(&named->tables[n], time, span))
            next = fmin(next, next_row_time(&named->tables[n], time));
    return next;
}

double watch_instant(double horizon)
{
    return isfinite(horizon) ? ldexp(horizon, -46) : 0;
}

static bool read_signals(const watch *w, held_time which, double time)
{
    return w->signals->read(w->signals->context, which, time);
}

static void widen_range(const watch *w, held_time which, bool afresh)
{
    FOR_SIGNALS (s, w->signals) {
        double *lowest = s->held[HELD_LOWEST], *highest = s->held[HELD_HIGHEST];
        FOR_PLACES (at, s) {
            const double value = s->held[which][at];
            lowest[at] = afresh ? value : lesser(lowest[at], value);
            highest[at] = afresh ? value : greater(highest[at], value);
        }
    }
}

static bool take_into_range(const watch *w, double time)
{
    if (w->signals->rules->ends_at_horizon)
        time = lesser(greater(time, w->instant), w->window.horizon - w->instant);
    if (time >= 0 && read_signals(w, HELD_PROBED, time))
        widen_range(w, HELD_PROBED, false);
    return true;
}

/* How far a signal strays from the expected value, as a share of its range. Both are summed over
 * the places, so that a front that moves along a side does not count as an event. */
static double misfit_of_signal(const watch *w, const timed_signal *s, double phase)
{
    double *const *held = s->held;
    double misfit = 0, range = 0;
    FOR_PLACES (at, s) {
        const double first = held[HELD_AT_START][at], last = held[HELD_AT_END][at],
                     value = held[HELD_PROBED][at];
        const double expected = w->kind == FROM_LINE ? first + phase * (last - first)
                                                     : greater(lesser(first, last),
                                                               lesser(value, greater(first, last)));
        misfit += greater(0, fabs(value - expected) - round_off * fabs(value) - s->noise);
        range += held[HELD_HIGHEST][at] - held[HELD_LOWEST][at];
    }
    return misfit > 0 ? misfit / range : 0;
}

static bool is_slow_enough(const watch *w, held_time which)
{
    return w->signals->rate[which] * w->span <= tolerated_speed_up * w->window.travel;
}

/* The worst misfit of any signal at one time; infinite if a signal is unphysical or too fast. */
static double misfit_at(const watch *w, double time)
{
    if (!read_signals(w, HELD_PROBED, time) || !is_slow_enough(w, HELD_PROBED))
        return INFINITY;
    double worst = 0;
    FOR_SIGNALS (s, w->signals)
        worst = greater(worst, misfit_of_signal(w, s, (time - w->window.start) / w->span));
    return worst;
}

static bool probe_fits(const watch *w, double time)
{
    return misfit_at(w, time) <= w->tolerance;
}

/* Visits the probes within the span on trial, until a visit returns false. But for a table's
 * outlying rows, their times do not depend on the span, so a longer span sees all that a shorter
 * one did. */
static bool visit_probes(const watch *w, bool (*visit)(const watch *w, double time))
{
    const double first = w->window.start + w->instant,
                 last = w->window.start + w->span - w->instant;
    for (int n = 0; first + (n + probe_offset) * w->spacing < last; n++)
        if (!visit(w, first + (n + probe_offset) * w->spacing))
            return false;
    for (size_t n = 0; n < 2 * w->signals->named.count; n++) {
        const double time = w->signals->named.times[n / 2] + (n % 2 ? 2 : -2) * w->instant;
        if (time > first && time < last && !visit(w, time))
            return false;
    }
    for (size_t n = 0; n < w->signals->named.table_count; n++) {
        double times[2];
        find_outlying_rows(&w->signals->named.tables[n], first, last, times);
        for (int side = 0; side < 2; side++)
            if (times[side] > first && times[side] < last && !visit(w, times[side]))
                return false;
    }
    return true;
}

static bool read_end(watch *w, double span)
{
    w->span = span;
    return read_signals(w, HELD_AT_END, w->window.start + span - w->instant);
}

static bool fits_at_probes(watch *w, double span)
{
    return read_end(w, span) && is_slow_enough(w, HELD_AT_END) && visit_probes(w, probe_fits);
}

/* Like fits_at_probes, but also refuses a misfit that is largest near an end. That is the flank of
 * a narrow pulse, which linear interpolation would stretch over the whole span. */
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
    return inner <= w->tolerance && outer <= inner + negligible_misfit + blur;
}

static void take_rung(const watch *w, int rung)
{
    const double distance = ldexp(w->signals->rules->neighbouring_passes * w->window.span, -rung);
    take_into_range(w, w->window.start - distance);
    take_into_range(w, w->window.start + distance);
}

/* A logger's noise is no event, so a dense table is judged by its whole range. */
static void take_dense_tables(const watch *w)
{
    const named_times *named = &w->signals->named;
    for (size_t n = 0; n < 2 * named->table_count; n++) {
        const timed_table *t = &named->tables[n / 2];
        if (has_dense_rows(t, w->window.start, w->window.span) &&
            read_signals(w, HELD_PROBED, time_of_argument(t, t->table->extremes[n % 2])))
            widen_range(w, HELD_PROBED, false);
    }
}

/* Raises each signal's noise to the rounding error of its largest value. A formula such as
 * 1 + tanh(t - 20) leaves 0 in steps of that size, which are not events. */
static void allow_for_rounding(const watch *w)
{
    timed_signals *signals = w->signals;
    for (int sample = 0; sample < SIZE_SAMPLES; sample++) {
        const double time = w->window.horizon * (sample + probe_offset) / SIZE_SAMPLES;
        if (!read_signals(w, HELD_PROBED, time))
            continue;
        for (timed_signal *s = signals->list; s < signals->list + signals->count; s++)
            FOR_PLACES (at, s)
                s->noise = greater(s->noise, FORMULA_ROUNDING * fabs(s->held[HELD_PROBED][at]));
    }
}

/* Misfits are judged against each signal's range, which is widened in three stages, since nearly
 * every pass fits the first and cheapest. It first covers the window's own ends; then the
 * neighbouring passes, for a smooth extremum; and then many nearby times, for a narrow pulse, whose
 * tails would otherwise be followed down to zero. */
static bool whole_window_fits(watch *w)
{
    widen_range(w, HELD_AT_START, true);
    if (read_end(w, w->window.span)) {
        widen_range(w, HELD_AT_END, false);
        if (is_slow_enough(w, HELD_AT_END) && visit_probes(w, probe_fits))
            return true;
    }
    take_rung(w, 0);
    take_dense_tables(w);
    if (fits_at_probes(w, w->window.span))
        return true;
    allow_for_rounding(w);
    visit_probes(w, take_into_range);
    for (int rung = 1; rung < LADDER_RUNGS; rung++)
        take_rung(w, rung);
    return span_fits(w, w->window.span);
}

static watch start_watch(timed_signals *signals, const pass_window *window, misfit_kind kind)
{
    const watch_rules *rules = signals->rules;
    const double horizon = fmax(window->horizon, window->span);
    return (watch){
        .signals = signals,
        .window = *window,
        .kind = kind,
        .instant = watch_instant(window->horizon),
        .spacing = fmin(window->span / rules->probes_per_pass, horizon / rules->probes_per_horizon),
        .tolerance = kind == FROM_LINE ? rules->tolerated_misfit : least_hidden_event};
}

double longest_followed_span(timed_signals *signals, const pass_window *window)
{
    watch w = start_watch(signals, window, FROM_LINE);
    if (whole_window_fits(&w))
        return window->span;
    /* A span shorter than a few instants could not be told from its own ends. */
    const double precision = fmax(w.instant, watch_instant(window->span));
    double fitting = fmin(4 * precision, window->span), failing = window->span;
    while (failing - fitting > precision) {
        const double middle = (fitting + failing) / 2;
        *(span_fits(&w, middle) ? &fitting : &failing) = middle;
    }
    return fitting;
}

/* A pulse at the very start of a window looks like a jump, so an earlier window is tried too. */
bool hides_event(timed_signals *signals, const pass_window *window)
{
    const double starts[] = {window->start - probe_offset * window->span, window->start};
    bool hides = false;
    for (int n = starts[0] < 0; n < 2; n++) {
        watch w = start_watch(signals, window, FROM_INTERVAL);
        w.window.start = starts[n];
        hides |= !read_signals(&w, HELD_AT_START, starts[n] + w.instant) || !whole_window_fits(&w);
    }
    return hides;
}

bool jumps_at(const timed_signals *signals, double time, double instant)
{
    signals->read(signals->context, HELD_LOWEST, greater(time - instant, 0));
    signals->read(signals->context, HELD_HIGHEST, time + instant);
    FOR_SIGNALS (s, signals)
        FOR_PLACES (at, s) {
            const double before = s->held[HELD_LOWEST][at], after = s->held[HELD_HIGHEST][at];
            if (fabs(after - before) > least_jump * (fabs(before) + fabs(after)) + s->noise)
                return true;
        }
    return false;
}
