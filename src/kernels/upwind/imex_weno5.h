/* Finite-volume WENO5 with any diagonally implicit IMEX Runge-Kutta pair. With T_j = dt L(U_j) and
 * D K_j = dt S(U_j), and the explicit coefficients marked by ~,
 *
 *     U_i = U + sum_{j<i} (a~_ij T_j + a_ij D K_j) + a_ii D K_i
 *     N   = U + sum_j (b~_j T_j + b_j D K_j)
 *
 * K_i comes from the stage's own solve. An explicit first stage would need K_1 = dt r(U)/tau, which
 * swamps the state when tau is small, only for the later stages to cancel it. So that part is
 * cancelled beforehand: K_j = k_j + w_j dt r(U)/tau, with w_1 = 1, k_1 = 0 and sum_j a_ij w_j = 0.
 * Then k_i solves tau k_i = dt (r(U_i) - w_i r(U)), and a stiffly accurate pair never divides by
 * tau.
 *
 * A cell that falls back in any stage does so for the whole step. */
#ifndef KERNELS_UPWIND_IMEX_WENO5_H
#define KERNELS_UPWIND_IMEX_WENO5_H

#include "kernels/upwind/stage_sums.h"
#include "kernels/upwind/weno_transport.h"

typedef struct {
    bool needs_flux, needs_source;
    int margin; /* how far past the tile U_i is needed */
} stage_needs;

/* Returns the halo. */
static int plan_stages(const imex_tableau *t, stage_needs *needs)
{
    int margin = 0;
    for (int i = t->stages - 1; i >= 0; i--) {
        stage_needs *n = &needs[i];
        *n = (stage_needs){0};
        for (int later = i; later <= t->stages; later++) {
            n->needs_flux |= t->explicit_rows[later][i] != 0;
            n->needs_source |= UNKNOWNS > 0 && t->implicit_rows[later][i] != 0;
        }
        margin += n->needs_flux ? WENO_REACH : 0;
        n->margin = margin;
        margin += n->needs_source && !KNOWN.is_linear; /* for the quadrature's slopes */
    }
    return margin > 0 ? margin : 1;
}

static patch part_of(const tile_job *job, double *data, int margin, double phase)
{
    const box cells = box_grown(job->tile, AXES, margin, margin);
    return (patch){
        .data = like_old(job, data, cells.lo[0], cells.lo[1]), .cells = cells, .phase = phase};
}

static double row_sum(const double *row, int count)
{
    double sum = 0;
    for (int n = 0; n < count; n++)
        sum += row[n];
    return sum;
}

/* Solves stage `index` for its amounts, store->taken[index]. With needs_flux, also fills
 * `stage`. */
static void take_source(const tile_job *job, const stage_store *store, int index, const patch *base,
                        const patch *stage, bool needs_flux)
{
    const step_plan *plan = job->plan;
    const imex_tableau *t = plan->tableau;
    const double diagonal = t->implicit_rows[index][index],
                 phase = row_sum(t->implicit_rows[index], index + 1);
    const box solved = patch_interior(stage, plan);
    const int first = solved.lo[0], count = box_size(solved, 0);
    for (int j = solved.lo[1]; j < solved.hi[1]; j++) {
        const implicit_row row = {
            .cells = cell_at(base, first, j),
            .k = diagonal * plan->dt,
            .span = greater(phase, diagonal) * plan->dt,
            .delay = (phase - base->phase) * plan->dt,
            .echo = t->echoes[index],
            .residuals = t->echoes[index] != 0 ? like_old(job, store->taken[0], first, j) : NULL,
            .earlier = can_fall_back() ? like_old(job, store->earlier, first, j) : NULL,
            .marks = can_fall_back() ? like_old(job, store->marks, first, j) : NULL};
        double *taken = like_old(job, store->taken[index], first, j);
        if (diagonal == 0) {
            average_residuals(plan, row.cells, taken, count);
            continue;
        }
        average_amounts(plan, &row, taken, count);
        if (needs_flux)
            add_source(plan, row.cells, NULL, taken, cell_at(stage, first, j), count);
    }
}

/* Returns U_i, with its ghosts filled. */
static patch solve_stage(const tile_job *job, const stage_store *store, int index,
                         const stage_needs *needs)
{
    const step_plan *plan = job->plan;
    const bool is_implicit = UNKNOWNS > 0 && plan->tableau->implicit_rows[index][index] != 0;
    const bool reads_neighbours = needs->needs_source && !KNOWN.is_linear;
    const double phase = row_sum(plan->tableau->explicit_rows[index], index);
    const patch base =
        part_of(job, index ? store->base : job->old.data, needs->margin + reads_neighbours, phase);
    const patch stage = part_of(job, store->stage, needs->margin, phase);
    const box summed = patch_interior(&base, plan);
    for (int j = summed.lo[1]; index > 0 && j < summed.hi[1]; j++)
        sum_stages(job, store, index, summed.lo[0], j, cell_at(&base, summed.lo[0], j),
                   box_size(summed, 0));
    if (index > 0)
        fill_fields(job, &base);
    if (index > 0 && (reads_neighbours || !is_implicit))
        job->fill_ghosts(job, &base);
    if (needs->needs_source)
        take_source(job, store, index, &base, &stage, needs->needs_flux);
    if (is_implicit && needs->needs_flux) {
        fill_fields(job, &stage);
        job->fill_ghosts(job, &stage);
    }
    return is_implicit ? stage : base;
}

static halo_shape imex_weno5_halo(const step_plan *plan)
{
    stage_needs needs[MAX_STAGES];
    return (halo_shape){plan_stages(plan->tableau, needs), WENO_REACH};
}

static int imex_weno5_scratch_rows(const step_plan *plan, int rows)
{
    return (2 * plan->tableau->stages + 2 + 2 * can_fall_back()) * rows + record_rows(rows) +
           sweep_rows() + WENO_SPARE_ROWS + wave_scratch_rows();
}

static void imex_weno5_advance(tile_job *job)
{
    const imex_tableau *t = job->plan->tableau;
    const int rows = box_size(job->old.cells, 1), first = job->tile.lo[0];
    stage_needs needs[MAX_STAGES];
    plan_stages(t, needs);
    double *scratch = job->scratch;
    const step_record record = start_record(job, &scratch);
    stage_store store;
    store.base = take_rows(&scratch, rows);
    store.stage = take_rows(&scratch, rows);
    for (int i = 0; i < t->stages; i++) {
        store.transport[i] = take_rows(&scratch, rows);
        store.taken[i] = take_rows(&scratch, rows);
    }
    store.earlier = take_rows(&scratch, can_fall_back() * rows);
    store.marks = take_rows(&scratch, can_fall_back() * rows);
    for (int j = 0; can_fall_back() && j < rows; j++) {
        memset(store.marks + j * row_size(), 0, PITCH * sizeof(double));
        memset(store.earlier + j * row_size(), 0, UNKNOWNS * sizeof(double[PITCH]));
    }
    for (int i = 0; i < t->stages; i++) {
        const patch stage = solve_stage(job, &store, i, &needs[i]);
        if (!needs[i].needs_flux)
            continue;
        const patch transport = part_of(job, store.transport[i], needs[i].margin - WENO_REACH, 0);
        weno_transport(job, &record, &stage, &transport, t->explicit_rows[t->stages][i], scratch);
    }
    for (int j = job->tile.lo[1]; j < job->tile.hi[1]; j++) {
        sum_stages(job, &store, t->stages, first, j, scratch, box_size(job->tile, 0));
        if (can_fall_back())
            judge_finished_row(job, &store, scratch, j);
        finish_row(job, &record, scratch, j);
    }
    close_record(job, &record);
}

static const scheme_methods imex_weno5_scheme = {
    .info = {.name = "imex-weno5",
             .summary = "fifth-order WENO-Z with any IMEX Runge-Kutta pair",
             .cfl_limit = {1, 0.5}},
    .steps_per_pass = 1,
    .damping = {1. / 60, 6},
    .takes_tableau = true,
    .uses_waves = true,
    .halo = imex_weno5_halo,
    .scratch_rows = imex_weno5_scratch_rows,
    .advance = imex_weno5_advance,
};

#endif
