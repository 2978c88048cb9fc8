/* Upwind fluxes go wrong at three kinds of jump. This finds them in rough cells, *flattens* the
 * slopes there (Colella and Woodward, 1984), and gives each cell a *floor* along each axis on the
 * viscosity of all waves at its faces.
 *
 * Along an axis, let L_p and R_p be the speeds of wave p at 3/2 cells to the left and the right,
 * d_p = L_p - R_p, and s the largest |L_p + R_p|/2. The *compression* C is the mean of the d_p, but
 * no more than the sum of those means over the axes. It is 0 at a contact, and small in a vortex.
 *
 * - A slow shock sheds noise. Its own wave's speed changes sign across it, so that
 *   Y = max_p [2 min(L_p, -R_p) - 4 (max_q d_q - d_p)] is positive. With z = min(C, Y), the
 *   flattening X rises with z/s, and the floor is 6 X z. That leaves 0.4% of noise behind
 *   Noh's shock.
 * - A shock along the grid breaks into stripes (Quirk, 1994). So C is a floor along the other axis,
 *   after the H-correction of Sanders, Morano and Druguet (1998).
 * - A contact with a strong slip is one wave, along which the flux is curved. Linear edges then
 *   have the wrong pressure, which feeds back on the contact. So it is flattened, and needs no
 *   viscosity. */
#ifndef KERNELS_UPWIND_SHOCK_SENSOR_H
#define KERNELS_UPWIND_SHOCK_SENSOR_H

#include "kernels/source/small_matrix.h"
#include "kernels/upwind/waves.h"

/* Shares of s: weaker compressions are left alone, and from the second on a slow shock is flat. */
static const double weakest_shock = 0.01, flattened_shock = 0.1;
/* The sensor sets in at this roughness, and acts fully from twice that: about the weakest shock's.
 */
static const double sensed_roughness = 2e-3;
/* A slip is flattened from this curvature on, and flat at twice that. Between gases of one density,
 * that takes a slip of half the speed of sound within two cells. At 1 the noise stays. */
static const double curved_slip = 0.1;

/* Near a shore, below this share of the depth's size, the speeds are no sign of a shock. */
static const double film_share = 0.02;

/* A linear flux has no shocks, and a scalar law no other wave to carry their noise. */
INLINE bool senses_shocks(void)
{
    return !KNOWN.has_linear_flux && wave_count(0) > 1 && wave_count(AXES - 1) > 1;
}

typedef struct {
    double compression, slowness, fastest;
} wave_drops;

INLINE void waves_at_face(const physics *law, int axis, const double *cell, double *speeds)
{
    cell_vector mean, jump;
    load_jump(axis, cell, mean, jump);
    waves_at(law, axis, mean, speeds);
}

INLINE wave_drops find_drops(const physics *law, int axis, const double *cell)
{
    wave_values left, right;
    wave_drops found = {0};
    double largest = 0;
    waves_at_face(law, axis, cell - axis_stride(axis), left);
    waves_at_face(law, axis, cell + 2 * axis_stride(axis), right);
    FOR_WAVES (p, axis) {
        const double drop = left[p] - right[p], own = 2 * lesser(left[p], -right[p]) + 4 * drop;
        found.compression += drop;
        found.fastest = greater(found.fastest, fabs(left[p] + right[p]));
        found.slowness = p == 0 ? own : greater(found.slowness, own);
        largest = p == 0 ? drop : greater(largest, drop);
    }
    found.compression *= 1. / wave_count(axis);
    found.fastest /= 2;
    found.slowness -= 4 * largest;
    return found;
}

/* How much the Jacobians of a cell's two neighbours disagree on the jump between them, as a share
 * of the fluxes that waves of this speed would carry. */
INLINE double flux_curvature(const physics *law, int axis, const double *cell, double speed)
{
    const double least_share = 1e-3; /* of a variable's size, for one that is about 0 here */
    cell_vector u[2], f[2], jump, linear[2];
    FOR_UNROLLED (side, 2) {
        load_point(cell + (2 * side - 1) * axis_stride(axis), u[side]);
        LAW.flux(law->parameters, axis, u[side], f[side]);
    }
    FOR_VARIABLES (k)
        jump[k] = u[1][k] - u[0][k];
    FOR_UNROLLED (side, 2)
        apply_jacobian(law, axis, u[side], 1, jump, linear[side]);
    double most = 0;
    FOR_VARIABLES (k) {
        const double amount = fabs(u[0][k]) + fabs(u[1][k]) + least_share * law->variable_sizes[k];
        const double scale = fabs(f[0][k]) + fabs(f[1][k]) + speed * amount + tiny_pivot;
        most = greater(most, fabs(linear[1][k] - linear[0][k]) / scale);
    }
    return most;
}

INLINE double least_depth_around(const double *cell)
{
    const double *depth = cell + line_offset(depth_index());
    double least = *depth;
    FOR_AXES (axis)
        least = lesser(least, lesser(depth[-2 * axis_stride(axis)], depth[2 * axis_stride(axis)]));
    return least;
}

typedef struct {
    const double *cells, *roughness[2];
    const double *resolution; /* a line; a stiff source needs none of this */
    double *slopes[2];
    double *floors; /* a line for each axis */
} sensed_row;

/* What the sensor has found in a run of cells. */
typedef struct {
    _Alignas(64) double share[PITCH]; /* by which it acts */
    double flattening[PITCH], fastest[AXES][PITCH], strain[PITCH];
} sensed_run;

INLINE void sense_cell(const physics *law, const sensed_row *row, ptrdiff_t i, sensed_run *found,
                       ptrdiff_t n)
{
    const double roughness = greater(row->roughness[0][i], row->roughness[AXES - 1][i]);
    const double share = ramp_from(sensed_roughness, roughness) *
                         (UNKNOWNS > 0 ? row->resolution[i] : 1) *
                         (may_be_dry() ? ramp_from(film_share * law->variable_sizes[depth_index()],
                                                   least_depth_around(row->cells + i))
                                       : 1);
    wave_drops drops[2];
    double total = 0, strain = 0, flattening = 0, floors[2] = {0};
    FOR_AXES (axis) {
        drops[axis] = find_drops(law, axis, row->cells + i);
        total += drops[axis].compression;
        strain += fabs(drops[axis].compression);
    }
    FOR_AXES (axis) {
        const double s = drops[axis].fastest, compression = lesser(drops[axis].compression, total);
        const double slow = lesser(compression, drops[axis].slowness);
        const double own = lesser(greater((slow - weakest_shock * s) /
                                              ((flattened_shock - weakest_shock) * s + tiny_pivot),
                                          0),
                                  1);
        flattening = greater(flattening, own);
        floors[axis] = greater(6 * own * slow, floors[axis]);
        floors[1 - axis] = greater(compression - weakest_shock * s, floors[1 - axis]);
        found->fastest[axis][n] = s;
    }
    found->share[n] = share;
    found->strain[n] = strain;
    found->flattening[n] = flattening;
    FOR_AXES (axis)
        row->floors[line_offset(axis) + i] = share * floors[axis];
}

INLINE void flatten_run(const physics *law, int axis, const sensed_run *found, const double *cells,
                        double *slopes, int count)
{
    FOR_LANES (n, count) {
        double flattening = found->flattening[n];
        if (wave_count(axis) < VARIABLES) {
            /* The flux is curved at shocks and in fans too, by less than 8 sum |C|/s. */
            const double s = found->fastest[axis][n];
            const double curvature =
                flux_curvature(law, axis, cells + n, s) - 8 * found->strain[n] / (s + tiny_pivot);
            flattening = greater(ramp_from(curved_slip, curvature), flattening);
        }
        FOR_UNROLLED (k, STORED)
            slopes[line_offset(k) + n] *= 1 - found->share[n] * flattening;
    }
}

KERNEL void sense_run(const step_plan *plan, const sensed_row *given, cell_run run)
{
    const sensed_row row = *given;
    sensed_run found;
    physics law;
    take_physics(plan, &law);
    FOR_LANES (n, run.count)
        sense_cell(&law, &row, run.first + n, &found, n);
    FOR_AXES (axis)
        if (axis != idle_axis(plan))
            flatten_run(&law, axis, &found, row.cells + run.first, row.slopes[axis] + run.first,
                        run.count);
}

INLINE void sense_shocks(const step_plan *plan, const sensed_row *row, int count)
{
    const double *const roughness[2] = {row->roughness[0], row->roughness[AXES - 1]};
    double *floors = row->floors;
    lane_groups groups = 0;
    FOR_LANES (i, count) {
        const double excess = greater(roughness[0][i], roughness[AXES - 1][i]) - sensed_roughness;
        groups |= group_if(excess, i);
        FOR_AXES (axis) /* a floor below 0 is none, and a 0 would become a slow call of memset */
            floors[line_offset(axis) + i] = excess;
    }
    while (groups)
        sense_run(plan, row, take_run(&groups));
}

#endif
