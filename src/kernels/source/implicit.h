/* Implicit stages along a row of cells, by a closed form where the model has one and by Newton's
 * method otherwise. */
#ifndef KERNELS_SOURCE_IMPLICIT_H
#define KERNELS_SOURCE_IMPLICIT_H

#include "kernels/source/newton.h"

/* With more relaxed variables, inlining a linear solve into every stage only slows the compiler. */
enum { MAX_INLINE_UNKNOWNS = 3 };

INLINE bool has_closed_form(void)
{
    return MODEL.linear ? relaxed_count() <= MAX_INLINE_UNKNOWNS
                        : MODEL.curvature && MODEL.jacobian && relaxed_count() == 1;
}

/* The matrix is the same in every cell, so the compiler moves all but the last sums out of the
 * loop. */
INLINE void solve_linear(const implicit_equation *equation, cell_matrix g, const double *forcing,
                         double *s)
{
    relaxed_factors factors;
    bool started[RFV_MAX_VARIABLES];
    implicit_matrix(equation, g, factors.lu);
    factor_relaxed(&factors);
    FOR_RELAXED (k) {
        s[k] = 0;
        started[k] = false;
    }
    FOR_RELAXED (l) {
        cell_vector inverse_column;
        FOR_RELAXED (k)
            inverse_column[k] = k == l;
        solve_relaxed(&factors, inverse_column);
        FOR_RELAXED (k)
            accumulate(&s[k], &started[k], inverse_column[k] * forcing[l]);
    }
}

INLINE void solve_quadratic(const physics *law, const implicit_equation *equation, cell_matrix g,
                            const double *forcing, double *s)
{
    cell_matrix matrix;
    cell_vector direction, bend;
    implicit_matrix(equation, g, matrix);
    FOR_VARIABLES (j)
        direction[j] = is_relaxed(j) ? 1 : is_coupled(j) ? -law->coupling : 0;
    FOR_RELAXED (k)
        bend[k] = MODEL.curvature(law->parameters, equation->base, direction);
    FOR_RELAXED (k) {
        /* The root of a s^2 - b s + c that vanishes with c, free of cancellation. */
        const double a = apply_gain(equation, k, bend), half_b = matrix[k][k] / 2, c = forcing[k];
        s[k] = c / (half_b + copysign(sqrt(half_b * half_b - a * c), half_b));
    }
}

INLINE void solve_closed_form(const physics *law, const implicit_equation *equation, double *s)
{
    cell_vector r, forcing;
    cell_matrix dr, g;
    MODEL.residual(law->parameters, equation->base, r);
    residual_jacobian(law, equation->base, dr);
    project_on_source(law, dr, g);
    implicit_forcing(equation, r, forcing);
    if (MODEL.linear)
        solve_linear(equation, g, forcing, s);
    else
        solve_quadratic(law, equation, g, forcing, s);
}

/* Runs an implicit stage along a row. For each cell i,
 *     pose(row, i, &equation)    states the equation, and
 *     use(row, i, u, s)          takes its solution u = base + D s.
 * `row` points to a local struct with a member `law`. */
#define SOLVE_ROW(row, count, pose, use)                                                           \
    if (has_closed_form()) {                                                                       \
        FOR_LANES (i, count) {                                                                     \
            implicit_equation equation;                                                            \
            cell_vector s, solved;                                                                 \
            pose(row, i, &equation);                                                               \
            solve_closed_form(&(row)->law, &equation, s);                                          \
            move_along_source(&(row)->law, equation.base, s, solved);                              \
            use(row, i, solved, s);                                                                \
        }                                                                                          \
    } else {                                                                                       \
        newton_batch batch;                                                                        \
        batch.law = (row)->law;                                                                    \
        for (ptrdiff_t first = 0; first < (count); first += BATCH) {                               \
            const int size = (count)-first < BATCH ? (int)((count)-first) : BATCH;                 \
            FOR_LANES (i, size) {                                                                  \
                implicit_equation equation;                                                        \
                pose(row, first + i, &equation);                                                   \
                store_equation(&batch, i, &equation);                                              \
            }                                                                                      \
            solve_batch(&batch, size);                                                             \
            FOR_LANES (i, size) {                                                                  \
                cell_vector s, solved;                                                             \
                load_solution(&batch, &(row)->law, i, s, solved);                                  \
                use(row, first + i, solved, s);                                                    \
            }                                                                                      \
        }                                                                                          \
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
