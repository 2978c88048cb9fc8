/* The implicit equation of every scheme, for the amounts s of one cell:
 *
 *     inertia s = gain r(base + D s) + push
 *
 * U = B + k S(U) is the case inertia : gain = tau : k with no push. Nothing divides by tau, so
 * tau = 0 gives the equilibrium system. */
#ifndef SCHEMES_IMPLICIT_H
#define SCHEMES_IMPLICIT_H

#include "schemes/source.h"

typedef struct {
    cell_vector base;
    double inertia;
    bool backward_euler; /* the gain is `weight` times the identity, and there is no push */
    double weight;
    cell_matrix gain;
    cell_vector push;
} implicit_equation;

/* Completes an equation whose base is set to U = base + k S(U). */
INLINE void pose_backward_euler(const physics *law, double k, implicit_equation *equation)
{
    equation->backward_euler = true;
    equation->inertia = law->tau / (law->tau + k);
    equation->weight = k / (law->tau + k);
}

/* Row k of the gain, times a vector. */
INLINE double apply_gain(const implicit_equation *equation, int k, const double *r)
{
    if (equation->backward_euler)
        return equation->weight * r[k];
    double sum = 0;
    bool started = false;
    FOR_RELAXED (l)
        accumulate(&sum, &started, equation->gain[k][l] * r[l]);
    return sum;
}

/* The right-hand side for residuals r. */
INLINE void implicit_forcing(const implicit_equation *equation, const double *r, double *forcing)
{
    FOR_RELAXED (k) {
        forcing[k] = apply_gain(equation, k, r);
        if (!equation->backward_euler)
            forcing[k] += equation->push[k];
    }
}

/* inertia I - gain g, the equation's derivative by s. */
INLINE void implicit_matrix(const implicit_equation *equation, cell_matrix g, cell_matrix matrix)
{
    FOR_RELAXED (l) {
        cell_vector column;
        FOR_RELAXED (k)
            column[k] = g[k][l];
        FOR_RELAXED (k)
            matrix[k][l] = (k == l ? equation->inertia : 0) - apply_gain(equation, k, column);
    }
}

/* Gauss-Jordan inversion in place, on the relaxed rows and columns. It does not pivot: where the
 * equilibrium attracts, the diagonal carries the matrix. */
INLINE void invert_relaxed(cell_matrix matrix)
{
    FOR_RELAXED (pivot) {
        const double scale = 1 / matrix[pivot][pivot];
        FOR_RELAXED (l)
            matrix[pivot][l] = l == pivot ? scale : matrix[pivot][l] * scale;
        FOR_RELAXED (k) {
            const double factor = matrix[k][pivot];
            FOR_RELAXED (l)
                if (k != pivot)
                    matrix[k][l] =
                        l == pivot ? -factor * scale : matrix[k][l] - factor * matrix[pivot][l];
        }
    }
}

/* For a linear residual, or a single quadratic one. A linear model's matrix is the same in every
 * cell, and the compiler moves its inversion out of the loop. */
INLINE void solve_closed_form(const physics *law, const implicit_equation *equation, double *s)
{
    cell_vector r, forcing;
    cell_matrix dr, g, matrix;
    MODEL.residual(law->parameters, equation->base, r);
    residual_jacobian(law, equation->base, dr);
    project_on_source(law, dr, g);
    implicit_forcing(equation, r, forcing);
    implicit_matrix(equation, g, matrix);
    if (MODEL.linear) {
        invert_relaxed(matrix);
        FOR_RELAXED (k) {
            bool started = false;
            s[k] = 0;
            FOR_RELAXED (l)
                accumulate(&s[k], &started, matrix[k][l] * forcing[l]);
        }
        return;
    }
    FOR_RELAXED (k) {
        cell_vector direction, bend;
        FOR_VARIABLES (j)
            direction[j] = is_relaxed(j) ? 1 : is_coupled(j) ? -law->coupling : 0;
        FOR_RELAXED (l)
            bend[l] = MODEL.curvature(law->parameters, equation->base, direction);
        /* The root of a s^2 - b s + c that vanishes with c, free of cancellation. */
        const double a = apply_gain(equation, k, bend), half_b = matrix[k][k] / 2, c = forcing[k];
        s[k] = c / (half_b + copysign(sqrt(half_b * half_b - a * c), half_b));
    }
}

/* Runs an implicit stage along a row. For each cell i,
 *     pose(row, i, &equation)    states the equation, and
 *     use(row, i, u, s)          takes its solution u = base + D s.
 * `row` points to a local struct with a member `law`. */
#define SOLVE_ROW(row, count, pose, use)                                                           \
    FOR_LANES (i, count) {                                                                         \
        implicit_equation equation;                                                                \
        cell_vector s, solved;                                                                     \
        pose(row, i, &equation);                                                                   \
        solve_closed_form(&(row)->law, &equation, s);                                              \
        move_along_source(&(row)->law, equation.base, s, solved);                                  \
        use(row, i, solved, s);                                                                    \
    }

typedef struct {
    physics law;
    double dt;
    double *cells;
} relaxing_row;

INLINE void pose_relaxation(const relaxing_row *row, ptrdiff_t i, implicit_equation *equation)
{
    load_cell(row->cells + i, equation->base);
    pose_backward_euler(&row->law, row->dt, equation);
}

INLINE void use_relaxation(const relaxing_row *row, ptrdiff_t i, const double *u, const double *s)
{
    store_cell(row->cells + i, u);
}

/* A backward Euler step of the source alone, in place. */
KERNEL void relax_row(const physics *law, double dt, double *cells, int count)
{
    const relaxing_row row = {.law = *law, .dt = dt, .cells = cells};
    SOLVE_ROW(&row, count, pose_relaxation, use_relaxation)
}

static void equilibrate_row(const double *parameters, double *row, int count)
{
    physics instant = {.tau = 0};
    for (int n = 0; n < RFV_MAX_PARAMETERS; n++)
        instant.parameters[n] = parameters[n];
    relax_row(&instant, 1, row, count);
}

#endif
