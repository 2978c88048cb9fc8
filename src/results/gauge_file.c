#include "results/gauge_file.h"

#include "data/netcdf_file.h"
#include "results/gauge_arrays.h"
#include "results/result_format.h"
#include "results/stored_case.h"

#include <errno.h>
#include <netcdf.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER_SIZE = 1 << 16 };
/* Half the result's own interval, so that the rows tend to reach the disk first. */
static const double sync_seconds = 1;

static int define_series(gauge_file *f, const settings *s, const int *shape)
{
    const char *names[MAX_QUANTITIES];
    f->quantities = list_gauged(s, names);
    NC_TRY(nc_def_var(f->file, "time", NC_DOUBLE, 1, shape, &f->time_id));
    NC_TRY(put_text(f->file, f->time_id, "axis", "T"));
    f->starts[0] = 1;
    for (int n = 0; n < f->quantities; n++) {
        const array_shape series = shape_of_series(s, n, "time");
        f->starts[n + 1] = f->starts[n] + size_of_shape(&series);
        NC_TRY(define_shaped(f->file, names[n], &series, &f->ids[n]));
        NC_TRY(put_text(f->file, f->ids[n], "long_name", meaning_of_gauged(s, n)));
        NC_TRY(put_text(f->file, f->ids[n], "coordinates",
                        s->problem.grid.dimensions == 2 ? "x y" : "x"));
    }
    return NC_NOERR;
}

static int define_file(gauge_file *f, const settings *s)
{
    const size_t axes = s->problem.grid.dimensions == 2 ? 2 : 1;
    size_t letters = 1;
    int shape[3] = {0}, name_id = 0, place_ids[2] = {0};
    for (int n = 0; n < s->gauge_count; n++)
        letters = strlen(s->gauges[n].name) > letters ? strlen(s->gauges[n].name) : letters;
    NC_TRY(nc_def_dim(f->file, "time", NC_UNLIMITED, &shape[0]));
    NC_TRY(nc_def_dim(f->file, "gauge", (size_t)s->gauge_count, &shape[1]));
    NC_TRY(nc_def_dim(f->file, "name_length", letters, &shape[2]));
    NC_TRY(nc_def_var(f->file, "gauge", NC_CHAR, 2, shape + 1, &name_id));
    NC_TRY(put_text(f->file, name_id, "_Encoding", "utf-8"));
    for (size_t axis = 0; axis < axes; axis++)
        NC_TRY(nc_def_var(f->file, axis ? "y" : "x", NC_DOUBLE, 1, shape + 1, &place_ids[axis]));
    NC_TRY(define_series(f, s, shape));
    NC_TRY(put_text(f->file, NC_GLOBAL, "source", "relaxfv " RFV_VERSION));
    NC_TRY(nc_put_att_int(f->file, NC_GLOBAL, "format_version", NC_INT, 1,
                          &(int){RESULT_FORMAT_VERSION}));
    NC_TRY(put_text(f->file, NC_GLOBAL, "case", s->text));
    if (s->source->model.source)
        NC_TRY(put_text(f->file, NC_GLOBAL, "model_source", s->source->model.source));
    NC_TRY(nc_enddef(f->file)); /* which fills the names with zeros */
    for (size_t n = 0; n < (size_t)s->gauge_count; n++) {
        const gauge *g = &s->gauges[n];
        NC_TRY(nc_put_vara_text(f->file, name_id, (size_t[]){n, 0}, (size_t[]){1, strlen(g->name)},
                                g->name));
        for (size_t axis = 0; axis < axes; axis++)
            NC_TRY(nc_put_var1_double(f->file, place_ids[axis], &n, &g->place[axis]));
    }
    return nc_set_fill(f->file, NC_NOFILL, &(int){0});
}

rfv_status draft_gauge_file(gauge_file *f, const char *path, const settings *s, rfv_error *error)
{
    *f = (gauge_file){.gauges = s->gauge_count, .last_time = -INFINITY};
    TRY(lock_new_output(&f->lock, path, error));
    lock_netcdf();
    int code = create_netcdf(f->lock.written->descriptor, NC_64BIT_OFFSET, BUFFER_SIZE, &f->file);
    f->is_open = code == NC_NOERR;
    code = f->is_open ? define_file(f, s) : code;
    unlock_netcdf();
    return explain_write_failure(f->lock.path, code, RFV_BAD_INPUT, error);
}

/* Row by row, which is the order on the disk. */
static int write_row(gauge_file *f, const double *row)
{
    NC_TRY(nc_put_var1_double(f->file, f->time_id, &f->rows, row));
    for (int n = 0; n < f->quantities; n++)
        NC_TRY(access_row(f->file, f->ids[n], f->rows, row + f->starts[n], NULL));
    f->rows++;
    f->last_time = row[0];
    return NC_NOERR;
}

/* `ids` are those of the time and then of each quantity. */
static int copy_rows(gauge_file *f, int from, const int *ids, size_t rows, double time, double *row)
{
    while (f->rows < rows) {
        NC_TRY(nc_get_var1_double(from, ids[0], &f->rows, row));
        if (!(row[0] > f->last_time && row[0] <= time))
            break;
        for (ptrdiff_t n = 0; n < f->quantities; n++)
            NC_TRY(access_row(from, ids[1 + n], f->rows, NULL, row + f->starts[n]));
        NC_TRY(write_row(f, row));
    }
    return NC_NOERR;
}

/* The order of the gauges is that of the columns. */
static rfv_status check_gauge_names(const netcdf_input *in, const settings *s, rfv_error *error)
{
    const netcdf_variable names = find_variable(in, "gauge");
    for (int n = 0; n < s->gauge_count; n++) {
        char name[MAX_KEY_LENGTH];
        read_label(in, &names, (size_t)n, name, sizeof name);
        if (strcmp(name, s->gauges[n].name) != 0)
            return REFUSE(error, "its gauge number %d is '%s', but the case's is %s", n + 1, name,
                          s->gauges[n].name);
    }
    return RFV_OK;
}

static rfv_status copy_from(gauge_file *f, const netcdf_input *in, const settings *s, double time,
                            rfv_error *error)
{
    rfv_case *stored = NULL;
    rfv_status status = read_stored_case(in, &(int){0}, &stored, error);
    status = status == RFV_OK ? check_same_case(in, stored, s, error) : status;
    case_destroy(stored);
    TRY(status);
    TRY(check_gauge_names(in, s, error));
    const char *names[1 + MAX_QUANTITIES] = {"time"};
    int ids[1 + MAX_QUANTITIES] = {0};
    size_t rows = in->extent.is_classic && in->extent.whole_records < in->extent.records
                      ? in->extent.whole_records
                      : SIZE_MAX;
    for (int n = 0, count = 1 + list_gauged(s, names + 1); n < count; n++) {
        const netcdf_variable v = find_variable(in, names[n]);
        const array_shape shape =
            n > 0 ? shape_of_series(s, n - 1, "time") : (array_shape){.rank = 1};
        bool fits = holds_numbers(&v) && find_dimension(&v, "time") == 0 && v.rank == shape.rank;
        for (int along = 1; along < shape.rank && fits; along++)
            fits = v.lengths[along] == shape.lengths[along] &&
                   (shape.rank == 2 || strcmp(v.dimensions[along], shape.names[along]) == 0);
        if (!fits)
            return REFUSE(error, "it lacks %s as it was written", names[n]);
        ids[n] = v.id;
        rows = v.lengths[0] < rows ? v.lengths[0] : rows;
    }
    double *row = malloc(f->starts[f->quantities] * sizeof *row);
    lock_netcdf();
    const int code = row ? copy_rows(f, in->file, ids, rows, time, row) : NC_ENOMEM;
    unlock_netcdf();
    free(row);
    return explain_write_failure(f->lock.path, code, RFV_IO_FAILED, error);
}

rfv_status copy_earlier_rows(gauge_file *f, const settings *s, double time, rfv_error *error)
{
    if (!f->lock.replaced)
        return RFV_OK;
    netcdf_input in;
    rfv_status status = open_netcdf_input(&in, f->lock.path, ALLOW_LOST_RECORDS, error);
    if (status == RFV_OK && (status = copy_from(f, &in, s, time, error)) == RFV_BAD_INPUT)
        locate_failure(error, "%s", f->lock.path);
    close_netcdf_input(&in);
    if (status == RFV_BAD_INPUT && error)
        describe_failure(error, status, "%s; to resume without these series, move this file away",
                         error->message);
    return status;
}

rfv_status append_gauge_rows(gauge_file *f, gauge_rows rows, rfv_error *error)
{
    int code = NC_NOERR;
    lock_netcdf();
    for (size_t n = 0; n < rows.count && code == NC_NOERR; n++)
        if (rows.values[n * rows.width] > f->last_time) /* not if an earlier try wrote it */
            code = write_row(f, rows.values + n * rows.width);
    code = code == NC_NOERR ? nc_sync(f->file) : code;
    unlock_netcdf();
    if (code == NC_NOERR && (f->lock.draft_path || omp_get_wtime() > f->synced_at + sync_seconds)) {
        code = f->lock.draft_path                            ? publish_output(&f->lock)
               : fdatasync(f->lock.written->descriptor) == 0 ? NC_NOERR
                                                             : errno;
        f->synced_at = omp_get_wtime();
    }
    return explain_write_failure(f->lock.path, code, RFV_IO_FAILED, error);
}

rfv_status close_gauge_file(gauge_file *f, rfv_error *error)
{
    lock_netcdf();
    int code = f->is_open ? nc_close(f->file) : NC_NOERR;
    unlock_netcdf();
    if (code == NC_NOERR && f->is_open && !f->lock.draft_path &&
        fdatasync(f->lock.written->descriptor) != 0)
        code = errno;
    const rfv_status status = explain_write_failure(f->lock.path, code, RFV_IO_FAILED, error);
    unlock_output(&f->lock);
    *f = (gauge_file){0};
    return status;
}
