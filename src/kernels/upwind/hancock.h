/* MUSCL-Hancock (van Leer, 1984) with a stiff source. With T the rate at which a cell's own slopes
 * and Q change it, H(k) solves H = U + k T + k S(H). Fluxes are taken between the edges of H(dt/2),
 * and with L = Q(H(dt/2)) less their differences,
 *
 *     N = U + dt L + (3/4) dt S(H(dt/3)) + (1/4) dt S(N).
 *
 * These are Radau's weights, so the source is of second order, and ends in equilibrium if stiff.
 * Where the source's directions vary, both its terms in N take those of H(dt/2). */
#ifndef KERNELS_UPWIND_HANCOCK_H
#define KERNELS_UPWIND_HANCOCK_H

#include "kernels/upwind/face_sweep.h"
#include "kernels/upwind/forces.h"
#include "kernels/upwind/primitive_slopes.h"
#include "kernels/upwind/wave_fluxes.h"

/* Every patch covers the tile and one more cell all round. */
typedef struct {
    step_record record;
    patch slopes[2], half, resolution;
    patch early;      /* the amounts of (3/4) dt S(H(dt/3)) */
    patch primitives; /* of the old state with its halo, and later of `half` */
    treatments needed;
    double *scratch;
} hancock_step;

typedef struct {
    physics law;
    double dt, ratio[3];
    const double *old, *primitives, *slopes[2];
    double *change; /* dt T */
    double *half, *early;
} evolving_row;

/* The flux at the upper edge of a cell, less that at its lower one. */
INLINE void flux_across(const physics *law, int axis, const double *u, const double *slope,
                        double *difference)
{
    cell_vector s, lower, upper, f_lower;
    FOR_UNROLLED (k, STORED)
        s[k] = slope[line_offset(k)];
    if (KNOWN.has_linear_flux || (LAW.waves && LAW.flux_derivative && COLUMNS == VARIABLES)) {
        apply_jacobian(law, axis, u, 1, s, difference);
        return;
    }
    find_edges(law, axis, u, slope, lower, upper);
    LAW.flux(law->parameters, axis, lower, f_lower);
    LAW.flux(law->parameters, axis, upper, difference);
    FOR_VARIABLES (k)
        difference[k] -= f_lower[k];
}

INLINE void pose_prediction(evolving_row *row, ptrdiff_t i, double share, const double *change,
                            implicit_equation *equation)
{
    cell_vector old;
    copy_point(equation->base, old);
    FOR_VARIABLES (k)
        equation->base[k] += share * change[k];
    shift_coordinate(TIME_AXIS, share * row->dt, equation->base);
    update_force(&row->law, row->ratio, row->slopes, i, old, equation->base, share, equation->base);
    empty_if_below(least_depth(&row->law), equation->base);
    pose_aimed_at_base(&row->law, share * row->dt, equation);
}

INLINE void pose_half(evolving_row *row, ptrdiff_t i, implicit_equation *equation)
{
    cell_vector change, part;
    load_point(row->old + i, equation->base);
    explicit_source(row->law.parameters, equation->base, part);
    FOR_VARIABLES (k)
        change[k] = has_source() ? row->dt * part[k] : 0;
    FOR_AXES (axis) {
        if (has_paths()) {
            sloping_cell cell;
            load_sloping_cell(&row->law, row->old, row->primitives, row->slopes[axis], i, &cell);
            transport_across(&row->law, axis, &cell, part, (cell_vector){0});
        } else {
            flux_across(&row->law, axis, equation->base, row->slopes[axis] + i, part);
        }
        FOR_VARIABLES (k)
            change[k] -= row->ratio[axis] * part[k];
    }
    if (UNKNOWNS > 0)
        store_cell(row->change + i, change);
    pose_prediction(row, i, 0.5, change, equation);
}

INLINE void use_half(const evolving_row *row, ptrdiff_t i, const double *u, const double *s)
{
    store_cell(row->half + i, u);
}

INLINE void pose_third(evolving_row *row, ptrdiff_t i, implicit_equation *equation)
{
    cell_vector change;
    load_point(row->old + i, equation->base);
    load_cell(row->change + i, change);
    pose_prediction(row, i, 1. / 3, change, equation);
}

INLINE void use_third(const evolving_row *row, ptrdiff_t i, const double *u, const double *s)
{
    FOR_UNKNOWNS (k)
        row->early[line_offset(k) + i] = 9. / 4 * s[k];
}

KERNEL void evolve_row(const step_plan *plan, const hancock_step *step, const double *old, int left,
                       int j, int count)
{
    evolving_row row;
    take_physics(plan, &row.law);
    time_ratios(plan, row.dt = plan->dt, row.ratio);
    row.old = old;
    row.primitives = cell_at(&step->primitives, left, j);
    FOR_AXES (axis)
        row.slopes[axis] = cell_at(&step->slopes[axis], left, j);
    row.change = step->scratch;
    row.half = cell_at(&step->half, left, j);
    row.early = cell_at(&step->early, left, j);
    SOLVE_ROW(plan, &row, count, pose_half, use_half, NULL)
    if (UNKNOWNS > 0) {
        SOLVE_ROW(plan, &row, count, pose_third, use_third, NULL)
    }
}

typedef struct {
    physics law;
    double dt, ratio[3];
    face_fluxes faces;
    const double *old, *half, *slopes[2], *early;
    double *out;
} completed_row;

/* Radau's rule weighs the force at dt/3 and at dt, whose mean state is a quarter of N - 2 H + U
 * from that of H = H(dt/2). */
INLINE void weigh_force(const completed_row *row, ptrdiff_t i, const double *half, double *base)
{
    cell_vector mean;
    copy_point(half, mean);
    FOR_VARIABLES (k)
        mean[k] += ((base[k] - half[k]) - (half[k] - row->old[line_offset(k) + i])) / 4;
    update_force(&row->law, row->ratio, row->slopes, i, half, mean, 1, base);
}

INLINE void pose_new_state(completed_row *row, ptrdiff_t i, implicit_equation *equation)
{
    cell_vector loss, half;
    amounts early;
    net_outflow(&row->faces, row->ratio, i, loss);
    load_point(row->half + i, half);
    load_amounts(row->early + i, early);
    load_cell_at(row->old + i, row->old + i, row->dt, equation->base);
    const double depth = equation->base[depth_index()] - loss[depth_index()];
    FOR_UNROLLED (k, may_be_dry() ? UNKNOWNS : 0)
        early[k] = depth < least_depth(&row->law) ? 0 : early[k];
    aim_source(&row->law, half);
    add_terms(&row->law, -1, early, loss);
    FOR_VARIABLES (k)
        equation->base[k] -= loss[k];
    weigh_force(row, i, half, equation->base);
    still_if_below(least_depth(&row->law), equation->base);
    pose_backward_euler(&row->law, row->dt / 4, equation);
    equation->span = row->dt;
    FOR_UNROLLED (k, can_fall_back() || SWITCHES > 0 ? UNKNOWNS : 0)
        equation->earlier[k] = early[k];
}

INLINE void use_new_state(const completed_row *row, ptrdiff_t i, const double *u, const double *s)
{
    store_cell(row->out + i, u);
}

KERNEL void complete_row(tile_job *job, const hancock_step *step, const face_fluxes *faces, int j,
                         double *out)
{
    const step_plan *plan = job->plan;
    const int left = job->tile.lo[0], count = box_size(job->tile, 0);
    const fallback_notes notes = {.count = &job->fallbacks, .end = count};
    completed_row row;
    take_physics(plan, &row.law);
    time_ratios(plan, row.dt = plan->dt, row.ratio);
    row.faces = *faces;
    row.old = cell_at(&job->old, left, j);
    row.half = cell_at(&step->half, left, j);
    FOR_AXES (axis)
        row.slopes[axis] = cell_at(&step->slopes[axis], left, j);
    row.early = cell_at(&step->early, left, j);
    row.out = out;
    SOLVE_ROW(plan, &row, count, pose_new_state, use_new_state, &notes)
}

INLINE bool goes_by_waves(const hancock_step *step, int axis)
{
    return wave_count(axis) > 0 && (UNKNOWNS == 0 || step->needed.by_waves);
}

INLINE bool goes_plainly(const hancock_step *step, int axis)
{
    return !goes_by_waves(step, axis) || (UNKNOWNS > 0 && step->needed.plain);
}

INLINE void limit_row(const tile_job *job, const hancock_step *step, int axis, int j)
{
    const step_plan *plan = job->plan;
    if (has_primitives()) {
        limit_primitives(plan, axis, &job->old, &step->primitives, &step->slopes[axis], j);
        return;
    }
    const box all = step->half.cells;
    const int left = all.lo[0], count = box_size(all, 0);
    const double *cells = cell_at(&job->old, left, j),
                 *resolution = cell_at(&step->resolution, left, j);
    double *slopes = cell_at(&step->slopes[axis], left, j);
    const bool by_waves = goes_by_waves(step, axis), plainly = goes_plainly(step, axis);
    if (by_waves) {
        const wave_stencil stencil =
            split_around(plan, axis, cells, j, limiter_reach(limiter_of(plan)), j > all.lo[1],
                         step->scratch + row_size(), count);
        wave_slopes(plan, axis, cells, &stencil, slopes, count);
    }
    if (plainly)
        plain_slopes(plan, axis, cells, by_waves ? resolution : NULL, slopes, count);
    soften_slopes(plan, axis, cells, left, j, slopes, count);
    if (plainly && UNKNOWNS > 0)
        relax_slopes(plan, axis, cells, resolution, slopes, count);
    cut_slopes_at_jumps(axis, cells, slopes, count);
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
        prefetch_upcoming_row(job);
        FOR_AXES (axis)
            limit_row(job, step, axis, j);
        if (j >= fresh.lo[1] && j < fresh.hi[1])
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

static void hancock_fluxes(tile_job *job, const stage_sweep *sweep, int axis, int j, face_row *row)
{
    const step_plan *plan = job->plan;
    const hancock_step *step = sweep->scheme;
    const int left = job->tile.lo[0], count = row->count;
    const double *old = cell_at(&job->old, left, j);
    row->resolution = goes_by_waves(step, axis) ? cell_at(&step->resolution, left, j) : NULL;
    row->fall = cell_at(&step->slopes[axis], left, j);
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
    for (int side = 0; side < 2; side++) {
        const int wall = side * plan->cells[axis];
        if (plan->sides[axis][side] != BOUNDARY_WALL)
            continue;
        if (axis == 1 && j == wall)
            seal_wall(1, row->out, count);
        if (axis == 0 && wall >= left && wall < left + count)
            seal_wall(0, row->out + (wall - left), 1);
    }
    if (has_face_states())
        complete_faces(plan, axis, row, old);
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
    return (halo_shape){slope_reach(plan) + 1, slope_reach(plan)};
}

static int hancock_scratch_rows(const step_plan *plan, int rows)
{
    return (AXES + 3 + has_primitives()) * rows + record_rows(rows) + sweep_rows() + 1 +
           wave_scratch_rows() + face_state_rows();
}

static void hancock_advance(tile_job *job)
{
    const box cells = box_grown(job->tile, AXES, 1, 1);
    const int rows = box_size(cells, 1);
    hancock_step step = {.scratch = job->scratch};
    step.record = start_record(job, &step.scratch);
    FOR_AXES (axis)
        step.slopes[axis] = (patch){.data = take_rows(&step.scratch, rows), .cells = cells};
    step.half = (patch){.data = take_rows(&step.scratch, rows), .cells = cells, .phase = 0.5};
    step.resolution = (patch){.data = take_rows(&step.scratch, rows), .cells = cells};
    step.early = (patch){.data = take_rows(&step.scratch, rows), .cells = cells};
    step.primitives =
        find_primitives(job->plan, &job->old,
                        take_rows(&step.scratch, has_primitives() * box_size(job->old.cells, 1)));
    fill_fields(job, &step.half);
    predict_tile(job, &step);
    job->fill_ghosts(job, &step.half);
    prepare_edges(job->plan, &step);
    static const sweep_rules rules = {hancock_fluxes, tabulate_source, hancock_advance_row, true};
    sweep_stage(job, &(stage_sweep){&step.half, job->tile, 1, &step.record, step.scratch, &step},
                &rules);
    close_record(job, &step.record);
}

static const scheme_methods hancock_scheme = {
    .info = {.name = "hancock",
             .summary = "one-step upwind scheme, limited wave by wave",
             .cfl_limit = {1, 0.5}},
    .steps_per_pass = 1,
    .uses_waves = true,
    .takes_paths = true,
    .keeps_balance = true,
    .takes_long_steps = true,
    .halo = hancock_halo,
    .scratch_rows = hancock_scratch_rows,
    .advance = hancock_advance,
};

#endif
