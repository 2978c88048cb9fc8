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

#include "kernels/upwind/face_sweep.h"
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

/* Row 0 holds slopes along x, and later the finished cells. Row 1 holds the edges along y. */
enum { IMEX_SPARE_ROWS = 2 };

typedef struct {
    step_record record;
    patch extrapolated, taken;
    double *scratch;
} imex_step;

static void imex_fluxes(tile_job *job, const stage_sweep *sweep, int axis, int j, face_row *row)
{
    if (axis == 0 && sweep->from == &job->old)
        prefetch_upcoming_row(job);
    else if (axis == 0)
        prefetch_new_row(job, j);
    if (axis == 1 && j == sweep->cells.lo[1]) /* a first call sets the edges below */
        muscl_fluxes(job->plan, 1,
                     &(face_row){row->cells - row_size(), .out = row->out, .count = row->count},
                     j - 1, spare_row(sweep, 1));
    muscl_fluxes(job->plan, axis, row, axis ? j : sweep->cells.lo[0], spare_row(sweep, axis));
}

static void imex_advance_row(tile_job *job, const stage_sweep *sweep, const face_fluxes *faces,
                             int j)
{
    const imex_step *step = sweep->scheme;
    const bool second = sweep->from == &step->extrapolated;
    const int first = sweep->cells.lo[0];
    double *extrapolated = cell_at(&step->extrapolated, first, j);
    const stage_row row = {.faces = *faces,
                           .old = cell_at(&job->old, first, j),
                           .extrapolated = second ? extrapolated : NULL,
                           .taken = can_fall_back() ? cell_at(&step->taken, first, j) : NULL,
                           .out = second ? spare_row(sweep, 0) : extrapolated};
    imex_update(job, &row, box_size(sweep->cells, 0));
    if (second)
        finish_row(job, sweep->record, row.out, j);
}

static void imex_stage(tile_job *job, const imex_step *step, const patch *from, box cells,
                       double weight)
{
    static const sweep_rules rules = {imex_fluxes, tabulate_source, imex_advance_row, false};
    sweep_stage(job, &(stage_sweep){from, cells, weight, &step->record, step->scratch, step},
                &rules);
}

static halo_shape imex_rk2_halo(const step_plan *plan)
{
    return (halo_shape){2 * (limiter_reach(limiter_of(plan)) + 1),
                        limiter_reach(limiter_of(plan)) + 1};
}

static int imex_rk2_scratch_rows(const step_plan *plan, int rows)
{
    return (1 + can_fall_back()) * rows + record_rows(rows) + sweep_rows() + IMEX_SPARE_ROWS;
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
    imex_stage(job, &step, &job->old, patch_interior(&step.extrapolated, job->plan), 1 - imex_g);
    job->fill_ghosts(job, &step.extrapolated);
    imex_stage(job, &step, &step.extrapolated, job->tile, imex_g);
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
