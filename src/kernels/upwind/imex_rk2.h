/* IMEX-RK2 (Pareschi and Russo, 2005, in Boscarino's form), with Rusanov's flux on limited linear
 * reconstructions. With L = Q less the difference of face fluxes, g = 1 - 1/sqrt(2) and c = 1/(2g):
 *
 *     U1 = U + g dt L(U) + g dt S(U1)
 *     E  = U + (c/g) (U1 - U)
 *     N  = U + ((1 - g)/g) (U1 - U) + g dt L(E) + g dt S(N)
 *
 * U1 is not stored: U1 - U follows from E. Where the source's directions vary, all that it adds to
 * N takes those of the middle of the step, U + (E - U)/(2c). */
#ifndef KERNELS_UPWIND_IMEX_RK2_H
#define KERNELS_UPWIND_IMEX_RK2_H

#include "kernels/upwind/face_sweep.h"
#include "kernels/upwind/forces.h"
#include "kernels/upwind/muscl.h"
#include "kernels/upwind/primitive_slopes.h"

static const double imex_g = 0.29289321881345247560, imex_c = 1.70710678118654752440;

/* A row of cells in the first stage, which gives E, or in the second, which gives N. */
typedef struct {
    face_fluxes faces;
    const double *old;
    const double *from, *slopes[2]; /* at which the fluxes were taken, for the forces */
    const double *extrapolated;     /* E, in the second stage; otherwise NULL */
    double *taken;                  /* the first stage's amounts, if keeps_amounts() */
    double *relaxed;                /* what they added to the variables, if the directions vary */
    double *out;
} stage_row;

typedef struct {
    physics law;
    double dt, ratio[3];
    stage_row cells;
    bool second;
} imex_row;

INLINE bool keeps_amounts(void)
{
    return can_fall_back() || SWITCHES > 0;
}

/* Turns the first stage's part of a second stage's base to the directions of the step's middle. */
INLINE void aim_at_middle(imex_row *row, ptrdiff_t i, implicit_equation *equation)
{
    const stage_row *cells = &row->cells;
    cell_vector middle;
    load_cell_at(cells->old + i, cells->old + i, row->dt / 2, middle);
    FOR_VARIABLES (k) {
        const ptrdiff_t at = line_offset(k) + i;
        middle[k] += (cells->extrapolated[at] - cells->old[at]) / (2 * imex_c);
        equation->base[k] -= (1 - imex_g) / imex_g * cells->relaxed[at];
    }
    aim_source(&row->law, middle);
    add_terms(&row->law, 1, equation->earlier, equation->base);
}

/* Gives a stage's braked variables the force at the stage's own state, whose point is `base`. */
INLINE void renew_force(const imex_row *row, ptrdiff_t i, const double *base, double factor,
                        double *sum)
{
    cell_vector from;
    load_point(row->cells.from + i, from);
    update_force(&row->law, row->ratio, row->cells.slopes, i, from, base, factor, sum);
}

INLINE void pose_imex_stage(imex_row *row, ptrdiff_t i, implicit_equation *equation)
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
    renew_force(row, i, equation->base, 1, equation->base);
    pose_aimed_at_base(&row->law, imex_g * row->dt, equation);
    if (row->second && keeps_amounts()) {
        const bool is_dry = may_be_dry() && equation->base[depth_index()] < least_depth(&row->law);
        equation->span = row->dt;
        FOR_UNKNOWNS (k)
            equation->earlier[k] =
                is_dry ? 0 : (1 - imex_g) / imex_g * cells->taken[line_offset(k) + i];
    }
    if (row->second && VARYING > 0)
        aim_at_middle(row, i, equation);
    still_if_below(least_depth(&row->law), equation->base);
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
    renew_force(row, i, u, -1, loss);
    FOR_UNROLLED (k, keeps_amounts() ? UNKNOWNS : 0)
        cells->taken[line_offset(k) + i] = s[k];
    if (VARYING > 0) {
        cell_vector relaxed = {0};
        add_terms(&row->law, 1, s, relaxed);
        store_cell(cells->relaxed + i, relaxed);
    }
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

/* Row 0 holds slopes along x, and later the finished cells. Row 1 holds the edges along y. Any face
 * states follow. */
enum { IMEX_SPARE_ROWS = 2 };

typedef struct {
    step_record record;
    patch extrapolated, taken, relaxed;
    patch emptied;               /* E with no negative depth, if cells may be dry; otherwise E */
    patch primitives, slopes[2]; /* of the present stage, for face states */
    double *primitive_room, *scratch;
} imex_step;

static void find_state_fluxes(const tile_job *job, const stage_sweep *sweep, int axis, int j,
                              face_row *row)
{
    const imex_step *step = sweep->scheme;
    const int first = sweep->cells.lo[0];
    row->primitives = cell_at(&step->primitives, first, j);
    row->fall = cell_at(&step->slopes[axis], first, j);
    row->states = spare_row(sweep, IMEX_SPARE_ROWS);
    find_face_states(job->plan, axis, row);
    rusanov_fluxes(job->plan, axis, row);
    complete_faces(job->plan, axis, row, cell_at(&job->old, first, j));
}

static void imex_fluxes(tile_job *job, const stage_sweep *sweep, int axis, int j, face_row *row)
{
    if (axis == 0 && sweep->from == &job->old)
        prefetch_upcoming_row(job);
    else if (axis == 0)
        prefetch_new_row(job, j);
    if (has_face_states()) {
        find_state_fluxes(job, sweep, axis, j, row);
        return;
    }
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
    const bool second = sweep->from != &job->old;
    const int first = sweep->cells.lo[0];
    double *extrapolated = cell_at(&step->extrapolated, first, j);
    stage_row row = {.faces = *faces,
                     .from = cell_at(sweep->from, first, j),
                     .old = cell_at(&job->old, first, j),
                     .extrapolated = second ? extrapolated : NULL,
                     .taken = keeps_amounts() ? cell_at(&step->taken, first, j) : NULL,
                     .relaxed = VARYING > 0 ? cell_at(&step->relaxed, first, j) : NULL,
                     .out = second ? spare_row(sweep, 0) : extrapolated};
    FOR_UNROLLED (axis, has_face_states() ? AXES : 0)
        row.slopes[axis] = cell_at(&step->slopes[axis], first, j);
    imex_update(job, &row, box_size(sweep->cells, 0));
    if (second)
        finish_row(job, sweep->record, row.out, j);
    else if (may_be_dry())
        copy_emptied(job->plan, extrapolated, cell_at(&step->emptied, first, j),
                     box_size(sweep->cells, 0));
}

/* Limits the primitives of `from`, in `cells` and one more along each axis. */
static void limit_stage(const step_plan *plan, imex_step *step, const patch *from, box cells)
{
    step->primitives = find_primitives(plan, from, step->primitive_room);
    FOR_AXES (axis) {
        patch *slopes = &step->slopes[axis];
        slopes->cells = cells;
        slopes->cells.lo[axis]--;
        slopes->cells.hi[axis]++;
        for (int j = slopes->cells.lo[1]; j < slopes->cells.hi[1]; j++)
            limit_primitives(plan, axis, from, &step->primitives, slopes, j);
    }
}

static void imex_stage(tile_job *job, imex_step *step, const patch *from, box cells, double weight)
{
    static const sweep_rules rules = {imex_fluxes, tabulate_source, imex_advance_row, false};
    if (has_face_states())
        limit_stage(job->plan, step, from, cells);
    sweep_stage(job, &(stage_sweep){from, cells, weight, &step->record, step->scratch, step},
                &rules);
}

static halo_shape imex_rk2_halo(const step_plan *plan)
{
    return (halo_shape){2 * (slope_reach(plan) + 1), slope_reach(plan) + 1};
}

static int imex_rk2_scratch_rows(const step_plan *plan, int rows)
{
    const int patches = 1 + keeps_amounts() + (VARYING > 0) + may_be_dry() + has_primitives() +
                        has_face_states() * AXES;
    return patches * rows + record_rows(rows) + sweep_rows() + IMEX_SPARE_ROWS + face_state_rows();
}

static void imex_rk2_advance(tile_job *job)
{
    const int margin = imex_rk2_halo(job->plan).lead;
    const box cells = box_grown(job->tile, AXES, margin, margin);
    const int rows = box_size(cells, 1), all_rows = box_size(job->old.cells, 1);
    imex_step step = {.extrapolated = {.cells = cells, .phase = imex_c},
                      .taken.cells = cells,
                      .relaxed.cells = cells,
                      .scratch = job->scratch};
    step.record = start_record(job, &step.scratch);
    step.extrapolated.data = take_patch(&step.scratch, rows, margin);
    step.taken.data = take_patch(&step.scratch, keeps_amounts() * rows, margin);
    step.relaxed.data = take_patch(&step.scratch, (VARYING > 0) * rows, margin);
    step.emptied = step.extrapolated;
    if (may_be_dry())
        step.emptied.data = take_patch(&step.scratch, rows, margin);
    step.primitive_room = take_rows(&step.scratch, has_primitives() * all_rows);
    FOR_AXES (axis)
        step.slopes[axis].data = take_rows(&step.scratch, has_face_states() * all_rows);
    fill_fields(job, &step.emptied);
    imex_stage(job, &step, &job->old, patch_interior(&step.extrapolated, job->plan), 1 - imex_g);
    job->fill_ghosts(job, &step.emptied);
    imex_stage(job, &step, &step.emptied, job->tile, imex_g);
    close_record(job, &step.record);
}

static const scheme_methods imex_rk2_scheme = {
    .info = {.name = "imex-rk2",
             .summary = "implicit-explicit Runge-Kutta with Rusanov's flux",
             .cfl_limit = {1, 0.5}},
    .steps_per_pass = 1,
    .damping = {1. / 8, 4},
    .takes_paths = true,
    .keeps_balance = true,
    .overshoot = 0.70710678118654752440, /* c - 1 */
    .halo = imex_rk2_halo,
    .scratch_rows = imex_rk2_scratch_rows,
    .advance = imex_rk2_advance,
};

#endif
