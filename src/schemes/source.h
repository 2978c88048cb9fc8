/* The source term in both forms. With D the matrix of directions d_k, the source is D r(U)/tau,
 * and every implicit stage moves a state by D s for some amounts s, one per relaxed variable. The
 * invariants are blind to D s, so they hold however well s is found. */
#ifndef SCHEMES_SOURCE_H
#define SCHEMES_SOURCE_H

#include "schemes/cell.h"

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
    FOR_VARIABLES (j) {
        cell_vector unit, r;
        FOR_VARIABLES (k)
            unit[k] = k == j;
        MODEL.residual(law->parameters, unit, r);
        FOR_RELAXED (k)
            dr[k][j] = r[k];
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
