/* One stage of an unstaggered scheme on a tile: row by row, the fluxes around the cells and Q in
 * them go to the ledger and to the scheme's time rule. */
#ifndef KERNELS_UPWIND_FACE_SWEEP_H
#define KERNELS_UPWIND_FACE_SWEEP_H

#include "kernels/upwind/guard.h"

typedef struct {
    const patch *from; /* the state that the fluxes and Q are taken at */
    box cells;         /* to be advanced */
    double weight;     /* of these fluxes in the whole step */
    const step_record *record;
    double *scratch;    /* sweep_rows(), and then the scheme's own */
    const void *scheme; /* whatever else its rules need */
} stage_sweep;

typedef struct {
    /* Fills row->out for the grid's row j. Along y, rows are asked for in rising order. */
    void (*fluxes)(tile_job *job, const stage_sweep *sweep, int axis, int j, face_row *row);
    void (*source)(const step_plan *plan, const double *cells, double *out, int count);
    void (*advance)(tile_job *job, const stage_sweep *sweep, const face_fluxes *faces, int j);
    bool predicts_edges; /* whether imposed sides take the old state's edges, half a step on */
} sweep_rules;

INLINE int sweep_rows(void)
{
    return 3 * fluxes_per_face() + 1;
}

/* Row n of the scheme's own scratch. */
INLINE double *spare_row(const stage_sweep *sweep, int n)
{
    return sweep->scratch + (sweep_rows() + n) * row_size();
}

INLINE void find_fluxes(tile_job *job, const stage_sweep *sweep, const sweep_rules *rules, int axis,
                        int j, face_row row)
{
    rules->fluxes(job, sweep, axis, j, &row);
    impose_faces(job, sweep->from, rules->predicts_edges && !row.states, axis, sweep->cells.lo[0],
                 j, &row);
    if (job->plan->guarded)
        anchor_paths(job->plan, axis, &row, cell_at(&job->old, sweep->cells.lo[0], j));
}

INLINE void sweep_stage(tile_job *job, const stage_sweep *sweep, const sweep_rules *rules)
{
    const int first = sweep->cells.lo[0], count = box_size(sweep->cells, 0);
    double *scratch = sweep->scratch, *source = take_rows(&scratch, 1),
           *along_x = take_rows(&scratch, fluxes_per_face());
    double *along_y[2] = {scratch, scratch + fluxes_per_face() * row_size()};
    const int idle = idle_axis(job->plan);
    const bool moves_in_y = is_planar() && idle != 1;
    if (idle == 1)
        along_y[1] = along_y[0];
    FOR_VARIABLES (k)
        if (idle >= 0)
            memset((idle ? along_y[0] : along_x) + line_offset(k), 0,
                   (size_t)(count + LANES) * sizeof *along_x);
    for (int j = sweep->cells.lo[1] - moves_in_y; j < sweep->cells.hi[1]; j++) {
        const double *cells = cell_at(sweep->from, first, j);
        if (moves_in_y)
            find_fluxes(job, sweep, rules, 1, j + 1,
                        (face_row){cells + row_size(), .out = along_y[~j & 1], .count = count});
        if (j < sweep->cells.lo[1])
            continue;
        if (idle != 0)
            find_fluxes(job, sweep, rules, 0, j,
                        (face_row){cells, .out = along_x, .count = count + 1});
        if (has_source())
            rules->source(job->plan, cells, source, count);
        const face_fluxes faces = {along_x, along_y[j & 1], along_y[~j & 1], source};
        account_for_faces(job, sweep->record, faces, first, j, sweep->weight);
        rules->advance(job, sweep, &faces, j);
    }
}

#endif
