/* The implicit stages of hancock.h, each for a row of cells: H(dt/2), H(dt/3) and N. */
#ifndef KERNELS_UPWIND_HANCOCK_CELLS_H
#define KERNELS_UPWIND_HANCOCK_CELLS_H

#include "kernels/upwind/face_sweep.h"
#include "kernels/upwind/forces.h"
#include "kernels/upwind/primitive_slopes.h"

/* Radau's rule: its early node, that node's weight over the node, and the weight of the end. */
static const double early_node = 1. / 3, early_gain = 9. / 4, late_weight = 1. / 4;

/* Every patch covers the tile and one more cell all round. */
typedef struct {
    step_record record;
    patch slopes[2], half, resolution;
    patch early;      /* the amounts of (3/4) dt S(H(dt/3)) */
    patch primitives; /* of the old state with its halo, and later of `half` */
    patch table;      /* of thickness.h */
    thick_row *thick; /* the row of faces at hand */
    patch floors;     /* of shock_sensor.h */
    split_faces split;
    treatments needed;
    double *scratch;
} hancock_step;

typedef struct {
    physics law;
    bool is_thick;
    int idle_axis;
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
        if (axis == row->idle_axis)
            continue;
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
    pose_prediction(row, i, early_node, change, equation);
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
        row->early[line_offset(k) + i] = early_gain * (row->is_thick ? s[k] - pushed[k] / 3 : s[k]);
}

INLINE void evolve_cells(bool is_thick, int idle, const step_plan *plan, const hancock_step *step,
                         const double *old, int left, int j, int count)
{
    evolving_row row;
    row.is_thick = is_thick;
    row.idle_axis = idle;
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
    if (idle_axis(plan) == 0)
        evolve_cells(false, 0, plan, step, old, left, j, count);
    else if (idle_axis(plan) == 1)
        evolve_cells(false, 1, plan, step, old, left, j, count);
    else
        WITH_THICKNESS(plan, evolve_cells, -1, plan, step, old, left, j, count);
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
    pose_backward_euler(&row->law, late_weight * row->dt, equation);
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
        spans[k] = row->moving * late_span(late, row->dt) + (1 - row->moving) * late * row->dt;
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

#endif
