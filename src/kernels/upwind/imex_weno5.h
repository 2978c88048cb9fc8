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
 * tau. */
#ifndef KERNELS_UPWIND_IMEX_WENO5_H
#define KERNELS_UPWIND_IMEX_WENO5_H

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
            n->needs_source |= t->implicit_rows[later][i] != 0;
        }
        margin += n->needs_flux ? WENO_REACH : 0;
        n->margin = margin;
        margin += n->needs_source && !MODEL.linear; /* for the quadrature's slopes */
    }
    return margin > 0 ? margin : 1;
}

KERNEL void add_transport(double *sum, double weight, const double *transport, int count)
{
    FOR_LANES (i, count)
        FOR_VARIABLES (k)
            sum[line_offset(k) + i] += weight * transport[line_offset(k) + i];
}

/* out = cells + weight D amounts */
KERNEL void add_source(const physics *shared_law, const double *cells, double weight,
                       const double *amounts, double *out, int count)
{
    const physics law = *shared_law;
    FOR_LANES (i, count) {
        cell_vector u, s;
        load_cell(cells + i, u);
        FOR_RELAXED (k)
            s[k] = weight * amounts[line_offset(k) + i];
        move_along_source(&law, u, s, u);
        store_cell(out + i, u);
    }
}

/* Every patch is laid out like job->old. */
typedef struct {
    double *transport[MAX_STAGES], *amounts[MAX_STAGES]; /* T_j; a_jj k_j, or r(U) */
    double *base, *stage;
} stage_store;

INLINE double *like_old(const tile_job *job, double *data, int i, int j)
{
    return data + (cell_at(&job->old, i, j) - job->old.data);
}

static patch part_of(const tile_job *job, double *data, int margin, double phase)
{
    const box cells = box_grown(job->tile, MODEL.dimensions, margin, margin);
    return (patch){
        .data = like_old(job, data, cells.lo[0], cells.lo[1]), .cells = cells, .phase = phase};
}

/* U plus the earlier stages' terms, for the tableau's row `index` and the grid's row j. */
static void sum_stages(const tile_job *job, const stage_store *store, int index, int first, int j,
                       double *out, int count)
{
    const imex_tableau *t = job->plan->tableau;
    const physics *law = &job->plan->physics;
    FOR_VARIABLES (k)
        memset(out + line_offset(k), 0, (size_t)count * sizeof *out);
    for (int earlier = 0; earlier < index; earlier++) {
        const double explicit_weight = t->explicit_rows[index][earlier],
                     implicit_weight = t->implicit_rows[index][earlier];
        const double diagonal = t->implicit_rows[earlier][earlier];
        if (explicit_weight != 0)
            add_transport(out, explicit_weight, like_old(job, store->transport[earlier], first, j),
                          count);
        if (implicit_weight != 0 && diagonal != 0)
            add_source(law, out, implicit_weight / diagonal,
                       like_old(job, store->amounts[earlier], first, j), out, count);
    }
    if (index > 0 && t->leftovers[index] != 0)
        add_source(law, out, t->leftovers[index] * job->plan->dt / law->tau,
                   like_old(job, store->amounts[0], first, j), out, count);
    add_transport(out, 1, cell_at(&job->old, first, j),
                  count); /* last, so that it is rounded once */
}

/* Returns U_i, with its ghosts filled. */
static patch solve_stage(const tile_job *job, const stage_store *store, int index,
                         const stage_needs *needs)
{
    const step_plan *plan = job->plan;
    const double diagonal = plan->tableau->implicit_rows[index][index];
    double phase = 0;
    for (int j = 0; j < index; j++)
        phase += plan->tableau->explicit_rows[index][j];
    const bool reads_neighbours = needs->needs_source && !MODEL.linear;
    const patch base =
        part_of(job, index ? store->base : job->old.data, needs->margin + reads_neighbours, phase);
    const patch stage = part_of(job, store->stage, needs->margin, phase);
    const box summed = patch_interior(&base, plan), solved = patch_interior(&stage, plan);
    for (int j = summed.lo[1]; index > 0 && j < summed.hi[1]; j++)
        sum_stages(job, store, index, summed.lo[0], j, cell_at(&base, summed.lo[0], j),
                   box_size(summed, 0));
    if (index > 0 && (reads_neighbours || diagonal == 0))
        job->fill_ghosts(job, &base);

    const int first = solved.lo[0], count = box_size(solved, 0);
    for (int j = solved.lo[1]; needs->needs_source && j < solved.hi[1]; j++) {
        const double *cells = cell_at(&base, first, j);
        double *amounts = like_old(job, store->amounts[index], first, j);
        if (diagonal == 0) {
            average_residuals(&plan->physics, cells, amounts, count);
            continue;
        }
        const double echo = plan->tableau->echoes[index];
        average_amounts(&plan->physics, diagonal * plan->dt, cells, echo,
                        echo != 0 ? like_old(job, store->amounts[0], first, j) : NULL, amounts,
                        count);
        if (needs->needs_flux)
            add_source(&plan->physics, cells, 1, amounts, cell_at(&stage, first, j), count);
    }
    if (diagonal != 0 && needs->needs_flux)
        job->fill_ghosts(job, &stage);
    return diagonal != 0 ? stage : base;
}

static halo_shape imex_weno5_halo(const step_plan *plan)
{
    stage_needs needs[MAX_STAGES];
    return (halo_shape){plan_stages(plan->tableau, needs), WENO_REACH};
}

static int imex_weno5_scratch_lines(const step_plan *plan, int rows)
{
    return variable_count() *
           ((2 * plan->tableau->stages + 2) * rows + record_rows(rows) + WENO_WORK_ROWS);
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
        store.amounts[i] = take_rows(&scratch, rows);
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
        finish_row(job, &record, scratch, j);
    }
    close_record(job, &record);
}

static const scheme_methods imex_weno5_scheme = {
    .info = {.name = "imex-weno5",
             .summary = "fifth-order WENO-Z with any IMEX Runge-Kutta pair",
             .cfl_limit = {1, 0.5}},
    .steps_per_pass = 1,
    .takes_tableau = true,
    .halo = imex_weno5_halo,
    .scratch_lines = imex_weno5_scratch_lines,
    .advance = imex_weno5_advance,
};

#endif
