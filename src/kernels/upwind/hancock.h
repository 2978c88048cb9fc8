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
    patch table;      /* of thickness.h */
    thick_row *thick; /* the row of faces at hand */
    treatments needed;
    double *scratch;
} hancock_step;

typedef struct {
    physics law;
    bool is_thick;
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
    cell_vector old, slow;
    amounts pushed, spans;
    copy_point(equation->base, old);
    if (row->is_thick)
        split_change(&row->law, change, slow, pushed);
    FOR_VARIABLES (k)
        equation->base[k] += share * (row->is_thick ? slow[k] : change[k]);
    shift_coordinate(TIME_AXIS, share * row->dt, equation->base);
    if (row->is_thick) {
        FOR_UNKNOWNS (k) {
            pushed[k] *= share;
            spans[k] = share * row->dt;
        }
        pose_pushed(&row->law, share * row->dt, spans, pushed, equation);
        return;
    }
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
    cell_vector change, slow;
    amounts pushed;
    if (row->is_thick) {
        load_cell(row->change + i, change);
        split_change(&row->law, change, slow, pushed);
    }
    FOR_UNKNOWNS (k)
        row->early[line_offset(k) + i] = 9. / 4 * (row->is_thick ? s[k] - pushed[k] / 3 : s[k]);
}

INLINE void evolve_cells(bool is_thick, const step_plan *plan, const hancock_step *step,
                         const double *old, int left, int j, int count)
{
    evolving_row row;
    row.is_thick = is_thick;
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

KERNEL void evolve_row(const step_plan *plan, const hancock_step *step, const double *old, int left,
                       int j, int count)
{
    WITH_THICKNESS(plan, evolve_cells, plan, step, old, left, j, count);
}

typedef struct {
    physics law;
    double dt, ratio[3];
    double moving; /* 0 if only the fast terms act, and otherwise 1 */
    face_fluxes faces;
    const double *old, *half, *slopes[2], *early, *table;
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

/* Adds `factor` times the two parts of a cell's entry in a row. */
INLINE void add_split(const physics *law, double factor, const double *entry, double *slow,
                      double *pushed)
{
    cell_vector whole, own_slow;
    amounts taken;
    load_cell(entry, whole);
    split_change(law, whole, own_slow, taken);
    FOR_VARIABLES (k)
        slow[k] += factor * own_slow[k];
    FOR_UNKNOWNS (k)
        pushed[k] += factor * taken[k];
}

/* Each flux is split before the differences are taken, so that the invariants owe nothing to the
 * rounding of its fast part. */
INLINE void split_gain(const completed_row *row, ptrdiff_t i, double *slow, double *pushed)
{
    const face_fluxes *faces = &row->faces;
    FOR_AXES (axis) {
        cell_vector net = {0};
        amounts taken = {0};
        add_split(&row->law, 1, (axis ? faces->below : faces->along_x) + to_right_flux() + i, net,
                  taken);
        add_split(&row->law, -1, (axis ? faces->above : faces->along_x + 1) + i, net, taken);
        FOR_VARIABLES (k)
            slow[k] += row->ratio[axis] * net[k];
        FOR_UNKNOWNS (k)
            pushed[k] += row->ratio[axis] * taken[k];
    }
    if (has_source())
        add_split(&row->law, row->dt, faces->source + i, slow, pushed);
}

/* The state has had the slow part of its gain. This stores the rest as the early amounts. */
INLINE void find_settling_amounts(const completed_row *row, double *early, int count)
{
    FOR_LANES (i, count) {
        cell_vector slow = {0}, u;
        amounts pushed = {0}, weights;
        fast_terms fast;
        split_gain(row, i, slow, pushed);
        load_point(row->half + i, u);
        weigh_around(&row->law, row->table + i, weights);
        find_fast_terms(&row->law, u, weights, &fast);
        add_terms(&row->law, 1, pushed, slow);
        settle_change(&row->law, &fast, slow, slow, pushed);
        FOR_UNKNOWNS (k)
            early[line_offset(k) + i] = pushed[k];
    }
}

/* A fast term balances the force at the end of the step, not that at H. */
INLINE void pose_thick_state(completed_row *row, ptrdiff_t i, implicit_equation *equation)
{
    cell_vector slow = {0}, half, growth = {0};
    amounts pushed = {0}, early, weights, spans, grown;
    split_gain(row, i, slow, pushed);
    load_point(row->half + i, half);
    load_amounts(row->early + i, early);
    load_cell_at(row->old + i, row->old + i, row->dt, equation->base);
    FOR_VARIABLES (k)
        equation->base[k] += row->moving * slow[k];
    add_force(&row->law, row->ratio, row->slopes, i, equation->base, 1, growth);
    add_force(&row->law, row->ratio, row->slopes, i, half, -1, growth);
    split_change(&row->law, growth, slow, grown);
    weigh_around(&row->law, row->table + i, weights);
    FOR_UNKNOWNS (k) {
        const double late = weights[k], rest = row->moving * (1 - late);
        const double of_early = rest + (1 - row->moving);
        pushed[k] =
            row->moving * (pushed[k] + late * grown[k]) + (of_early > 0 ? of_early * early[k] : 0);
        spans[k] = row->moving > 0 ? late_span(late, row->dt) : late * row->dt;
    }
    pose_pushed(&row->law, row->dt, spans, pushed, equation);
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
    if (is_thick_step(plan)) {
        row.table = table_at(&step->table, left, j);
        row.moving = !is_settling(plan);
        if (is_settling(plan))
            find_settling_amounts(&row, cell_at(&step->early, left, j), count);
        SOLVE_ROW(plan, &row, count, pose_thick_state, use_new_state, &notes)
    } else {
        SOLVE_ROW(plan, &row, count, pose_new_state, use_new_state, &notes)
    }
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
    if (is_thick_step(plan) && plan->guarded)
        flatten_thick_cells(plan, axis, table_at(&step->table, left, j), slopes, count);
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
            tabulate_thickness(plan, old, table_at(&step->table, all.lo[0], j), box_size(all, 0));
        FOR_AXES (axis)
            limit_row(job, step, axis, j);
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
    return (halo_shape){slope_reach(plan) + 1, slope_reach(plan)};
}

static int hancock_scratch_rows(const step_plan *plan, int rows)
{
    return (AXES + 3 + has_primitives()) * rows + record_rows(rows) + sweep_rows() + 1 +
           wave_scratch_rows() + face_state_rows() + table_rows(rows) + thick_row_scratch();
}

static void hancock_advance(tile_job *job)
{
    const box cells = box_grown(job->tile, AXES, 1, 1);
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
    .takes_thick_cells = true,
    .damping = {1. / 16, 4},
    .takes_long_steps = true,
    .halo = hancock_halo,
    .scratch_rows = hancock_scratch_rows,
    .advance = hancock_advance,
};

#endif
