/* How much the stiff source damps the flux's waves within a step. Where it is stiff, signals travel
 * as the equilibrium system's waves, which the model does not list. These functions leave out
 * Murthy's coupling (`uncouple`): it is small where the source is stiff, and walls cannot mirror
 * it. */
#ifndef KERNELS_UPWIND_STIFFNESS_H
#define KERNELS_UPWIND_STIFFNESS_H

#include "kernels/source/small_matrix.h"

INLINE void uncouple(physics *law)
{
    FOR_UNROLLED (k, SHAPE.coupled >= 0 ? UNKNOWNS : 0)
        law->directions[k][SHAPE.coupled] = 0;
}

/* How well a step resolves the source: about tau/(tau + dt) for the stiffest term. The ramp is
 * stretched to reach exactly 0 and 1, where only one of the two treatments has to be computed. A
 * steeper ramp would show as a dip in the order. */
INLINE double resolution_at(physics *law, double dt, const double *u)
{
    term_rows dr;
    amounts_matrix g;
    double least = 1;
    aim_source(law, u);
    residual_jacobian(law, u, dr);
    project_on_source(law, dr, g);
    FOR_UNKNOWNS (k)
        least = lesser(law->times[k] / (law->times[k] + dt * fabs(g[k][k]) + tiny_pivot), least);
    return lesser(greater(1.1 * least - 0.01, 0), 1);
}

/* Given a small change that shifts the residuals by `shift`, finds what the source adds to it in a
 * time dt, by a linearised backward Euler step. A source that amplifies is treated as if it
 * damped. */
INLINE void undo_shift(const physics *law, double dt, term_rows dr, const double *shift,
                       double *added)
{
    matrix_factors matrix;
    amounts s;
    project_on_source(law, dr, matrix.lu);
    FOR_UNKNOWNS (k) {
        const double scale = UNKNOWNS > 1 ? 1 / equation_unit(law, k, dt) : 1, weight = scale * dt;
        s[k] = weight * shift[k];
        FOR_UNKNOWNS (l)
            matrix.lu[k][l] =
                k == l ? scale * law->times[k] + weight * fabs(matrix.lu[k][k]) + tiny_pivot
                       : -weight * matrix.lu[k][l];
    }
    factor_matrix(&matrix);
    solve_factored(&matrix, s);
    FOR_VARIABLES (j)
        added[j] = 0;
    add_terms(law, 1, s, added);
}

/* These two do the same for a small change v of the variables. */
INLINE void relax_by_jacobian(const physics *law, double dt, term_rows dr, const double *v,
                              double *added)
{
    amounts shift;
    FOR_UNKNOWNS (k) {
        shift[k] = 0;
        FOR_VARIABLES (j)
            if (reads(k, j))
                shift[k] += dr[k][j] * v[j];
    }
    undo_shift(law, dt, dr, shift, added);
}

INLINE void relax_change(physics *law, double dt, const double *u, const double *v, double *added)
{
    term_rows dr;
    aim_source(law, u);
    residual_jacobian(law, u, dr);
    relax_by_jacobian(law, dt, dr, v, added);
}

INLINE double clamp_size(double value, double most)
{
    return greater(lesser(value, most), -most);
}

/* Which ways of limiting and of upwinding some cells need. */
typedef struct {
    bool by_waves, plain;
} treatments;

KERNEL void tabulate_resolution(const step_plan *plan, const double *cells, double *out, int count,
                                treatments *needed)
{
    const double dt = plan->dt;
    physics law;
    take_physics(plan, &law);
    uncouple(&law);
    FOR_LANES (i, count) {
        cell_vector u;
        load_point(cells + i, u);
        out[i] = resolution_at(&law, dt, u);
    }
    long long any_resolved = 0, any_stiff = 0;
    for (int i = 0; i < count; i++) {
        any_resolved |= out[i] > 0;
        any_stiff |= out[i] < 1;
    }
    needed->by_waves |= any_resolved != 0;
    needed->plain |= any_stiff != 0;
}

/* At a resolution of 0 or 1, this is exactly one of the two. So a tile that skipped the other
 * treatment agrees with its neighbour on their common faces. */
INLINE double blend(double resolution, double by_waves, double plain)
{
    return resolution > 0 ? resolution * by_waves + (1 - resolution) * plain : plain;
}

#endif
