/* Appending records to a result file, such that a kill or a full disk at any moment leaves every
 * finished record readable. */
#ifndef RESULTS_RESULT_WRITER_H
#define RESULTS_RESULT_WRITER_H

#include "results/output_lock.h"
#include "results/result_format.h"

#include <pthread.h>

typedef struct {
    output_lock lock;
    result_layout layout;
    bool is_open;        /* whether NetCDF has it open */
    size_t records;      /* the index of the next one */
    char *new_case_text; /* for the header, when the file is next opened; or NULL */
    double synced_at;
    int threads; /* how many copy a record for writing in the background */

    /* A record that is being written in the background. */
    bool is_busy;
    pthread_t thread;
    result_record pending;
    double *snapshot;
    int pending_code;
} result_writer;

/* The path is locked; `first` becomes the file's first record. */
rfv_status writer_create(result_writer *w, const result_header *header, const result_record *first,
                         rfv_error *error);

/* The same in steps, for a draft that starts with another file's records. The next record that is
 * appended publishes it. `format` is a mode of nc_create. */
rfv_status writer_define(result_writer *w, const result_header *header, int format,
                         rfv_error *error);
rfv_status writer_begin(result_writer *w, const result_header *header, rfv_error *error);
rfv_status writer_copy(result_writer *w, const result_record *record, rfv_error *error);

/* Writes the invariants' names again, in an existing file that is not open yet. */
rfv_status writer_mend_names(result_writer *w, const ledger *accounts, rfv_error *error);

/* In the background, a failure shows at the next call. A record that is marked as stopped is
 * replaced by the next. */
rfv_status writer_append(result_writer *w, const result_record *record, bool in_background,
                         rfv_error *error);
rfv_status writer_wait(result_writer *w, rfv_error *error);
/* Also unlocks the path. */
rfv_status writer_close(result_writer *w, rfv_error *error);

#endif
