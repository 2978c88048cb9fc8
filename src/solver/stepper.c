#include "solver/stepper.h"

#include "base/memory.h"
#include "law/sizes.h"
#include "solver/bad_cells.h"
#include "solver/state_samples.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_RETRIES = 30, GENTLE_STEPS = 10, OPENING_STEPS = 8 };
/* If an imposed side still has no state after this many halvings, or the law still leaves a table,
 * a shorter step is no cure. */
enum { MAX_PATIENT_RETRIES = 6 };

/* A step is redone if, at its end, the CFL number has grown by more than this factor. */
static const double tolerated_growth = 2;
/* A run has collapsed if it would need hopeless_steps to reach its target, or worrying_steps once
 * its waves are worrying_speed_up times as fast as at first. So has one that keeps halving its
 * step. */
static const double hopeless_steps = 1e12, worrying_steps = 1e7, worrying_speed_up = 1e4;
static const double tolerated_retries = 1000, tolerated_retries_per_step = 5;
/* The most that a linear source may grow in a step, as an exponent. */
static const double resolved_growth = 0.25;
/* How far, in steps, a time may miss a whole number of them through rounding. */
static const double step_slack = 1e-6;
/* A staggered pass below this share of the usual one only averages. */
static const double staggered_sliver = 0.05;

rfv_status stepper_init(stepper *s, problem *p, rfv_error *error)
{
    const size_t size = problem_stored_size(p);
    *s = (stepper){.problem = p,
                   .state = allocate_doubles(size),
                   .next = allocate_doubles(size),
                   .middle = problem_splits(p) ? allocate_doubles(size) : NULL,
                   .unmeasured = p->law.constants.sizes};
    const bool uses_time = problem_uses_time(p), is_watched = uses_time || needs_forecast(p);
    s->watched = is_watched ? calloc(1, sizeof *s->watched) : NULL;
    s->law_signals = uses_time ? calloc(1, sizeof *s->law_signals) : NULL;
    const bool has_timed_families = p->families && p->families->timed;
    s->family_signals = has_timed_families ? calloc(1, sizeof *s->family_signals) : NULL;
    s->timed = s->law_signals      ? &s->law_signals->signals
               : s->family_signals ? &s->family_signals->signals
                                   : NULL;
    if (!s->state || !s->next || (problem_splits(p) && !s->middle) || (is_watched && !s->watched) ||
        ((uses_time || has_timed_families) && !s->timed))
        return OUT_OF_MEMORY(error);
    TRY(sweeper_init(&s->sweeper, p, error));
    touch_state(&s->sweeper, s->state);
    touch_state(&s->sweeper, s->next);
    if (s->middle)
        touch_state(&s->sweeper, s->middle);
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
    free(s->middle);
    free(s->watched);
    free(s->law_signals);
    free(s->family_signals);
    free_diffusion_solver(&s->diffusion);
    sweeper_free(&s->sweeper);
    boundaries_free(&s->boundaries);
    ledger_free(&s->ledger);
    *s = (stepper){0};
}

/* Returns the largest speed/spacing of `state`, and copies the state to s->next. */
static double survey(stepper *s, const boundaries *b, const double *state, double time)
{
    const step_plan plan = plan_step(s->problem, time, 0);
    return sweep(&s->sweeper, &plan, b, s->problem->kernels->survey, state, s->next).rate;
}

static bool is_thick(const stepper *s)
{
    return s->problem->law.properties.treats_thick_cells;
}

static thick_limits survey_thickness(stepper *s, const double *state, double time, double rate)
{
    return is_thick(s) && isfinite(rate)
               ? find_thick_limits(&s->sweeper, &s->boundaries, state, time, rate)
               : (thick_limits){0};
}

double stepper_stable_rate(const stepper *s)
{
    return is_thick(s) ? stable_rate(&s->thick) : fmax(s->rate, s->problem->least_rate);
}

static void swap_states(stepper *s)
{
    double *previous = s->state;
    s->state = s->next;
    s->next = previous;
}

static void start_forecast(stepper *s)
{
    if (s->watched)
        start_watching(s->watched, s->problem, s->law_times, s->state);
    if (!needs_forecast(s->problem))
        return;
    gather_watched(s->watched, s->state, s->time);
    s->forecast = forecast_speed(s->watched, s->state, s->time, s->rate);
    s->initial_rate = fmax(s->initial_rate, s->forecast.rate);
}

/* Measures the law's sizes over the time that a wave takes to cross the grid. The end time plays no
 * part, since a run that is resumed with a later end must take the same steps. */
static void measure_case(stepper *s)
{
    balance_law *law = &s->problem->law;
    const double span =
        fmax(s->problem->grid.cells[0], s->problem->grid.cells[1]) / s->initial_rate;
    point_list points;
    list_points(&s->boundaries, s->state, s->time, span, &points);
    law->constants.sizes = measure_sizes(law, &law->constants, points.states, points.count, span);
}

rfv_status stepper_start(stepper *s, const double *state, int *blamed, rfv_error *error)
{
    boundaries fresh;
    *blamed = -1;
    /* The sizes depend on the imposed sides' states, and those on the sizes. So that a resumed run
     * finds the same bits, every start begins without them. */
    law_sizes *sizes = &s->problem->law.constants.sizes;
    const law_sizes before = *sizes;
    *sizes = s->unmeasured;
    rfv_status status = boundaries_init(&fresh, s->problem, &s->sides, state, error);
    const rfv_status sides =
        status == RFV_OK ? boundaries_set_time(&fresh, HELD_AT_START, s->time, error) : status;
    const double rate = status == RFV_OK ? survey(s, &fresh, state, s->time) : 0;
    status = sides;
    if (isinf(rate)) { /* a bad cell spoils the sides too, so report the cell */
        if (check_law_tables(s->problem, state, s->time, error) == RFV_OK)
            *blamed = report_defect(s->problem, state, s->time, RFV_BAD_INPUT, error).variable;
        status = RFV_BAD_INPUT;
    }
    *sizes = status == RFV_OK ? *sizes : before;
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
    if (!s->problem->families)
        measure_case(s);
    boundaries_settle(&s->boundaries);
    memset(s->side_streaks, 0, sizeof s->side_streaks);
    start_forecast(s);
    s->thick = survey_thickness(s, s->state, s->time, s->rate);
    return RFV_OK;
}

rfv_status stepper_jump(stepper *s, double time, rfv_error *error)
{
    s->time = time;
    s->rate = survey(s, &s->boundaries, s->state, time);
    s->thick = survey_thickness(s, s->state, time, s->rate);
    if (isfinite(s->rate))
        return RFV_OK;
    TRY(check_law_tables(s->problem, s->state, s->time, error));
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

static void note_side_outcomes(stepper *s, const sweep_result *result)
{
    for (int n = 0; n < 4; n++)
        for (int outcome = 0; outcome < SIDE_OUTCOMES && result->side_outcomes[n / 2][n % 2];
             outcome++) {
            streak *run = &s->side_streaks[n / 2][n % 2][outcome];
            *run = !is_among(result->side_outcomes[n / 2][n % 2], outcome)
                       ? (streak){0}
                       : (streak){run->steps + s->problem->scheme->steps_per_pass,
                                  run->steps ? run->since : s->time};
        }
}

static void accept(stepper *s, const step_plan *plan, const sweep_result *result, double target)
{
    const int steps = s->problem->scheme->steps_per_pass;
    note_side_outcomes(s, result);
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

/* The fastest wave is to blame only if it has sped up. */
static rfv_status give_up_halving(const stepper *s, rfv_error *error)
{
    if (s->rate > tolerated_growth * s->initial_rate)
        return give_up(s, s->state, ", as the time step collapsed", error);
    return FAIL(error, RFV_RUN_FAILED,
                "the run failed at t = %.9g, after %lld steps, as the time step collapsed: it was "
                "halved %lld times to keep the state physical",
                s->time, s->steps, s->retries);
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
    return isfinite(steps_ahead) && steps_ahead > limit;
}

/* The factor by which a guarded step at the start of a run is shortened. Stiff data far from
 * equilibrium need the guard at once, and its first-order fluxes would move them before they relax.
 * So those steps start short and double. Staggered ones do not, as they diffuse when short. */
static double gentle_start(const stepper *s)
{
    const bool applies = s->steps < GENTLE_STEPS && s->guarded_steps == s->steps &&
                         s->problem->scheme->steps_per_pass == 1;
    return applies ? ldexp(1, (int)s->steps - GENTLE_STEPS) : 1;
}

/* If the law jumps in t at an end of a pass, the scheme is kept one `instant` away from that end,
 * so that it sees only the values on the pass's own side of the jump. */
typedef struct {
    double instant;
    bool at_start, at_end;
} pass_insets;

static step_plan inset_plan(const step_plan *plan, int steps, pass_insets insets)
{
    step_plan inner = *plan;
    const double lost = (insets.at_start + insets.at_end) * insets.instant / steps;
    inner.time += insets.at_start * insets.instant;
    inner.dt -= lost < plan->dt ? lost : 0;
    return inner;
}

/* Fails if an imposed side or a table is why a pass to the time `end` did. */
static rfv_status name_lasting_fault(const stepper *s, const sweep_result *result, double end,
                                     rfv_error *error)
{
    rfv_error stray;
    if (!result->side_failure && check_law_tables(s->problem, s->next, end, &stray) == RFV_OK)
        return RFV_OK;
    return FAIL(error, RFV_RUN_FAILED, "the run failed at t = %.9g, after %lld steps: %s", s->time,
                s->steps, (result->side_failure ? result->side_failure : &stray)->message);
}

/* The order of the axes alternates, so that two steps make up Strang's splitting. */
static sweep_result sweep_each_axis(stepper *s, step_plan plan)
{
    const problem *p = s->problem;
    plan.axes = s->steps % 2 ? Y_ALONE : X_ALONE;
    const sweep_result first =
        sweep(&s->sweeper, &plan, &s->boundaries, p->scheme->advance, s->state, s->middle);
    if (isinf(first.rate)) { /* the bad cell is looked for in s->next */
        memcpy(s->next, s->middle, problem_state_size(p) * sizeof *s->next);
        return first;
    }
    plan.axes = s->steps % 2 ? X_ALONE : Y_ALONE;
    sweep_result second =
        sweep(&s->sweeper, &plan, &s->boundaries, p->scheme->advance, s->middle, s->next);
    for (int k = 0; k < p->variables; k++)
        second.booked[BOOKED_INFLOW][k] += first.booked[BOOKED_INFLOW][k];
    return second;
}

/* Writes s->next. */
static sweep_result try_pass(stepper *s, const step_plan *plan, bool is_implicit)
{
    const problem *p = s->problem;
    if (s->middle)
        return sweep_each_axis(s, *plan);
    if (!is_implicit)
        return sweep(&s->sweeper, plan, &s->boundaries, p->scheme->advance, s->state, s->next);
    return step_implicitly(&s->diffusion, &s->sweeper, *plan, &s->boundaries, s->state, s->next,
                           p->dt > 0 ? DBL_MAX : trusted_change(&s->thick, plan->dt));
}

/* Takes a pass with steps of `dt`. If that fails, tries again with the guard, and then halves
 * dt. An implicit step is halved at once; that is how it finds its length, and no fault. */
static rfv_status take_pass(stepper *s, double dt, double target, pass_insets insets,
                            rfv_error *error)
{
    const problem *p = s->problem;
    const double remaining = target - s->time;
    step_plan plan = plan_step(p, s->time, dt);
    plan.is_first = s->steps == 0;
    /* A step that the user has fixed, or set above the stability limit, is never shortened. */
    const bool may_rescue = p->dt == 0 && p->cfl <= problem_cfl_limit(p);
    bool is_implicit = is_thick(s) && goes_implicitly(&s->boundaries, &s->thick, dt, plan.is_first);
    for (int retries = 0;;) {
        if (s->time + plan.dt == s->time)
            return give_up(s, retries ? s->next : s->state, ", as the time step collapsed", error);
        const double rate_cap = tolerated_growth * p->cfl / plan.dt;
        plan.rate_cap = is_thick(s) ? DBL_MAX : rate_cap; /* the guard sees the fastest waves */
        const double end = s->time + fmin(p->scheme->steps_per_pass * plan.dt, remaining);
        TRY(set_side_time(s, HELD_AT_END, end - insets.instant, error));
        const step_plan inner = inset_plan(&plan, p->scheme->steps_per_pass, insets);
        const sweep_result result = try_pass(s, &inner, is_implicit);
        thick_limits thick;
        double end_rate = fmax(result.rate, s->boundaries.rate[HELD_AT_END]);
        if (is_thick(s) && !isinf(result.rate)) {
            thick = survey_thickness(s, s->next, inner.time + inner.dt, result.rate);
            end_rate = rate_at_end(&s->boundaries, &s->thick, &thick, is_implicit);
        }
        if (may_rescue ? end_rate <= rate_cap : isfinite(end_rate)) {
            accept(s, &plan, &result, target);
            if (is_thick(s))
                s->thick = thick;
            s->retries += retries;
            return RFV_OK;
        }
        const bool is_long = is_too_long_for_explicit(&s->boundaries, &s->thick, plan.dt);
        if (is_implicit && (may_rescue || !is_long)) {
            plan.dt = is_long ? fit_step(p, plan.dt / 2, remaining) : plan.dt;
            is_implicit = is_too_long_for_explicit(&s->boundaries, &s->thick, plan.dt);
            continue;
        }
        if (!may_rescue || retries == MAX_PATIENT_RETRIES)
            TRY(name_lasting_fault(s, &result, end, error));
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

/* Reads a law that has t at the present time, and returns whether it jumps there. */
static bool read_law_now(stepper *s, double horizon)
{
    const problem *p = s->problem;
    const double instant = watch_instant(horizon), time = s->time + instant;
    if (s->family_signals) {
        list_family_signals(s->family_signals, p, s->law_times, time);
    } else {
        gather_watched(s->watched, s->state, horizon);
        list_law_signals(s->law_signals, s->watched, time, horizon - s->time);
    }
    const bool jumps = jumps_at(s->timed, s->time, instant);
    const double rate = jumps ? survey(s, &s->boundaries, s->state, time) : s->rate;
    s->rate = isfinite(rate) ? rate : s->rate; /* if not, the pass will fail and say why */
    if (jumps)
        s->thick = survey_thickness(s, s->state, time, s->rate);
    if (needs_forecast(p) && !is_thick(s))
        s->forecast = forecast_speed(s->watched, s->state, time, s->rate);
    return jumps;
}

/* The waves from a jump can be twice as fast as those on either side of it, and the source acts
 * across it before any cell resolves them. A long first step thus leaves an error that stays.
 * Beside the small ones of `sharp` and of split steps that matters, so their steps grow evenly at
 * first. */
static double opening_share(const stepper *s)
{
    const problem *p = s->problem;
    const bool applies = p->scheme->takes_long_steps && (p->limiter == LIMITER_SHARP || s->middle);
    return applies ? fmin(1, (double)(s->steps + 1) / OPENING_STEPS) : 1;
}

/* The speed over spacing that the next step has to allow for. */
static double expected_rate(const stepper *s)
{
    if (is_thick(s))
        return thick_rate(&s->boundaries, &s->thick, s->steps == 0);
    const double expected = s->time < s->forecast.until ? s->forecast.rate : 0;
    return fmax(fmax(s->rate, expected),
                fmax(s->problem->least_rate, s->boundaries.rate[HELD_AT_START]));
}

static rfv_status follow_events(stepper *s, pass_window *window, rfv_error *error)
{
    rfv_status status = RFV_OK;
    if (s->sides.uses_time)
        status = follow_sides(&s->boundaries, s->rate, window, &s->side_tally, error);
    if (status == RFV_OK && s->timed)
        status = follow_law(s->problem, s->timed, window, &s->law_tally, error);
    if (status != RFV_OK)
        locate_failure(error,
                       "the run failed at t = %.9g, after %lld steps, as the time step collapsed",
                       s->time, s->steps);
    return status;
}

/* The time that the passes should end on next: the target, or a row of a table before it. A row
 * that would leave only a sliver of a pass, from now or to the target, is passed over. */
static double next_stop(const stepper *s, double longest, double target, double instant)
{
    const int steps = s->problem->scheme->steps_per_pass;
    const double span = fmin(steps * longest, target - s->time),
                 sliver = fmax(16 * instant, (steps - 1) * staggered_sliver * span);
    if (s->problem->dt > 0)
        return target;
    const double row = fmin(next_sparse_row(&s->sides.named, s->time + sliver, span),
                            next_sparse_row(&s->law_times, s->time + sliver, span));
    return row < target - sliver ? row : target;
}

rfv_status stepper_pass(stepper *s, double target, rfv_error *error)
{
    const problem *p = s->problem;
    const int steps = p->scheme->steps_per_pass;
    const double horizon = isfinite(target) ? target : s->time + p->cfl / s->initial_rate;
    pass_insets insets = {.instant = watch_instant(horizon)};
    boundaries_follow(&s->boundaries, s->state);
    TRY(set_side_time(s, HELD_AT_START, s->time + insets.instant, error));
    insets.at_start = s->timed && read_law_now(s, horizon);
    const double rate = expected_rate(s);
    const double longest =
        p->dt > 0 ? p->dt : fmin(opening_share(s) * p->cfl / rate, resolved_growth / p->growth);
    const double stop = next_stop(s, longest, target, insets.instant),
                 dt = fit_step(p, longest, stop - s->time);
    if (!isfinite(dt))
        return give_up(s, s->state, ", as nothing limits the time step", error);
    if ((double)s->retries > tolerated_retries + tolerated_retries_per_step * (double)s->steps)
        return give_up_halving(s, error);
    /* In thick cells a step is short only while the data settle. */
    const double usual = is_thick(s) && p->dt == 0 ? p->cfl / stable_rate(&s->thick)
                         : stop < target           ? longest
                                                   : dt;
    if (has_collapsed(s, rate, (target - s->time) / usual))
        return give_up(s, s->state, ", as the time step collapsed", error);
    pass_window window = {s->time, steps * dt, horizon,
                          p->dt > 0 || is_thick(s) ? INFINITY : steps * p->cfl};
    TRY(follow_events(s, &window, error));
    const double end = s->time + window.span;
    insets.at_end = s->timed && jumps_at(s->timed, end, insets.instant);
    if (window.span < steps * dt && end < stop)
        return take_pass(s, (end - s->time) / steps, end, insets, error);
    return take_pass(s, dt, stop, insets, error);
}
