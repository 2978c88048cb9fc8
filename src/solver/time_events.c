#include "solver/time_events.h"

/* A run has collapsed if formulas in t add more than this many passes to each, beyond a fixed
 * allowance. The law's allowance is larger, since with slow waves it may set every step. */
static const double tolerated_extra_passes_per_pass = 1000;
static const double allowance_of_sides = 1e4, allowance_of_law = 1e5;
/* A staggered step with less than this share of the CFL number does little but average. */
static const double averaging_share_of_cfl = 0.25;
/* A span of this many instants is taken whole, even if it holds a jump. */
static const double negligible_span = 16;

static void note_brief_event(event_tally *tally, double time)
{
    if (!tally->met_brief_event)
        tally->brief_event_time = time;
    tally->met_brief_event = true;
}

static void watch_fixed_step(timed_signals *signals, const pass_window *window, event_tally *tally)
{
    if (!tally->met_brief_event && hides_event(signals, window))
        note_brief_event(tally, window->start);
}

/* Shortens the window to `span`, and counts the extra passes. Returns false if they are too
 * many. */
static bool cut_pass(pass_window *window, double span, double allowance, event_tally *tally)
{
    tally->cut_last_pass = span < window->span;
    tally->passes += span / window->span;
    tally->extra_passes += 1 - span / window->span;
    window->span = span;
    return tally->extra_passes <= allowance + tolerated_extra_passes_per_pass * tally->passes;
}

rfv_status follow_sides(boundaries *b, double rate, pass_window *window, event_tally *tally,
                        rfv_error *error)
{
    const problem *p = b->problem;
    timed_signals signals;
    list_side_signals(b, &signals);
    if (p->dt > 0) {
        watch_fixed_step(&signals, window, tally);
        return RFV_OK;
    }
    const double span = longest_followed_span(&signals, window);
    rate = fmax(rate, fmax(b->rate[HELD_AT_START], b->rate[HELD_AT_END]));
    /* One short pass ends on a jump. A second means that the side has changed again. */
    if (span < window->span && tally->cut_last_pass && p->scheme->steps_per_pass == 2 &&
        rate * span / 2 < averaging_share_of_cfl * p->cfl)
        note_brief_event(tally, window->start);
    if (cut_pass(window, span, allowance_of_sides, tally))
        return RFV_OK;
    return FAIL(error, RFV_RUN_FAILED,
                "a side's formula changes over %g times faster than this grid can carry; smooth "
                "it, or refine the grid",
                tolerated_extra_passes_per_pass);
}

/* Some schemes have a stage past the end of the step, which must not see a jump either. This
 * shortens the span so that `reach` times it is followed. Such a scheme nears a jump in ever
 * shorter steps, which costs time but no accuracy. */
static double span_within_reach(timed_signals *signals, const pass_window *window, double reach)
{
    /* A followed span may end up to an instant past its jump. */
    const double instant = watch_instant(window->horizon), margin = reach > 1 ? 2 * instant : 0;
    const pass_window seen = {window->start, reach * window->span + margin, window->horizon,
                              reach * window->travel};
    const double followed = longest_followed_span(signals, &seen);
    if (followed == seen.span || followed < negligible_span * instant)
        return fmin(followed, window->span);
    return (followed - margin) / reach;
}

rfv_status follow_law(const problem *p, timed_signals *law, pass_window *window, event_tally *tally,
                      rfv_error *error)
{
    if (p->dt > 0) {
        watch_fixed_step(law, window, tally);
        return RFV_OK;
    }
    const double span = span_within_reach(law, window, problem_time_reach(p));
    const bool goes_on = cut_pass(window, span, allowance_of_law, tally);
    /* Staggered steps smear. The added ones count once they outnumber both the run's own and the
     * cells. */
    if (p->scheme->steps_per_pass == 2 &&
        tally->extra_passes > fmax(tally->passes, fmax(p->grid.cells[0], p->grid.cells[1])))
        note_brief_event(tally, window->start);
    return goes_on ? RFV_OK
                   : FAIL(error, RFV_RUN_FAILED,
                          "the equations change in t over %g times faster than waves cross a cell; "
                          "smooth them, or set time.dt",
                          tolerated_extra_passes_per_pass);
}
