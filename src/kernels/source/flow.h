/* The slow but safe implicit solve, for one cell at a time. It takes a backward Euler step, and
 * picks the root that the source itself leads to. That root is where
 *
 *     mass ds/dsigma = weight r(base + D s) - inertia s,    s = 0 at first,
 *
 * comes to rest; for dt >> tau this is the source's own ODE. We follow it by linearly implicit
 * steps in sigma (pseudo-transient continuation; Kelley and Keyes, 1998). Each is damped until the
 * equation is nearly linear along it and no growing mode looks like a decaying one, so no step
 * jumps over an equilibrium. */
#ifndef KERNELS_SOURCE_FLOW_H
#define KERNELS_SOURCE_FLOW_H

#include "kernels/source/equation.h"

enum { MAX_FLOW_STEPS = 20000, MAX_PIECES = 64 };

/* The mass of a term whose time is 0, relative to that of the slowest term. */
static const double least_mass = 1e-8;
static const double rest_tolerance = 1e-15;

typedef struct {
    const physics *law;
    const double *start;
    amounts mass, inertia, weight;
    amounts s;
    bool is_held[UNKNOWN_ROOM]; /* stuck at a jump where its residual changes sign */
    double damping;             /* the inverse of the step in sigma */
    bool met_nan;               /* whether a residual was NaN */
} source_flow;

/* The flow's present state. `pull` is the right side of its equation, and g is dr/ds. */
typedef struct {
    cell_vector u;
    scaled_norm norm;
    amounts pull;
    amounts_matrix g;
} flow_point;

/* Finds dr/ds without being misled by a nearby jump in r. A typed law has exact slopes. For a model
 * in C, this takes the smaller of the two one-sided differences. */
KERNEL void gentle_slopes(const physics *law, const double *u, const double *r, const double *steps,
                          amounts_matrix g)
{
    if (IS_TYPED) {
        term_rows dr;
        residual_jacobian(law, u, dr);
        project_on_source(law, dr, g);
        return;
    }
    FOR_UNKNOWNS (l) {
        const double step = steps[l];
        double forth = 0, back = 0;
        amounts ahead, behind;
        difference_along(law, u, r, l, step, ahead);
        difference_along(law, u, r, l, -step, behind);
        FOR_UNKNOWNS (k) {
            forth += fabs(ahead[k]) / law->residual_units[k];
            back += fabs(behind[k]) / law->residual_units[k];
        }
        const bool goes_back = back < forth || isnan(forth);
        FOR_UNKNOWNS (k)
            g[k][l] = (goes_back ? -behind[k] : ahead[k]) / step;
    }
}

KERNEL void visit_flow(const source_flow *flow, double last_step, flow_point *at)
{
    amounts r;
    move_along_source(flow->law, flow->start, flow->s, at->u);
    residuals_at(flow->law, at->u, r);
    amounts sizes, steps;
    /* A state of zeros has no size to scale the difference steps by, so it takes the case's. */
    const double whole = state_size(flow->law, at->u), size = whole > 1e-190 ? whole : 1e-3;
    FOR_UNKNOWNS (k) {
        const double own = own_size(flow->law, k, at->u),
                     felt = felt_size(flow->law, k, size) + fabs(flow->s[k]);
        sizes[k] = greater(own, felt);
        steps[k] = 1e-7 * (own + 1e-6 * felt);
    }
    make_norm(sizes, &at->norm);
    FOR_UNKNOWNS (k) /* near a multiple root, they must shrink with the flow's steps */
        steps[k] = greater(lesser(steps[k], last_step / at->norm.weights[k] / 16), 1e-6 * steps[k]);
    gentle_slopes(flow->law, at->u, r, steps, at->g);
    FOR_UNKNOWNS (k) {
        at->pull[k] = flow->is_held[k] ? 0 : flow->weight[k] * r[k] - flow->inertia[k] * flow->s[k];
        FOR_UNKNOWNS (l)
            at->g[k][l] = flow->is_held[k] ? 0 : at->g[k][l];
    }
}

/* Returns whether `damping` outweighs every growth rate. A term with no pull does not grow. */
KERNEL bool flow_decays(const source_flow *flow, const flow_point *at, double damping)
{
    amounts_matrix matrix;
    FOR_UNKNOWNS (k) {
        FOR_UNKNOWNS (l)
            matrix[k][l] = at->pull[k] == 0 && k == l ? 0 : -flow->weight[k] * at->g[k][l];
        matrix[k][k] += flow->inertia[k] + damping * flow->mass[k] +
                        (at->pull[k] == 0 ? flow->weight[k] * fabs(at->g[k][k]) : 0) + tiny_pivot;
    }
    return decay_margin(matrix, flow->mass) > 0;
}

/* Works out a step with the present damping, and says whether it may be taken. */
KERNEL bool try_flow_step(const source_flow *flow, flow_point *at, double *step)
{
    implicit_equation equation = {0};
    tangent near = {.norm = at->norm};
    amounts chord;
    copy_point(at->u, equation.base);
    FOR_UNKNOWNS (k) {
        equation.inertia[k][k] = flow->inertia[k] + flow->damping * flow->mass[k];
        equation.weight[k] = flow->is_held[k] ? 0 : flow->weight[k];
        equation.push[k] = flow->is_held[k] ? 0 : -flow->inertia[k] * flow->s[k];
        near.steps[k] = 1;
        step[k] = at->pull[k];
    }
    factor_tangent(&equation, at->g, &near);
    follow_tangent(&near, step);
    chord_step(flow->law, &equation, &near, 1, step, chord);
    /* With several unknowns the path matters too, near the edge of a basin. */
    const double allowed = trusted_bend * measure(&at->norm, step) / (UNKNOWNS > 1 ? 4 : 1);
    return allowed < INFINITY && bend_along(flow->law, &equation, &near, step, chord) <= allowed;
}

static bool take_flow_step(source_flow *flow, flow_point *at, double *step)
{
    double least = 0; /* the least damping that shortens the step noticeably */
    FOR_UNKNOWNS (k)
        least = greater(least, (fabs(at->pull[k]) * at->norm.weights[k] / at->norm.size +
                                fabs(flow->weight[k] * at->g[k][k]) / 16) /
                                   flow->mass[k]);
    while (!flow_decays(flow, at, flow->damping / 2) || !try_flow_step(flow, at, step)) {
        flow->damping = flow->damping > 0 ? 2 * flow->damping : least;
        if (!(flow->damping > 0 && flow->damping < 1e300))
            return false;
    }
    flow->damping /= 4;
    FOR_UNKNOWNS (k)
        flow->s[k] += step[k];
    return true;
}

static bool is_same_state(const double *a, const double *b)
{
    bool same = true;
    FOR_VARIABLES (k)
        same = same && a[k] == b[k];
    return same;
}

static bool come_to_rest(source_flow *flow)
{
    flow_point at, before;
    amounts step;
    double last_length = 0;
    visit_flow(flow, INFINITY, &at);
    for (int n = 0; n < MAX_FLOW_STEPS && length_of(flow->s) < runaway_amount; n++) {
        if (length_of(at.pull) == 0)
            return true;
        flow->met_nan = isnan(length_of(at.pull));
        if (!isfinite(length_of(at.pull)) || !take_flow_step(flow, &at, step))
            return false;
        before = at;
        const double length = measure(&at.norm, step);
        visit_flow(flow, length, &at);
        if (length <= rest_tolerance * at.norm.size && length <= last_length &&
            (flow_decays(flow, &at, 0) || is_same_state(at.u, before.u)))
            return true;
        last_length = length;
        FOR_UNKNOWNS (k)
            if (length <= 16 * unseen_bend * at.norm.size && at.pull[k] / before.pull[k] < -0.1 &&
                fabs(at.pull[k]) > 1e3 * fabs(step[k] * flow->weight[k] * at.g[k][k])) {
                flow->is_held[k] = true;
                at.pull[k] = 0;
            }
    }
    return false;
}

static source_flow start_flow(const physics *law, const double *u, double dt)
{
    source_flow flow = {.law = law, .start = u};
    double slowest = 0;
    FOR_UNKNOWNS (k)
        slowest = greater(slowest, law->times[k] / (law->times[k] + dt));
    FOR_UNKNOWNS (k) {
        const double whole = law->times[k] + dt, unit = equation_unit(law, k, dt);
        flow.inertia[k] = law->times[k] / unit;
        flow.weight[k] = dt / unit;
        flow.mass[k] =
            whole / unit * (slowest > 0 ? greater(law->times[k] / whole / slowest, least_mass) : 1);
    }
    return flow;
}

/* Backward Euler exaggerates growth, so a source that amplifies takes dt in pieces; this returns
 * their number. Growth too fast for MAX_PIECES saturates within the step, and needs only one. */
static int pieces_for_growth(const physics *law, const double *u, double dt)
{
    flow_point at;
    const source_flow whole = start_flow(law, u, dt);
    visit_flow(&whole, INFINITY, &at);
    for (int pieces = 1; pieces <= MAX_PIECES; pieces *= 2) {
        const source_flow piece = start_flow(law, u, 4 * dt / pieces);
        if (flow_decays(&piece, &at, 0))
            return pieces;
    }
    return 1;
}

/* The amounts by which the source moves u in a time dt; NO_ROOT if it runs away, and
 * NO_RESIDUAL if it leads to where it is undefined. */
static __attribute__((noinline)) void follow_source(const physics *law, const double *u, double dt,
                                                    double *s)
{
    double poison = 0;
    FOR_VARIABLES (j)
        poison += 0 * u[j];
    FOR_UNKNOWNS (k)
        s[k] = poison;
    const int pieces = poison == 0 ? pieces_for_growth(law, u, dt) : 0;
    for (int piece = 0; piece < pieces; piece++) {
        cell_vector start;
        move_along_source(law, u, s, start);
        source_flow flow = start_flow(law, start, dt / pieces);
        const bool rests = come_to_rest(&flow);
        FOR_UNKNOWNS (k)
            s[k] = rests ? s[k] + flow.s[k] : flow.met_nan ? NO_RESIDUAL : NO_ROOT;
        if (!rests)
            return;
    }
}

#endif
