/* MUSCL-Hancock (van Leer, 1984) with a stiff source. With T the rate at which a cell's own slopes
 * and Q change it, H(k) solves H = U + k T + k S(H). Fluxes are taken between the edges of H(dt/2),
 * and with L = Q(H(dt/2)) less their differences,
 *
 *     N = U + dt L + (3/4) dt S(H(dt/3)) + (1/4) dt S(N).
 *
 * These are Radau's weights, so the source is of second order, and ends in equilibrium if stiff.
 * Where the source's directions vary, both its terms in N take those of H(dt/2).
 *
 * Faces between thick cells blend in the fluxes of thick_fluxes.h. Radau's weights are unstable
 * there, so a term with the weight W in a cell has (1 - W) 3/4 and (1 + 3 W)/4 instead. That is
 * backward Euler, whose error of dt/lambda is of second order, since lambda > c/dx. */
#ifndef KERNELS_UPWIND_HANCOCK_H
#define KERNELS_UPWIND_HANCOCK_H

#include "kernels/upwind/hancock_cells.h"
#include "kernels/upwind/thick_jumps.h"
#include "kernels/upwind/wave_fluxes.h"

INLINE bool goes_by_waves(const hancock_step *step, int axis)
{
    return wave_count(axis) > 0 && (UNKNOWNS == 0 || step->needed.by_waves);
}

INLINE bool goes_plainly(const hancock_step *step, int axis)
{
    return !goes_by_waves(step, axis) || (UNKNOWNS > 0 && step->needed.plain);
}

/* Finds the slopes of `sharp` in row j, and the roughness. */
INLINE void limit_sharply(const step_plan *plan, hancock_step *step, int axis, const double *cells,
                          int j, double *roughness)
{
    const int left = step->half.cells.lo[0], count = box_size(step->half.cells, 0);
    const double *resolution = cell_at(&step->resolution, left, j);
    double *slopes = cell_at(&step->slopes[axis], left, j);
    measure_roughness(plan, axis, cells, roughness, slopes, count);
    lane_groups groups =
        goes_by_waves(step, axis) ? groups_above(roughness, calm_roughness, count) : 0;
    while (groups) {
        const cell_run run = take_run(&groups);
        const wave_stencil stencil =
            split_around(plan, axis, cells, j, MAX_REACH, &step->split, run);
        sharpen_slopes(axis, &stencil, roughness + run.first, resolution + run.first,
                       slopes + run.first, run.count);
    }
}

/* Finds those of any other limiter. */
INLINE void limit_all_cells(const step_plan *plan, hancock_step *step, int axis,
                            const double *cells, int j)
{
    const int left = step->half.cells.lo[0], count = box_size(step->half.cells, 0);
    double *slopes = cell_at(&step->slopes[axis], left, j);
    const bool by_waves = goes_by_waves(step, axis);
    if (by_waves) {
        const wave_stencil stencil =
            split_around(plan, axis, cells, j, limiter_reach(limiter_of(plan)), &step->split,
                         (cell_run){0, count});
        wave_slopes(plan, axis, cells, &stencil, slopes, count);
    }
    if (goes_plainly(step, axis))
        plain_slopes(plan, axis, cells, by_waves ? cell_at(&step->resolution, left, j) : NULL,
                     slopes, count);
}

/* With spares_calm_cells, this measures the roughness too. */
INLINE void limit_row(const tile_job *job, hancock_step *step, int axis, int j, double *roughness)
{
    const step_plan *plan = job->plan;
    if (has_primitives()) {
        limit_primitives(plan, axis, &job->old, &step->primitives, &step->slopes[axis], j);
        return;
    }
    const int left = step->half.cells.lo[0], count = box_size(step->half.cells, 0);
    const double *cells = cell_at(&job->old, left, j);
    double *slopes = cell_at(&step->slopes[axis], left, j);
    if (spares_calm_cells(plan, axis))
        limit_sharply(plan, step, axis, cells, j, roughness);
    else
        limit_all_cells(plan, step, axis, cells, j);
    soften_slopes(plan, axis, cells, left, j, slopes, count);
    if (goes_plainly(step, axis) && UNKNOWNS > 0)
        relax_slopes(plan, axis, cells, cell_at(&step->resolution, left, j), slopes, count);
    cut_slopes_at_jumps(axis, cells, slopes, count);
    if (is_thick_step(plan) && plan->guarded)
        flatten_thick_cells(plan, axis, table_at(&step->table, left, j), slopes, count);
}

/* Finds all slopes of row j, and its floors. */
static void reconstruct_row(const tile_job *job, hancock_step *step, int j)
{
    const step_plan *plan = job->plan;
    const int left = step->half.cells.lo[0], count = box_size(step->half.cells, 0);
    const bool senses = senses_shocks() && goes_by_waves(step, 0);
    _Alignas(64) double roughness[AXES][PITCH];
    sensed_row row = {cell_at(&job->old, left, j),
                      {roughness[0], roughness[AXES - 1]},
                      cell_at(&step->resolution, left, j),
                      .floors = cell_at(&step->floors, left, j)};
    FOR_AXES (axis) {
        const bool is_idle = axis == idle_axis(plan);
        row.slopes[axis] = cell_at(&step->slopes[axis], left, j);
        if (!is_idle)
            limit_row(job, step, axis, j, roughness[axis]);
        if (senses && (is_idle || !spares_calm_cells(plan, axis)))
            measure_roughness(plan, axis, row.cells, roughness[axis], NULL, count);
    }
    if (senses)
        sense_shocks(plan, &row, count);
}

static void predict_tile(tile_job *job, hancock_step *step)
{
    const step_plan *plan = job->plan;
    const box all = step->half.cells, fresh = patch_interior(&step->half, plan);
    for (int j = all.lo[1]; UNKNOWNS > 0 && has_waves() && j < all.hi[1]; j++)
        tabulate_resolution(plan, cell_at(&job->old, all.lo[0], j),
                            cell_at(&step->resolution, all.lo[0], j), box_size(all, 0),
                            &step->needed);
    for (int j = all.lo[1]; j < all.hi[1]; j++) {
        const double *old = cell_at(&job->old, all.lo[0], j);
        prefetch_upcoming_row(job);
        if (is_thick_step(plan))
            tabulate_cells(plan, old, table_at(&step->table, all.lo[0], j), box_size(all, 0));
        reconstruct_row(job, step, j);
        FOR_UNROLLED (k, KNOWN.treats_thick_cells ? VARIABLES : 0)
            if (is_settling(plan))
                memcpy(cell_at(&step->half, all.lo[0], j) + line_offset(k), old + line_offset(k),
                       (size_t)box_size(all, 0) * sizeof *old);
        if (!is_settling(plan) && j >= fresh.lo[1] && j < fresh.hi[1])
            evolve_row(plan, step, cell_at(&job->old, fresh.lo[0], j), fresh.lo[0], j,
                       box_size(fresh, 0));
    }
}

/* Takes the primitives of the half step, and fits the slopes to its depths. */
static void prepare_edges(const step_plan *plan, hancock_step *step)
{
    const box all = step->half.cells;
    step->primitives = find_primitives(plan, &step->half, step->primitives.data);
    for (int j = all.lo[1]; may_be_dry() && j < all.hi[1]; j++)
        FOR_AXES (axis)
            fit_slopes(plan, cell_at(&step->half, all.lo[0], j),
                       cell_at(&step->primitives, all.lo[0], j),
                       cell_at(&step->slopes[axis], all.lo[0], j), box_size(all, 0));
}

/* Keeps the part of each flux that agrees with its mirror image. The source need not be symmetric,
 * so mirrored states alone would let mass through. */
static void seal_wall(int axis, double *fluxes, int count)
{
    for (int n = 0; LAW.reflect && n < fluxes_per_face() * count; n++) {
        double *face = fluxes + n / fluxes_per_face() + n % fluxes_per_face() * row_size();
        cell_vector image = {0};
        load_cell(face, image);
        LAW.reflect(axis, image);
        FOR_VARIABLES (k)
            face[line_offset(k)] = (face[line_offset(k)] - image[k]) / 2;
    }
}

/* For a row of faces that starts at the lower one of cell (left, j). `thick` is their thick row if
 * these are its fluxes, and otherwise NULL. */
static void seal_walls(const step_plan *plan, int axis, int left, int j, double *fluxes, int count,
                       const thick_row *thick)
{
    for (int side = 0; side < 2; side++) {
        const int wall = side * plan->cells[axis], first = axis ? 0 : wall - left;
        const int faces = axis ? (j == wall) * count : first >= 0 && first < count;
        if (plan->sides[axis][side] != BOUNDARY_WALL || faces == 0)
            continue;
        for (int n = 0; KNOWN.treats_thick_cells && thick && n < faces; n++)
            push_back_at_wall(plan, axis, side, thick, first + n);
        seal_wall(axis, fluxes + first, faces);
    }
}

INLINE void thin_fluxes(tile_job *job, const stage_sweep *sweep, int axis, int j, face_row *row)
{
    const step_plan *plan = job->plan;
    const hancock_step *step = sweep->scheme;
    const int left = job->tile.lo[0], count = row->count;
    const double *old = cell_at(&job->old, left, j);
    row->resolution = goes_by_waves(step, axis) ? cell_at(&step->resolution, left, j) : NULL;
    row->fall = cell_at(&step->slopes[axis], left, j);
    row->floors = cell_at(&step->floors, left, j) + line_offset(axis);
    if (has_face_states()) {
        row->primitives = cell_at(&step->primitives, left, j);
        row->states = spare_row(sweep, 1);
        find_face_states(plan, axis, row);
    }
    if (goes_by_waves(step, axis))
        wave_fluxes(plan, axis, row);
    if (goes_plainly(step, axis))
        plain_fluxes(plan, axis, row);
    if (!has_face_states())
        mend_faces(plan, axis, old, old, row->out, count);
    seal_walls(plan, axis, left, j, row->out, count, NULL);
    if (has_face_states())
        complete_faces(plan, axis, row, old);
}

static void hancock_fluxes(tile_job *job, const stage_sweep *sweep, int axis, int j, face_row *row)
{
    const step_plan *plan = job->plan;
    const hancock_step *step = sweep->scheme;
    const int left = job->tile.lo[0];
    needed_fluxes needed = {.thin = true};
    if (is_thick_step(plan)) {
        double *scratch = spare_row(sweep, 1 + face_state_rows());
        *step->thick = (thick_row){.old = cell_at(&job->old, left, j),
                                   .half = row->cells,
                                   .slopes = cell_at(&step->slopes[axis], left, j),
                                   .table = table_at(&step->table, left, j),
                                   .lead = step->half.phase * plan->dt,
                                   .weights = scratch,
                                   .middles = scratch + row_size(),
                                   .fluxes = scratch + 2 * row_size(),
                                   .count = row->count};
        needed = weigh_faces(plan, axis, step->thick);
    }
    if (needed.thin)
        thin_fluxes(job, sweep, axis, j, row);
    if (!needed.thick)
        return;
    row->thick = step->thick;
    thick_fluxes(plan, axis, row->thick);
    seal_walls(plan, axis, left, j, row->thick->fluxes, row->count, row->thick);
    blend_thick_fluxes(plan, axis, row->thick, row->out);
}

static void hancock_advance_row(tile_job *job, const stage_sweep *sweep, const face_fluxes *faces,
                                int j)
{
    prefetch_new_row(job, j);
    complete_row(job, sweep->scheme, faces, j, spare_row(sweep, 0));
    finish_row(job, sweep->record, spare_row(sweep, 0), j);
}

static halo_shape hancock_halo(const step_plan *plan)
{
    const int reach = senses_shocks() ? MAX_REACH : slope_reach(plan);
    return (halo_shape){reach + 1, reach + (idle_axis(plan) == 0)};
}

static int hancock_scratch_rows(const step_plan *plan, int rows)
{
    return (AXES + 3 + has_primitives() + senses_shocks()) * rows + record_rows(rows) +
           sweep_rows() + 1 + wave_scratch_rows() + face_state_rows() + table_rows(rows) +
           thick_row_scratch();
}

static void hancock_advance(tile_job *job)
{
    box cells = box_grown(job->tile, AXES, 1, 1);
    FOR_AXES (axis) {
        cells.lo[axis] += axis == idle_axis(job->plan);
        cells.hi[axis] -= axis == idle_axis(job->plan);
    }
    const int rows = box_size(cells, 1);
    thick_row faces;
    hancock_step step = {.thick = &faces, .scratch = job->scratch};
    step.record = start_record(job, &step.scratch);
    FOR_AXES (axis)
        step.slopes[axis] = (patch){.data = take_rows(&step.scratch, rows), .cells = cells};
    step.half = (patch){.data = take_rows(&step.scratch, rows),
                        .cells = cells,
                        .phase = is_settling(job->plan) ? 1 : 0.5};
    step.table = (patch){.data = take_rows(&step.scratch, table_rows(rows)), .cells = cells};
    step.resolution = (patch){.data = take_rows(&step.scratch, rows), .cells = cells};
    step.early = (patch){.data = take_rows(&step.scratch, rows), .cells = cells};
    step.floors = (patch){.data = take_rows(&step.scratch, senses_shocks() * rows), .cells = cells};
    step.primitives =
        find_primitives(job->plan, &job->old,
                        take_rows(&step.scratch, has_primitives() * box_size(job->old.cells, 1)));
    step.split.scratch = step.scratch + row_size();
    fill_fields(job, &step.half);
    predict_tile(job, &step);
    job->fill_ghosts(job, &step.half);
    prepare_edges(job->plan, &step);
    static const sweep_rules rules = {hancock_fluxes, tabulate_source, hancock_advance_row, true};
    sweep_stage(job, &(stage_sweep){&step.half, job->tile, 1, &step.record, step.scratch, &step},
                &rules);
    close_record(job, &step.record);
}

/* What holds with families too; see family/hancock_members.h. */
#define HANCOCK_TRAITS                                                                             \
    .info = {.name = "hancock",                                                                    \
             .summary = "one-step upwind scheme, limited wave by wave",                            \
             .cfl_limit = {1, 0.5}},                                                               \
    .steps_per_pass = 1, .damping = {1. / 16, 4}, .takes_long_steps = true, .takes_families = true

static const scheme_methods hancock_scheme = {
    HANCOCK_TRAITS,
    .uses_waves = true,
    .takes_paths = true,
    .keeps_balance = true,
    .takes_thick_cells = true,
    .takes_one_axis = true,
    .halo = hancock_halo,
    .scratch_rows = hancock_scratch_rows,
    .advance = hancock_advance,
};

#endif
