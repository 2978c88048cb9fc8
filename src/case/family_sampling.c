#include "case/family_sampling.h"

#include "analysis/sampling.h"
#include "base/memory.h"
#include "equations/given_parts.h"
#include "equations/plane_formulas.h"

#include <stdlib.h>
#include <string.h>

/* Some planes of a state, as the quadrature takes them. */
typedef struct {
    const family_system *family;
    const node *formulas;
    int first, count;
    double time;
    table_stray *stray;
    node part; /* without `formulas`, this at the first member takes the planes' place */
} plane_batch;

typedef struct {
    slot_program *formulas;
    const plane_batch *batch;
} batch_evaluator;

static void evaluate_batch(void *context, const double *x, int count, double y, double *row)
{
    const batch_evaluator *e = context;
    slot_program *p = e->formulas;
    for (int first = 0; first < count; first += PROGRAM_WIDTH) {
        const int points = count - first < PROGRAM_WIDTH ? count - first : PROGRAM_WIDTH;
        for (int i = 0; i < points; i++) {
            set_input(p, 0, i, x[first + i]);
            set_input(p, 1, i, y);
            set_input(p, TIME_AXIS, i, e->batch->time);
        }
        run_program(&p->program, points);
        for (int n = 0; n < p->count; n++)
            memcpy(row + (ptrdiff_t)n * PITCH + first, output_of(p, n),
                   (size_t)points * sizeof *row);
    }
}

static double level_of_batch(const void *context)
{
    return level_of_comparisons(&((const batch_evaluator *)context)->formulas->program);
}

static bool open_batch(const void *context, point_function *opened)
{
    const plane_batch *batch = context;
    batch_evaluator *e = calloc(1, sizeof *e);
    plane_writer w;
    if (e && open_plane_writer(&w, batch->family, batch->formulas, batch->count, 0)) {
        for (int n = 0; n < batch->count; n++)
            w.program->formulas[n] =
                batch->formulas ? write_plane(&w, batch->first + n)
                                : write_member(&w, batch->part, batch->family->law->members, 0);
        keep_stray(batch->stray, w.expansion.stray);
        close_plane_writer(&w, &e->formulas, NULL);
    }
    if (!e || !e->formulas) {
        free(e);
        return false;
    }
    e->batch = batch;
    *opened = (point_function){batch->count, evaluate_batch, level_of_batch, e,
                               e->formulas->program.strays.first != NULL};
    return true;
}

static void close_batch(point_function *opened)
{
    batch_evaluator *e = opened->context;
    keep_stray(e->batch->stray, e->formulas->program.stray);
    destroy_slot_program(e->formulas);
    free(e);
}

rfv_status sample_family_state(const typed_model *m, const family_state *state, const problem *p,
                               const grid *g, double time, bool point_values, int first, int end,
                               double *planes, rfv_error *error)
{
    const family_law *law = p->families;
    table_stray stray = {0};
    plane_batch batch = {&m->families->system, state->formulas, law->first[first], 0, time,
                         .stray = &stray};
    for (; batch.first < law->first[end]; batch.first += batch.count) {
        const int left = law->first[end] - batch.first;
        batch.count = left < MAX_VARIABLES ? left : MAX_VARIABLES;
        const function_source source = {open_batch, close_batch, &batch, batch.count,
                                        .threads = p->threads};
        int blamed = 0;
        const rfv_status status = sample_function(&source, g, point_values, planes, &blamed, error);
        TRY(case_blame(m->names.source, NULL, refuse_stray(stray, error), error));
        if (status == RFV_BAD_INPUT)
            locate_failure(error, "for %s", name_plane(p, batch.first + blamed).chars);
        TRY(case_blame(m->names.source, state->entries[column_of_plane(law, batch.first + blamed)],
                       status, error));
        planes += (size_t)batch.count * grid_size(g);
    }
    return RFV_OK;
}

/* A part that has no average, such as 1/x, is left to the run. */
static rfv_status measure_part(const plane_batch *batch, const problem *p, double *planes,
                               double *share)
{
    const function_source source = {open_batch, close_batch, batch, 1, .threads = p->threads};
    const size_t size = grid_size(&p->grid);
    for (size_t n = 0; n < 2; n++)
        TRY(sample_function(&source, &p->grid, n == 1, planes + n * size, &(int){0}, NULL));
    double missed = 0, whole = 0;
    for (size_t cell = 0; cell < size; cell++) {
        missed += planes[cell] - planes[size + cell];
        whole += fabs(planes[cell]);
    }
    *share = fmax(*share, fabs(missed) / whole);
    return RFV_OK;
}

rfv_status measure_unresolved_source(typed_model *m, const problem *p, double *share,
                                     rfv_error *error)
{
    part_list list = {0};
    find_placed_parts(&m->families->system, &list);
    *share = 0;
    double *planes = list.count ? allocate_doubles(2 * grid_size(&p->grid)) : NULL;
    bool has_memory = planes || list.count == 0;
    for (int n = 0; n < list.count && has_memory; n++) {
        const plane_batch batch = {&m->families->system, .count = 1, .part = list.parts[n],
                                   .stray = &(table_stray){0}};
        has_memory = measure_part(&batch, p, planes, share) != RFV_NO_MEMORY;
    }
    free(planes);
    return has_memory ? tree_status(&m->system.tree, error) : OUT_OF_MEMORY(error);
}
