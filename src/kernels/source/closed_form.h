/* The implicit equation of a source that is linear in its amounts and never amplifies, of a linear
 * model, or of a single quadratic residual with one equilibrium. */
#ifndef KERNELS_SOURCE_CLOSED_FORM_H
#define KERNELS_SOURCE_CLOSED_FORM_H

#include "kernels/source/equation.h"

/* With more unknowns, writing out an inverse only slows the compiler. */
static const int most_inverted = 3;

/* Whether the source is linear in its amounts, with slopes that may differ from cell to cell. */
INLINE bool is_affine(void)
{
    return KNOWN.has_closed_form && UNKNOWNS > 0 && !KNOWN.is_linear && !LAW.curvature;
}

/* If the guessed slopes are far from the true ones g, replaces the equation by backward Euler's.
 * Returns 1 if it did, and 0 otherwise. */
INLINE double mend_wrong_guess(const physics *law, amounts_matrix g, implicit_equation *equation)
{
    implicit_equation plain;
    pose_backward_euler(law, equation->span, &plain);
    const double margin = guess_margin(law, equation->span, equation->slopes, g, NULL);
    FOR_UNKNOWNS (k) {
        equation->weight[k] = margin < 0 ? plain.weight[k] : equation->weight[k];
        equation->push[k] = margin < 0 ? 0 : equation->push[k];
        FOR_UNKNOWNS (l) {
            const double mended = k == l ? plain.inertia[k][k] : 0;
            equation->inertia[k][l] = margin < 0 ? mended : equation->inertia[k][l];
        }
    }
    return margin < 0 ? 1 : 0;
}

/* The root of a s^2 - b s + c that tends to 0 with c, in a form that is free of cancellation. */
INLINE double solve_quadratic(const physics *law, const implicit_equation *equation, double b,
                              double c)
{
    cell_vector direction;
    FOR_VARIABLES (j)
        direction[j] = law->directions[0][j];
    const double a = equation->weight[0] *
                     LAW.curvature(law->parameters, equation->base, direction),
                 half_b = b / 2;
    return c / (half_b + copysign(sqrt(half_b * half_b - a * c), half_b));
}

/* Finds the amounts s. Returns 1 if the cell fell back to first order, and 0 otherwise. */
INLINE double solve_closed_form(const physics *law, implicit_equation *equation, double *s)
{
    amounts r, defect;
    term_rows dr;
    amounts_matrix g, inverse;
    matrix_factors matrix;
    residuals_at(law, equation->base, r);
    residual_jacobian(law, equation->base, dr);
    project_on_source(law, dr, g);
    const double fell_back =
        is_affine() && equation->has_slopes ? mend_wrong_guess(law, g, equation) : 0;
    initial_defect(equation, r, defect);
    equation_matrix(equation, g, NULL, matrix.lu);
    if (LAW.curvature) {
        s[0] = solve_quadratic(law, equation, matrix.lu[0][0], defect[0]);
        return 0;
    }
    FOR_UNKNOWNS (k)
        matrix.lu[k][k] += tiny_pivot;
    if (is_affine() || UNKNOWNS > most_inverted) {
        factor_matrix(&matrix);
        solve_factored(&matrix, defect);
        FOR_UNKNOWNS (k)
            s[k] = fabs(defect[k]) > runaway_amount ? NO_ROOT : defect[k];
        return fell_back;
    }
    /* The matrix is the same in every cell, so the compiler inverts it outside the loop. */
    invert_matrix(&matrix, inverse);
    FOR_UNKNOWNS (k)
        s[k] = row_times(inverse, k, defect);
    return 0;
}

#endif
