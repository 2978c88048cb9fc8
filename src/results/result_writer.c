#include "results/result_writer.h"

#include "base/memory.h"
#include "data/classic_header.h"
#include "data/netcdf_file.h"
#include "results/invariant_names.h"

#include <errno.h>
#include <netcdf.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A smaller state is written sooner than a thread is started. */
enum { LARGE_STATE = 1 << 16 };
/* NetCDF never calls fsync. Doing so for every small record would be slow. */
static const double sync_seconds = 2;

static size_t state_size(const result_writer *w)
{
    return grid_size(&w->layout.grid) * (size_t)w->layout.planes;
}

static size_t buffer_size(const grid *g)
{
    return grid_size(g) > LARGE_STATE ? 1 << 18 : 1 << 13;
}

static int close_netcdf(result_writer *w)
{
    const int code = w->is_open ? nc_close(w->layout.file) : NC_NOERR;
    w->is_open = false;
    return code;
}

/* Cuts the file, which must be closed, back to w->records records. */
static int drop_later_records(const result_writer *w)
{
    return keep_first_records(w->lock.written->descriptor, w->records);
}

static int open_for_writing(result_writer *w)
{
    NC_TRY(open_netcdf(w->lock.written->descriptor, NC_WRITE, buffer_size(&w->layout.grid),
                       &w->layout.file));
    w->is_open = true;
    return choose_fill_mode(&w->layout);
}

static int reopen(result_writer *w)
{
    NC_TRY(drop_later_records(w));
    NC_TRY(open_for_writing(w));
    return w->new_case_text ? replace_case_text(&w->layout, w->new_case_text) : NC_NOERR;
}

static int write_now(result_writer *w, const result_record *record)
{
    const bool is_stop = record->items[RECORD_STOPPED][0] != 0;
    lock_netcdf();
    int code = w->is_open ? NC_NOERR : reopen(w);
    if (code == NC_NOERR)
        code = write_record(&w->layout, w->records, record);
    if (code != NC_NOERR || is_stop)
        close_netcdf(w);
    unlock_netcdf();
    if (code == NC_NOERR && w->lock.draft_path) {
        code = publish_output(&w->lock);
        w->synced_at = omp_get_wtime();
    } else if (code == NC_NOERR && (is_stop || omp_get_wtime() > w->synced_at + sync_seconds)) {
        code = fdatasync(w->lock.written->descriptor) == 0 ? NC_NOERR : errno;
        w->synced_at = omp_get_wtime();
    }
    if (code != NC_NOERR && !w->is_open)
        drop_later_records(w); /* the first failure is the one to report */
    w->records += code == NC_NOERR && !is_stop;
    return code;
}

rfv_status writer_define(result_writer *w, const result_header *header, int format,
                         rfv_error *error)
{
    lock_netcdf();
    int code = create_netcdf(w->lock.written->descriptor, format,
                             buffer_size(&header->settings->problem.grid), &w->layout.file);
    w->is_open = code == NC_NOERR;
    if (code == NC_NOERR)
        code = define_result(&w->layout, header);
    unlock_netcdf();
    return explain_write_failure(w->lock.path, code, RFV_BAD_INPUT, error);
}

rfv_status writer_begin(result_writer *w, const result_header *header, rfv_error *error)
{
    lock_netcdf();
    const int code = begin_records(&w->layout, header);
    unlock_netcdf();
    return explain_write_failure(w->lock.path, code, RFV_BAD_INPUT, error);
}

rfv_status writer_copy(result_writer *w, const result_record *record, rfv_error *error)
{
    lock_netcdf();
    const int code = write_record(&w->layout, w->records++, record);
    unlock_netcdf();
    return explain_write_failure(w->lock.path, code, RFV_BAD_INPUT, error);
}

rfv_status writer_create(result_writer *w, const result_header *header, const result_record *first,
                         rfv_error *error)
{
    TRY(writer_define(w, header, NC_64BIT_OFFSET, error));
    TRY(writer_begin(w, header, error));
    return explain_write_failure(w->lock.path, write_now(w, first), RFV_BAD_INPUT, error);
}

rfv_status writer_mend_names(result_writer *w, const ledger *accounts, rfv_error *error)
{
    lock_netcdf();
    int code = open_for_writing(w);
    if (code == NC_NOERR)
        code = write_invariant_names(&w->layout, accounts);
    const int closed = close_netcdf(w);
    unlock_netcdf();
    return explain_write_failure(w->lock.path, code == NC_NOERR ? closed : code, RFV_IO_FAILED,
                                 error);
}

static void *write_pending(void *writer)
{
    result_writer *w = writer;
    w->pending_code = write_now(w, &w->pending);
    return NULL;
}

rfv_status writer_wait(result_writer *w, rfv_error *error)
{
    if (!w->is_busy)
        return RFV_OK;
    pthread_join(w->thread, NULL);
    w->is_busy = false;
    return explain_write_failure(w->lock.path, w->pending_code, RFV_IO_FAILED, error);
}

/* Returns false if there is no room or no thread for it. */
static bool start_in_background(result_writer *w, const result_record *record)
{
    const ptrdiff_t size = (ptrdiff_t)state_size(w);
    if (!w->snapshot && check_memory(3.0 * (double)size * sizeof(double), NULL) == RFV_OK)
        w->snapshot = allocate_doubles((size_t)size);
    if (!w->snapshot)
        return false;
#pragma omp parallel for simd num_threads(w->threads)
    for (ptrdiff_t at = 0; at < size; at++)
        w->snapshot[at] = record->state[at];
    w->pending = *record;
    w->pending.state = w->snapshot;
    w->is_busy = pthread_create(&w->thread, NULL, write_pending, w) == 0;
    return w->is_busy;
}

rfv_status writer_append(result_writer *w, const result_record *record, bool in_background,
                         rfv_error *error)
{
    TRY(writer_wait(w, error));
    if (in_background && state_size(w) > LARGE_STATE && start_in_background(w, record))
        return RFV_OK;
    return explain_write_failure(w->lock.path, write_now(w, record), RFV_IO_FAILED, error);
}

rfv_status writer_close(result_writer *w, rfv_error *error)
{
    rfv_status status = writer_wait(w, error);
    const bool was_open = w->is_open;
    lock_netcdf();
    int code = close_netcdf(w);
    unlock_netcdf();
    if (code == NC_NOERR && was_open && !w->lock.draft_path &&
        fdatasync(w->lock.written->descriptor) != 0)
        code = errno;
    if (status == RFV_OK)
        status = explain_write_failure(w->lock.path, code, RFV_IO_FAILED, error);
    unlock_output(&w->lock);
    free(w->snapshot);
    free(w->new_case_text);
    return status;
}
