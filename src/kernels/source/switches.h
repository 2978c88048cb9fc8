/* Residuals that jump with the sign of their own variable v about a point v0, as dry friction does:
 *
 *     r = r_c + theta r_h,    theta = sign(v - v0).
 *
 * If some theta between -1 and 1 holds v at v0 over the whole span, the cell *sticks*, and theta is
 * the value that puts the stage's root there. Otherwise it *slips*, and theta is the sign on the
 * side that it ends on. With theta frozen, the equation is smooth. */
#ifndef KERNELS_SOURCE_SWITCHES_H
#define KERNELS_SOURCE_SWITCHES_H

#include "kernels/source/equation.h"

/* `index` numbers the switch, whose term moves `variable` alone. */
INLINE double choose_sign(physics *law, const implicit_equation *equation, int index, int term,
                          int variable, double point)
{
    cell_vector u;
    amounts above, below;
    copy_point(equation->base, u);
    u[variable] = point;
    law->parameters[FIRST_SIGN + index] = 1;
    residuals_at(law, u, above);
    law->parameters[FIRST_SIGN + index] = -1;
    residuals_at(law, u, below);
    const double centre = (above[term] + below[term]) / 2, grip = (below[term] - above[term]) / 2;
    const double s = point - equation->base[variable], weight = equation->weight[term];
    const double excess =
        equation->span * centre - law->times[term] * (s + equation->earlier[term]);
    const double sticking =
        (weight * centre + equation->push[term] - equation->inertia[term][term] * s) /
        (weight * grip);
    return fabs(excess) < equation->span * grip ? sticking : copysign(1, excess);
}

INLINE void freeze_signs(physics *law, const implicit_equation *equation)
{
    cell_vector points;
    if (SWITCHES == 0)
        return;
    TYPED_LAW.switch_points(law->parameters, equation->base, points);
    set_signs_frozen(law, true);
    FOR_UNROLLED (n, SWITCHES)
        law->parameters[FIRST_SIGN + n] = 0;
    FOR_VARIABLES (j)
        FOR_UNKNOWNS (k) {
            const int n = __builtin_popcount(KNOWN.switched & ((1U << j) - 1));
            if (is_among(KNOWN.switched, j) && moves(k, j))
                law->parameters[FIRST_SIGN + n] = choose_sign(law, equation, n, k, j, points[n]);
        }
}

#endif
