/* A state from text: columns under a heading, matrices, or a grid under a header. */
#include "base/text_file.h"
#include "data/coordinate_span.h"
#include "data/data_formats.h"
#include "data/matrix_data.h"
#include "data/raster_file.h"
#include "data/table_columns.h"
#include "data/table_heading.h"

#include <stdlib.h>

static const size_t max_csv_bytes = (size_t)2 << 30;

static bool holds_matrices(const data_request *request, const char *content, const table_heading *h,
                           matrix_blocks *blocks)
{
    if ((h->fits && h->names.width > 1 && is_wholly_known(h)) ||
        !find_matrices(request, content, blocks))
        return false;
    /* If the values exactly fill the grid, several to a row, they are a matrix: as a table, they
     * would have too few rows. */
    if (matrices_fill_grid(request, blocks) && (!h->fits || blocks->widest > 1))
        return true;
    return h->fits ? h->names.width == 1 && blocks->count > 1 : !blocks->is_bare;
}

/* One piece of work on a file's text. It sets `line` if it fails. */
typedef struct {
    const data_request *request;
    const char *content;
    table_heading heading;
    int line;
    grid *own_grid; /* to be found, in place of reading the values; or NULL */
    column_list columns;
    rfv_error *error;
} text_job;

static rfv_status read_text(text_job *job)
{
    const data_request *request = job->request;
    if (is_raster(job->content))
        return job->own_grid
                   ? find_raster_grid(request, job->content, job->own_grid, &job->line, job->error)
                   : read_raster(request, job->content, &job->line, job->error);
    const rfv_status status = find_heading(request, job->content, &job->heading, job->error);
    if (status == RFV_NO_MEMORY)
        return status;
    job->line = job->heading.names.line;
    matrix_blocks blocks;
    if (holds_matrices(request, job->content, &job->heading, &blocks) ||
        (job->own_grid && status != RFV_OK && find_matrices(request, job->content, &blocks)))
        return job->own_grid ? find_grid_of_matrices(request, &blocks, job->own_grid, job->error)
                             : read_matrices(request, &blocks, &job->line, job->error);
    TRY(status);
    return job->own_grid ? find_grid_of_columns(&job->heading, job->own_grid, job->error)
                         : read_columns(request, &job->heading, &job->line, job->error);
}

static rfv_status survey_text(text_job *job)
{
    const data_request *request = job->request;
    const table_heading *h = &job->heading;
    matrix_blocks blocks = {0};
    job->columns.has_wanted = is_raster(job->content);
    if (job->columns.has_wanted)
        return RFV_OK;
    job->columns.has_wanted =
        find_heading(request, job->content, &job->heading, job->error) == RFV_OK;
    job->columns.has_wanted |= holds_matrices(request, job->content, h, &blocks);
    for (int k = 0; k < request->variables; k++)
        job->columns.named |= (unsigned)((h->known > 0 && h->columns[AXES + k] >= 0) ||
                                         (blocks.of[AXES + k].text && !blocks.is_bare))
                              << k;
    return RFV_OK;
}

static rfv_status work_on_text(rfv_status (*work)(text_job *), text_job *job)
{
    char *content = NULL;
    TRY(read_text_file(job->request->path, max_csv_bytes, &content, job->error));
    job->content = content;
    const rfv_status status = work(job);
    if (status == RFV_BAD_INPUT)
        locate_failure(job->error, "%s:%d", job->request->path, job->line ? job->line : 1);
    free(content);
    return status;
}

static rfv_status find_text_grid(const data_request *request, grid *found, rfv_error *error)
{
    return work_on_text(read_text, &(text_job){request, .own_grid = found, .error = error});
}

static rfv_status read_text_data(const data_request *request, rfv_error *error)
{
    return work_on_text(read_text, &(text_job){request, .error = error});
}

static column_list list_text_columns(const data_request *request)
{
    text_job job = {request, .error = &(rfv_error){0}};
    work_on_text(survey_text, &job);
    return job.columns;
}

const data_format text_format = {read_text_data, find_text_grid, list_text_columns};
