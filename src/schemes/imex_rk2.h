/* IMEX-RK2 (Pareschi and Russo, 2005, in Boscarino's form), with Rusanov's flux on limited linear
 * reconstructions. With L minus the difference of face fluxes, g = 1 - 1/sqrt(2) and c = 1/(2g):
 *
 *     U1 = U + g dt L(U) + g dt S(U1)
 *     E  = U + (c/g) (U1 - U)
 *     N  = U + ((1 - g)/g) (U1 - U) + g dt L(E) + g dt S(N)
 *
 * Only E is stored: U1 - U follows from it. */
#ifndef SCHEMES_IMEX_RK2_H
#define SCHEMES_IMEX_RK2_H

#include "schemes/faces_guard.h"
#include "schemes/limiter.h"

static const double imex_g = 0.29289321881345247560, imex_c = 1.70710678118654752440;

INLINE void tabulate_half_slopes(limiter_kind limiter, const double *cells, ptrdiff_t stride,
                                 double *out, int count)
{
    FOR_LANES (i, count)
        FOR_VARIABLES (k)
            out[line_offset(k) + i] =
                limited_slope(limiter, cells + line_offset(k) + i, stride) / 2;
}

KERNEL void half_slopes(limiter_kind limiter, int axis, const double *cells, double *out, int count)
{
    if (is_planar() && axis == 1) {
        WITH_LIMITER(limiter, tabulate_half_slopes, cells, row_size(), out, count)
    } else {
        WITH_LIMITER(limiter, tabulate_half_slopes, cells, 1, out, count)
    }
}

KERNEL void muscl_fluxes_in_x(const step_plan *plan, const double *cells, double *rise, double *out,
                              int count)
{
    half_slopes(plan->limiter, 0, cells - 1, rise, count + 2);
    reconstructed_fluxes(&plan->physics, 0, cells, rise, rise + 1, out, count + 1);
}

/* Also leaves the row's own half slopes in `rise`, for the row above. */
KERNEL void muscl_fluxes_in_y(const step_plan *plan, const double *cells, const double *rise_below,
                              double *rise, double *out, int count)
{
    if (!is_planar())
        return;
    half_slopes(plan->limiter, 1, cells, rise, count);
    reconstructed_fluxes(&plan->physics, 1, cells, rise_below, rise, out, count);
}

typedef struct {
    physics law;
    double dt, ratio[2];
    face_fluxes faces;
    const double *old;
    const double *extrapolated; /* E, in the second stage */
    double *out;
    bool second;
} imex_row;

INLINE void pose_imex_stage(const imex_row *row, ptrdiff_t i, implicit_equation *equation)
{
    cell_vector net;
    net_outflow(&row->faces, row->ratio, i, net);
    FOR_VARIABLES (k) {
        const ptrdiff_t at = line_offset(k) + i;
        const double carried =
            row->second ? (1 - imex_g) / imex_c * (row->extrapolated[at] - row->old[at]) - net[k]
                        : -net[k];
        equation->base[k] = row->old[at] + carried;
    }
    pose_backward_euler(&row->law, imex_g * row->dt, equation);
}

INLINE void use_imex_stage(const imex_row *row, ptrdiff_t i, const double *u, const double *s)
{
    if (row->second) {
        store_cell(row->out + i, u);
        return;
    }
    /* U1 - U from its parts: extrapolating the rounded U1 would amplify its error into a drift. */
    cell_vector change;
    net_outflow(&row->faces, row->ratio, i, change);
    FOR_VARIABLES (k)
        change[k] = -change[k];
    move_along_source(&row->law, change, s, change);
    FOR_VARIABLES (k)
        row->out[line_offset(k) + i] = row->old[line_offset(k) + i] + imex_c / imex_g * change[k];
}

INLINE void solve_imex_stage(bool second, const step_plan *plan, const face_fluxes *faces,
                             const double *old, const double *extrapolated, double *out, int count)
{
    const double k = imex_g * plan->dt;
    const imex_row row = {.law = plan->physics,
                          .dt = plan->dt,
                          .ratio = {k * plan->inverse_spacing[0], k * plan->inverse_spacing[1]},
                          .faces = *faces,
                          .old = old,
                          .extrapolated = extrapolated,
                          .out = out,
                          .second = second};
    SOLVE_ROW(&row, count, pose_imex_stage, use_imex_stage)
}

/* The first stage, which gives E, or with `extrapolated` the second, which gives N. */
KERNEL void imex_update(const step_plan *plan, const face_fluxes *faces, const double *old,
                        const double *extrapolated, double *out, int count)
{
    if (extrapolated)
        solve_imex_stage(true, plan, faces, old, extrapolated, out, count);
    else
        solve_imex_stage(false, plan, faces, old, NULL, out, count);
}

enum { IMEX_STAGE_ROWS = 7 };

/* One stage with the fluxes of `from`, into the interior of `to` or, without it, to the end. */
static void imex_stage(tile_job *job, const step_record *record, const patch *from, const patch *to,
                       double *scratch)
{
    const step_plan *plan = job->plan;
    const box fresh = to ? patch_interior(to, plan) : job->tile;
    const int first = fresh.lo[0], count = box_size(fresh, 0);
    double *rise_in_x = take_rows(&scratch, 1), *along_x = take_rows(&scratch, 1);
    double *finished = take_rows(&scratch, 1), *rise[2], *along_y[2];
    for (int n = 0; n < 2; n++) {
        rise[n] = take_rows(&scratch, 1);
        along_y[n] = take_rows(&scratch, 1);
    }
    if (is_planar()) {
        const int j = fresh.lo[1];
        half_slopes(plan->limiter, 1, cell_at(from, first, j - 1), rise[~j & 1], count);
        muscl_fluxes_in_y(plan, cell_at(from, first, j), rise[~j & 1], rise[j & 1], along_y[j & 1],
                          count);
    }
    for (int j = fresh.lo[1]; j < fresh.hi[1]; j++) {
        const double *cells = cell_at(from, first, j);
        muscl_fluxes_in_x(plan, cells, rise_in_x, along_x, count);
        muscl_fluxes_in_y(plan, cells + row_size(), rise[j & 1], rise[~j & 1], along_y[~j & 1],
                          count);
        const face_fluxes faces = {
            .along_x = along_x, .below = along_y[j & 1], .above = along_y[~j & 1]};
        account_for_faces(job, record, faces, first, j, to ? 1 - imex_g : imex_g);
        if (to) {
            imex_update(plan, &faces, cells, NULL, cell_at(to, first, j), count);
        } else {
            imex_update(plan, &faces, cell_at(&job->old, first, j), cells, finished, count);
            finish_row(job, record, finished, j);
        }
    }
}

static int imex_rk2_halo(const step_plan *plan)
{
    return 2 * (limiter_reach(plan->limiter) + 1);
}

static int imex_rk2_scratch_lines(const step_plan *plan, int rows)
{
    return variable_count() * (rows + record_rows(rows) + IMEX_STAGE_ROWS);
}

static void imex_rk2_advance(tile_job *job)
{
    const int margin = imex_rk2_halo(job->plan) / 2;
    double *scratch = job->scratch;
    const step_record record = start_record(job, &scratch);
    patch extrapolated = {.cells = box_grown(job->tile, MODEL.dimensions, margin, margin),
                          .phase = imex_c};
    extrapolated.data = take_rows(&scratch, box_size(extrapolated.cells, 1));
    imex_stage(job, &record, &job->old, &extrapolated, scratch);
    job->fill_ghosts(job, &extrapolated);
    imex_stage(job, &record, &extrapolated, NULL, scratch);
    close_record(job, &record);
}

static const scheme_methods imex_rk2_scheme = {
    .info = {.name = "imex-rk2",
             .summary = "implicit-explicit Runge-Kutta with Rusanov's flux",
             .cfl_limit = {1, 0.5}},
    .steps_per_pass = 1,
    .halo = imex_rk2_halo,
    .scratch_lines = imex_rk2_scratch_lines,
    .advance = imex_rk2_advance,
};

#endif
