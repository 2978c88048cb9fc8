/* The scheme hancock, as docs/method.md states it. */
#include "cells.h"

static plain_state times(double factor, plain_state v)
{
    return plain_plus(zero, factor, v);
}

static plain_state minus(plain_state a, plain_state b)
{
    return plain_plus(a, -1, b);
}

static plain_state midway(plain_state a, plain_state b)
{
    return times(0.5, plain_plus(a, 1, b));
}

static double dot(plain_state a, plain_state b)
{
    return a.of[0] * b.of[0] + a.of[1] * b.of[1] + a.of[2] * b.of[2];
}

static double between(double value, double low, double high)
{
    return fmax(low, fmin(value, high));
}

/* A v, by central differences of eighth order. */
static plain_state jacobian_times(const plain_run *run, int axis, plain_state u, plain_state v)
{
    static const double weights[] = {4. / 5, -1. / 5, 4. / 105, -1. / 280};
    const double step = 0.005 / (sqrt(dot(v, v)) + 1e-100);
    plain_state sum = zero;
    for (int n = 1; n <= 4; n++)
        sum = plain_plus(sum, weights[n - 1] / step,
                         minus(flux(run, axis, plain_plus(u, n * step, v)),
                               flux(run, axis, plain_plus(u, -n * step, v))));
    return sum;
}

/* P_p v at u, for the speeds l, given A v. */
static plain_state wave_part(const plain_run *run, int axis, plain_state u, plain_state l, int p,
                             plain_state v, plain_state av)
{
    const int count = run->law.model->variables;
    const double own = l.of[p], next = l.of[(p + 1) % count], last = l.of[(p + 2) % count];
    if (count == 2)
        return times(1 / (own - next), plain_plus(av, -next, v));
    const plain_state sum = plain_plus(
        plain_plus(jacobian_times(run, axis, u, av), -(next + last), av), next * last, v);
    return times(1 / ((own - next) * (own - last)), sum);
}

static plain_state waves(const plain_run *run, int axis, plain_state u)
{
    return run->law.model->waves(run->law.parameters, axis, u);
}

static plain_relaxation relaxation(const plain_run *run, plain_state u)
{
    return run->law.model->relaxation(run->law.parameters, u);
}

/* The derivative of residual k by relaxed variable l. */
static double own_slope(const plain_run *run, const plain_relaxation *r, int k, int l)
{
    const plain_model *model = run->law.model;
    return l < model->residuals ? r->gradient[k].of[model->variables - model->residuals + l] : 0;
}

static double resolution(const plain_run *run, double dt, plain_state u)
{
    const plain_relaxation r = relaxation(run, u);
    const double tau = run->law.tau,
                 rate = fmax(fabs(own_slope(run, &r, 0, 0)), fabs(own_slope(run, &r, 1, 1)));
    return run->law.model->waves ? between(1.1 * tau / (tau + dt * rate) - 0.01, 0, 1) : 0;
}

/* What the classical source, linearised at u, adds in a step to undo a shift of the residuals. */
static plain_state undone(const plain_run *run, double dt, plain_state u, plain_residuals shift)
{
    const plain_model *model = run->law.model;
    const plain_relaxation r = relaxation(run, u);
    const double a = run->law.tau - dt * own_slope(run, &r, 0, 0),
                 b = -dt * own_slope(run, &r, 0, 1), c = -dt * own_slope(run, &r, 1, 0),
                 d = model->residuals == 2 ? run->law.tau - dt * own_slope(run, &r, 1, 1) : 1;
    const double amounts[] = {d * shift.of[0] - b * shift.of[1], a * shift.of[1] - c * shift.of[0]};
    plain_state added = zero;
    for (int k = 0; k < PLAIN_RESIDUALS && k < model->residuals; k++)
        added.of[model->variables - model->residuals + k] = dt * amounts[k] / (a * d - b * c);
    return added;
}

static double ramp(double start, double value)
{
    return between(value / start - 1, 0, 1);
}

static double fastest_of(plain_state l)
{
    return fmax(fabs(l.of[0]), fmax(fabs(l.of[1]), fabs(l.of[2])));
}

static double mean_of(const plain_run *run, plain_state l)
{
    return (l.of[0] + l.of[1] + l.of[2]) / run->law.model->variables;
}

/* At the face between the cells `distance` and `distance` + 1 further along an axis. */
static plain_state waves_at_face(const plain_run *run, int i, int j, int axis, int distance)
{
    return waves(run, axis,
                 midway(run->u[beside(run, i, j, axis, distance)],
                        run->u[beside(run, i, j, axis, distance + 1)]));
}

/* From 0 to 1: how far wave p is in a shock. For sharp, any wave's shock counts. */
static double in_shock(const plain_run *run, int i, int j, int axis, int p)
{
    const plain_state lower = waves_at_face(run, i, j, axis, -1),
                      upper = waves_at_face(run, i, j, axis, 0), drops = minus(lower, upper);
    const double drop =
        run->limiter == PLAIN_SHARP ? fmax(drops.of[p], mean_of(run, drops)) : drops.of[p];
    return ramp(0.005 * fastest_of(midway(lower, upper)), drop);
}

static double roughness(const plain_run *run, int i, int j, int axis)
{
    double most = 0, q[5];
    for (int k = 0; k < run->law.model->variables; k++) {
        for (int n = 0; n < 5; n++)
            q[n] = run->u[beside(run, i, j, axis, n - 2)].of[k];
        most = fmax(most, plain_third_difference(q) / run->sizes.of[k]);
    }
    return most;
}

typedef struct {
    double flattening, floor;
} slow_shock;

/* The sensor in 1D. No model of the plain statement has both waves and shocks in 2D. */
static slow_shock sense_shock(const plain_run *run, double dt, int i)
{
    if (!run->law.model->waves || run->law.model->dimensions == 2)
        return (slow_shock){0, 0};
    const plain_state left = waves_at_face(run, i, 0, 0, -2),
                      right = waves_at_face(run, i, 0, 0, 1), d = minus(left, right);
    double largest = -INFINITY, y = -INFINITY;
    for (int p = 0; p < PLAIN_VARIABLES && p < run->law.model->variables; p++)
        largest = fmax(largest, d.of[p]);
    for (int p = 0; p < PLAIN_VARIABLES && p < run->law.model->variables; p++)
        y = fmax(y, 2 * fmin(left.of[p], -right.of[p]) - 4 * (largest - d.of[p]));
    const double z = fmin(mean_of(run, d), y),
                 x = between((z / fastest_of(midway(left, right)) - 0.01) / 0.09, 0, 1);
    const double share =
        ramp(2e-3, roughness(run, i, 0, 0)) * resolution(run, dt, run->u[at(run, i, 0)]);
    return (slow_shock){share * x, share * 6 * x * z};
}

double plain_opening_share(const plain_run *run, int n)
{
    return run->scheme == PLAIN_HANCOCK && run->limiter == PLAIN_SHARP ? fmin(1, (n + 1) / 8.) : 1;
}

static plain_state slope_by_waves(const plain_run *run, int i, int j, int axis)
{
    plain_state sum = zero;
    for (int p = 0; p < run->law.model->variables; p++) {
        double lines[PLAIN_VARIABLES][5] = {{0}};
        for (int n = 1; n < 5; n++) {
            const plain_state left = run->u[beside(run, i, j, axis, n - 3)],
                              right = run->u[beside(run, i, j, axis, n - 2)],
                              mean = midway(left, right), jump = minus(right, left);
            const plain_state part = wave_part(run, axis, mean, waves(run, axis, mean), p, jump,
                                               jacobian_times(run, axis, mean, jump));
            for (int k = 0; k < PLAIN_VARIABLES; k++)
                lines[k][n] = lines[k][n - 1] + part.of[k];
        }
        const double of_mc = run->limiter == PLAIN_SUPERBEE ? in_shock(run, i, j, axis, p) : 0;
        for (int k = 0; k < PLAIN_VARIABLES; k++)
            sum.of[k] += run->limiter == PLAIN_SHARP
                             ? plain_steepened_slope(lines[k], 1 - in_shock(run, i, j, axis, p))
                             : (1 - of_mc) * plain_slope(run->limiter, lines[k]) +
                                   of_mc * plain_slope(PLAIN_MC, lines[k]);
    }
    return sum;
}

static plain_state final_slope(const plain_run *run, double dt, int i, int j, int axis)
{
    const plain_state u = run->u[at(run, i, j)], below = run->u[beside(run, i, j, axis, -1)],
                      above = run->u[beside(run, i, j, axis, 1)];
    const double w = resolution(run, dt, u);
    const bool spares_calm_cells = run->limiter == PLAIN_SHARP && run->law.model->waves;
    const double by_waves = spares_calm_cells ? w * ramp(5e-5, roughness(run, i, j, axis)) : w;
    plain_run by_variables = *run;
    by_variables.limiter = spares_calm_cells ? PLAIN_MC_SMOOTH : run->limiter;
    plain_state s = slope(&by_variables, run->u, i, j, axis);
    if (by_waves > 0)
        s = plain_plus(times(1 - by_waves, s), by_waves, slope_by_waves(run, i, j, axis));
    plain_residuals excess;
    for (int k = 0; k < PLAIN_RESIDUALS; k++) {
        const double own = relaxation(run, plain_plus(u, 0.5, s)).value.of[k] -
                           relaxation(run, plain_plus(u, -0.5, s)).value.of[k];
        const double data = relaxation(run, above).value.of[k] - relaxation(run, below).value.of[k];
        excess.of[k] = own - plain_minmod(own, data / 2);
    }
    const plain_state added = undone(run, dt, u, excess);
    for (int k = 0; k < PLAIN_VARIABLES; k++) {
        const double most = fabs(above.of[k] - u.of[k]) + fabs(u.of[k] - below.of[k]);
        s.of[k] += (1 - w) * between(added.of[k], -most, most);
    }
    return times(1 - sense_shock(run, dt, i).flattening, s);
}

/* For states between which no waves meet. */
static plain_state flux_by_waves(const plain_run *run, int axis, plain_state left,
                                 plain_state right, double floor)
{
    const plain_state f_left = flux(run, axis, left), f_right = flux(run, axis, right);
    const plain_state l_left = waves(run, axis, left), l_right = waves(run, axis, right),
                      l = midway(l_left, l_right);
    plain_state f = midway(f_left, f_right);
    const double least = fmin(floor, fmax(fastest_of(l_left), fastest_of(l_right)));
    for (int p = 0; p < PLAIN_VARIABLES && p < run->law.model->variables; p++)
        f = plain_plus(
            f, -fmax(least, fmax(fabs(l.of[p]), fabs(l_right.of[p] - l_left.of[p]) / 2)) / 2,
            wave_part(run, axis, midway(left, right), l, p, minus(right, left),
                      minus(f_right, f_left)));
    return f;
}

static plain_state flux_of_fan(const plain_run *run, double dt, int axis, plain_state left,
                               plain_state right)
{
    const double c = fmax(speed(run, axis, left), speed(run, axis, right));
    const plain_state f_left = flux(run, axis, left), f_right = flux(run, axis, right),
                      mean = midway(left, right), jump = minus(right, left);
    const plain_relaxation r = relaxation(run, mean);
    plain_state push = minus(f_right, f_left);
    const plain_state added = undone(
        run, dt, mean, (plain_residuals){{dot(r.gradient[0], push), dot(r.gradient[1], push)}});
    for (int k = 0; k < PLAIN_VARIABLES; k++) {
        const double most = fabs(push.of[k]) + c * (fabs(jump.of[k]) + fabs(mean.of[k]) / 1000);
        push.of[k] += between(added.of[k], -most, most);
    }
    return midway(plain_plus(midway(f_left, f_right), -c / 2, jump),
                  flux(run, axis, plain_plus(mean, -0.5 / c, push)));
}

void plain_hancock_step(const plain_run *run, double dt)
{
    plain_state *slopes[] = {work_array(run, 0), work_array(run, 1)}, *half = work_array(run, 2),
                *base = work_array(run, 3);
    FOR_EACH_CELL (run, i, j) {
        const ptrdiff_t cell = at(run, i, j);
        const plain_state u = run->u[cell];
        plain_state rate = zero;
        for (int axis = 0; axis < 2 && axis < run->law.model->dimensions; axis++) {
            const plain_state s = slopes[axis][cell] = final_slope(run, dt, i, j, axis);
            rate =
                plain_plus(rate, -1 / run->spacing[axis],
                           run->law.model->waves ? jacobian_times(run, axis, u, s)
                                                 : minus(flux(run, axis, plain_plus(u, 0.5, s)),
                                                         flux(run, axis, plain_plus(u, -0.5, s))));
        }
        const plain_state moved = plain_plus(u, dt / 3, rate);
        half[cell] = plain_relaxed(&run->law, dt / 2, plain_plus(u, dt / 2, rate));
        base[cell] = plain_plus(u, 9. / 4, minus(plain_relaxed(&run->law, dt / 3, moved), moved));
    }
    for (int axis = 0; axis < 2 && axis < run->law.model->dimensions; axis++)
        FOR_EACH_CELL (run, i, j) {
            const ptrdiff_t below = at(run, i, j), above = beside(run, i, j, axis, 1);
            const plain_state left = plain_plus(half[below], 0.5, slopes[axis][below]),
                              right = plain_plus(half[above], -0.5, slopes[axis][above]);
            const double w =
                fmin(resolution(run, dt, run->u[below]), resolution(run, dt, run->u[above]));
            plain_state f = flux_of_fan(run, dt, axis, left, right);
            if (w > 0)
                f = plain_plus(times(1 - w, f), w,
                               flux_by_waves(run, axis, left, right,
                                             fmax(sense_shock(run, dt, i).floor,
                                                  sense_shock(run, dt, i + 1).floor)));
            base[below] = plain_plus(base[below], -dt / run->spacing[axis], f);
            base[above] = plain_plus(base[above], dt / run->spacing[axis], f);
        }
    for (size_t cell = 0; cell < plain_cell_count(run); cell++)
        run->u[cell] = plain_relaxed(&run->law, dt / 4, base[cell]);
}
