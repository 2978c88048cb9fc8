/* A state from text: columns under a heading, or matrices. */
#include "base/text_file.h"
#include "data/data_file.h"
#include "data/matrix_data.h"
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

static rfv_status read_text(const data_request *request, const char *content, table_heading *h,
                            int *line, rfv_error *error)
{
    const rfv_status status = find_heading(request, content, h, error);
    if (status == RFV_NO_MEMORY)
        return status;
    *line = h->names.line;
    matrix_blocks blocks;
    if (holds_matrices(request, content, h, &blocks))
        return read_matrices(request, &blocks, line, error);
    return status == RFV_OK ? read_columns(request, h, line, error) : status;
}

rfv_status read_csv_data(const data_request *request, rfv_error *error)
{
    char *content = NULL;
    TRY(read_text_file(request->path, max_csv_bytes, &content, error));
    table_heading *heading = calloc(1, sizeof *heading);
    int line = 0;
    const rfv_status status =
        heading ? read_text(request, content, heading, &line, error) : OUT_OF_MEMORY(error);
    if (status == RFV_BAD_INPUT)
        locate_failure(error, "%s:%d", request->path, line ? line : 1);
    free(heading);
    free(content);
    return status;
}
