#include "solver/stepper.h"

#include "base/memory.h"
#include "solver/defect.h"
#include "solver/side_watch.h"
#include "solver/size_caps.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_RETRIES = 30, GENTLE_STEPS = 10 };

/* A step is redone if, at its end, the CFL number has grown by more than this factor. */
static const double tolerated_growth = 2;
/* A run has collapsed if it would need this many steps to reach its target; or the second number,
 * once its waves are far faster than at the start; or if it halves step after step. */
static const double hopeless_steps = 1e12, worrying_steps = 1e7, worrying_speed_up = 1e4;
static const double tolerated_retries = 1000, tolerated_retries_per_step = 5;
/* Or if its sides change so fast that they multiply its passes. */
static const double tolerated_extra_passes = 1e4, tolerated_extra_passes_per_pass = 1000;
/* The most that a linear source may grow in a step, as an exponent. */
static const double resolved_growth = 0.25;
static const double averaging_share_of_cfl = 0.25;
/* How far, in steps, a time may miss a whole number of them through rounding. */
static const double step_slack = 1e-6;

rfv_status stepper_init(stepper *s, const problem *p, rfv_error *error)
{
    const size_t size = problem_stored_size(p);
    *s = (stepper){.problem = p, .state = allocate_doubles(size), .next = allocate_doubles(size)};
    if (!s->state || !s->next)
        return OUT_OF_MEMORY(error);
    TRY(sweeper_init(&s->sweeper, p, error));
    touch_state(&s->sweeper, s->state);
    touch_state(&s->sweeper, s->next);
    return ledger_init(&s->ledger, p, s->sweeper.team, error);
}

rfv_status stepper_retile(stepper *s, rfv_error *error)
{
    sweeper fresh;
    const rfv_status status = sweeper_init(&fresh, s->problem, error);
    sweeper_free(status == RFV_OK ? &s->sweeper : &fresh);
    TRY(status);
    s->sweeper = fresh;
    s->ledger.team = fresh.team;
    return RFV_OK;
}

void stepper_free(stepper *s)
{
    free(s->state);
    free(s->next);
    sweeper_free(&s->sweeper);
    boundaries_free(&s->boundaries);
    ledger_free(&s->ledger);
    *s = (stepper){0};
}

/* Measures `state` as it copies it to s->next. */
static double survey(stepper *s, const boundaries *b, const double *state)
{
    const step_plan plan = plan_step(s->problem, s->time, 0);
    return sweep(&s->sweeper, &plan, b, s->problem->kernels->survey, state, s->next).rate;
}

static void swap_states(stepper *s)
{
    double *previous = s->state;
    s->state = s->next;
    s->next = previous;
}

rfv_status stepper_start(stepper *s, const double *state, int *blamed, rfv_error *error)
{
    boundaries fresh;
    *blamed = -1;
    rfv_status status = boundaries_init(&fresh, s->problem, &s->sides, state, error);
    const rfv_status sides =
        status == RFV_OK ? boundaries_set_time(&fresh, HELD_AT_START, s->time, error) : status;
    const double rate = status == RFV_OK ? survey(s, &fresh, state) : 0;
    status = sides;
    if (isinf(rate)) { /* which would spoil the sides too, so it is the better explanation */
        *blamed = report_defect(s->problem, state, s->time, RFV_BAD_INPUT, error).variable;
        status = RFV_BAD_INPUT;
    }
    boundaries_free(status == RFV_OK ? &s->boundaries : &fresh);
    TRY(status);
    s->boundaries = fresh;
    s->rate = rate;
    s->initial_rate = fmax(rate, fresh.rate[HELD_AT_START]);
    const size_t fields_at = problem_state_size(s->problem);
    memcpy(s->next + fields_at, state + fields_at,
           (problem_stored_size(s->problem) - fields_at) * sizeof *state);
    swap_states(s);
    ledger_open(&s->ledger, 0, s->state);
    find_size_caps(s->problem, s->state, s->time, s->size_caps);
    return RFV_OK;
}

rfv_status stepper_jump(stepper *s, double time, rfv_error *error)
{
    s->time = time;
    s->rate = survey(s, &s->boundaries, s->state);
    if (isfinite(s->rate))
        return RFV_OK;
    report_defect(s->problem, s->state, s->time, RFV_BAD_INPUT, error);
    return RFV_BAD_INPUT;
}

rfv_status check_whole_steps(const problem *p, double span, rfv_error *error)
{
    if (p->dt == 0)
        return RFV_OK;
    const double passes = span / (p->dt * p->scheme->steps_per_pass);
    if (fabs(passes - round(passes)) <= step_slack && (span == 0 || passes > 0.5))
        return RFV_OK;
    if (p->scheme->steps_per_pass == 1)
        return REFUSE(error, "%.15g is not a multiple of time.dt = %.15g", span, p->dt);
    return REFUSE(error,
                  "%.15g is not an even multiple of time.dt = %.15g (%s takes its steps in pairs)",
                  span, p->dt, p->scheme->info.name);
}

/* Shortens a step so that a whole number of equal passes ends on the target. Ending on a sliver
 * instead would cost accuracy: a very short staggered step is pure averaging. */
static double fit_step(const problem *p, double longest, double remaining)
{
    if (p->dt > 0 || isinf(remaining))
        return longest;
    const double passes =
        fmax(1, ceil(remaining / (longest * p->scheme->steps_per_pass) - step_slack));
    return remaining / (passes * p->scheme->steps_per_pass);
}

static void accept(stepper *s, const step_plan *plan, const sweep_result *result, double target)
{
    const int steps = s->problem->scheme->steps_per_pass;
    swap_states(s);
    s->rate = result->rate;
    s->last_dt = plan->dt;
    s->steps += steps;
    s->guarded_steps += plan->guarded ? steps : 0;
    const double span = steps * plan->dt;
    const double reached = s->problem->dt > 0 ? (double)s->steps * plan->dt : s->time + span;
    s->time = target - reached < span / 2 ? target : reached;
    ledger_book(&s->ledger, result->booked);
    s->fallbacks += result->fallbacks;
}

static rfv_status give_up(const stepper *s, const double *state, const char *why, rfv_error *error)
{
    report_defect(s->problem, state, s->time, RFV_RUN_FAILED, error);
    locate_failure(error, "the run failed at t = %.9g, after %lld steps%s", s->time, s->steps, why);
    return RFV_RUN_FAILED;
}

static rfv_status set_side_time(stepper *s, held_time which, double time, rfv_error *error)
{
    if (boundaries_set_time(&s->boundaries, which, time, error) == RFV_OK)
        return RFV_OK;
    return FAIL(error, RFV_RUN_FAILED, "the run failed: %s", error ? error->message : "");
}

static bool has_collapsed(const stepper *s, double rate, double steps_ahead)
{
    const double limit = rate > worrying_speed_up * s->initial_rate && s->problem->dt == 0
                             ? worrying_steps
                             : hopeless_steps;
    return (isfinite(steps_ahead) && steps_ahead > limit) ||
           (double)s->retries > tolerated_retries + tolerated_retries_per_step * (double)s->steps;
}

/* Stiff data far from equilibrium need the guard at once, and its first-order fluxes would move
 * them before they have relaxed. So those steps start short and double; but not staggered ones,
 * which diffuse when short. */
static double gentle_start(const stepper *s)
{
    const bool applies = s->steps < GENTLE_STEPS && s->guarded_steps == s->steps &&
                         s->problem->scheme->steps_per_pass == 1;
    return applies ? ldexp(1, (int)s->steps - GENTLE_STEPS) : 1;
}

static void note_brief_event(stepper *s)
{
    if (!s->side_tally.met_brief_event)
        s->side_tally.brief_event_time = s->time;
    s->side_tally.met_brief_event = true;
}

/* Brings `target` forward if the pass would otherwise jump over something that a side does. */
static rfv_status follow_sides(stepper *s, const pass_window *window, double *target,
                               rfv_error *error)
{
    const problem *p = s->problem;
    side_tally *tally = &s->side_tally;
    if (p->dt > 0) {
        if (!tally->met_brief_event && hides_side_event(&s->boundaries, window))
            note_brief_event(s);
        return RFV_OK;
    }
    const double span = longest_followed_span(&s->boundaries, window);
    const bool is_cut = span < window->span;
    if (is_cut)
        *target = s->time + span;
    /* One short pass ends on a jump. A second means that the side has changed again. */
    if (is_cut && tally->cut_last_pass && p->scheme->steps_per_pass == 2) {
        const double *side_rates = s->boundaries.rate;
        const double rate = fmax(s->rate, fmax(side_rates[HELD_AT_START], side_rates[HELD_AT_END]));
        if (rate * span / 2 < averaging_share_of_cfl * p->cfl)
            note_brief_event(s);
    }
    tally->cut_last_pass = is_cut;
    tally->passes += span / window->span;
    tally->extra_passes += 1 - span / window->span;
    if (tally->extra_passes <=
        tolerated_extra_passes + tolerated_extra_passes_per_pass * tally->passes)
        return RFV_OK;
    return FAIL(error, RFV_RUN_FAILED,
                "the run failed at t = %.9g, after %lld steps, as the time step collapsed: a "
                "side's formula changes over %g times faster than this grid can carry; smooth "
                "it, or refine the grid",
                s->time, s->steps, tolerated_extra_passes_per_pass);
}

/* Takes a pass with steps of `dt`, or failing that of less. */
static rfv_status take_pass(stepper *s, double dt, double target, double instant, rfv_error *error)
{
    const problem *p = s->problem;
    const double remaining = target - s->time;
    step_plan plan = plan_step(p, s->time, dt);
    plan.size_caps = s->size_caps;
    /* Whoever asks for a fixed step, or an unstable one, gets exactly that. */
    const bool may_rescue = p->dt == 0 && p->cfl <= problem_cfl_limit(p);
    for (int retries = 0;;) {
        if (s->time + plan.dt == s->time)
            return give_up(s, retries ? s->next : s->state, ", as the time step collapsed", error);
        plan.rate_cap = tolerated_growth * p->cfl / plan.dt;
        const double end = s->time + fmin(p->scheme->steps_per_pass * plan.dt, remaining);
        TRY(set_side_time(s, HELD_AT_END, end - instant, error));
        const sweep_result result =
            sweep(&s->sweeper, &plan, &s->boundaries, p->scheme->advance, s->state, s->next);
        const double end_rate = fmax(result.rate, s->boundaries.rate[HELD_AT_END]);
        if (may_rescue ? end_rate <= plan.rate_cap : isfinite(end_rate)) {
            accept(s, &plan, &result, target);
            s->retries += retries;
            return RFV_OK;
        }
        if (!may_rescue)
            return give_up(s, s->next, "", error);
        if (retries == MAX_RETRIES)
            return give_up(s, s->next, ", even with limiting and far smaller steps", error);
        if (plan.guarded) {
            plan.dt = fit_step(p, plan.dt / 2, remaining);
            retries++;
        } else {
            plan.dt *= gentle_start(s);
        }
        plan.guarded = true;
    }
}

rfv_status stepper_pass(stepper *s, double target, rfv_error *error)
{
    const problem *p = s->problem;
    const int steps = p->scheme->steps_per_pass;
    const double horizon = isfinite(target) ? target : s->time + p->cfl / s->initial_rate,
                 instant = side_instant(horizon);
    TRY(set_side_time(s, HELD_AT_START, s->time + instant, error));
    const double rate = fmax(fmax(s->rate, p->least_rate), s->boundaries.rate[HELD_AT_START]);
    const double dt = fit_step(
        p, p->dt > 0 ? p->dt : fmin(p->cfl / rate, resolved_growth / p->growth), target - s->time);
    if (!isfinite(dt))
        return give_up(s, s->state, ", as nothing limits the time step", error);
    if (has_collapsed(s, rate, (target - s->time) / dt))
        return give_up(s, s->state, ", as the time step collapsed", error);
    double stop = target;
    if (s->sides.uses_time)
        TRY(follow_sides(s, &(pass_window){s->time, steps * dt, horizon}, &stop, error));
    return take_pass(s, stop < target ? (stop - s->time) / steps : dt, stop, instant, error);
}
