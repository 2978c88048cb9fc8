/* CS-EBT2 (Sahu, Macca and Samala, 2026): a staggered central scheme that integrates the source
 * by a Taylor expansion backwards from the new time level,
 *
 *     N = B + dt S(N) - (dt^2/2) J (S(N) - div U),    J = mean(dS/dU (U)).
 *
 * With R = mean(dr/dU) and N = B + D s, that is
 *
 *     tau^2 s = (tau dt - (dt^2/2) R D) r(N) + tau (dt^2/2) R div U.
 */
#ifndef KERNELS_STAGGERED_CS_EBT2_H
#define KERNELS_STAGGERED_CS_EBT2_H

#include "kernels/staggered/staggered.h"

/* Where dr[k][j] lies in old_row.kept. */
INLINE ptrdiff_t jacobian_offset(int k, int j)
{
    return relaxed_rank(k) * row_size() + line_offset(j);
}

KERNEL void cs_ebt2_predict(const step_plan *plan, const old_row *cells, int count)
{
    WITH_LIMITER(plan->limiter, predict_row, false, plan, cells, count)
    if (MODEL.linear)
        return;
    const physics law = plan->physics;
    const old_row row = *cells;
    FOR_LANES (i, count) {
        cell_vector u;
        cell_matrix dr;
        load_cell(row.u + i, u);
        residual_jacobian(&law, u, dr);
        FOR_RELAXED (k)
            FOR_VARIABLES (j)
                row.kept[jacobian_offset(k, j) + i] = dr[k][j];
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

INLINE void pose_cs_ebt2(const corrector_row *row, ptrdiff_t i, implicit_equation *equation)
{
    cell_vector divergence;
    cell_matrix dr, g;
    transported_average(row, i, equation->base);
    old_divergence(row, i, divergence);
    if (MODEL.linear) {
        residual_jacobian(&row->law, equation->base, dr);
    } else {
        FOR_RELAXED (k)
            FOR_VARIABLES (j) {
                const ptrdiff_t at = jacobian_offset(k, j) + i;
                dr[k][j] = mean_of_corners(row->lower.kept + at, row->upper.kept + at);
            }
    }
    project_on_source(&row->law, dr, g);

    /* In units of tau + dt, which keeps the coefficients near 1 for any tau. */
    const double tau = row->law.tau / (row->law.tau + row->dt),
                 dt = row->dt / (row->law.tau + row->dt);
    equation->backward_euler = false;
    equation->inertia = tau * tau;
    FOR_RELAXED (k) {
        FOR_RELAXED (l)
            equation->gain[k][l] = (k == l ? tau * dt : 0) - dt * dt / 2 * g[k][l];
        bool started = false;
        equation->push[k] = 0;
        FOR_VARIABLES (j)
            accumulate(&equation->push[k], &started, tau * dt / 2 * dr[k][j] * divergence[j]);
    }
}

KERNEL void cs_ebt2_correct(const step_plan *plan, const old_row *lower, const old_row *upper,
                            double *out, int count)
{
    const corrector_row row = corrector_between(plan, lower, upper, out);
    SOLVE_ROW(&row, count, pose_cs_ebt2, use_corrector)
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
    .halo = staggered_halo,
    .scratch_lines = staggered_scratch_lines,
    .advance = cs_ebt2_advance,
};

#endif
