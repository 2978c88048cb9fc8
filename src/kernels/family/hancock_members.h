/* The stages of upwind/hancock.h, for a law with families. There the variables are unrolled within
 * one loop over cells. Here the loop over members is the outer one, and the implicit stages act on
 * whole rows. A tile is taken row by row, so its scratch is a few rows however many it has.
 *
 * A guarded step flattens the steep cells, and takes the stiff source by backward Euler. */
#ifndef KERNELS_FAMILY_HANCOCK_MEMBERS_H
#define KERNELS_FAMILY_HANCOCK_MEMBERS_H

#include "kernels/family/transport.h"
#include "kernels/upwind/hancock.h"

/* The rows of one j. In 2D, two of these are in use at a time. */
typedef struct {
    double *half, *slopes[2];
    double *total; /* first H(dt/3), then its part in N, and at last N itself */
    double *lower_fluxes;
} member_stages;

typedef struct {
    tile_job *job;
    member_cells cells;
    double *old[STENCIL_ROWS], *side_room;
    member_stages stages[2];
} member_step;

INLINE int old_rows(void)
{
    return is_planar() ? STENCIL_ROWS : 1;
}

INLINE int stage_rows(void)
{
    return is_planar() ? 5 : 3;
}

/* In lines. The gains, the fluxes along x and Q share one row. */
static int member_scratch_lines(const step_plan *plan, int rows)
{
    const member_plan *members = plan->members;
    return old_rows() * members->stored + (AXES * stage_rows() + 1) * members->variables +
           members->cell_lines + (2 * members->variables + members->side_room) / RFV_LINE_LENGTH +
           2;
}

INLINE double *take_lines(double **scratch, int lines)
{
    double *taken = *scratch;
    *scratch += member_line(lines);
    return taken;
}

static member_step start_member_step(tile_job *job)
{
    const step_plan *plan = job->plan;
    const member_plan *members = plan->members;
    member_step step = {job, {members, {.p = plan->law->parameters}, stage_width(job)}, .old = {0}};
    rfv_member_view *view = &step.cells.view;
    double *scratch = job->scratch;
    FOR_UNROLLED (n, old_rows())
        step.old[n] = take_lines(&scratch, members->stored);
    FOR_AXES (n) {
        member_stages *rows = &step.stages[n];
        rows->half = take_lines(&scratch, members->variables);
        rows->total = take_lines(&scratch, members->variables);
        FOR_AXES (axis)
            rows->slopes[axis] = take_lines(&scratch, members->variables);
        rows->lower_fluxes = take_lines(&scratch, is_planar() * members->variables);
    }
    view->gain_row = view->source_row = take_lines(&scratch, members->variables);
    view->cell_lines = take_lines(&scratch, members->cell_lines);
    step.side_room = scratch;
    for (int i = 0; i < RFV_LINE_LENGTH; i++)
        view->cell_lines[member_line(RFV_X_LINE) + i] =
            members->lower[0] +
            (nearest_cell(plan, 0, job->tile.lo[0] - 1 + i) + 0.5) * plan->spacing[0];
    return step;
}

/* From the stage's first cell on. */
INLINE double *old_members(const member_step *step, int j)
{
    return step->old[(j + 2 * STENCIL_ROWS) % old_rows()] + MAX_REACH;
}

INLINE member_stages *stages_of(member_step *step, int j)
{
    return &step->stages[is_planar() ? j & 1 : 0];
}

/* The cells of row j, at this share of the step. */
static const member_cells *cells_at(member_step *step, int j, double share)
{
    const step_plan *plan = step->job->plan;
    rfv_member_view *view = &step->cells.view;
    view->field_row = old_members(step, j);
    view->y = plan->members->lower[1] + (nearest_cell(plan, 1, j) + 0.5) * plan->spacing[1];
    view->t = plan->time + share * plan->dt;
    return &step->cells;
}

/* A row and the shares of dt at which, and for which, the stiff source acts on it. */
typedef struct {
    double *row, *guess;
    double time, span;
    double kept, scaled; /* see rfv_member_view */
} member_stage;

static void solve_members(member_step *step, int j, member_stage stage)
{
    rfv_member_view *view = &step->cells.view;
    view->span = stage.span * step->job->plan->dt;
    view->kept = stage.kept;
    view->scaled = stage.scaled;
    if (has_pass(RFV_SETTLE))
        relax_members(cells_at(step, j, stage.time), stage.row, stage.guess);
}

/* Finds the slopes of row j, and sets `half` and `total` to U + T dt/2 and U + T dt/3. */
INLINE void slope_members(limiter_kind limiter, member_step *step, int j, const double *factors)
{
    const step_plan *plan = step->job->plan;
    const member_plan members = *plan->members;
    const member_stages rows = *stages_of(step, j);
    const double dt = plan->dt, *source = step->cells.view.source_row, *old[STENCIL_ROWS];
    const int count = step->cells.count;
    FOR_UNROLLED (n, STENCIL_ROWS)
        old[n] = old_members(step, j + n - MAX_REACH);
    for (int plane = 0; plane < members.variables; plane++) {
        double courant[2];
        FOR_AXES (axis)
            courant[axis] = members.speeds[axis][plane] * dt * plan->inverse_spacing[axis];
        FOR_LANES (i, count) {
            const ptrdiff_t at = member_line(plane) + i;
            double change = has_pass(RFV_SOURCE) ? dt * source[at] : 0;
            FOR_AXES (axis) {
                const double slope = factors[i] * member_slope(limiter, old, axis, at);
                rows.slopes[axis][at] = slope;
                change -= courant[axis] * slope;
            }
            rows.half[at] = old[MAX_REACH][at] + change / 2;
            if (has_pass(RFV_SETTLE))
                rows.total[at] = old[MAX_REACH][at] + early_node * change;
        }
    }
}

static void carry_plain_variables(member_step *step, int axis, int j)
{
    const step_plan *plan = step->job->plan;
    const member_stages *rows = stages_of(step, j);
    double *differences = step->cells.view.gain_row;
    plain_flux_differences(plan, axis, (sloping_row){old_members(step, j), rows->slopes[axis]},
                           differences, step->cells.count);
    FOR_VARIABLES (k)
        for (int i = 0; is_among(plan->members->carried[axis], k) && i < step->cells.count; i++) {
            const ptrdiff_t at = member_line(plan->members->lines[0][k]) + i;
            const double change = -plan->dt * plan->inverse_spacing[axis] * differences[at];
            rows->half[at] += change / 2;
            rows->total[at] += early_node * change;
        }
}

INLINE bool has_early_stage(const step_plan *plan)
{
    return has_pass(RFV_SETTLE) && !plan->guarded;
}

/* Finds H(dt/2), and in the tile's own rows what H(dt/3) adds to N. */
KERNEL void predict_members(member_step *step, int j)
{
    const step_plan *plan = step->job->plan;
    const member_stages *rows = stages_of(step, j);
    const double *old[STENCIL_ROWS];
    double factors[RFV_LINE_LENGTH];
    FOR_UNROLLED (n, STENCIL_ROWS)
        old[n] = old_members(step, j + n - MAX_REACH);
    for (int i = 0; i < RFV_LINE_LENGTH; i++)
        factors[i] = 1;
    if (plan->guarded)
        find_steep_cells(plan, old, factors, step->cells.count);
    if (has_pass(RFV_SOURCE))
        tabulate_member_source(cells_at(step, j, 0), old_members(step, j));
    WITH_LIMITER(limiter_of(plan), slope_members, step, j, factors)
    FOR_AXES (axis)
        if (plan->members->carried[axis])
            carry_plain_variables(step, axis, j);
    solve_members(step, j, (member_stage){rows->half, rows->half, 0.5, 0.5, 1, 1});
    if (has_early_stage(plan) && j >= step->job->tile.lo[1] && j < step->job->tile.hi[1])
        solve_members(
            step, j,
            (member_stage){rows->total, rows->half, early_node, early_node, 0, early_gain});
}

INLINE sloping_row half_row(member_step *step, int axis, int j, int first)
{
    const member_stages *rows = stages_of(step, j);
    return (sloping_row){rows->half + first, rows->slopes[axis] + first};
}

/* Sets `total` to U, plus the early stage's part, less what leaves along x. */
KERNEL void transport_along_x(member_step *step, int j)
{
    tile_job *job = step->job;
    const step_plan *plan = job->plan;
    const int count = box_size(job->tile, 0), variables = plan->members->variables;
    double *fluxes = step->cells.view.gain_row, *total = stages_of(step, j)->total;
    member_fluxes(plan, 0, half_row(step, 0, j, 0), half_row(step, 0, j, 1), fluxes, count + 1);
    for (int side = 0; side < 2 && !is_periodic(plan, 0); side++)
        if (side ? job->tile.hi[0] == plan->cells[0] : job->tile.lo[0] == 0)
            member_side_fluxes(job, 0, side, j, half_row(step, 0, j, side ? count : 1),
                               fluxes + (side ? count : 0), step->side_room);
    const double *old = old_members(step, j), *early = has_early_stage(plan) ? total : old;
    const double of_early = has_early_stage(plan);
    double ratios[RFV_LINE_LENGTH]; /* 0 outside the tile, where the fluxes are not all known */
    for (int i = 0; i < RFV_LINE_LENGTH; i++)
        ratios[i] = i > 0 && i <= count ? plan->dt * plan->inverse_spacing[0] : 0;
    for (int plane = 0; plane < variables; plane++)
        FOR_LANES (i, count + 2) {
            const ptrdiff_t at = member_line(plane) + i;
            const double net = fluxes[at] - fluxes[at - 1];
            total[at] = old[at] + (of_early * early[at] - (ratios[i] > 0 ? ratios[i] * net : 0));
        }
}

/* Finds the fluxes between rows j - 1 and j. */
static void find_lower_fluxes(member_step *step, int j)
{
    tile_job *job = step->job;
    const step_plan *plan = job->plan;
    double *fluxes = stages_of(step, j)->lower_fluxes;
    if (is_inside(plan, 1, j - 1) && is_inside(plan, 1, j)) {
        member_fluxes(plan, 1, half_row(step, 1, j - 1, 0), half_row(step, 1, j, 0), fluxes,
                      step->cells.count);
        return;
    }
    const int side = j > 0;
    for (int i = 1; i <= box_size(job->tile, 0); i++)
        member_side_fluxes(job, 1, side, job->tile.lo[0] + i - 1, half_row(step, 1, j - side, i),
                           fluxes + i, step->side_room);
}

static void book_member_source(member_step *step)
{
    const int count = box_size(step->job->tile, 0);
    for (int plane = 0; plane < step->job->plan->members->variables; plane++)
        step->side_room[plane] =
            sum_of_line(step->cells.view.source_row + member_line(plane) + 1, count);
    book_members(step->job, BOOKED_SOURCE, step->job->plan->dt, step->side_room);
}

/* Adds the rest of dt L to `total`, and solves for N. */
KERNEL void complete_members(member_step *step, int j)
{
    tile_job *job = step->job;
    const step_plan *plan = job->plan;
    const member_stages rows = *stages_of(step, j);
    const double *above = stages_of(step, j + 1)->lower_fluxes,
                 *source = step->cells.view.source_row, dt = plan->dt;
    const int count = box_size(job->tile, 0), variables = plan->members->variables;
    if (has_pass(RFV_SOURCE)) {
        tabulate_member_source(cells_at(step, j, 0.5), rows.half);
        book_member_source(step);
    }
    double ratios[RFV_LINE_LENGTH];
    for (int i = 0; i < RFV_LINE_LENGTH; i++)
        ratios[i] = i > 0 && i <= count ? dt * plan->inverse_spacing[1] : 0;
    for (int plane = 0; (is_planar() || has_pass(RFV_SOURCE)) && plane < variables; plane++)
        FOR_LANES (i, count + 2) {
            const ptrdiff_t at = member_line(plane) + i;
            const double net = is_planar() ? above[at] - rows.lower_fluxes[at] : 0;
            rows.total[at] += (has_pass(RFV_SOURCE) ? dt * source[at] : 0) -
                              (ratios[i] > 0 ? ratios[i] * net : 0);
        }
    solve_members(step, j,
                  (member_stage){rows.total, rows.half, 1, plan->guarded ? 1 : late_weight, 1, 1});
    store_members(job, cells_at(step, j, 1), rows.total, j);
}

static void advance_members(tile_job *job)
{
    member_step step = start_member_step(job);
    const int first = job->tile.lo[1], end = job->tile.hi[1], halo = is_planar();
    const int reach = halo * MAX_REACH;
    for (int j = first - halo - reach; j < first - halo + reach; j++)
        gather_members(job, j, old_members(&step, j) - MAX_REACH);
    for (int j = first - halo; j < end + halo; j++) {
        gather_members(job, j + reach, old_members(&step, j + reach) - MAX_REACH);
        if (is_inside(job->plan, 1, j))
            predict_members(&step, j);
        if (j >= first && j < end)
            transport_along_x(&step, j);
        if (is_planar() && j >= first)
            find_lower_fluxes(&step, j);
        if (j - halo >= first)
            complete_members(&step, j - halo);
    }
}

static void survey_members(tile_job *job)
{
    member_step step = start_member_step(job);
    for (int j = job->tile.lo[1]; j < job->tile.hi[1]; j++) {
        gather_members(job, j, old_members(&step, j) - MAX_REACH);
        store_members(job, cells_at(&step, j, 0), old_members(&step, j), j);
    }
}

static halo_shape member_halo(const step_plan *plan)
{
    return (halo_shape){MAX_REACH + 1, 0};
}

static const scheme_methods hancock_for_families = {HANCOCK_TRAITS, .halo = member_halo,
                                                    .scratch_rows = member_scratch_lines,
                                                    .advance = advance_members};

#endif
