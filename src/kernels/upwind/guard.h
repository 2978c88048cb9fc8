/* Keeps an unstaggered step physical, after the fact (the idea of Hu, Adams and Shu, 2013).
 *
 * The stages add up their face fluxes. A cell's transported state is the mean of one state per
 * face, U -+ 2 d (dt/dx) (F_face - F(U)) in d dimensions, so it is physical if those are. A face
 * that fails this test, as it does when a stage gave NaN, takes the first-order flux. The cells
 * beside it, and any that the source spoiled, are then redone with backward Euler, and Q(U). */
#ifndef KERNELS_UPWIND_GUARD_H
#define KERNELS_UPWIND_GUARD_H

#include "kernels/source/implicit.h"
#include "kernels/store_row.h"
#include "kernels/upwind/first_order.h"
#include "kernels/upwind/imposed_faces.h"

#include <string.h>

/* A guarded step's record of its tile; unused in a plain step. */
typedef struct {
    patch fluxes[2]; /* the step's mean flux at each face */
    patch source;    /* and its mean Q */
    patch result;
    double *spare; /* a row */
} step_record;

INLINE int record_rows(int rows)
{
    return (AXES * fluxes_per_face() + 1 + has_source()) * rows + 1;
}

INLINE double *recorded_face(const step_record *record, int axis, int i, int j)
{
    return patch_cell(&record->fluxes[axis], fluxes_per_face() * COLUMNS, i, j);
}

static step_record start_record(const tile_job *job, double **scratch)
{
    step_record record = {.result.cells = job->tile, .source.cells = job->tile};
    if (!job->plan->guarded)
        return record;
    record.result.data = take_rows(scratch, box_size(job->tile, 1));
    record.spare = take_rows(scratch, 1);
    double *sums = *scratch;
    record.source.data = take_rows(scratch, has_source() * box_size(job->tile, 1));
    FOR_AXES (axis) {
        patch *fluxes = &record.fluxes[axis];
        fluxes->cells = box_grown(job->tile, AXES, 0, 1);
        fluxes->data = take_rows(scratch, fluxes_per_face() * box_size(fluxes->cells, 1));
    }
    memset(sums, 0, (size_t)(*scratch - sums) * sizeof *sums);
    return record;
}

INLINE void add_rows(double *sum, int rows, double weight, const double *added, int count)
{
    FOR_UNROLLED (row, rows)
        FOR_VARIABLES (k)
            for (int i = 0; i < count; i++)
                sum[line_offset(row * COLUMNS + k) + i] +=
                    weight * added[line_offset(row * COLUMNS + k) + i];
}

/* Books the fluxes around row j or, in a guarded step, adds them to the record. They start at
 * column `first`, and make up the share `weight` of the step. */
static void account_for_faces(tile_job *job, const step_record *record, face_fluxes faces,
                              int first, int j, double weight)
{
    const box tile = job->tile;
    if (j < tile.lo[1] || j >= tile.hi[1] || weight == 0)
        return;
    const int skipped = tile.lo[0] - first, count = box_size(tile, 0);
    faces = (face_fluxes){faces.along_x + skipped, faces.below + skipped, faces.above + skipped,
                          faces.source + skipped};
    if (!job->plan->guarded) {
        book_row(job, &faces, j, weight * job->plan->dt);
        return;
    }
    add_rows(recorded_face(record, 0, tile.lo[0], j), fluxes_per_face(), weight, faces.along_x,
             count + 1);
    if (has_source())
        add_rows(cell_at(&record->source, tile.lo[0], j), 1, weight, faces.source, count);
    if (is_planar()) {
        if (j == tile.lo[1])
            add_rows(recorded_face(record, 1, tile.lo[0], j), fluxes_per_face(), weight,
                     faces.below, count);
        add_rows(recorded_face(record, 1, tile.lo[0], j + 1), fluxes_per_face(), weight,
                 faces.above, count);
    }
}

static void store_settled_row(tile_job *job, double *row, int j)
{
    if (may_be_dry())
        settle_dry_cells(job, row, cell_at(&job->old, job->tile.lo[0], j), box_size(job->tile, 0));
    store_row(job, row, j, job->plan->dt);
}

/* Stores the tile's finished row j; a guarded step keeps it in the record for checking. */
static void finish_row(tile_job *job, const step_record *record, double *row, int j)
{
    if (job->plan->guarded)
        memcpy(cell_at(&record->result, job->tile.lo[0], j), row, (size_t)row_size() * sizeof *row);
    else
        store_settled_row(job, row, j);
}

/* Gives a face the first-order flux if its own could make a cell unphysical. Returns whether it
 * did. */
static bool guard_face(tile_job *job, int axis, int i, int j, double *flux)
{
    const step_plan *plan = job->plan;
    const double lever =
        2 * (AXES - (idle_axis(plan) >= 0)) * plan->dt * plan->inverse_spacing[axis];
    cell_vector u[2], f, change;
    const bool is_imposed = is_imposed_face(plan, axis, axis ? j : i);
    bool safe = true;
    for (int side = 0; side < 2; side++) {
        if (is_imposed && side == ((axis ? j : i) > 0)) /* a ghost there has no flux */
            continue;
        load_point(cell_at(&job->old, i, j) - (1 - side) * axis_stride(axis), u[side]);
        /* The test and the first-order flux need a step that the fastest wave allows. */
        if (is_thick_step(plan) && lever * LAW.speed(plan->law->parameters, axis, u[side]) > 2)
            return false;
        LAW.flux(plan->law->parameters, axis, u[side], f);
        FOR_VARIABLES (k)
            change[k] =
                (side ? lever : -lever) * (flux[line_offset(k) + side * to_right_flux()] - f[k]);
        safe = safe && is_safe_change(plan, u[side], change);
    }
    if (safe)
        return false;
    if (is_imposed) {
        impose_face(job, &job->old, EDGE_OF_FIRST_ORDER, axis, i, j, NULL, flux);
        return true;
    }
    physics law;
    take_physics(plan, &law);
    first_order_face(&law, axis, cell_at(&job->old, i, j), cell_at(&job->old, i, j), true, flux);
    return true;
}

static void guard_faces(tile_job *job, const step_record *record, int axis)
{
    const box tile = job->tile;
    for (int j = tile.lo[1]; j < tile.hi[1] + (axis == 1); j++)
        for (int i = tile.lo[0]; i < tile.hi[0] + (axis == 0); i++) {
            if (!guard_face(job, axis, i, j, recorded_face(record, axis, i, j)))
                continue;
            /* NaN marks the neighbours inside the tile as to be redone. */
            const int index = axis == 0 ? i : j;
            if (index < tile.hi[axis])
                *cell_at(&record->result, i, j) = NAN;
            if (index > tile.lo[axis])
                *cell_at(&record->result, i - (axis == 0), j - (axis == 1)) = NAN;
        }
}

/* Sets the recorded Q of the cells that are to be redone to that of the old state. */
static void guard_source(const step_plan *plan, const double *result, const double *old,
                         double *source, int count)
{
    for (int i = 0; has_source() && i < count; i++) {
        if (is_cell_trusted(plan, result + i, old + i, plan->dt))
            continue;
        cell_vector u, q;
        load_point(old + i, u);
        explicit_source(plan->law->parameters, u, q);
        store_cell(source + i, q);
    }
}

/* Ends a guarded step: checks the faces, redoes the spoiled cells, and stores the result. */
static void close_record(tile_job *job, const step_record *record)
{
    const step_plan *plan = job->plan;
    if (!plan->guarded)
        return;
    const int first = job->tile.lo[0], count = box_size(job->tile, 0);
    double ratio[3];
    time_ratios(plan, plan->dt, ratio);
    FOR_AXES (axis)
        if (axis != idle_axis(plan))
            guard_faces(job, record, axis);
    for (int j = job->tile.lo[1]; j < job->tile.hi[1]; j++) {
        double *result = cell_at(&record->result, first, j),
               *source = cell_at(&record->source, first, j);
        const double *old = cell_at(&job->old, first, j);
        face_fluxes faces = {.along_x = recorded_face(record, 0, first, j), .source = source};
        if (is_planar()) {
            faces.below = recorded_face(record, 1, first, j);
            faces.above = recorded_face(record, 1, first, j + 1);
        }
        guard_source(plan, result, old, source, count);
        book_row(job, &faces, j, plan->dt);
        for (int i = 0; i < count; i++) {
            cell_vector net;
            net_outflow(&faces, ratio, i, net);
            FOR_VARIABLES (k)
                record->spare[line_offset(k) + i] = old[line_offset(k) + i] - net[k];
        }
        relax_row(plan, record->spare, old, plan->dt, count);
        mend_row(plan, result, record->spare, old, plan->dt, count);
        store_settled_row(job, result, j);
    }
}

#endif
