/* The source term in both forms. With D the matrix of directions d_k, the source is D r(U)/tau,
 * and every implicit stage moves a state by D s for some amounts s, one per relaxed variable. The
 * invariants are blind to D s, so they hold however well s is found. */
#ifndef KERNELS_SOURCE_SOURCE_H
#define KERNELS_SOURCE_SOURCE_H

#include "kernels/cell.h"

/* moved = u + D s */
INLINE void move_along_source(const physics *law, const double *u, const double *s, double *moved)
{
    double total = 0;
    bool started = false;
    FOR_RELAXED (k)
        accumulate(&total, &started, s[k]);
    FOR_VARIABLES (k)
        moved[k] = is_relaxed(k)   ? u[k] + s[k]
                   : is_coupled(k) ? u[k] - law->coupling * total
                                   : u[k];
}

/* moved = u + amount d_l */
INLINE void nudge_along_source(const physics *law, const double *u, int l, double amount,
                               double *moved)
{
    FOR_VARIABLES (k)
        moved[k] = k == l ? u[k] + amount : is_coupled(k) ? u[k] - law->coupling * amount : u[k];
}

/* The size of a state, for steps and tolerances; 1 for a state of zeros. */
INLINE double largest_magnitude(const double *u)
{
    double largest = fabs(u[0]);
    FOR_VARIABLES (k)
        largest = k ? greater(fabs(u[k]), largest) : largest;
    return largest > 1e-280 ? largest : 1;
}

/* dr[k][j], the derivative of residual k by variable j. */
INLINE void residual_jacobian(const physics *law, const double *u, cell_matrix dr)
{
    if (MODEL.jacobian) {
        FOR_RELAXED (k)
            FOR_VARIABLES (j)
                dr[k][j] = 0;
        MODEL.jacobian(law->parameters, u, dr);
        return;
    }
    /* Central differences, which for a linear residual are exact with a unit step from 0. */
    const double relative_step = 6e-6, least_step = 1e-4 * largest_magnitude(u);
    FOR_VARIABLES (j) {
        const double step = MODEL.linear ? 1 : relative_step * greater(fabs(u[j]), least_step);
        cell_vector probe, ahead, behind;
        FOR_VARIABLES (k)
            probe[k] = MODEL.linear ? 0 : u[k];
        const double centre = probe[j];
        probe[j] = centre + step;
        MODEL.residual(law->parameters, probe, ahead);
        probe[j] = centre - step;
        MODEL.residual(law->parameters, probe, behind);
        const double inverse_span = 1 / ((centre + step) - (centre - step));
        FOR_RELAXED (k)
            dr[k][j] = (ahead[k] - behind[k]) * inverse_span;
    }
}

/* g = dr D, the derivatives of the residuals by the amounts. */
INLINE void project_on_source(const physics *law, cell_matrix dr, cell_matrix g)
{
    FOR_RELAXED (k)
        FOR_RELAXED (l) {
            g[k][l] = dr[k][l];
            FOR_VARIABLES (c)
                if (is_coupled(c))
                    g[k][l] -= law->coupling * dr[k][c];
        }
}

#endif
