/* Copying a result that another tool has rewritten back into relaxfv's layout, to append to it.
 * What users have added to it is kept. */
#ifndef RESULTS_RESULT_COPY_H
#define RESULTS_RESULT_COPY_H

#include "results/result_writer.h"
#include "results/stored_records.h"

/* Writes the first `count` records to the writer's draft, which replaces the original once it has
 * a new record. `spare` has room for a state. */
rfv_status copy_result(stored_records *from, size_t count, const result_header *header,
                       double *spare, result_writer *to, rfv_error *error);

#endif
