#include "analysis/shock_paths.h"

#include "law/derivatives.h"
#include "law/levels.h"

/* A jump is taken between cells NEAR from its middle. It is a discontinuity if it has sharp_share
 * of the change between those FAR from it. */
enum { NEAR = 2, FAR = 8 };
static const double sharp_share = 0.75;
/* It is a shock if it converges by this share of the fastest speed. A doubt below least_doubt of
 * the flux is within the error of a practical grid. */
static const double least_convergence = 0.05, least_doubt = 0.01;
/* Beside a front, the other side is nearly dry: a fan, not a shock. In depths of a dry cell. */
static const double least_wetness = 1e7;

/* The sum of all the wave speeds, which falls across a shock and not across a contact. */
static double total_speed(const problem *p, int axis, const double *u)
{
    real_matrix jacobian;
    double trace = 0;
    differentiate(&p->law, (law_part)axis, u, jacobian);
    for (int k = 0; k < p->variables; k++)
        trace += jacobian[k][k];
    return trace;
}

/* Both points take the fields of the middle cell, so that a step in a bed does not count. */
static void read_sides(const problem *p, const double *state, size_t cell, size_t reach,
                       double time, double sides[2][MAX_VARIABLES])
{
    for (int side = 0; side < 2; side++) {
        read_point(p, state, cell, time, sides[side]);
        gather_cell(state + (side ? cell + reach : cell - reach), (ptrdiff_t)grid_size(&p->grid),
                    p->variables, sides[side]);
    }
}

static bool is_sharp(const problem *p, const double *state, size_t cell, size_t stride)
{
    double near = 0, far = 0;
    for (int k = 0; k < p->variables; k++) {
        const double *q = state + (size_t)k * grid_size(&p->grid);
        const double size = variable_size(&p->law, k);
        near += fabs(q[cell + NEAR * stride] - q[cell - NEAR * stride]) / size;
        far += fabs(q[cell + FAR * stride] - q[cell - FAR * stride]) / size;
    }
    return near > least_doubt && near > sharp_share * far;
}

/* The two extreme paths take B at one side or at the other. The straight one lies between. */
static void judge_jump(const problem *p, int axis, double sides[2][MAX_VARIABLES], size_t cell,
                       path_doubt *found)
{
    double gap[MAX_VARIABLES] = {0};
    const double speed =
        fmax(wave_speed(&p->law, axis, sides[0]), wave_speed(&p->law, axis, sides[1]));
    add_products(&p->law, axis, sides[0], sides[0], sides[1], gap);
    add_products(&p->law, axis, sides[1], sides[1], sides[0], gap);
    for (int k = 0; k < p->variables; k++) {
        const double share = fabs(gap[k]) / 2 / (speed * variable_size(&p->law, k));
        if (share > found->share &&
            total_speed(p, axis, sides[0]) - total_speed(p, axis, sides[1]) >
                least_convergence * speed)
            *found = (path_doubt){cell, k, share};
    }
}

bool find_path_dependent_shock(const problem *p, const double *state, double time,
                               path_doubt *found)
{
    const grid *g = &p->grid;
    *found = (path_doubt){.share = least_doubt};
    for (int axis = 0; axis < g->dimensions && p->law.functions.product; axis++)
        for (size_t cell = 0, stride = axis ? (size_t)g->cells[0] : 1; cell < grid_size(g);
             cell++) {
            const int place = (int)(cell / stride % (size_t)g->cells[axis]);
            double sides[2][MAX_VARIABLES];
            if (place < FAR || place >= g->cells[axis] - FAR || !is_sharp(p, state, cell, stride))
                continue;
            read_sides(p, state, cell, NEAR * stride, time, sides);
            if (!is_dry_point(&p->law, sides[0], least_wetness) &&
                !is_dry_point(&p->law, sides[1], least_wetness))
                judge_jump(p, axis, sides, cell, found);
        }
    return found->share > least_doubt;
}
