#include "run/initial_state.h"

#include "data/data_file.h"
#include "results/stored_records.h"

#include <string.h>

/* Formulas beside a file may use its values, so they are taken at the cell centres. */
static rfv_status complete_by_formulas(const field_formulas *f, const grid *g, double *state,
                                       rfv_error *error)
{
    field_evaluator *e = NULL;
    TRY(open_evaluator(f, &e, error));
    const ptrdiff_t size = (ptrdiff_t)grid_size(g), variables = f->problem->variables;
    double x[TILE_WIDTH], row[RFV_MAX_VARIABLES * PITCH] = {0};
    for (int j = 0; j < g->cells[1]; j++)
        for (int first = 0; first < g->cells[0]; first += TILE_WIDTH) {
            const int count = (int)fmin(TILE_WIDTH, g->cells[0] - first);
            double *cells = state + (ptrdiff_t)j * g->cells[0] + first;
            for (int i = 0; i < count; i++)
                x[i] = grid_position(g, 0, first + i + 0.5);
            for (ptrdiff_t k = 0; k < variables; k++)
                if (!f->entries[k])
                    memcpy(row + k * PITCH, cells + k * size, (size_t)count * sizeof *row);
            evaluate_fields(e, 0, x, count, grid_position(g, 1, j + 0.5), 0, row);
            for (ptrdiff_t k = 0; k < variables; k++)
                memcpy(cells + k * size, row + k * PITCH, (size_t)count * sizeof *row);
        }
    close_evaluator(e);
    return RFV_OK;
}

rfv_status make_initial_state(const settings *s, const grid *g, double *state, rfv_error *doubt,
                              rfv_error *error)
{
    if (!s->data_file)
        return sample_fields(&s->initial, g, 0, s->point_values, state, error);
    data_request request = {.path = s->data_path.chars,
                            .grid = g,
                            .variables = s->problem.variables,
                            .state = state,
                            .doubt = doubt,
                            .vet = check_last_record};
    for (int k = 0; k < request.variables; k++) {
        request.names[k] = s->problem.model->variables[k].name;
        request.wanted[k] = !s->initial.entries[k];
    }
    TRY(case_blame(s->source, s->data_file, read_data_file(&request, error), error));
    return complete_by_formulas(&s->initial, g, state, error);
}
