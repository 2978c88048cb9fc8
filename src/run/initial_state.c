#include "run/initial_state.h"

#include "case/state_evaluator.h"
#include "data/data_file.h"
#include "results/stored_records.h"

#include <string.h>

/* Formulas beside a file or an array may use its values, so they are taken at the cell centres. */
static rfv_status complete_by_formulas(const state_formulas *f, const grid *g, double *state,
                                       rfv_error *error)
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
                if (f->arrays[k])
                    memcpy(row + k * PITCH, values_in_cells(f->arrays[k]->array) + (cells - state),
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

/* Reads initial.file. An undeclared name was taken for a field of that file; if the file lacks it,
 * it is more likely a typing mistake, and the message says so. */
static rfv_status read_data(const settings *s, const data_request *request, rfv_error *error)
{
    const rfv_status status = read_data_file(request, error);
    for (int k = 0; k < request->variables && status == RFV_BAD_INPUT && s->typed && error; k++)
        if (s->typed->undeclared[k] && strstr(error->message, request->names[k]))
            return REFUSE(error, "%s; nor is it a field in initial.file: %s",
                          s->typed->undeclared[k]->message, error->message);
    return case_blame(s->source, s->data_file, status, error);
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
    state_formulas rest = s->initial;
    if (samples_fields) {
        for (int k = p->variables; k < stored; k++)
            rest.entries[k] = NULL;
        TRY(check_state_formulas(&rest, "initial", error));
    }
    data_request request = {.path = s->data_path.chars,
                            .grid = g,
                            .variables = stored,
                            .fields = stored - p->variables,
                            .state = state,
                            .warning = warning,
                            .vet = check_last_record};
    for (int k = 0; k < stored; k++) {
        request.names[k] = p->law.column_names[k];
        request.wanted[k] = !s->initial.entries[k] && !s->initial.arrays[k];
        request.exact |= (unsigned)(s->typed && has_twin(&s->typed->names, request.names[k])) << k;
    }
    if (s->data_file)
        TRY(read_data(s, &request, error));
    return complete_by_formulas(&rest, g, state, error);
}

rfv_status make_initial_state(const settings *s, const grid *g, double *state,
                              initial_warnings *warnings, rfv_error *error)
{
    const problem *p = &s->problem;
    TRY(fill_named_columns(s, g, state, warnings ? &warnings->of_data : NULL, error));
    if (p->law.averaged_parts == 0)
        return RFV_OK;
    return average_parts(&s->typed->parts, g, p->threads,
                         state + (size_t)problem_named_columns(p) * grid_size(g),
                         warnings ? &warnings->of_source : NULL, error);
}
