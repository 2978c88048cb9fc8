/* IMEX-RK2 (Pareschi and Russo, 2005, in Boscarino's form), with Rusanov's flux on limited linear
 * reconstructions. With L minus the difference of face fluxes, g = 1 - 1/sqrt(2) and c = 1/(2g):
 *
 *     U1 = U + g dt L(U) + g dt S(U1)
 *     E  = U + (c/g) (U1 - U)
 *     N  = U + ((1 - g)/g) (U1 - U) + g dt L(E) + g dt S(N)
 *
 * Only E is stored: U1 - U follows from it. */
#ifndef KERNELS_UPWIND_IMEX_RK2_H
#define KERNELS_UPWIND_IMEX_RK2_H

#include "kernels/limiter.h"
#include "kernels/upwind/guard.h"

static const double imex_g = 0.29289321881345247560, imex_c = 1.70710678118654752440;

/* mc can hold a jump still in the cells at a fixed side whose state the flow does not meet. Nothing
 * then ties the inflow to that state, and the error stays on every grid. Minmod spreads the jump
 * into a layer that decays within this many cells. */
enum { LAYER_CELLS = 6 };

INLINE bool steepens_at_side(const step_plan *plan, int axis, int side)
{
    return plan->sides[axis][side] == BOUNDARY_FIXED &&
           (plan->limiter == LIMITER_MC || plan->limiter == LIMITER_MC_SMOOTH);
}

INLINE bool is_in_layer(const step_plan *plan, int axis, int index)
{
    return (index < LAYER_CELLS && steepens_at_side(plan, axis, 0)) ||
           (index >= plan->cells[axis] - LAYER_CELLS && steepens_at_side(plan, axis, 1));
}

INLINE void store_slopes(limiter_kind limiter, const double *cells, double *slopes, int count)
{
    FOR_LANES (i, count)
        FOR_VARIABLES (k)
            slopes[line_offset(k) + i] = limited_slope(limiter, cells + line_offset(k) + i, 1);
}

/* `first` is the column of `cells`. */
static void soften_layers(const step_plan *plan, const double *cells, int first, double *slopes,
                          int count)
{
    const int last_inner = plan->cells[0] - LAYER_CELLS - 1 - first;
    for (int i = 0; i < count; i++) {
        if (first + i >= LAYER_CELLS && i < last_inner)
            i = last_inner;
        else if (is_in_layer(plan, 0, first + i))
            FOR_VARIABLES (k)
                slopes[line_offset(k) + i] =
                    limited_slope(LIMITER_MINMOD, cells + line_offset(k) + i, 1);
    }
}

/* The fluxes through the lower faces of a row, with `slopes` from the cell before it on, or without
 * them by the limiter. */
INLINE void fluxes_between_slopes(limiter_kind limiter, bool stored, const physics *shared_law,
                                  const double *cells, const double *slopes, double *out, int count)
{
    const physics law = *shared_law;
    FOR_LANES (i, count) {
        cell_vector below, above, f;
        FOR_VARIABLES (k) {
            const double *q = cells + line_offset(k) + i, *slope = slopes + line_offset(k) + i;
            below[k] = q[-1] + (stored ? slope[0] : limited_slope(limiter, q - 1, 1)) / 2;
            above[k] = q[0] - (stored ? slope[1] : limited_slope(limiter, q, 1)) / 2;
        }
        rusanov_flux(law.parameters, 0, below, above, f);
        store_cell(out + i, f);
    }
}

/* A three-point slope is worked out twice, for the faces on both its sides, which costs less than
 * storing it and loading it back unaligned. */
INLINE void muscl_fluxes_in_x(limiter_kind limiter, const step_plan *plan, const double *cells,
                              int first, double *slopes, double *out, int count)
{
    const bool has_layers = steepens_at_side(plan, 0, 0) || steepens_at_side(plan, 0, 1);
    if (limiter_reach(limiter) == 1 && !(limiter == LIMITER_MC && has_layers)) {
        fluxes_between_slopes(limiter, false, &plan->physics, cells, slopes, out, count);
        return;
    }
    store_slopes(limiter, cells - 1, slopes, count + 1);
    if (has_layers)
        soften_layers(plan, cells - 1, first - 1, slopes, count + 1);
    fluxes_between_slopes(limiter, true, &plan->physics, cells, slopes, out, count);
}

/* `edges` holds the states below the faces, and gets those below the next row's. */
INLINE void muscl_fluxes_in_y(limiter_kind limiter, const physics *shared_law, const double *cells,
                              double *edges, double *out, int count)
{
    const physics law = *shared_law;
    FOR_LANES (i, count) {
        cell_vector below, above, f;
        load_cell(edges + i, below);
        FOR_VARIABLES (k) {
            const double *q = cells + line_offset(k) + i;
            const double rise = limited_slope(limiter, q, row_size()) / 2;
            above[k] = q[0] - rise;
            edges[line_offset(k) + i] = q[0] + rise;
        }
        rusanov_flux(law.parameters, 1, below, above, f);
        store_cell(out + i, f);
    }
}

/* `index` is the column of `cells`, or in y their row. `work` is the edges in y, and scratch in x.
 */
KERNEL void muscl_fluxes(const step_plan *plan, int axis, const double *cells, int index,
                         double *work, double *out, int count)
{
    if (is_planar() && axis == 1) {
        WITH_LIMITER(is_in_layer(plan, 1, index) ? LIMITER_MINMOD : plan->limiter,
                     muscl_fluxes_in_y, &plan->physics, cells, work, out, count)
    } else {
        WITH_LIMITER(plan->limiter, muscl_fluxes_in_x, plan, cells, index, work, out, count)
    }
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

enum { IMEX_STAGE_ROWS = 5 };

/* One stage with the fluxes of `from`, into the interior of `to` or, without it, to the end. */
static void imex_stage(tile_job *job, const step_record *record, const patch *from, const patch *to,
                       double *scratch)
{
    const step_plan *plan = job->plan;
    const box fresh = to ? patch_interior(to, plan) : job->tile;
    const int first = fresh.lo[0], count = box_size(fresh, 0);
    double *edges = take_rows(&scratch, 1), *along_x = take_rows(&scratch, 1),
           *finished = take_rows(&scratch, 1);
    double *along_y[2] = {take_rows(&scratch, 1), NULL};
    along_y[1] = take_rows(&scratch, 1);
    /* The first of these two only sets the edges; its fluxes are overwritten. */
    for (int j = fresh.lo[1] - 1; is_planar() && j <= fresh.lo[1]; j++)
        muscl_fluxes(plan, 1, cell_at(from, first, j), j, edges, along_y[j & 1], count);
    for (int j = fresh.lo[1]; j < fresh.hi[1]; j++) {
        const double *cells = cell_at(from, first, j);
        if (to)
            prefetch_upcoming_row(job);
        else
            prefetch_new_row(job, j);
        muscl_fluxes(plan, 0, cells, first, finished, along_x, count + 1);
        if (is_planar())
            muscl_fluxes(plan, 1, cells + row_size(), j + 1, edges, along_y[~j & 1], count);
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

static halo_shape imex_rk2_halo(const step_plan *plan)
{
    return (halo_shape){2 * (limiter_reach(plan->limiter) + 1), limiter_reach(plan->limiter) + 1};
}

static int imex_rk2_scratch_lines(const step_plan *plan, int rows)
{
    return variable_count() * (rows + record_rows(rows) + IMEX_STAGE_ROWS);
}

static void imex_rk2_advance(tile_job *job)
{
    const int margin = imex_rk2_halo(job->plan).lead;
    double *scratch = job->scratch;
    const step_record record = start_record(job, &scratch);
    patch extrapolated = {.cells = box_grown(job->tile, MODEL.dimensions, margin, margin),
                          .phase = imex_c};
    extrapolated.data = take_patch(&scratch, box_size(extrapolated.cells, 1), margin);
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
