/* Each watched cell is advanced by its sources alone, over spans that double. The forecast errs on
 * the low side: it leaves out what the flux now carries off, and any change that reverses within a
 * span. */
#include "solver/speed_forecast.h"

#include <string.h>

static const double crossed_share = 1. / 8;
/* If the law has no t, a forecast rise of less than this factor is ignored. */
static const double ordinary_rise = 2;
/* Spans are this number times a power of two: the same on every grid, and not round. */
static const double span_unit = 0.618034;
/* Spans run from 2^-RANGE to 2^RANGE, or 1e-24 to 1e24, in the case's unit of time. The first is
 * 2^-RUNGS_BEFORE_CROSSING of the crossing time, and shrinks by 2^-RETREAT if that is too long. */
enum { RANGE = 80, RUNGS_BEFORE_CROSSING = 4, RETREAT = 8 };

typedef double variable_lines[MAX_VARIABLES][BATCH_POINTS];

typedef struct {
    watched_cells *cells;
    double time;
    variable_lines outflow; /* div F, now */
    point_row ahead, trial;
    law_values values;
} forecast;

bool needs_forecast(const problem *p)
{
    return !p->law.is_built_in && !p->families && !p->law.properties.has_linear_flux &&
           p->dt == 0 &&
           (problem_uses_time(p) || p->law.functions.source || p->law.shape.unknowns > 0);
}

static void copy_points(const watched_cells *w, const double *from, double *to)
{
    for (ptrdiff_t k = 0; k < w->problem->law.shape.columns; k++)
        memcpy(to + k * PITCH, from + k * PITCH, BATCH_POINTS * sizeof *to);
}

/* Adds the flux's derivative along an axis, by central differences; one-sided ones at the sides. */
static void add_outflow(forecast *f, const double *state, int axis)
{
    const watched_cells *w = f->cells;
    const grid *g = &w->problem->grid;
    const size_t stride = axis ? (size_t)g->cells[0] : 1, length = (size_t)g->cells[axis];
    size_t neighbours[2][BATCH_POINTS];
    for (int i = 0; i < w->count; i++) {
        const size_t place = w->cells[i] / stride % length;
        neighbours[0][i] = w->cells[i] - (place > 0 ? stride : 0);
        neighbours[1][i] = w->cells[i] + (place + 1 < length ? stride : 0);
    }
    for (int side = 0; side < 2 && length > 1; side++) {
        load_points(w, state, neighbours[side], f->trial);
        evaluate_watched(w, f->trial, f->time, &f->values);
        for (int i = 0; i < w->count; i++) {
            const double weight = (side ? 1 : -1) * w->plan.inverse_spacing[axis] * (double)stride /
                                  (double)(neighbours[1][i] - neighbours[0][i]);
            for (int k = 0; k < w->problem->variables; k++)
                f->outflow[k][i] += weight * f->values.parts[VALUES_OF_F + axis][k][i];
        }
    }
}

/* Leaves the moved points in f->trial. */
static void apply_explicit_source(forecast *f, double time, double span)
{
    const watched_cells *w = f->cells;
    variable_lines gains;
    for (int stage = 0; stage < 2; stage++) {
        evaluate_watched(w, f->trial, time, &f->values);
        for (ptrdiff_t k = 0; k < w->problem->variables; k++)
            for (int i = 0; i < w->count; i++) {
                const double q = f->values.parts[VALUES_OF_Q][k][i],
                             net = minmod(q, q - f->outflow[k][i]);
                gains[k][i] = stage ? minmod(gains[k][i], net) : net;
                f->trial[k * PITCH + i] = f->ahead[k * PITCH + i] + span * gains[k][i];
            }
    }
}

/* Advances the points from the delay `from` to `to`, and returns their rate then. If the law has t,
 * the rate as far in the past counts too, since a speed that has just died away harms the order
 * alike. */
static double rate_after(forecast *f, double from, double to)
{
    watched_cells *w = f->cells;
    const problem *p = w->problem;
    copy_points(w, f->ahead, f->trial);
    if (p->law.functions.source)
        apply_explicit_source(f, f->time + (from + to) / 2, to - from);
    set_row_time(w, f->trial, f->time + to);
    if (p->law.shape.unknowns > 0)
        p->kernels->relax(&p->law.constants, to - from, f->trial, w->count);
    const double rate = evaluate_watched(w, f->trial, f->time + to, &f->values);
    for (ptrdiff_t k = 0; k < p->variables; k++)
        for (int i = 0; i < w->count; i++)
            if (f->values.rates[i] < INFINITY)
                f->ahead[k * PITCH + i] = f->trial[k * PITCH + i];
    return problem_uses_time(p) && to < f->time
               ? greater(rate, evaluate_watched(w, w->points, f->time - to, &f->values))
               : rate;
}

/* Solves delay * rate(delay) = travel, for a rate that is linear between the two given delays. */
static double find_crossing(const double delays[2], const double rates[2], double travel)
{
    const double slope = (rates[1] - rates[0]) / (delays[1] - delays[0]),
                 intercept = rates[0] - slope * delays[0];
    return 2 * travel / (intercept + sqrt(intercept * intercept + 4 * slope * travel));
}

speed_forecast forecast_speed(watched_cells *w, const double *state, double time, double rate)
{
    const problem *p = w->problem;
    const double travel = crossed_share * fmax(p->grid.cells[0], p->grid.cells[1]);
    forecast f;
    f.cells = w;
    f.time = time;
    memset(f.outflow, 0, sizeof f.outflow);
    for (int axis = 0; axis < p->grid.dimensions && p->law.functions.source; axis++)
        add_outflow(&f, state, axis);
    int rung =
        rate > 0 ? ilogb(fmin(travel / rate, ldexp(1, RANGE))) - RUNGS_BEFORE_CROSSING : -RANGE;
    double delays[2] = {0, 0}, rates[2] = {rate, rate};
    for (const int last = (rung > 0 ? rung : 0) + RANGE; rung < last; rung++) {
        if (delays[0] == 0)
            copy_points(w, w->points, f.ahead);
        delays[1] = ldexp(span_unit, rung);
        rates[1] = greater(rates[0], rate_after(&f, delays[0], delays[1]));
        if (delays[1] * rates[1] < travel) {
            delays[0] = delays[1];
            rates[0] = rates[1];
        } else if (delays[0] == 0 && rung > -RANGE) { /* too long for a first span */
            rung -= RETREAT;
        } else {
            const double delay = find_crossing(delays, rates, travel);
            const bool matters = problem_uses_time(p) || travel / delay > ordinary_rise * rate;
            return (speed_forecast){matters ? travel / delay : 0, time + delay};
        }
    }
    return (speed_forecast){0};
}
