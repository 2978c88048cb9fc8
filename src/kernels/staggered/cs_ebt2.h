/* CS-EBT2 (Sahu, Macca and Samala, 2026): a staggered central scheme that integrates the source
 * by a Taylor expansion backwards from the new time level,
 *
 *     N = B + dt S(N) - (dt^2/2) (J (S(N) + Q - div U) + dS/dt),    J = mean(dS/dU (U)).
 *
 * With N = B + D s, R = mean(dr/dU), T the times and A = T - (dt/2) R D, that is
 *
 *     T A^-1 T s = dt r(N) + (dt^2/2) T A^-1 (R (div U - Q) - dr/dt).
 */
#ifndef KERNELS_STAGGERED_CS_EBT2_H
#define KERNELS_STAGGERED_CS_EBT2_H

#include "kernels/staggered/staggered.h"

/* Keeps A regular where tau is 0 and the source is switched off. */
static const double least_diagonal = 1e-100;

/* The offset of dr[k][j] in old_row.kept. The column of t holds the change of r over one step. */
INLINE ptrdiff_t jacobian_offset(int k, int j)
{
    return k * row_size() + line_offset(j);
}

KERNEL void cs_ebt2_predict(const step_plan *plan, const old_row *cells, int count)
{
    WITH_LIMITER(limiter_of(plan), predict_row, false, plan, cells, count)
    if (KNOWN.is_linear || UNKNOWNS == 0)
        return;
    physics law;
    take_physics(plan, &law);
    const old_row row = *cells;
    const double dt = plan->dt;
    const int time = SHAPE.coordinates[TIME_AXIS];
    FOR_LANES (i, count) {
        cell_vector u;
        term_rows dr;
        amounts now, later;
        load_point(row.u + i, u);
        residual_jacobian(&law, u, dr);
        residuals_at(&law, u, now);
        shift_coordinate(TIME_AXIS, dt, u);
        residuals_at(&law, u, later);
        FOR_UNKNOWNS (k) {
            FOR_VARIABLES (j)
                if (reads(k, j))
                    row.kept[jacobian_offset(k, j) + i] = dr[k][j];
            if (time >= 0)
                row.kept[jacobian_offset(k, time) + i] = later[k] - now[k];
        }
    }
}

/* dt div U over the old cells around new cell i. */
INLINE void old_divergence(const corrector_row *row, ptrdiff_t i, double *divergence)
{
    FOR_AXES (axis) {
        cell_vector lower_left, lower_right, upper_left, upper_right;
        old_flux(&row->law, &row->lower, axis, i, lower_left);
        old_flux(&row->law, &row->lower, axis, i + 1, lower_right);
        if (!is_planar()) {
            FOR_VARIABLES (k)
                divergence[k] = row->ratio[0] * (lower_right[k] - lower_left[k]);
            return;
        }
        old_flux(&row->law, &row->lower, axis, i + row_size(), upper_left);
        old_flux(&row->law, &row->lower, axis, i + row_size() + 1, upper_right);
        FOR_VARIABLES (k) {
            const double rising = upper_right[k] - lower_left[k],
                         falling = lower_right[k] - upper_left[k];
            divergence[k] = axis == 0 ? row->ratio[0] / 2 * (rising + falling)
                                      : divergence[k] + row->ratio[1] / 2 * (rising - falling);
        }
    }
}

INLINE double mean_kept(const corrector_row *row, ptrdiff_t i, int k, int j)
{
    const ptrdiff_t at = jacobian_offset(k, j) + i;
    return mean_of_corners(row->lower.kept + at, row->upper.kept + at);
}

/* Finds g = R D and lag = scale dt (R (div U - Q) - dr/dt). Without its scale, lag is how much r
 * would fall in one step if the stiff source did not act. */
INLINE void expand_residuals(const corrector_row *row, ptrdiff_t i, const double *base,
                             const double *scale, amounts_matrix g, double *lag)
{
    const int time = SHAPE.coordinates[TIME_AXIS];
    cell_vector divergence;
    term_rows dr;
    old_divergence(row, i, divergence);
    add_products(row, row->lower.u + i, row->upper.u + i, 1, divergence);
    if (KNOWN.is_linear)
        residual_jacobian(&row->law, base, dr);
    FOR_UNKNOWNS (k) {
        lag[k] = time >= 0 ? -scale[k] * mean_kept(row, i, k, time) : 0;
        FOR_VARIABLES (j) {
            dr[k][j] = KNOWN.is_linear ? dr[k][j] : !reads(k, j) ? 0 : mean_kept(row, i, k, j);
            if (reads(k, j))
                lag[k] += scale[k] * dr[k][j] * (divergence[j] - mean_gain(row, i, j));
        }
    }
    project_on_source(&row->law, dr, g);
}

/* Each row is divided by its equation_unit, which keeps the coefficients finite for any tau. With
 * one unknown, the row is also multiplied by A, which saves a division. */
INLINE void pose_cs_ebt2(corrector_row *row, ptrdiff_t i, implicit_equation *equation)
{
    amounts_matrix g, inverse;
    amounts tau, dt, scale, lag;
    matrix_factors a;
    transported_average(row, i, equation->base);
    aim_corrector(row, i, equation->base);
    pose_backward_euler(&row->law, row->dt, equation);
    equation->has_slopes = true;
    FOR_UNKNOWNS (k) {
        tau[k] = equation->inertia[k][k];
        dt[k] = equation->weight[k];
        scale[k] = (UNKNOWNS == 1 ? tau[k] : 1) * dt[k] / 2;
    }
    expand_residuals(row, i, equation->base, scale, g, lag);
    FOR_UNKNOWNS (k) {
        equation->slopes[k] = g[k][k];
        FOR_UNKNOWNS (l)
            a.lu[k][l] = (k == l ? tau[k] + least_diagonal : 0) - dt[k] / 2 * g[k][l];
    }
    if (UNKNOWNS == 1) {
        equation->inertia[0][0] = tau[0] * tau[0];
        equation->weight[0] = dt[0] * a.lu[0][0];
        equation->push[0] = lag[0];
        return;
    }
    invert_matrix(&a, inverse);
    FOR_UNKNOWNS (k) {
        FOR_UNKNOWNS (l) {
            inverse[k][l] *= tau[k];
            equation->inertia[k][l] = inverse[k][l] * tau[l];
        }
        equation->push[k] = row_times(inverse, k, lag);
    }
}

KERNEL void cs_ebt2_correct(const step_plan *plan, const new_row *cells)
{
    const int count = cells->count;
    corrector_row row;
    start_corrector(plan, cells, &row);
    double marks[PITCH];
    fallback_notes notes = cells->notes;
    notes.marks = is_affine() ? marks : NULL;
    SOLVE_ROW(plan, &row, count, pose_cs_ebt2, use_corrector, &notes)
    if (!is_affine() || !notes.count)
        return;
    long long marked = 0;
    for (ptrdiff_t i = notes.first > 0 ? notes.first : 0; i < notes.end && i < count; i++)
        marked += marks[i] != 0;
    *notes.count += marked;
}

static void cs_ebt2_advance(tile_job *job)
{
    static const source_rule rule = {.predict = cs_ebt2_predict, .correct = cs_ebt2_correct};
    staggered_pair(job, &rule);
}

static const scheme_methods cs_ebt2_scheme = {
    .info = {.name = "cs-ebt2",
             .summary = "staggered central, source by a backward Taylor expansion",
             .cfl_limit = {0.5, 0.5}},
    .steps_per_pass = 2,
    .damping = {3. / 128, 4},
    .takes_paths = true,
    .halo = staggered_halo,
    .scratch_rows = staggered_scratch_rows,
    .advance = cs_ebt2_advance,
};

#endif
