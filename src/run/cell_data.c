#include "run/cell_data.h"

#include "base/memory.h"
#include "case/file_columns.h"
#include "results/stored_records.h"
#include "solver/bad_cells.h"
#include "solver/resample.h"

/* A name that nothing declares was taken for a column of the file. If the file lacks it, it is more
 * likely a typing mistake, and the message says so. */
static rfv_status explain_refusal(const settings *s, const data_request *request, rfv_error *error)
{
    if (!error)
        return RFV_BAD_INPUT;
    for (int k = 0; k < problem_named_columns(&s->problem) && s->typed; k++)
        if (s->typed->undeclared[k] && strstr(error->message, request->names[k]))
            return REFUSE(error, "%s; nor is it a field in initial.file: %s",
                          s->typed->undeclared[k]->message, error->message);
    const unsigned present = find_named_columns(request);
    for (int k = 0, place = problem_named_columns(&s->problem); k < MAX_VARIABLES; k++) {
        const file_column *column = &s->initial.file_columns[k];
        if (*column->chars && !is_among(present, place++) && strstr(error->message, column->chars))
            return case_blame(
                s->source, column->user,
                REFUSE(error,
                       "unknown name '%s': the case does not declare it, nor is it a column of %s",
                       column->chars, request->path),
                error);
    }
    return case_blame(s->source, s->data_file, RFV_BAD_INPUT, error);
}

static rfv_status read_file(const settings *s, data_request *request, grid *own, cell_data *data,
                            rfv_error *error)
{
    if (s->resamples)
        TRY(find_data_grid(request, own, error));
    request->grid = own;
    request->keeps_missing = s->resamples;
    if (s->resamples || request->variables > problem_named_columns(&s->problem)) {
        const size_t size = grid_size(own) * (size_t)request->variables;
        TRY(check_memory((double)size * sizeof(double), error));
        request->state = data->owned = allocate_doubles(size);
        if (!data->owned)
            return OUT_OF_MEMORY(error);
    }
    const rfv_status status = read_data_file(request, error);
    if (status == RFV_BAD_INPUT && s->resamples && error &&
        strstr(error->message, "does not fit the grid"))
        return REFUSE(error,
                      "%.*s is out of step; to be resampled, the coordinates must be evenly spaced",
                      (int)(strstr(error->message, " does not fit the grid") - error->message),
                      error->message);
    if (status == RFV_BAD_INPUT && s->resamples && error &&
        strstr(error->message, "has the same coordinates"))
        return REFUSE(error,
                      "%s, or nearly; to be resampled, the coordinates must be evenly spaced",
                      error->message);
    return status;
}

rfv_status load_cell_data(const settings *s, const grid *g, double *state, cell_data *data,
                          rfv_error *warning, rfv_error *error)
{
    const state_formulas *f = &s->initial;
    *data = (cell_data){0};
    for (int k = 0; k < MAX_VARIABLES; k++)
        if (f->arrays[k]) {
            data->planes[k] = values_in_cells(f->arrays[k]->array);
            data->grids[k] = grid_of_array(f->arrays[k]->array, g);
            data->sources[k] = f->arrays[k];
        }
    if (!s->data_file)
        return RFV_OK;
    grid own = *g;
    data_request request =
        request_columns(f, s->typed ? &s->typed->names : NULL, s->data_path.chars);
    request.state = state;
    request.warning = warning;
    request.vet = check_last_record;
    const rfv_status status = read_file(s, &request, &own, data, error);
    TRY(status == RFV_BAD_INPUT ? explain_refusal(s, &request, error) : status);
    for (int k = 0, place = 0; k < MAX_VARIABLES; k++) {
        if (k >= problem_named_columns(&s->problem) && !*f->file_columns[k].chars)
            continue;
        if (request.wanted[place]) {
            data->planes[k] = request.state + (size_t)place * grid_size(&own);
            data->grids[k] = own;
            data->sources[k] = s->data_file;
        }
        place++;
    }
    return RFV_OK;
}

rfv_status resample_column(const settings *s, const cell_data *data, int column,
                           const double *values, const grid *g, bool with_slopes, double *resampled,
                           rfv_error *error)
{
    rfv_status status =
        resample_plane(&data->grids[column], values, g, with_slopes, resampled, error);
    for (size_t cell = 0; cell < grid_size(g) && status == RFV_OK; cell++)
        if (isnan(resampled[cell]))
            status = REFUSE(error, "a value is missing under cell %s; fill that gap",
                            describe_cell(g, cell).chars);
    return case_blame(s->source, data->sources[column], status, error);
}
