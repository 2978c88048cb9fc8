/* The implicit equation of a linear source, or of a single quadratic one with one equilibrium. */
#ifndef KERNELS_SOURCE_CLOSED_FORM_H
#define KERNELS_SOURCE_CLOSED_FORM_H

#include "kernels/source/equation.h"

INLINE void solve_closed_form(const physics *law, const implicit_equation *equation, double *s)
{
    amounts r, defect;
    term_rows dr;
    amounts_matrix g, inverse;
    matrix_factors matrix;
    residuals_at(law, equation->base, r);
    residual_jacobian(law, equation->base, dr);
    project_on_source(law, dr, g);
    initial_defect(equation, r, defect);
    equation_matrix(equation, g, NULL, matrix.lu);
    if (MODEL.linear || UNKNOWNS == 0) {
        /* The matrix is the same in every cell, so the compiler inverts it outside the loop. */
        invert_matrix(&matrix, inverse);
        FOR_UNKNOWNS (k)
            s[k] = dot_amounts(inverse[k], defect);
        return;
    }
    /* The root of a s^2 - b s + c that vanishes with c, free of cancellation. */
    cell_vector direction;
    FOR_VARIABLES (j)
        direction[j] = law->directions[0][j];
    const double a = equation->weight[0] *
                     MODEL.curvature(law->parameters, equation->base, direction),
                 half_b = matrix.lu[0][0] / 2, c = defect[0];
    s[0] = c / (half_b + copysign(sqrt(half_b * half_b - a * c), half_b));
}

#endif
