#include "solver/size_caps.h"

#include "law/derivatives.h"

enum { MAX_VISITS = 4096 };

static const double headroom = 100;
/* Beside the largest, a size below this may be the rounding error of a 0. */
static const double least_share = 1e-14;

void widen_sizes(const problem *p, const double *u, double *sizes)
{
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        double f[MAX_VARIABLES];
        const double speed = wave_speed(&p->law, axis, u);
        evaluate_part(&p->law, (law_part)axis, u, f);
        for (int k = 0; k < p->variables; k++)
            sizes[k] = fmax(sizes[k], fmax(fabs(u[k]), speed > 0 ? fabs(f[k]) / speed : 0));
    }
}

void find_size_caps(const problem *p, const double *state, double time, double *caps)
{
    const size_t cells = p->law.properties.has_closed_form ? 0 : grid_size(&p->grid);
    double sizes[MAX_VARIABLES] = {0}, u[MAX_VARIABLES], largest = 0;
    for (size_t cell = 0; cell < cells; cell += cells / MAX_VISITS + 1) {
        read_point(p, state, cell, time, u);
        widen_sizes(p, u, sizes);
    }
    for (size_t k = 0; k < (size_t)p->variables; k++) {
        for (size_t cell = 0; cell < cells; cell++)
            sizes[k] = greater(sizes[k], fabs(state[k * cells + cell]));
        largest = fmax(largest, sizes[k]);
    }
    for (int k = 0; k < p->variables; k++)
        caps[k] = sizes[k] > least_share * largest ? headroom * sizes[k] : INFINITY;
}
