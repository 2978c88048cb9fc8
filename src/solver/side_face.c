#include "solver/side_face.h"

#include "law/sizes.h"
#include "solver/bad_cells.h"

#include <float.h>

enum { MAX_ITERATIONS = 50, MAX_HALVINGS = 30 };

/* A misfit below this share of its terms is rounding error. */
static const double rounding = 8 * DBL_EPSILON;
/* A formula may round more coarsely than its terms show, so a step below this share of the state
 * is the last. */
static const double last_step = 1e-12;
/* The relative step of a difference of wave speeds: about the root of their error. */
static const double speed_probe = 1e-5;

rfv_status read_conditions(const side_face *f, const double *u, condition_values *values,
                           rfv_error *error)
{
    const side_conditions *c = f->conditions;
    if (!c->uses_position || f->ends[0] == f->ends[1])
        return c->read(c->context, u, f->place, values, error);
    condition_values other;
    rfv_status status = RFV_OK;
    for (int end = 0; end < 2; end++) {
        double place[3] = {f->place[0], f->place[1], f->place[TIME_AXIS]};
        place[1 - f->at.axis] = f->ends[end];
        if (c->read(c->context, u, place, end ? &other : values, error) != RFV_OK)
            status = RFV_BAD_INPUT;
    }
    for (int n = 0; n < c->count; n++) {
        values->quantities[n] = (values->quantities[n] + other.quantities[n]) / 2;
        values->targets[n] = (values->targets[n] + other.targets[n]) / 2;
        for (int k = 0; k < f->at.problem->variables; k++)
            values->slopes[n][k] = (values->slopes[n][k] + other.slopes[n][k]) / 2;
    }
    return status;
}

void local_sizes(const problem *p, const double *u, double *sizes)
{
    for (int k = 0; k < p->variables; k++)
        sizes[k] = 0;
    widen_sizes(&p->law, u, sizes);
    /* A variable that only happens to be near 0 here still has the size that the others give it. */
    double share = 0;
    for (int k = 0; k < p->variables; k++)
        share = fmax(share, sizes[k] / variable_size(&p->law, k));
    for (int k = 0; k < p->variables; k++)
        sizes[k] = fmax(sizes[k], (share > 0 ? 1e-3 * share : 1) * variable_size(&p->law, k));
}

double relative_change(const problem *p, const double *sizes, const double *change)
{
    double largest = 0;
    for (int k = 0; k < p->variables; k++)
        largest = greater(largest, fabs(change[k]) / sizes[k]);
    return largest;
}

/* Far ahead of a diffusing front, a misfit can be so small that its correction underflows. */
static const double underflowing = 1e-250;

typedef struct {
    const side_face *face;
    const mode_set *modes;
    int count, listed; /* of the equations, and of those that are the user's conditions */
    int sonic_wave;
    double start[MAX_VARIABLES];
} side_equations;

typedef struct {
    double u[MAX_VARIABLES], misfits[MAX_VARIABLES];
    condition_values values;
    bool is_root;
} trial;

static double speed_of_last_wave(const side_equations *e, const double *u)
{
    mode_set waves;
    return find_waves(&e->face->at, u, 0, 0, &waves) ? waves.values[e->sonic_wave] : NAN;
}

/* Returns whether the trial's state is physical, and its misfits are finite. */
static bool take_misfits(const side_equations *e, trial *t)
{
    const problem *p = e->face->at.problem;
    if (cell_defect(p, t->u).quantity)
        return false;
    double u[MAX_VARIABLES]; /* a copy, so that the analyser sees that t is written */
    gather_cell(t->u, 1, p->law.shape.columns, u);
    read_conditions(e->face, u, &t->values, NULL); /* only the root has to lie within tables */
    t->is_root = true;
    for (int n = 0; n < e->listed; n++) {
        double terms = fabs(t->values.quantities[n]) + fabs(t->values.targets[n]);
        for (int k = 0; k < p->variables; k++)
            terms += fabs(t->values.slopes[n][k]) * greater(fabs(t->u[k]), fabs(e->start[k]));
        t->misfits[n] = t->values.quantities[n] - t->values.targets[n];
        t->is_root &= fabs(t->misfits[n]) <= rounding * terms + underflowing;
        if (!isfinite(terms))
            return false;
    }
    if (e->listed == e->count)
        return true;
    t->misfits[e->listed] = speed_of_last_wave(e, t->u);
    t->is_root &= fabs(t->misfits[e->listed]) <= standing_speed(&e->face->at, t->u) / 2;
    return isfinite(t->misfits[e->listed]);
}

static double slope_of_last_wave(const side_equations *e, const trial *t, const double *mode)
{
    const problem *p = e->face->at.problem;
    double sizes[MAX_VARIABLES], u[MAX_VARIABLES];
    local_sizes(p, t->u, sizes);
    const double step = speed_probe / relative_change(p, sizes, mode);
    gather_cell(t->u, 1, p->law.shape.columns, u);
    for (int k = 0; k < p->variables; k++)
        u[k] += step * mode[k];
    return (speed_of_last_wave(e, u) - t->misfits[e->listed]) / step;
}

/* Inverts the derivatives of the misfits by the amplitudes of the modes. */
static bool invert_slopes(const side_equations *e, const trial *t, real_matrix inverse)
{
    real_matrix slopes;
    for (int m = 0; m < e->count; m++) {
        const double *mode = e->modes->vectors[m];
        for (int n = 0; n < e->listed; n++) {
            slopes[n][m] = 0;
            for (int k = 0; k < e->face->at.problem->variables; k++)
                slopes[n][m] += t->values.slopes[n][k] * mode[k];
        }
        if (e->listed < e->count)
            slopes[e->listed][m] = slope_of_last_wave(e, t, mode);
    }
    return invert(e->count, slopes, (const double[MAX_VARIABLES]){0}, inverse);
}

/* Finds the change of state that removes the misfits to first order, and returns its length. */
static double newton_step(const side_equations *e, real_matrix inverse, const double *misfits,
                          double *change)
{
    const int variables = e->face->at.problem->variables;
    double length = 0;
    for (int k = 0; k < variables; k++)
        change[k] = 0;
    for (int m = 0; m < e->count; m++) {
        double amplitude = 0;
        for (int n = 0; n < e->count; n++)
            amplitude -= inverse[m][n] * misfits[n];
        for (int k = 0; k < variables; k++)
            change[k] += amplitude * e->modes->vectors[m][k];
        length += fabs(amplitude);
    }
    return length;
}

static bool is_last_step(const problem *p, const double *u, const double *change)
{
    double sizes[MAX_VARIABLES];
    local_sizes(p, u, sizes);
    return relative_change(p, sizes, change) <= last_step;
}

/* Takes a Newton step, halved until its end is physical and the next step would be shorter. That
 * test does not depend on the units of the conditions. */
static bool improve(const side_equations *e, const trial *from, trial *to)
{
    const problem *p = e->face->at.problem;
    real_matrix inverse;
    double change[MAX_VARIABLES] = {0}, next[MAX_VARIABLES];
    if (!invert_slopes(e, from, inverse))
        return false;
    const double length = newton_step(e, inverse, from->misfits, change);
    gather_cell(from->u, 1, p->law.shape.columns, to->u);
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        const double share = ldexp(1, -halvings);
        for (int k = 0; k < p->variables; k++)
            to->u[k] = from->u[k] + share * change[k];
        if (!take_misfits(e, to))
            continue;
        if (to->is_root || newton_step(e, inverse, to->misfits, next) <= (1 - share / 2) * length)
            return true;
        to->is_root = halvings == 0 && is_last_step(p, from->u, change);
        if (to->is_root)
            return true;
    }
    return false;
}

bool meet_conditions(const side_face *f, const mode_set *modes, int count, last_condition last,
                     double *u)
{
    const problem *p = f->at.problem;
    side_equations e = {f,
                        modes,
                        count,
                        count - (last != AS_LISTED),
                        (last == SLOWEST_IS_SONIC ? p->variables : count) - 1,
                        {0}};
    trial trials[2];
    gather_cell(u, 1, p->variables, e.start);
    gather_cell(u, 1, p->law.shape.columns, trials[0].u);
    if (!take_misfits(&e, &trials[0]))
        return false;
    int n = 0;
    for (; !trials[n % 2].is_root; n++)
        if (n == MAX_ITERATIONS || !improve(&e, &trials[n % 2], &trials[1 - n % 2]))
            return false;
    gather_cell(trials[n % 2].u, 1, p->variables, u);
    return true;
}
