#include "run/initial_state.h"

#include "base/memory.h"
#include "case/family_sampling.h"
#include "case/state_evaluator.h"
#include "run/cell_data.h"
#include "run/rest_in_cells.h"
#include "solver/bad_cells.h"

#include <stdlib.h>
#include <string.h>

/* Formulas beside a file or an array may use its values, so they are taken at the cell centres. A
 * column with neither a formula nor one of the `planes` keeps what `state` has. */
static rfv_status complete_by_formulas(const state_formulas *f, const grid *g,
                                       const double *const *planes, double *state, rfv_error *error)
{
    state_evaluator *e = NULL;
    TRY(open_evaluator(f, &e, error));
    const ptrdiff_t size = (ptrdiff_t)grid_size(g), variables = f->problem->law.shape.stored;
    double x[TILE_WIDTH], row[MAX_VARIABLES * PITCH] = {0};
    for (int j = 0; j < g->cells[1]; j++)
        for (int first = 0; first < g->cells[0]; first += TILE_WIDTH) {
            const int count = (int)fmin(TILE_WIDTH, g->cells[0] - first);
            double *cells = state + (ptrdiff_t)j * g->cells[0] + first;
            for (int i = 0; i < count; i++)
                x[i] = grid_position(g, 0, first + i + 0.5);
            for (ptrdiff_t k = 0; k < MAX_VARIABLES; k++)
                if (planes[k])
                    memcpy(row + k * PITCH, planes[k] + (cells - state),
                           (size_t)count * sizeof *row);
                else if (k < variables && !f->entries[k])
                    memcpy(row + k * PITCH, cells + k * size, (size_t)count * sizeof *row);
            evaluate_state(e, 0, x, count, grid_position(g, 1, j + 0.5), 0, row);
            for (ptrdiff_t k = 0; k < variables; k++)
                memcpy(cells + k * size, row + k * PITCH, (size_t)count * sizeof *row);
        }
    const table_stray stray = take_stray(e);
    close_evaluator(e);
    return case_blame(f->source, NULL, refuse_stray(stray, error), error);
}

typedef struct {
    const settings *settings;
    state_formulas rest; /* the initial formulas, without those of fields that are sampled */
    cell_data data;
    const grid *grid;
    double *state;
    rfv_error *error;
} filling;

/* The first column of the data, if the variables follow from the data alone and these share a grid;
 * otherwise -1. */
static int find_common_grid(const filling *f)
{
    int first = -1;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        first = first < 0 && f->data.planes[k] ? k : first;
        if (f->data.planes[k] && !is_same_grid(&f->data.grids[k], &f->data.grids[first]))
            return -1;
    }
    return f->settings->initial.varies_with_position ? -1 : first;
}

/* Columns such as u and p are not conserved, so the variables are worked out on the data's own grid
 * if they can be. This resamples those. */
static rfv_status resample_variables(const filling *f, int column, bool with_slopes)
{
    const settings *s = f->settings;
    const grid *own = &f->data.grids[column];
    const size_t size = grid_size(own), count = size * (size_t)s->problem.law.shape.stored;
    TRY(check_memory((double)count * sizeof(double), f->error));
    double *whole = allocate_doubles(count);
    rfv_status status =
        whole ? complete_by_formulas(&s->initial, own, f->data.planes, whole, f->error)
              : OUT_OF_MEMORY(f->error);
    for (size_t k = 0; k < (size_t)problem_named_columns(&s->problem) && status == RFV_OK; k++)
        if (k < (size_t)s->problem.variables || f->rest.entries[k] || f->data.planes[k])
            status = resample_column(s, &f->data, column, whole + k * size, f->grid, with_slopes,
                                     f->state + k * grid_size(f->grid), f->error);
    free(whole);
    return status;
}

static rfv_status resample_columns(const filling *f, bool with_slopes)
{
    double *planes[MAX_VARIABLES] = {NULL};
    rfv_status status = RFV_OK;
    for (int k = 0; k < MAX_VARIABLES && status == RFV_OK; k++)
        if (f->data.planes[k])
            status = (planes[k] = allocate_doubles(grid_size(f->grid)))
                         ? resample_column(f->settings, &f->data, k, f->data.planes[k], f->grid,
                                           with_slopes, planes[k], f->error)
                         : OUT_OF_MEMORY(f->error);
    if (status == RFV_OK)
        status = complete_by_formulas(&f->rest, f->grid, (const double *const *)planes, f->state,
                                      f->error);
    for (int k = 0; k < MAX_VARIABLES; k++)
        free(planes[k]);
    return status;
}

static bool is_physical(const filling *f)
{
    problem on_grid = f->settings->problem;
    on_grid.grid = *f->grid;
    on_grid.law.shape.stored = problem_named_columns(&on_grid); /* the rest is not filled yet */
    for (size_t cell = 0; cell < grid_size(f->grid); cell++) {
        double u[MAX_VARIABLES] = {0};
        read_point(&on_grid, f->state, cell, 0, u);
        if (cell_defect(&on_grid, u).quantity)
            return false;
    }
    return true;
}

/* At a strong shock, the slopes of the variables can make a pressure negative. */
static rfv_status resample_data(const filling *f)
{
    const int common = find_common_grid(f);
    TRY(common < 0 ? resample_columns(f, true) : resample_variables(f, common, true));
    if (is_physical(f))
        return RFV_OK;
    return common < 0 ? resample_columns(f, false) : resample_variables(f, common, false);
}

static rfv_status fill_named_columns(const settings *s, const grid *g, double *state,
                                     rfv_error *warning, rfv_error *error)
{
    const problem *p = &s->problem;
    const int stored = problem_named_columns(p);
    const bool samples_fields = stored > p->variables && !s->fields.has_stored_field;
    /* Fields come first, so that a fault in one is not blamed on a variable that uses it, and so
     * that they are the same with a data file as without. */
    if (samples_fields)
        TRY(sample_state(&s->fields, g, 0, s->point_values, stored, state, error));
    if (!find_cell_data(s))
        return sample_state(&s->initial, g, 0, s->point_values, p->variables, state, error);
    filling f = {s, s->initial, .grid = g, .state = state, .error = error};
    if (samples_fields) {
        for (int k = p->variables; k < stored; k++)
            f.rest.entries[k] = NULL;
        TRY(check_state_formulas(&f.rest, "initial", error));
    }
    rfv_status status = load_cell_data(s, g, state, &f.data, warning, error);
    if (status == RFV_OK)
        status = s->resamples ? resample_data(&f)
                              : complete_by_formulas(&f.rest, g, f.data.planes, state, error);
    free(f.data.owned);
    return status;
}

/* The fields come first, as in fill_named_columns. */
static rfv_status sample_families(const settings *s, const grid *g, double *state, rfv_error *error)
{
    const problem *p = &s->problem;
    const family_state *initial = &s->typed->families->initial;
    TRY(sample_family_state(s->typed, initial, p, g, 0, s->point_values, p->variables,
                            p->law.shape.stored,
                            state + (size_t)first_plane(p, p->variables) * grid_size(g), error));
    return sample_family_state(s->typed, initial, p, g, 0, s->point_values, 0, p->variables, state,
                               error);
}

rfv_status make_initial_state(const settings *s, const grid *g, double *state,
                              initial_warnings *warnings, rfv_error *error)
{
    const problem *p = &s->problem;
    if (p->families)
        return sample_families(s, g, state, error);
    TRY(fill_named_columns(s, g, state, warnings ? &warnings->of_data : NULL, error));
    if (p->law.averaged_parts > 0)
        TRY(average_parts(&s->typed->parts, g, p->threads,
                          state + (size_t)problem_named_columns(p) * grid_size(g),
                          warnings ? &warnings->of_source : NULL, error));
    if (s->point_values || find_cell_data(s)) /* the formulas were taken in each cell's centre */
        return RFV_OK;
    TRY(average_primitives(&s->initial, g, 0, state, state, error));
    return unmix_cells(&s->initial, g, state, error);
}
