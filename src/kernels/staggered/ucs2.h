/* UCS2 (Liotta, Romano and Russo, 2000): a staggered central scheme that integrates the source by
 * Radau quadrature,
 *
 *     N = B + (3/4) dt mean(S(P(dt/3))) + (1/4) dt S(N).
 *
 * (dt/3) S(P(dt/3)) is taken as the D s of that predictor: r/tau would lose all its digits. */
#ifndef KERNELS_STAGGERED_UCS2_H
#define KERNELS_STAGGERED_UCS2_H

#include "kernels/staggered/staggered.h"

static const double radau_node = 1.0 / 3, radau_inner_weight = 0.75, radau_end_weight = 0.25;

typedef struct {
    physics law;
    double dt;
    old_row cells;
} radau_row;

INLINE void pose_radau_node(radau_row *row, ptrdiff_t i, implicit_equation *equation)
{
    load_cell_at(row->cells.u + i, row->cells.u + i, radau_node * row->dt, equation->base);
    FOR_VARIABLES (k)
        equation->base[k] -= 2 * radau_node * row->cells.kept[line_offset(k) + i];
    pose_aimed_at_base(&row->law, radau_node * row->dt, equation);
}

INLINE void use_radau_node(const radau_row *row, ptrdiff_t i, const double *u, const double *s)
{
    FOR_UNKNOWNS (k)
        row->cells.kept[line_offset(k) + i] = radau_inner_weight / radau_node * s[k];
}

KERNEL void ucs2_predict(const step_plan *plan, const old_row *cells, int count)
{
    WITH_LIMITER(limiter_of(plan), predict_row, UNKNOWNS > 0, plan, cells, count)
    radau_row row = {.dt = plan->dt, .cells = *cells};
    take_physics(plan, &row.law);
    SOLVE_ROW(plan, &row, count, pose_radau_node, use_radau_node, NULL)
}

INLINE void pose_ucs2(corrector_row *row, ptrdiff_t i, implicit_equation *equation)
{
    transported_average(row, i, equation->base);
    aim_corrector(row, i, equation->base);
    pose_backward_euler(&row->law, radau_end_weight * row->dt, equation);
    equation->span = row->dt;
    FOR_UNKNOWNS (k) {
        const ptrdiff_t at = line_offset(k) + i;
        equation->earlier[k] = mean_of_corners(row->lower.kept + at, row->upper.kept + at);
    }
    move_along_source(&row->law, equation->base, equation->earlier, equation->base);
}

KERNEL void ucs2_correct(const step_plan *plan, const new_row *cells)
{
    const int count = cells->count;
    corrector_row row;
    start_corrector(plan, cells, &row);
    SOLVE_ROW(plan, &row, count, pose_ucs2, use_corrector, &cells->notes)
}

static void ucs2_advance(tile_job *job)
{
    static const source_rule rule = {.predict = ucs2_predict, .correct = ucs2_correct};
    staggered_pair(job, &rule);
}

static const scheme_methods ucs2_scheme = {
    .info = {.name = "ucs2",
             .summary = "staggered central, source by Radau quadrature",
             .cfl_limit = {0.5, 0.5}},
    .steps_per_pass = 2,
    .damping = {3. / 128, 4},
    .takes_paths = true,
    .halo = staggered_halo,
    .scratch_rows = staggered_scratch_rows,
    .advance = ucs2_advance,
};

#endif
