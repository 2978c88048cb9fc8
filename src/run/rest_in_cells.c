#include "run/rest_in_cells.h"

#include "analysis/field_jumps.h"
#include "base/memory.h"
#include "case/state_evaluator.h"
#include "law/levels.h"

#include <stdlib.h>

enum { SIZE_SAMPLES = 64 };

/* Far above the error of the quadrature. */
static const double least_dry_share = 1e-9;
/* A field's average is a mixture if it is off its central value by this share of the two. */
static const double least_mixture = 1e-6;

/* A partly dry cell is a shore or a front. At a shore, its wet part's level over its mean bed gives
 * less than its mean depth, and is the one at rest. At a front that would add water. */
static void level_cell(const problem *p, const double *means, ptrdiff_t stride, double *u)
{
    const index_set dry = p->law.properties.dry;
    const double wet = dry ? means[p->variables * stride] : 1;
    double primitives[MAX_VARIABLES], levelled[MAX_VARIABLES];
    /* These two must reach the run as they are, which refuses them. */
    if ((dry && u[p->law.properties.depth] < 0) || find_lost_variable(&p->law, u, levelled) >= 0)
        return;
    gather_cell(u, 1, MAX_VARIABLES, levelled);
    for (int k = 0; k < p->variables; k++) {
        primitives[k] = means[k * stride] / wet;
        levelled[k] = wet > 0 ? u[k] : 0;
    }
    if (wet > 0)
        set_by_primitives(&p->law, primitives, levelled);
    if (!dry || wet > 1 - least_dry_share ||
        levelled[p->law.properties.depth] < u[p->law.properties.depth])
        gather_cell(levelled, 1, p->variables, u);
}

static void read_cell(const problem *p, const double *stored, const double *state, size_t cell,
                      double time, double *u)
{
    read_point(p, stored, cell, time, u);
    gather_cell(state + cell, (ptrdiff_t)grid_size(&p->grid), p->variables, u);
}

/* Raises `sizes` to |u_j dK/du_j|. A deviation such as rho - exp(-x) is far smaller than that. */
static void widen_by_terms(const balance_law *law, const double *u, double *sizes)
{
    const double share = 1. / 16;
    double here[MAX_VARIABLES], there[MAX_VARIABLES], moved[MAX_VARIABLES];
    law->functions.primitives(law->constants.parameters, u, here);
    for (int j = 0; j < law->shape.variables; j++) {
        gather_cell(u, 1, MAX_VARIABLES, moved);
        moved[j] += share * u[j];
        law->functions.primitives(law->constants.parameters, moved, there);
        for (int k = 0; k < law->shape.variables; k++)
            sizes[k] = fmax(sizes[k], fabs(there[k] - here[k]) / share);
    }
}

rfv_status average_primitives(const state_formulas *f, const grid *g, double time,
                              const double *stored, double *state, rfv_error *error)
{
    if (!f->problem->law.properties.levelled)
        return RFV_OK;
    problem on_grid = *f->problem;
    on_grid.grid = *g;
    const size_t size = grid_size(g);
    double sizes[MAX_VARIABLES] = {0}, u[MAX_VARIABLES] = {0};
    for (int n = 1; n <= SIZE_SAMPLES; n++) {
        read_cell(&on_grid, stored, state, (size_t)(spread_share(n) * (double)size), time, u);
        widen_by_terms(&on_grid.law, u, sizes);
    }
    double *means = allocate_doubles(size * (size_t)(on_grid.variables + 1));
    const rfv_status status =
        means ? sample_primitives(f, g, time, sizes, means, error) : OUT_OF_MEMORY(error);
    for (size_t cell = 0; cell < size && status == RFV_OK; cell++) {
        read_cell(&on_grid, stored, state, cell, time, u);
        level_cell(&on_grid, means + cell, (ptrdiff_t)size, u);
        scatter_cell(state + cell, (ptrdiff_t)size, on_grid.variables, u);
    }
    free(means);
    return status;
}

static bool is_mixed(index_set fields, const double *average, const double *central, size_t size)
{
    bool found = false;
    for (size_t k = 0; k < MAX_VARIABLES; k++)
        found |= is_among(fields, (int)k) &&
                 fabs(average[k * size] - central[k * size]) >
                     least_mixture * (fabs(average[k * size]) + fabs(central[k * size]));
    return found;
}

rfv_status unmix_cells(const state_formulas *f, const grid *g, double *state, rfv_error *error)
{
    const problem *p = f->problem;
    const size_t size = grid_size(g), stored = (size_t)p->law.shape.stored;
    if (!is_hurt_by_jumps(&p->law) || !find_field_jumps(p, g, state, NULL).fields)
        return RFV_OK;
    bool *marks = calloc(size, sizeof *marks);
    double *central = allocate_doubles(size * stored);
    const rfv_status status = marks && central
                                  ? sample_state(f, g, 0, true, (int)stored, central, error)
                                  : OUT_OF_MEMORY(error);
    const index_set fields = find_field_jumps(p, g, state, marks).fields;
    for (size_t cell = 0; cell < size && status == RFV_OK; cell++)
        if (marks[cell] && is_mixed(fields, state + cell, central + cell, size))
            for (size_t k = 0; k < stored; k++)
                state[k * size + cell] = central[k * size + cell];
    free(marks);
    free(central);
    return status;
}
