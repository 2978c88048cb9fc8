/* A run's records, for a file and for memory. */
#ifndef RUN_OUTPUT_H
#define RUN_OUTPUT_H

#include "results/gauge_file.h"
#include "results/memory_result.h"
#include "results/result_writer.h"
#include "run/run.h"

struct rfv_output {
    result_writer writer;
    gauge_file gauges; /* all zero without gauges */
    gauge_cursor *gauge_cursor;
    char *case_text; /* of the solver that the file belongs to */
    double last_time;
};

result_header describe_run(const rfv_solver *solver);

/* Hands the gauges' new rows to a file and to a result, each of which may be NULL. */
rfv_status pass_on_gauges(rfv_solver *solver, rfv_output *output, rfv_result *result,
                          rfv_error *error);
rfv_status write_first_record(rfv_output *output, rfv_solver *solver, rfv_error *error);
rfv_status append_record(rfv_output *output, rfv_solver *solver, bool stopped, bool in_background,
                         rfv_error *error);
rfv_status remember_record(rfv_result *result, rfv_solver *solver, bool stopped, rfv_error *error);
/* As rfv_solver_record. */
rfv_status run_to_end(rfv_solver *solver, rfv_output *output, rfv_result *result, rfv_error *error);

/* Restores the solver from the file that output->writer has locked, and readies the writer. */
rfv_status resume_run(rfv_output *output, const char *path, rfv_solver *solver, rfv_error *error);

#endif
