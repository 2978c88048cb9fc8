/* Splits vectors into waves, without eigenvectors. With A = F_U + B W_U and its distinct
 * eigenvalues l_p, the part of v in wave p is
 *
 *     P_p v = prod_{q != p} (A - l_q) v / (l_p - l_q),
 *
 * a sum of multiples of v, A v, A^2 v, ... The last wave gets the remainder. Where two speeds
 * coincide, it gets all of v, so a limiter then acts on the whole vector. */
#ifndef KERNELS_UPWIND_WAVES_H
#define KERNELS_UPWIND_WAVES_H

#include "kernels/paths.h"
#include "kernels/upwind/roughness.h"

#define FOR_WAVES(p, axis) FOR_UNROLLED (p, wave_count(axis))

/* Waves whose speeds differ by less than this share of the largest count as one. Their parts would
 * grow as the gap shrinks, and mostly cancel. */
static const double least_gap = 1e-3;
/* Without flux_derivative, A v is a difference of fluxes with the step v divided by this. */
static const double flux_difference_span = 256;

typedef double wave_values[MAX_WAVES];
typedef double wave_vectors[MAX_WAVES][VARIABLES];

INLINE int wave_count(int axis)
{
    return __builtin_popcount(KNOWN.waves[axis]);
}

INLINE bool has_waves(void)
{
    return KNOWN.waves[0] || KNOWN.waves[1];
}

INLINE void waves_at(const physics *law, int axis, const double *u, double *speeds)
{
    cell_vector listed;
    if (LAW.waves)
        LAW.waves(law->parameters, axis, u, listed);
    FOR_UNROLLED (n, MAX_VARIABLES)
        if (is_among(KNOWN.waves[axis], n))
            speeds[__builtin_popcount(KNOWN.waves[axis] & ((1U << n) - 1))] =
                LAW.waves ? listed[n] : law->waves[axis][n];
}

/* Computes A v. If that takes differences, v/scale must be about as large as a difference of
 * neighbouring states. They are central, so that a mirror image gets the mirrored result. */
INLINE void apply_jacobian(const physics *law, int axis, const double *u, double scale,
                           const double *v, double *product)
{
    cell_vector ahead, behind, f_ahead, f_behind;
    copy_point(u, ahead);
    copy_point(u, behind);
    if (KNOWN.has_linear_flux) {
        FOR_VARIABLES (k)
            ahead[k] = v[k];
        LAW.flux(law->parameters, axis, ahead, product);
        return;
    }
    if (LAW.flux_derivative) {
        LAW.flux_derivative(law->parameters, axis, u, v, product);
        return;
    }
    const double span = flux_difference_span * scale + 1e-300, step = 1 / span;
    FOR_VARIABLES (k) {
        ahead[k] += step * v[k];
        behind[k] -= step * v[k];
    }
    LAW.flux(law->parameters, axis, ahead, f_ahead);
    LAW.flux(law->parameters, axis, behind, f_behind);
    add_product(law->parameters, axis, u, behind, ahead, f_ahead);
    FOR_VARIABLES (k)
        product[k] = (f_ahead[k] - f_behind[k]) * (span / 2);
}

typedef struct {
    wave_values speeds;
    wave_values factors; /* 1 over the denominator of each P_p, or 0 where speeds coincide */
    double fastest;
    double margin; /* positive unless speeds coincide */
} wave_basis;

/* Completes a basis from its speeds. Each is only known to within its `spread`, if that is given.
 */
INLINE void find_basis(int axis, const double *spread, wave_basis *basis)
{
    const double *speeds = basis->speeds;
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
    wave_values denominators;
    FOR_UNROLLED (p, wave_count(axis) - 1) {
        denominators[p] = 1;
        FOR_WAVES (q, axis)
            denominators[p] *= q == p  ? 1
                               : q < p ? -(speeds[q] - speeds[p])
                                       : speeds[p] - speeds[q];
    }
    /* Division is slow, so two factors share one. */
    FOR_UNROLLED (p, wave_count(axis) - 1) {
        const double partner = (p ^ 1) < wave_count(axis) - 1 ? denominators[p ^ 1] : 1;
        const double shared = 1 / (denominators[p] * partner);
        basis->factors[p] = partner * (basis->margin > 0 ? shared : 0);
    }
}

/* The numerator of P_p, as coefficients from the lowest power of A on. */
INLINE void expand_numerator(int axis, const wave_basis *basis, int p, double *terms)
{
    terms[0] = 1;
    FOR_RANGE (degree, 1, wave_count(axis)) {
        const double root = basis->speeds[degree - (degree <= p)];
        terms[degree] = 1;
        FOR_UNROLLED (from_top, degree) {
            const int n = degree - 1 - from_top;
            terms[n] = n ? terms[n - 1] - root * terms[n] : -root * terms[n];
        }
    }
}

/* Given the first `known` of v, A v, A^2 v, ..., adds the rest. */
INLINE void raise_powers(const physics *law, int axis, const double *u, double fastest, int known,
                         wave_vectors powers)
{
    double scale = 1;
    FOR_RANGE (n, 1, wave_count(axis)) {
        if (n >= known)
            apply_jacobian(law, axis, u, scale, powers[n - 1], powers[n]);
        scale *= fastest;
    }
}

/* Splits v into its waves. The caller has put the speeds at u in `basis`. */
INLINE void split_into_waves(const physics *law, int axis, const double *u, const double *v,
                             wave_basis *basis, wave_vectors parts)
{
    const int last = wave_count(axis) - 1;
    wave_vectors powers;
    find_basis(axis, NULL, basis);
    FOR_VARIABLES (k)
        powers[0][k] = parts[last][k] = v[k];
    raise_powers(law, axis, u, basis->fastest, 1, powers);
    FOR_UNROLLED (p, last) {
        wave_values terms;
        expand_numerator(axis, basis, p, terms);
        FOR_VARIABLES (k) {
            double sum = powers[last][k];
            FOR_UNROLLED (n, last)
                sum += terms[n] * powers[n][k];
            parts[p][k] = basis->factors[p] * sum;
            parts[last][k] -= parts[p][k];
        }
    }
}

/* The rows of a face: one for each wave's part, and then a line for each speed that can vary. */
INLINE int split_rows(int axis)
{
    return wave_count(axis) +
           (KNOWN.has_linear_flux ? 0 : (wave_count(axis) + COLUMNS - 1) / COLUMNS);
}

INLINE ptrdiff_t speed_offset(int axis, int p)
{
    return wave_count(axis) * row_size() + line_offset(p);
}

INLINE void load_jump(int axis, const double *cell, double *mean, double *jump)
{
    cell_vector below;
    load_point(cell - axis_stride(axis), below);
    load_point(cell, mean);
    FOR_VARIABLES (k)
        jump[k] = mean[k] - below[k];
    FOR_UNROLLED (k, COLUMNS)
        mean[k] = (mean[k] + below[k]) / 2;
}

/* The speeds get a loop of their own, where their slow divisions and square roots can overlap. */
INLINE void store_face_speeds(const physics *law, int axis, const double *cells, double *parts,
                              int count)
{
    FOR_LANES (i, count) {
        cell_vector mean, jump;
        wave_values speeds;
        load_jump(axis, cells + i, mean, jump);
        waves_at(law, axis, mean, speeds);
        FOR_WAVES (p, axis)
            parts[speed_offset(axis, p) + i] = speeds[p];
    }
}

INLINE void store_wave_parts(int axis, const step_plan *plan, const double *cells, double *parts,
                             int count)
{
    if (wave_count(axis) == 0)
        return;
    physics law;
    take_physics(plan, &law);
    if (!KNOWN.has_linear_flux)
        store_face_speeds(&law, axis, cells, parts, count);
    FOR_LANES (i, count) {
        cell_vector mean, jump;
        wave_basis basis;
        wave_vectors own;
        load_jump(axis, cells + i, mean, jump);
        if (KNOWN.has_linear_flux)
            waves_at(&law, axis, mean, basis.speeds);
        else
            FOR_WAVES (p, axis)
                basis.speeds[p] = parts[speed_offset(axis, p) + i];
        split_into_waves(&law, axis, mean, jump, &basis, own);
        FOR_WAVES (p, axis)
            store_cell(parts + p * row_size() + i, own[p]);
    }
}

/* The waves in the jumps at the lower faces of `cells`. */
KERNEL void split_jumps(const step_plan *plan, int axis, const double *cells, double *parts,
                        int count)
{
    WITH_AXIS(axis, store_wave_parts, plan, cells, parts, count);
}

enum { STENCIL_FACES = 4 };

/* The split jumps around a row of cells, which lie between the middle two. */
typedef struct {
    const double *faces[STENCIL_FACES];
} wave_stencil;

INLINE int wave_scratch_rows(void)
{
    return split_rows(0) + STENCIL_FACES * split_rows(1);
}

/* Where rows of split jumps are kept. Along y, the next row of cells shares most of them. */
typedef struct {
    double *scratch;
    int rows[STENCIL_FACES]; /* of the faces in each slot */
    lane_groups known[STENCIL_FACES];
} split_faces;

/* Splits the jumps at `reach` faces on each side of a run of cells in row j. The stencil starts at
 * the run's first cell. */
INLINE wave_stencil split_around(const step_plan *plan, int axis, const double *cells, int j,
                                 int reach, split_faces *kept, cell_run run)
{
    wave_stencil stencil = {0};
    const lane_groups wanted = all_groups(run.count) << run.first / LANES;
    if (axis == 0)
        split_jumps(plan, 0, cells + run.first + 1 - reach, kept->scratch,
                    run.count + 2 * reach - 1);
    for (int face = 1 - reach; face <= reach; face++) {
        if (axis == 0) {
            stencil.faces[face + 1] = kept->scratch + (face + reach - 1);
            continue;
        }
        const int slot = (j + face) & (2 * reach - 1);
        double *parts = kept->scratch + (split_rows(0) + slot * split_rows(1)) * row_size();
        const lane_groups known = kept->rows[slot] == j + face ? kept->known[slot] : 0;
        for (lane_groups missing = wanted & ~known; missing;) {
            const cell_run gap = take_run(&missing);
            split_jumps(plan, 1, cells + face * row_size() + gap.first, parts + gap.first,
                        gap.count);
        }
        kept->rows[slot] = j + face;
        kept->known[slot] = known | wanted;
        stencil.faces[face + 1] = parts + run.first;
    }
    return stencil;
}

/* Sums one wave's jumps into five values for a limiter, with 0 in the middle. */
INLINE void load_wave_profile(const wave_stencil *stencil, ptrdiff_t at, int reach, double *q)
{
    q[2] = 0;
    q[1] = -stencil->faces[1][at];
    q[3] = stencil->faces[2][at];
    q[0] = reach > 1 ? q[1] - stencil->faces[0][at] : 0;
    q[4] = reach > 1 ? q[3] + stencil->faces[3][at] : 0;
}

#endif
