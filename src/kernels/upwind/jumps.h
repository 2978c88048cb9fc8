/* Faces at which a coefficient jumps. The mean of two media can be far faster than either, so each
 * side keeps its own waves (LeVeque, 2002, chapter 9; Bale, LeVeque, Mitran and Rossmanith, 2002).
 *
 * Let Phi be the jump of the flux plus the products at the face. It is split into waves that go
 * down in L and up in R, such that what is left of it between them is 0:
 *
 *     (-M_L P-(L) + M_R P+(R) + c P0) z = Phi,    M = F_U + B(mean) W_U.
 *
 * The cell below takes -A(L) P-(L) z, and the one above A(R) P+(R) z. P0 is the mean of both sides'
 * projectors on standing waves, whose part the cells share. So a uniform pressure, which has
 * Phi = 0, stays. No slope reads across such a face. */
#ifndef KERNELS_UPWIND_JUMPS_H
#define KERNELS_UPWIND_JUMPS_H

#include "kernels/upwind/face_states.h"
#include "kernels/upwind/projectors.h"

/* A field jumps at a face if it changes there by sudden_ratio times as much as at a face beside it,
 * and by least_jump of its values; or by steep_jump of them. The split is of second order on smooth
 * data too, so a false alarm costs only time. */
static const double sudden_ratio = 3, least_jump = 1e-5, steep_jump = 0.1;

/* Positive if a coefficient jumps at the lower face of `cell`. */
INLINE double jump_excess(const double *cell, ptrdiff_t stride)
{
    double excess = 0;
    FOR_RANGE (k, VARIABLES, STORED) {
        const double *a = cell + line_offset(k), size = fabs(a[0]) + fabs(a[-stride]);
        const double beside = lesser(fabs(a[stride] - a[0]), fabs(a[-stride] - a[-2 * stride]));
        if (is_among(KNOWN.jumping, k))
            excess = greater(
                excess, fabs(a[0] - a[-stride]) -
                            lesser(sudden_ratio * beside + least_jump * size, steep_jump * size));
    }
    return excess;
}

/* Fills a line with the jump_excess of a row of cells, and returns whether any is positive. */
KERNEL bool find_jumps(const double *cells, ptrdiff_t stride, double *excess, int count)
{
    FOR_LANES (i, count)
        excess[i] = jump_excess(cells + i, stride);
    return is_any_positive(excess, count);
}

/* Gives the cells beside a jump one-sided slopes, or none if they lie between two. */
static void cut_slopes_at_jumps(int axis, const double *cells, double *slopes, int count)
{
    _Alignas(64) double excess[2][PITCH];
    const ptrdiff_t stride = axis_stride(axis);
    bool has_any = false;
    for (int side = 0; side < 2 && KNOWN.jumping; side++)
        has_any |= find_jumps(cells + side * stride, stride, excess[side], count);
    for (int i = 0; has_any && i < count; i++) {
        const bool is_cut[2] = {excess[0][i] > 0, excess[1][i] > 0};
        const ptrdiff_t away = is_cut[0] ? stride : -stride;
        for (int k = 0; (is_cut[0] || is_cut[1]) && k < STORED; k++) {
            const double *q = cells + line_offset(k) + i;
            slopes[line_offset(k) + i] =
                (is_cut[0] - is_cut[1]) * minmod(q[away] - q[0], 2 * (q[2 * away] - q[away]));
        }
    }
}

/* Solves a x = b by Gauss-Jordan elimination, and leaves x in b. Pivots are chosen with each row
 * divided by its variable's size. */
static void solve_states(const physics *law, state_matrix *a, double *b)
{
    for (int j = 0; j < VARIABLES; j++) {
        int pivot = j;
        cell_vector scaled;
        for (int k = j; k < VARIABLES; k++) {
            scaled[k] = fabs(a->columns[j][k]) / size_or_one(law->variable_sizes[k]);
            pivot = scaled[k] > scaled[pivot] ? k : pivot;
        }
        for (int n = 0; n < VARIABLES; n++)
            swap_if(1, &a->columns[n][j], &a->columns[n][pivot]);
        swap_if(1, &b[j], &b[pivot]);
        for (int k = 0; k < VARIABLES; k++) {
            const double factor = k == j ? 0 : a->columns[j][k] / a->columns[j][j];
            for (int n = j; n < VARIABLES; n++)
                a->columns[n][k] -= factor * a->columns[n][j];
            b[k] -= factor * b[j];
        }
    }
    for (int k = 0; k < VARIABLES; k++)
        b[k] /= a->columns[k][k];
}

/* What one side of a face takes of z, and what that removes from Phi. */
typedef struct {
    state_matrix taken, removed;
    double waves; /* how many, with a half for each that stands */
} side_waves;

/* M - A at the point u of one side. */
static state_matrix product_mismatch(const physics *law, int axis, const double *u,
                                     const double *mean)
{
    state_matrix gap = {{{0}}};
    for (int j = 0; LAW.product && j < VARIABLES; j++) {
        const double length = probe_length(law, u, j) / flux_difference_span;
        cell_vector ahead, behind;
        copy_point(u, ahead);
        copy_point(u, behind);
        ahead[j] += length / 2;
        behind[j] -= length / 2;
        add_product(law->parameters, axis, mean, behind, ahead, gap.columns[j]);
        add_product(law->parameters, axis, u, ahead, behind, gap.columns[j]);
        for (int k = 0; k < VARIABLES; k++)
            gap.columns[j][k] /= ahead[j] - behind[j];
    }
    return gap;
}

static bool find_side_waves(const physics *law, int axis, const double *u, const double *mean,
                            bool is_above, side_waves *side)
{
    const double scale = projector_scale(law, axis, u, is_above), sign = is_above ? 1 : -1;
    const state_matrix scaled = scaled_jacobian(law, axis, u, scale);
    state_matrix away, towards;
    if (!project_by_waves(law, axis, u, &scaled, scale, &away, &towards) &&
        !project_by_signs(&scaled, &away, &towards))
        return false;
    const state_matrix gap = product_mismatch(law, axis, u, mean),
                       moving = matrix_product(&scaled, &away), lost = matrix_product(&gap, &away);
    side->waves = 0;
    for (int j = 0; j < VARIABLES; j++)
        for (int k = 0; k < VARIABLES; k++) {
            const double standing = ((k == j) - away.columns[j][k] - towards.columns[j][k]) / 2;
            side->taken.columns[j][k] = (moving.columns[j][k] + standing) / fabs(scale);
            side->removed.columns[j][k] = side->taken.columns[j][k] + sign * lost.columns[j][k];
            side->waves += k == j ? away.columns[j][k] + standing : 0;
        }
    return true;
}

/* Replaces a face's fluxes by those of the split. It leaves them where a wave turns round at the
 * face, or a side is nearly dry: no such split exists there. */
KERNEL void split_at_jump(const physics *law, int axis, const face_sides *face, double *out)
{
    side_waves sides[2];
    state_matrix both;
    cell_vector mean, seen[2], phi, z;
    if (may_be_dry() && bank_excess(law, face->edges[0], face->edges[1]) > 0)
        return;
    find_midpoint(face->edges[0], face->edges[1], mean);
    for (int side = 0; side < 2; side++) {
        if (!find_side_waves(law, axis, face->edges[side], mean, side, &sides[side]))
            return;
        LAW.flux(law->parameters, axis, face->edges[side], seen[side]);
        FOR_VARIABLES (k)
            seen[side][k] += face->edge_paths[side][k];
    }
    if (!(fabs(sides[0].waves + sides[1].waves - VARIABLES) < 0.75))
        return;
    for (int k = 0; k < VARIABLES; k++) {
        z[k] = phi[k] = (seen[1][k] - seen[0][k]) + (face->paths[0][k] - face->paths[1][k]);
        for (int j = 0; j < VARIABLES; j++)
            both.columns[j][k] = sides[0].removed.columns[j][k] + sides[1].removed.columns[j][k];
    }
    solve_states(law, &both, z);
    double poison = 0;
    for (int k = 0; k < VARIABLES; k++) {
        double left = seen[0][k], lost = 0;
        for (int j = 0; j < VARIABLES; j++) {
            left += sides[0].taken.columns[j][k] * z[j];
            for (int side = 0; side < 2; side++)
                lost +=
                    (sides[side].removed.columns[j][k] - sides[side].taken.columns[j][k]) * z[j];
        }
        /* The right flux follows from the left, so that invariants owe nothing to the solve. */
        seen[0][k] = left;
        seen[1][k] = left - (face->paths[0][k] - face->paths[1][k]) + lost;
        poison += 0 * seen[1][k];
    }
    for (int side = 0; poison == 0 && side < fluxes_per_face(); side++)
        store_cell(out + side * row_size(), seen[side]);
}

/* `places` is the old state's row of the same cells. */
static void split_at_jumps(const step_plan *plan, int axis, const face_row *row,
                           const double *places)
{
    _Alignas(64) double excess[PITCH];
    if (!KNOWN.jumping || !find_jumps(places, axis_stride(axis), excess, row->count))
        return;
    physics law;
    take_physics(plan, &law);
    for (int i = 0; i < row->count; i++) {
        face_sides face;
        if (!(excess[i] > 0) || isnan(row->out[i]))
            continue;
        find_one_face(&law, axis, row->cells + i, row->fall + i, &face);
        split_at_jump(&law, axis, &face, row->out + i);
    }
}

#endif
