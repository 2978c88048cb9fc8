/* The terms of the stiff source. With D the matrix of their directions, every implicit stage moves
 * a state by D s for some amounts s. No D s changes an invariant, so the invariants hold even if s
 * is inexact. Sums here start from 0; the compiler drops that addition (-fno-signed-zeros). */
#ifndef KERNELS_SOURCE_TERMS_H
#define KERNELS_SOURCE_TERMS_H

#include "kernels/source/frozen.h"
#include "kernels/source/scaled_norm.h"

typedef amounts amounts_matrix[UNKNOWN_ROOM];
typedef cell_vector term_rows[UNKNOWN_ROOM];

INLINE void load_amounts(const double *cell, double *s)
{
    FOR_UNROLLED (k, UNKNOWNS)
        s[k] = cell[line_offset(k)];
}

/* u += factor D s, with each variable rounded once. */
INLINE void add_terms(const physics *law, double factor, const double *s, double *u)
{
    FOR_VARIABLES (j) {
        double change = 0;
        FOR_UNROLLED (k, UNKNOWNS)
            if (moves(k, j))
                change += law->directions[k][j] * s[k];
        u[j] += factor * change;
    }
}

/* moved = u + D s, for a whole point; the two may be the same. */
INLINE void move_along_source(const physics *law, const double *u, const double *s, double *moved)
{
    copy_point(u, moved);
    add_terms(law, 1, s, moved);
}

INLINE void residuals_at(const physics *law, const double *u, double *r)
{
    cell_vector own;
    if (UNKNOWNS > 0)
        LAW.residual(law->parameters, u, own);
    FOR_UNROLLED (k, UNKNOWNS) {
        r[k] = own[SHAPE.residuals[k]];
        FOR_UNROLLED (l, BLENDED)
            if (is_among(SHAPE.blended[k], l))
                r[k] += law->blends[k][l] * own[l];
    }
}

INLINE void given_jacobian(const physics *law, const double *u, term_rows dr)
{
    cell_vector own[MAX_VARIABLES];
    FOR_UNROLLED (l, RESIDUALS)
        FOR_VARIABLES (j)
            own[l][j] = 0;
    LAW.jacobian(law->parameters, u, own);
    FOR_UNROLLED (k, UNKNOWNS)
        FOR_VARIABLES (j) {
            dr[k][j] = own[SHAPE.residuals[k]][j];
            FOR_UNROLLED (l, BLENDED)
                if (is_among(SHAPE.blended[k], l))
                    dr[k][j] += law->blends[k][l] * own[l][j];
        }
}

/* The step of a central difference by variable j. 6e-6 is the cube root of the rounding unit, which
 * balances truncation against rounding. */
INLINE double difference_step(const physics *law, const double *u, int j)
{
    const double relative_step = 6e-6, whole = state_size(law, u);
    const double least = 1e-4 * (whole > 1e-190 ? whole : 1) * size_or_one(law->variable_sizes[j]);
    return KNOWN.is_linear ? 1 : relative_step * greater(fabs(u[j]), least);
}

/* dr[k][j], the derivative of residual k by variable j. */
INLINE void residual_jacobian(const physics *law, const double *u, term_rows dr)
{
    if (LAW.jacobian) {
        given_jacobian(law, u, dr);
        return;
    }
    /* Central differences, which for a linear residual are exact with a unit step from 0. */
    FOR_VARIABLES (j) {
        const double step = difference_step(law, u, j);
        cell_vector probe;
        amounts ahead, behind;
        FOR_UNROLLED (k, COLUMNS)
            probe[k] = KNOWN.is_linear ? 0 : u[k];
        const double centre = probe[j];
        probe[j] = centre + step;
        residuals_at(law, probe, ahead);
        probe[j] = centre - step;
        residuals_at(law, probe, behind);
        const double inverse_span = 1 / ((centre + step) - (centre - step));
        FOR_UNROLLED (k, UNKNOWNS)
            dr[k][j] = (ahead[k] - behind[k]) * inverse_span;
    }
}

/* g = dr D, the derivatives of the residuals by the amounts. */
INLINE void project_on_source(const physics *law, term_rows dr, amounts_matrix g)
{
    FOR_UNROLLED (k, UNKNOWNS)
        FOR_UNROLLED (l, UNKNOWNS) {
            g[k][l] = KNOWN.has_constant_slopes && k == l ? law->slopes[k] : 0;
            FOR_VARIABLES (j)
                if (moves(l, j) && reads(k, j) && couples(k, l) && !KNOWN.has_constant_slopes)
                    g[k][l] += dr[k][j] * law->directions[l][j];
        }
}

/* Finds the change of the residuals from r, their values at u, after a step along one term. */
INLINE void difference_along(const physics *law, const double *u, const double *r, int term,
                             double step, double *change)
{
    cell_vector probe;
    copy_point(u, probe);
    FOR_VARIABLES (j)
        if (moves(term, j))
            probe[j] += law->directions[term][j] * step;
    residuals_at(law, probe, change);
    FOR_UNROLLED (k, UNKNOWNS)
        change[k] -= r[k];
}

#endif
