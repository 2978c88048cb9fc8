/* The inside of an rfv_result: a run's records, kept in memory. */
#ifndef RESULTS_MEMORY_RESULT_H
#define RESULTS_MEMORY_RESULT_H

#include "results/gauge_arrays.h"
#include "results/result_outline.h"

struct rfv_result {
    int count;
    array_outline outlines[MAX_ARRAYS]; /* only their shapes outlast the solver */
    rfv_array arrays[MAX_ARRAYS];
    gauge_arrays gauges;
    attribute_list attributes;
    size_t next, capacity; /* in records */
    char *case_text;       /* of the solver that it belongs to */
    double last_time;
};

/* Call close_memory_result whether or not this succeeds. */
rfv_status open_memory_result(rfv_result *result, const result_header *header, rfv_error *error);
void close_memory_result(rfv_result *result);

/* Makes room for so many further records. */
rfv_status reserve_records(rfv_result *result, double more, rfv_error *error);
/* A record that is marked as stopped is replaced by the next. */
rfv_status keep_record(rfv_result *result, const result_record *record, rfv_error *error);

#endif
