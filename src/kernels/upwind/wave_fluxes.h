/* Face fluxes that need no Riemann solver, between states L and R with the mean M. By waves,
 *
 *     (F(L) + F(R))/2 - sum_p max(|l_p|, |l_p(R) - l_p(L)|/2) P_p (R - L)/2,
 *
 * with l_p the mean of both sides' speeds. The second term opens a sonic fan (Harten and Hyman,
 * 1983). The P_p take A at M, and F(R) - F(L) for A (R - L); so a contact at rest gets no
 * viscosity, whatever its size. Where waves meet between L and R, this is Rusanov's flux.
 *
 * The plain flux is the mean of Rusanov's and of F at the middle state of its fan, as in Toro's
 * FORCE. A wave of speed l then gets the viscosity (c + l^2/c)/2, for the bound c. The source acts
 * on the fan, so in the stiff limit the l are the equilibrium's speeds.
 *
 * With products, every difference of fluxes here includes those between its two states. */
#ifndef KERNELS_UPWIND_WAVE_FLUXES_H
#define KERNELS_UPWIND_WAVE_FLUXES_H

#include "kernels/upwind/face_states.h"
#include "kernels/upwind/shock_sensor.h"
#include "kernels/upwind/stiffness.h"

typedef struct {
    cell_vector below, above, mean;
    cell_vector jump, flux_jump, flux_sum;
    double floor; /* of the viscosity, where shocks are sensed */
} face_states;

/* The half step can carry a downwind edge value past both cells' values. We leave it so, because
 * clipping it variable by variable amplifies noise in a supersonic flow. */
INLINE void compare_states(const physics *law, int axis, const double *below, const double *above,
                           face_states *face)
{
    cell_vector f_below, f_above;
    copy_point(below, face->below);
    copy_point(above, face->above);
    LAW.flux(law->parameters, axis, face->below, f_below);
    LAW.flux(law->parameters, axis, face->above, f_above);
    FOR_UNROLLED (k, COLUMNS)
        face->mean[k] = (face->below[k] + face->above[k]) / 2;
    FOR_VARIABLES (k) {
        face->jump[k] = face->above[k] - face->below[k];
        face->flux_jump[k] = f_above[k] - f_below[k];
        face->flux_sum[k] = f_above[k] + f_below[k];
    }
    add_product(law->parameters, axis, face->mean, below, above, face->flux_jump);
}

/* Writes the viscosity matrix as a polynomial in A; `terms` gets its coefficients, lowest first. */
INLINE void expand_viscosity(const physics *law, int axis, const face_states *face, double *terms,
                             double *fastest)
{
    const int last = wave_count(axis) - 1;
    wave_values below, above, spread, own;
    wave_basis basis;
    waves_at(law, axis, face->below, below);
    waves_at(law, axis, face->above, above);
    FOR_WAVES (p, axis) {
        basis.speeds[p] = KNOWN.has_linear_flux ? below[p] : above[p] / 2 + below[p] / 2;
        spread[p] = KNOWN.has_linear_flux ? 0 : fabs(above[p] / 2 - below[p] / 2);
        own[p] = greater(fabs(basis.speeds[p]), spread[p]);
    }
    find_basis(axis, spread, &basis);
    FOR_UNROLLED (p, senses_shocks() ? wave_count(axis) : 0)
        own[p] = greater(own[p], lesser(face->floor, basis.fastest));
    FOR_WAVES (n, axis)
        terms[n] = n > 0 ? 0 : basis.margin > 0 ? own[last] : basis.fastest;
    FOR_UNROLLED (p, last) {
        const double excess = (own[p] - own[last]) * basis.factors[p];
        wave_values numerator;
        expand_numerator(axis, &basis, p, numerator);
        FOR_WAVES (n, axis)
            terms[n] += excess * numerator[n];
    }
    *fastest = basis.fastest;
}

/* The viscous part of a scalar law's flux. Its viscosity is at least the Rankine-Hugoniot speed of
 * the jump, which exceeds both sides' speeds only if the flux is not convex. Both fluxes take the
 * mean fields, so that a jump in a field adds nothing. */
INLINE double scalar_damping(const physics *law, int axis, const face_states *face,
                             double viscosity)
{
    cell_vector u, f_below, f_above;
    copy_point(face->mean, u);
    u[0] = face->below[0];
    LAW.flux(law->parameters, axis, u, f_below);
    u[0] = face->above[0];
    LAW.flux(law->parameters, axis, u, f_above);
    return copysign(greater(viscosity * fabs(face->jump[0]), fabs(f_above[0] - f_below[0])),
                    face->jump[0]);
}

INLINE void wave_flux(const physics *law, int axis, const face_states *face, double *f)
{
    wave_values viscosity;
    wave_vectors powers;
    double fastest = 0;
    expand_viscosity(law, axis, face, viscosity, &fastest);
    if (VARIABLES == 1) {
        f[0] = (face->flux_sum[0] - scalar_damping(law, axis, face, viscosity[0])) / 2;
        return;
    }
    FOR_VARIABLES (k) {
        powers[0][k] = face->jump[k];
        powers[1][k] = face->flux_jump[k];
    }
    raise_powers(law, axis, face->mean, fastest, 2, powers);
    FOR_VARIABLES (k) {
        double twice = face->flux_sum[k];
        FOR_WAVES (n, axis)
            twice -= viscosity[n] * powers[n][k];
        f[k] = twice / 2;
    }
}

/* The source may always change a variable by this share of it, so that smooth data are never
 * clipped. */
static const double unclipped_share = 1e-3;

/* For an uncoupled law. */
INLINE void plain_flux(physics *law, int axis, double dt, const face_states *face, double *f)
{
    const double speed = greater(LAW.speed(law->parameters, axis, face->below),
                                 LAW.speed(law->parameters, axis, face->above));
    const double reach = 0.5 / (speed + tiny_pivot);
    cell_vector middle, relaxed = {0}, f_middle;
    if (UNKNOWNS > 0)
        relax_change(law, dt, face->mean, face->flux_jump, relaxed);
    copy_point(face->mean, middle);
    FOR_VARIABLES (k) {
        /* Waves no faster than `speed` cannot change the state by more; only an amplifying source
         * could. */
        const double most = fabs(face->flux_jump[k]) +
                            speed * (fabs(face->jump[k]) + unclipped_share * fabs(face->mean[k]));
        middle[k] -= reach * (face->flux_jump[k] + clamp_size(relaxed[k], most));
    }
    LAW.flux(law->parameters, axis, middle, f_middle);
    add_product(law->parameters, axis, face->mean, face->mean, middle, f_middle);
    FOR_VARIABLES (k)
        f[k] = (face->flux_sum[k] - speed * face->jump[k]) / 4 + f_middle[k] / 2;
    reject_unphysical(law, middle, f);
}

typedef enum { BY_WAVES, PLAIN, BLENDED_IN } flux_kind;

INLINE void hancock_flux(physics *law, int axis, flux_kind kind, double dt, const face_row *row,
                         ptrdiff_t i, const double *below, const double *above, double *f)
{
    face_states face;
    compare_states(law, axis, below, above, &face);
    if (kind == BY_WAVES && senses_shocks())
        face.floor = greater(row->floors[i - axis_stride(axis)], row->floors[i]);
    if (kind == BY_WAVES)
        wave_flux(law, axis, &face, f);
    else
        plain_flux(law, axis, dt, &face, f);
    FOR_UNROLLED (k, kind == BLENDED_IN ? VARIABLES : 0)
        f[k] = blend(lesser(row->resolution[i - axis_stride(axis)], row->resolution[i]),
                     row->out[line_offset(k) + i], f[k]);
    steady_at_bank(law, axis, below, above, f);
    hold_if_stuck(law, axis, below, above, f);
}

INLINE void sweep_slopes(int axis, flux_kind kind, const step_plan *plan, face_row row)
{
    if (kind != PLAIN && wave_count(axis) == 0)
        return;
    const double dt = plan->dt;
    physics law;
    take_physics(plan, &law);
    uncouple(&law);
    row.rise = row.fall - axis_stride(axis);
    SWEEP_FACES(&law, axis, row, 1, true,
                has_face_states() ? load_face_states(&row, i, below, above)
                                  : load_edges(&row, axis, 0.5, i, below, above),
                hancock_flux(&law, axis, kind, dt, &row, i, below, above, f))
}

/* In these two, row->fall has the cells' slopes. */
KERNEL void wave_fluxes(const step_plan *plan, int axis, const face_row *row)
{
    WITH_AXIS(axis, sweep_slopes, BY_WAVES, plan, *row);
}

KERNEL void plain_fluxes(const step_plan *plan, int axis, const face_row *row)
{
    if (has_waves() && UNKNOWNS > 0 && row->resolution)
        WITH_AXIS(axis, sweep_slopes, BLENDED_IN, plan, *row);
    else
        WITH_AXIS(axis, sweep_slopes, PLAIN, plan, *row);
}

#endif
