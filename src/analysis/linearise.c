#include "analysis/linearise.h"

problem problem_near(const problem *p, const double *u)
{
    problem near = *p;
    freeze_directions(&near.law, u);
    if (p->law.functions.directions || p->law.properties.pathed)
        find_slow_sums(&near.law, &near.invariants);
    return near;
}

linearisation linearise(const problem *p, const double *u)
{
    linearisation l = {.size = p->variables};
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        differentiate(&p->law, (law_part)axis, u, l.flux[axis]);
    differentiate(&p->law, RESIDUALS, u, l.residual);
    return l;
}

bool residual_basis(const problem *p, const linearisation *l, real_matrix forward, real_matrix back)
{
    const invariant_list *slow = &p->invariants;
    for (int k = 0; k < l->size; k++)
        for (int j = 0; j < l->size; j++)
            forward[k][j] = k >= slow->count ? l->residual[k - slow->count][j]
                            : slow->owners[k] == p->law.shape.coupled ? j == slow->owners[k]
                                                                      : slow->weights[k][j];
    return invert(l->size, forward, p->law.constants.sizes.variables, back);
}

/* Scales each line, a row or a column, to a largest entry of 1. Fails if one is all zeros. */
static bool level_lines(double *entries, int lines, int length, ptrdiff_t across, ptrdiff_t along)
{
    bool has_none_empty = true;
    for (double *line = entries; line < entries + lines * across; line += across) {
        double largest = 0;
        for (int n = 0; n < length; n++)
            largest = fmax(largest, fabs(line[n * along]));
        for (int n = 0; n < length && largest > 0; n++)
            line[n * along] /= largest;
        has_none_empty = has_none_empty && largest > 0;
    }
    return has_none_empty;
}

bool has_parallel_residuals(const problem *p, const linearisation *l)
{
    enum { N = MAX_VARIABLES };
    const int count = p->law.shape.unknowns;
    real_matrix rows, products = {{0}};
    for (int k = 0; k < count; k++)
        for (int j = 0; j < l->size; j++)
            rows[k][j] = l->residual[k][j] * variable_size(&p->law, j);
    if (count < 2 || !level_lines(rows[0], count, l->size, N, 1))
        return false;
    for (int k = 0; k < count; k++)
        for (int j = 0; j < l->size; j++)
            rows[k][j] = fabs(rows[k][j]) > 1e-9 ? rows[k][j] : 0;
    level_lines(rows[0], l->size, count, 1, N);
    for (int k = 0; k < count; k++)
        for (int m = 0; m < count; m++)
            for (int j = 0; j < l->size; j++)
                products[k][m] += rows[k][j] * rows[m][j];
    return bound_spectrum(count, products).least_size < 1e-13;
}

void flux_along(const linearisation *l, double angle, real_matrix along)
{
    const double in_x = angle == M_PI / 2 ? 0 : cos(angle);
    for (int i = 0; i < l->size; i++)
        for (int j = 0; j < l->size; j++)
            along[i][j] = in_x * l->flux[0][i][j] + sin(angle) * l->flux[1][i][j];
}

spectrum_bounds frozen_speeds(const linearisation *l, double angle)
{
    real_matrix along;
    flux_along(l, angle, along);
    return bound_spectrum(l->size, along);
}

double complex_speed(const problem *p, const linearisation *l)
{
    const int directions = p->grid.dimensions == 2 ? 12 : 1;
    for (int n = 0; n < directions; n++) {
        const spectrum_bounds speeds = frozen_speeds(l, M_PI * n / directions);
        if (speeds.imaginary > DOUBLE_ROOT_TOLERANCE * speeds.radius)
            return speeds.imaginary;
    }
    return 0;
}

void equilibrate_cell(const problem *p, double *u)
{
    const law_constants instant = instant_constants(&p->law);
    relax_point(p, &instant, 1, u);
}
