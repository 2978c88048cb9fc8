/* The viscosity of a face between thick cells: its flux loses V E (R - L)/2. With X = (E A E/a)^2,
 * and s the jump's own speed in either cell,
 *
 *     V = s + (a - s) (2 X - X^2).
 *
 * That is of the size of the drift a, not of c. A single wave gets about its own speed, and a
 * scalar law Rusanov's viscosity. A contact at rest gets none: beside fast sound, any would swamp
 * its diffusion. The polynomial serves for a wave that the jump hardly shows. It is 1 at X = 1, and
 * the half step needs its slope of 2 at X = 0; with X alone, sound grows. */
#ifndef KERNELS_UPWIND_THICK_VISCOSITY_H
#define KERNELS_UPWIND_THICK_VISCOSITY_H

#include "kernels/upwind/thick_states.h"

INLINE double find_own_speed(const physics *law, int axis, const thick_face *face,
                             const fast_terms *fast, const double *jump)
{
    double largest = 0;
    FOR_UNROLLED (side, KNOWN.is_linear ? 1 : 2) {
        cell_vector settled, carried;
        fast_terms own;
        find_fast_terms(law, face->half[side], fast->shares, &own);
        settle_change(law, &own, jump, settled, (amounts){0});
        carry_change(law, axis, face->half[side], KNOWN.is_linear ? jump : settled, carried);
        settle(law, fast, carried);
        largest = greater(largest, change_size(law, carried));
    }
    return largest / (change_size(law, jump) + tiny_pivot);
}

/* X v. The face's state may be faster than both cells, so that is kept from growing. */
INLINE void apply_square(const physics *law, int axis, const thick_face *face,
                         const fast_terms *fast, double drift, const double *v, double *product)
{
    cell_vector once;
    carry_change(law, axis, face->middle, v, once);
    settle(law, fast, once);
    carry_change(law, axis, face->middle, once, product);
    settle(law, fast, product);
    const double growth = change_size(law, product) / (change_size(law, v) + tiny_pivot);
    const double scale = 1 / (greater(drift * drift, growth) + tiny_pivot);
    FOR_VARIABLES (k)
        product[k] *= scale;
}

/* Two variables leave one wave, whose speed is the drift. */
INLINE void apply_viscosity(const physics *law, int axis, const thick_face *face, double drift,
                            double *jump)
{
    cell_vector square = {0}, fourth = {0};
    fast_terms fast;
    double own = drift;
    find_fast_terms(law, face->middle, face->weights.shares, &fast);
    settle(law, &fast, jump);
    if (VARIABLES > 2) {
        own = lesser(find_own_speed(law, axis, face, &fast, jump), drift);
        apply_square(law, axis, face, &fast, drift, jump, square);
        apply_square(law, axis, face, &fast, drift, square, fourth);
    }
    FOR_VARIABLES (k)
        jump[k] = own * jump[k] + (drift - own) * (2 * square[k] - fourth[k]);
}

INLINE void sweep_viscosity(int axis, const step_plan *plan, thick_row faces)
{
    physics law;
    take_physics(plan, &law);
    FOR_LANES (i, faces.count) {
        thick_face face;
        cell_vector jump;
        load_thick_face(&law, axis, &faces, i, &face);
        FOR_VARIABLES (k) {
            const double *slopes = faces.slopes + line_offset(k) + i;
            jump[k] =
                (face.half[1][k] - face.half[0][k]) - (slopes[-axis_stride(axis)] + slopes[0]) / 2;
        }
        apply_viscosity(&law, axis, &face, face_speed(axis, DRIFT_SPEED, faces.table + i), jump);
        FOR_UNROLLED (side, fluxes_per_face())
            FOR_VARIABLES (k)
                faces.fluxes[side * row_size() + line_offset(k) + i] -= jump[k] / 2;
    }
}

KERNEL void add_viscosity(const step_plan *plan, int axis, const thick_row *faces)
{
    const double *drifts = faces->table + speed_line(axis, DRIFT_SPEED);
    if (is_any_positive(drifts - table_stride(axis), faces->count) ||
        is_any_positive(drifts, faces->count))
        WITH_AXIS(axis, sweep_viscosity, plan, *faces);
}

#endif
