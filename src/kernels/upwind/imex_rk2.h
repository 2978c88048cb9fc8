/* IMEX-RK2 (Pareschi and Russo, 2005, in Boscarino's form), with Rusanov's flux on limited linear
 * reconstructions. With L = Q less the difference of face fluxes, g = 1 - 1/sqrt(2) and c = 1/(2g):
 *
 *     U1 = U + g dt L(U) + g dt S(U1)
 *     E  = U + (c/g) (U1 - U)
 *     N  = U + ((1 - g)/g) (U1 - U) + g dt L(E) + g dt S(N)
 *
 * U1 is not stored: U1 - U follows from E. */
#ifndef KERNELS_UPWIND_IMEX_RK2_H
#define KERNELS_UPWIND_IMEX_RK2_H

#include "kernels/upwind/guard.h"
#include "kernels/upwind/muscl.h"

static const double imex_g = 0.29289321881345247560, imex_c = 1.70710678118654752440;

/* A row of cells in the first stage, which gives E, or in the second, which gives N. */
typedef struct {
    face_fluxes faces;
    const double *old;
    const double *extrapolated; /* E, in the second stage; otherwise NULL */
    double *taken;              /* the first stage's amounts, if a cell can fall back */
    double *out;
} stage_row;

typedef struct {
    physics law;
    double dt, ratio[3];
    stage_row cells;
    bool second;
} imex_row;

INLINE void pose_imex_stage(const imex_row *row, ptrdiff_t i, implicit_equation *equation)
{
    const stage_row *cells = &row->cells;
    cell_vector net;
    net_outflow(&cells->faces, row->ratio, i, net);
    load_cell_at(cells->old + i, cells->old + i, row->second ? row->dt : imex_g * row->dt,
                 equation->base);
    FOR_VARIABLES (k) {
        const ptrdiff_t at = line_offset(k) + i;
        equation->base[k] +=
            row->second
                ? (1 - imex_g) / imex_c * (cells->extrapolated[at] - cells->old[at]) - net[k]
                : -net[k];
    }
    pose_backward_euler(&row->law, imex_g * row->dt, equation);
    if (!row->second || !can_fall_back())
        return;
    equation->span = row->dt;
    FOR_UNKNOWNS (k)
        equation->earlier[k] = (1 - imex_g) / imex_g * cells->taken[line_offset(k) + i];
}

INLINE void use_imex_stage(const imex_row *row, ptrdiff_t i, const double *u, const double *s)
{
    const stage_row *cells = &row->cells;
    if (row->second) {
        store_cell(cells->out + i, u);
        return;
    }
    /* U1 - U from its parts: extrapolating the rounded U1 would amplify its error into a drift. */
    cell_vector loss;
    net_outflow(&cells->faces, row->ratio, i, loss);
    add_terms(&row->law, -1, s, loss);
    FOR_UNROLLED (k, can_fall_back() ? UNKNOWNS : 0)
        cells->taken[line_offset(k) + i] = s[k];
    FOR_VARIABLES (k)
        cells->out[line_offset(k) + i] = cells->old[line_offset(k) + i] - imex_c / imex_g * loss[k];
}

INLINE void solve_imex_stage(bool second, tile_job *job, const stage_row *cells, int count)
{
    const step_plan *plan = job->plan;
    const fallback_notes notes = {.count = &job->fallbacks, .end = second ? count : 0};
    imex_row row = {.dt = plan->dt, .cells = *cells, .second = second};
    take_physics(plan, &row.law);
    time_ratios(plan, imex_g * plan->dt, row.ratio);
    SOLVE_ROW(plan, &row, count, pose_imex_stage, use_imex_stage, &notes)
}

KERNEL void imex_update(tile_job *job, const stage_row *cells, int count)
{
    if (cells->extrapolated)
        solve_imex_stage(true, job, cells, count);
    else
        solve_imex_stage(false, job, cells, count);
}

enum { IMEX_STAGE_ROWS = 6 };

typedef struct {
    step_record record;
    patch extrapolated, taken;
    double *scratch;
} imex_step;

static void imex_stage(tile_job *job, const imex_step *step, bool second)
{
    const step_plan *plan = job->plan;
    const patch *from = second ? &step->extrapolated : &job->old;
    const box fresh = second ? job->tile : patch_interior(&step->extrapolated, plan);
    const int first = fresh.lo[0], count = box_size(fresh, 0);
    double *scratch = step->scratch, *edges = take_rows(&scratch, 1);
    double *along_x = take_rows(&scratch, 1), *finished = take_rows(&scratch, 1);
    double *along_y[2] = {take_rows(&scratch, 1), NULL};
    along_y[1] = take_rows(&scratch, 1);
    double *source = take_rows(&scratch, 1);
    /* The first of these two only sets the edges; its fluxes are overwritten. */
    for (int j = fresh.lo[1] - 1; is_planar() && j <= fresh.lo[1]; j++)
        muscl_fluxes(plan, 1, cell_at(from, first, j), j, edges, along_y[j & 1], count);
    for (int j = fresh.lo[1]; j < fresh.hi[1]; j++) {
        const double *cells = cell_at(from, first, j);
        if (second)
            prefetch_new_row(job, j);
        else
            prefetch_upcoming_row(job);
        muscl_fluxes(plan, 0, cells, first, finished, along_x, count + 1);
        if (is_planar())
            muscl_fluxes(plan, 1, cells + row_size(), j + 1, edges, along_y[~j & 1], count);
        if (has_source())
            tabulate_source(plan, cells, source, count);
        const stage_row row = {.faces = {along_x, along_y[j & 1], along_y[~j & 1], source},
                               .old = cell_at(&job->old, first, j),
                               .extrapolated = second ? cells : NULL,
                               .taken = can_fall_back() ? cell_at(&step->taken, first, j) : NULL,
                               .out = second ? finished : cell_at(&step->extrapolated, first, j)};
        account_for_faces(job, &step->record, row.faces, first, j, second ? imex_g : 1 - imex_g);
        imex_update(job, &row, count);
        if (second)
            finish_row(job, &step->record, finished, j);
    }
}

static halo_shape imex_rk2_halo(const step_plan *plan)
{
    return (halo_shape){2 * (limiter_reach(limiter_of(plan)) + 1),
                        limiter_reach(limiter_of(plan)) + 1};
}

static int imex_rk2_scratch_rows(const step_plan *plan, int rows)
{
    return (1 + can_fall_back()) * rows + record_rows(rows) + IMEX_STAGE_ROWS;
}

static void imex_rk2_advance(tile_job *job)
{
    const int margin = imex_rk2_halo(job->plan).lead;
    const box cells = box_grown(job->tile, AXES, margin, margin);
    imex_step step = {.extrapolated = {.cells = cells, .phase = imex_c},
                      .taken.cells = cells,
                      .scratch = job->scratch};
    step.record = start_record(job, &step.scratch);
    step.extrapolated.data = take_patch(&step.scratch, box_size(cells, 1), margin);
    step.taken.data = take_patch(&step.scratch, can_fall_back() * box_size(cells, 1), margin);
    fill_fields(job, &step.extrapolated);
    imex_stage(job, &step, false);
    job->fill_ghosts(job, &step.extrapolated);
    imex_stage(job, &step, true);
    close_record(job, &step.record);
}

static const scheme_methods imex_rk2_scheme = {
    .info = {.name = "imex-rk2",
             .summary = "implicit-explicit Runge-Kutta with Rusanov's flux",
             .cfl_limit = {1, 0.5}},
    .steps_per_pass = 1,
    .overshoot = 0.70710678118654752440, /* c - 1 */
    .halo = imex_rk2_halo,
    .scratch_rows = imex_rk2_scratch_rows,
    .advance = imex_rk2_advance,
};

#endif
