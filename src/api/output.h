/* The inside of an rfv_output. */
#ifndef API_OUTPUT_H
#define API_OUTPUT_H

#include "api/solver.h"
#include "io/result_writer.h"

struct rfv_output {
    result_writer writer;
    char *case_text; /* of the solver that the file belongs to */
    double last_time;
};

result_header describe_run(const rfv_solver *solver);

/* Restores the solver from the file that output->writer has claimed, and readies the writer. */
rfv_status resume_run(rfv_output *output, const char *path, rfv_solver *solver, rfv_error *error);

#endif
