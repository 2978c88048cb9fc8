#include "solver/thick_side.h"

enum { MAX_FRONT_REFINEMENTS = 400 }; /* enough to cross 60 decades by factors of 1.5 */
enum { LEGS = 16 }; /* enough for Buckley and Leverett's flux at a mobility ratio of 100 */

/* The mean state has settled when it is within this share of the ends' mean. Only the modes depend
 * on it, and only while a front enters. */
static const double settled_share = 0.01;
/* Speeds or states that differ by this share are unlike. It is above the 1/LEGS by which a speed
 * that is linear in the state differs from its mean in a middle leg. */
static const double unlike_share = 0.1;
/* A front reaches at most this many times as far as the first solution, which is the factor for a
 * flux T^4 that falls to 0. */
static const double farthest_front = 4;

typedef enum { NEVER_SOLVED, UNSETTLED, SETTLED } front_outcome;

/* In a thick cell the modes can vary by decades from one state to the other, as where heat enters
 * cold matter, and the first solution can be absurd. So the mean state starts at `from`, and moves
 * by a quarter of its misfit, or by half of itself if that is less. */
static front_outcome follow_front(const side_face *f, const double *from, int count, double *u)
{
    const problem *p = f->at.problem;
    double mean[MAX_VARIABLES] = {0}, solved[MAX_VARIABLES], misfit[MAX_VARIABLES],
           sizes[MAX_VARIABLES];
    mode_set modes;
    front_outcome outcome = NEVER_SOLVED;
    gather_cell(from, 1, p->law.shape.columns, mean);
    for (int n = 0; n < MAX_FRONT_REFINEMENTS; n++) {
        for (int k = 0; k < p->variables; k++)
            misfit[k] = (from[k] + u[k]) / 2 - mean[k];
        local_sizes(p, mean, sizes);
        if (relative_change(p, sizes, misfit) < settled_share)
            return SETTLED;
        for (int k = 0; k < p->variables; k++)
            mean[k] += copysign(fmin(fabs(misfit[k]) / 4, sizes[k] / 2), misfit[k]);
        gather_cell(from, 1, p->law.shape.columns, solved);
        if (!find_crossing_modes(&f->at, mean, count, &modes) ||
            !meet_conditions(f, &modes, count, AS_LISTED, solved))
            continue;
        gather_cell(solved, 1, p->law.shape.columns, u);
        outcome = UNSETTLED;
    }
    return outcome;
}

/* How far apart two states are in the sums that the stiff source keeps, so not in their fluxes. */
static double slow_distance(const problem *p, const double *first, const double *second)
{
    double distance = 0;
    for (int n = 0; n < p->invariants.count; n++) {
        double change = 0;
        for (int k = 0; k < p->variables; k++)
            change += p->invariants.weights[n][k] * (second[k] - first[k]);
        distance += fabs(change) / variable_size(&p->law, p->invariants.owners[n]);
    }
    return distance;
}

/* The mean state may not stand for a front, as where it lies in the mushy zone of Stefan's problem.
 * Then this solves again in legs, each with its own modes. For a scalar law that gives Engquist and
 * Osher's flux, or Kirchhoff's. The legs lie on a straight line, so they may go astray. */
static void follow_legs(const side_face *f, const double *from, int count, double *u)
{
    const problem *p = f->at.problem;
    double middles[LEGS][MAX_VARIABLES], speeds[LEGS], mean = 0;
    for (int leg = 0; leg < LEGS; leg++) {
        gather_cell(from, 1, p->law.shape.columns, middles[leg]);
        for (int k = 0; k < p->variables; k++)
            middles[leg][k] += (leg + 0.5) / LEGS * (u[k] - from[k]);
        speeds[leg] = problem_speeds(p, f->at.axis, middles[leg]).own;
        mean += speeds[leg] / LEGS;
    }
    if (fmax(fabs(speeds[LEGS / 2 - 1] - mean), fabs(speeds[LEGS / 2] - mean)) <=
        unlike_share * mean)
        return;
    double reached[MAX_VARIABLES], solved[MAX_VARIABLES];
    mode_set modes;
    gather_cell(from, 1, p->law.shape.columns, reached);
    for (int leg = 0; leg < LEGS; leg++) {
        gather_cell(reached, 1, p->law.shape.columns, solved);
        if (!find_crossing_modes(&f->at, middles[leg], count, &modes) ||
            !meet_conditions(f, &modes, count, AS_LISTED, solved))
            return;
        for (int k = 0; k < p->variables; k++)
            reached[k] += (solved[k] - reached[k]) / (LEGS - leg);
    }
    if (slow_distance(p, u, solved) <= unlike_share * slow_distance(p, from, u))
        gather_cell(solved, 1, p->law.shape.columns, u);
}

bool is_thick_at(const side_face *f, const double *u)
{
    const problem *p = f->at.problem;
    return problem_speeds(p, f->at.axis, u).own < wave_speed(&p->law, f->at.axis, u);
}

/* A thick cell that neither drifts nor diffuses, such as matter at T = 0, takes for ever to cross,
 * and its modes are of no use. So those of the fastest wave's time give the first solution. Its
 * flux can be far too large, so the front has to be followed from there. */
bool enter_still_medium(const side_face *f, const double *from, int count, double *u)
{
    const problem *p = f->at.problem;
    const double k =
        grid_spacing(&p->grid, f->at.axis) / (2 * wave_speed(&p->law, f->at.axis, from));
    mode_set modes;
    gather_cell(from, 1, p->law.shape.columns, u);
    return is_thick_at(f, from) && find_decaying_modes(&f->at, from, k, count, &modes) &&
           meet_conditions(f, &modes, count, AS_LISTED, u) &&
           follow_front(f, from, count, u) != NEVER_SOLVED;
}

/* A given flux may be met only where the waves stand, as under a sediment. The mean state then
 * wanders off, and the first solution is the better one. */
void follow_thick_front(const side_face *f, const double *from, int count, double *u)
{
    const problem *p = f->at.problem;
    double followed[MAX_VARIABLES] = {0};
    gather_cell(u, 1, p->law.shape.columns, followed);
    if (follow_front(f, from, count, followed) != SETTLED ||
        slow_distance(p, from, followed) > farthest_front * slow_distance(p, from, u))
        return;
    follow_legs(f, from, count, followed);
    gather_cell(followed, 1, p->law.shape.columns, u);
}
