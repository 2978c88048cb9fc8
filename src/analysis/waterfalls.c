#include "analysis/waterfalls.h"

#include "law/levels.h"

/* A step below this share of the depth's size is within the error of a practical grid. */
static const double least_step = 0.01;

/* The part of a field's change, from q[0] to q[toward], that the slopes of the two cells leave at
 * their face. On a smooth slope that is nearly 0, so a thin film on it does not count. */
static double step_at_face(const double *q, ptrdiff_t toward)
{
    const double change = q[toward] - q[0], before = q[0] - q[-toward],
                 after = q[2 * toward] - q[toward];
    return fabs(change) >= fmax(fabs(before), fabs(after)) ? change - (before + after) / 2 : 0;
}

static bool lies_below_step(const problem *p, water_columns water, const double *state, size_t cell,
                            ptrdiff_t toward, double time)
{
    double u[MAX_VARIABLES], steps[MAX_VARIABLES] = {0}, top[MAX_VARIABLES];
    bool has_step = false;
    for (int k = p->variables; k < p->law.shape.stored; k++) {
        steps[k] = step_at_face(state + (size_t)k * grid_size(&p->grid) + cell, toward);
        has_step |= steps[k] != 0;
    }
    if (!has_step)
        return false;
    read_point(p, state, cell, time, u);
    if (u[water.depth] <= 0 || is_dry_point(&p->law, u, FILM_DEPTH))
        return false;
    for (int k = 0; k < p->law.shape.columns; k++)
        top[k] = u[k] + steps[k];
    if (water.bed >= 0)
        u[water.depth] -= steps[water.bed];
    else
        level_to(&p->law, top, u);
    return u[water.depth] < -least_step * variable_size(&p->law, water.depth);
}

bool find_waterfall(const problem *p, water_columns water, const double *state, double time,
                    size_t *foot)
{
    const grid *g = &p->grid;
    for (int axis = 0; axis < g->dimensions; axis++) {
        const ptrdiff_t stride = axis ? g->cells[0] : 1;
        for (*foot = 0; *foot < grid_size(g) && p->law.properties.in_products[axis]; ++*foot) {
            const int place = (int)(*foot / (size_t)stride % (size_t)g->cells[axis]);
            if (place >= 2 && place < g->cells[axis] - 2 &&
                (lies_below_step(p, water, state, *foot, stride, time) ||
                 lies_below_step(p, water, state, *foot, -stride, time)))
                return true;
        }
    }
    return false;
}
