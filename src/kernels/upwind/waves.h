/* Takes vectors apart into waves, without eigenvectors. With A = dF/dU and its distinct eigenvalues
 * l_p, the part of v in wave p is
 *
 *     P_p v = prod_{q != p} (A - l_q) v / (l_p - l_q),
 *
 * a sum of multiples of v, A v, A^2 v, ... The last wave gets what the others leave. Where waves
 * meet, the others get nothing, and so whatever is done wave by wave is done to the whole. */
#ifndef KERNELS_UPWIND_WAVES_H
#define KERNELS_UPWIND_WAVES_H

#include "kernels/cell.h"

#define FOR_WAVES(p, axis) FOR_UNROLLED (p, wave_count(axis))

/* Relative to the largest speed. Parts grow as gaps shrink, and then mostly cancel. */
static const double least_gap = 1e-3;

typedef double wave_values[MAX_WAVES];
typedef double wave_vectors[MAX_WAVES][VARIABLES];

INLINE int wave_count(int axis)
{
    return __builtin_popcount(SHAPE.waves[axis]);
}

INLINE bool has_waves(void)
{
    return SHAPE.waves[0] || SHAPE.waves[1];
}

INLINE void waves_at(const physics *law, int axis, const double *u, double *speeds)
{
    cell_vector listed;
    if (MODEL.waves)
        MODEL.waves(law->parameters, axis, u, listed);
    FOR_UNROLLED (n, RFV_MAX_VARIABLES)
        if (is_among(SHAPE.waves[axis], n))
            speeds[__builtin_popcount(SHAPE.waves[axis] & ((1U << n) - 1))] =
                MODEL.waves ? listed[n] : law->waves[axis][n];
}

/* A v. For differences of the flux, v/scale has to be like a difference of neighbouring states.
 * They are central, so that a mirror image gets the mirrored result. */
INLINE void apply_jacobian(const physics *law, int axis, const double *u, double scale,
                           const double *v, double *product)
{
    cell_vector ahead, behind, f_ahead, f_behind;
    copy_point(u, ahead);
    copy_point(u, behind);
    if (SHAPE.has_linear_flux) {
        FOR_VARIABLES (k)
            ahead[k] = v[k];
        MODEL.flux(law->parameters, axis, ahead, product);
        return;
    }
    if (MODEL.flux_derivative) {
        MODEL.flux_derivative(law->parameters, axis, u, v, product);
        return;
    }
    const double span = 256 * scale + 1e-300, step = 1 / span;
    FOR_VARIABLES (k) {
        ahead[k] += step * v[k];
        behind[k] -= step * v[k];
    }
    MODEL.flux(law->parameters, axis, ahead, f_ahead);
    MODEL.flux(law->parameters, axis, behind, f_behind);
    FOR_VARIABLES (k)
        product[k] = (f_ahead[k] - f_behind[k]) * (span / 2);
}

typedef struct {
    double fastest;
    double margin;                    /* positive unless waves meet */
    wave_values numerator[MAX_WAVES]; /* of P_p, from the lowest power of A on; the highest has 1 */
    wave_values factor;
} wave_basis;

/* Each speed is only known to within its `spread`, which may be NULL. */
INLINE void find_basis(int axis, const double *speeds, const double *spread, wave_basis *basis)
{
    const int count = wave_count(axis);
    double gap = INFINITY;
    FOR_WAVES (p, axis) {
        const double size = fabs(speeds[p]) + (spread ? spread[p] : 0);
        basis->fastest = p == 0 ? size : greater(basis->fastest, size);
        FOR_UNROLLED (q, p) {
            const double own = fabs(speeds[p] - speeds[q]) - (spread ? spread[p] + spread[q] : 0);
            gap = p == 1 ? own : lesser(gap, own);
        }
    }
    basis->margin = gap - least_gap * basis->fastest;
    FOR_UNROLLED (p, count - 1) {
        double *terms = basis->numerator[p], denominator = 1;
        FOR_UNROLLED (degree, count - 1) {
            const double root = speeds[degree + (degree >= p)];
            terms[degree] = (degree ? terms[degree - 1] : 0) - root;
            FOR_UNROLLED (from_top, degree) {
                const int k = degree - 1 - from_top;
                terms[k] = k ? terms[k - 1] - root * terms[k] : -root * terms[k];
            }
            denominator *= speeds[p] - root;
        }
        basis->factor[p] = basis->margin > 0 ? 1 / denominator : 0;
    }
}

INLINE void find_cell_basis(const physics *law, int axis, const double *u, double *speeds,
                            wave_basis *basis)
{
    waves_at(law, axis, u, speeds);
    find_basis(axis, speeds, NULL, basis);
}

/* Given the first `known` of v, A v, A^2 v, ..., adds the rest. */
INLINE void raise_powers(const physics *law, int axis, const double *u, const wave_basis *basis,
                         int known, wave_vectors powers)
{
    double scale = 1;
    FOR_RANGE (n, 1, wave_count(axis)) {
        if (n >= known)
            apply_jacobian(law, axis, u, scale, powers[n - 1], powers[n]);
        scale *= basis->fastest;
    }
}

/* Component k of P_p v, over its factor; for any wave but the last. */
INLINE double unscaled_part(int axis, const wave_basis *basis, wave_vectors powers, int p, int k)
{
    const int last = wave_count(axis) - 1;
    double sum = powers[last][k];
    FOR_UNROLLED (n, last)
        sum += basis->numerator[p][n] * powers[n][k];
    return sum;
}

INLINE void split_into_waves(const physics *law, int axis, const double *u, const wave_basis *basis,
                             const double *v, wave_vectors parts)
{
    const int last = wave_count(axis) - 1;
    wave_vectors powers;
    FOR_VARIABLES (k)
        powers[0][k] = parts[last][k] = v[k];
    raise_powers(law, axis, u, basis, 1, powers);
    FOR_UNROLLED (p, last)
        FOR_VARIABLES (k) {
            parts[p][k] = basis->factor[p] * unscaled_part(axis, basis, powers, p, k);
            parts[last][k] -= parts[p][k];
        }
}

enum { STENCIL_REACH = 2, STENCIL_WIDTH = 2 * STENCIL_REACH + 1 };

/* [wave][variable][cell]: each wave's part of the neighbours' differences from the middle cell. */
typedef double wave_stencils[MAX_WAVES][VARIABLES][STENCIL_WIDTH];

INLINE void split_stencil(const physics *law, int axis, const double *cell, int reach,
                          wave_stencils stencils)
{
    cell_vector u, v;
    wave_values speeds;
    wave_vectors parts;
    wave_basis basis;
    load_point(cell, u);
    find_cell_basis(law, axis, u, speeds, &basis);
    FOR_RANGE (m, -reach, reach + 1) {
        /* Taken forwards on both sides, which is how a limiter wants them. */
        FOR_VARIABLES (k) {
            const double other = cell[line_offset(k) + m * axis_stride(axis)];
            v[k] = m < 0 ? u[k] - other : other - u[k];
        }
        if (m != 0)
            split_into_waves(law, axis, u, &basis, v, parts);
        FOR_WAVES (p, axis)
            FOR_VARIABLES (k)
                stencils[p][k][STENCIL_REACH + m] = m == 0 ? 0 : m < 0 ? -parts[p][k] : parts[p][k];
    }
}

#endif
