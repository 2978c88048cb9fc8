/* A run's result file. */
#include "api/solver.h"
#include "io/claim.h"
#include "io/netcdf_file.h"
#include "io/result_format.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

struct rfv_output {
    claim claim;
    result_layout layout;
    bool is_open;
    char *case_text; /* of the solver that the file belongs to */
    size_t records;
    double last_time;
};

static result_record take_record(rfv_solver *solver)
{
    const stepper *s = &solver->stepper;
    result_record record = {.state = s->state};
    record.items[RECORD_TIME][0] = s->time;
    record.items[RECORD_STEPS][0] = (double)s->steps;
    record.items[RECORD_GUARDED_STEPS][0] = (double)s->guarded_steps;
    record.items[RECORD_RETRIES][0] = (double)s->retries;
    for (int n = 0; n < s->ledger.count; n++) {
        const rfv_invariant *line = rfv_solver_invariant(solver, n);
        record.items[RECORD_TOTAL][n] = line->total;
        record.items[RECORD_INFLOW][n] = line->inflow;
        record.items[RECORD_DRIFT][n] = line->drift;
    }
    return record;
}

static rfv_status write_failure(const rfv_output *output, int code, rfv_status status,
                                rfv_error *error)
{
    return FAIL(error, code == NC_ENOMEM ? RFV_NO_MEMORY : status, "%s: cannot write: %s",
                output->claim.path, nc_strerror(code));
}

static rfv_status start_file(rfv_output *output, const char *path, rfv_solver *solver,
                             rfv_error *error)
{
    const settings *s = &solver->settings;
    if (is_same_file(path, s->source->path) || is_same_file(path, s->data_path.chars) ||
        is_same_file(path, s->source->model.path))
        return REFUSE(error, "%s: the output would overwrite this input of the run", path);
    TRY(claim_new_file(&output->claim, path, error));
    output->case_text = strdup(s->text);
    if (!output->case_text)
        return OUT_OF_MEMORY(error);
    const result_record first = take_record(solver);
    size_t buffer_size = grid_size(&s->problem.grid) > 1 << 16 ? 1 << 18 : 1 << 13;
    lock_netcdf();
    int code = nc__create(path_of_descriptor(output->claim.descriptor).chars, NC_64BIT_OFFSET, 0,
                          &buffer_size, &output->layout.file);
    output->is_open = code == NC_NOERR;
    if (code == NC_NOERR)
        code = define_result(&output->layout, s, &solver->stepper.ledger);
    if (code == NC_NOERR)
        code = write_record(&output->layout, 0, &first);
    unlock_netcdf();
    if (code != NC_NOERR)
        return write_failure(output, code, RFV_BAD_INPUT, error);
    output->records = 1;
    output->last_time = solver->stepper.time;
    return publish_claim(&output->claim, error);
}

rfv_status rfv_output_create(const char *path, rfv_solver *solver, rfv_output **created,
                             rfv_error *error)
{
    *created = calloc(1, sizeof **created);
    if (!*created)
        return OUT_OF_MEMORY(error);
    (*created)->claim = (claim){.descriptor = -1, .replaced = -1};
    const rfv_status status = start_file(*created, path, solver, error);
    if (status != RFV_OK) {
        rfv_output_close(*created, NULL);
        *created = NULL;
    }
    return status;
}

rfv_status rfv_output_append(rfv_output *output, rfv_solver *solver, rfv_error *error)
{
    if (strcmp(output->case_text, solver->settings.text) != 0)
        return REFUSE(error, "%s belongs to another case", output->claim.path);
    if (solver->stepper.time <= output->last_time)
        return REFUSE(error, "%s already has a record at t = %g", output->claim.path,
                      output->last_time);
    const result_record record = take_record(solver);
    lock_netcdf();
    const int code = write_record(&output->layout, output->records, &record);
    unlock_netcdf();
    if (code != NC_NOERR)
        return write_failure(output, code, RFV_IO_FAILED, error);
    output->records++;
    output->last_time = solver->stepper.time;
    return RFV_OK;
}

rfv_status rfv_output_close(rfv_output *output, rfv_error *error)
{
    if (!output)
        return RFV_OK;
    int code = NC_NOERR;
    if (output->is_open) {
        lock_netcdf();
        code = nc_close(output->layout.file);
        unlock_netcdf();
    }
    const rfv_status status =
        code == NC_NOERR ? RFV_OK : write_failure(output, code, RFV_IO_FAILED, error);
    release_claim(&output->claim);
    free(output->case_text);
    free(output);
    return status;
}

rfv_status rfv_solver_run(rfv_solver *solver, rfv_output *output, rfv_error *error)
{
    const settings *s = &solver->settings;
    const double from = solver->stepper.time;
    while (solver->stepper.time < s->end) {
        TRY(advance_within(solver, next_output_time(s, solver->stepper.time), from, s->end, error));
        if (output)
            TRY(rfv_output_append(output, solver, error));
    }
    return RFV_OK;
}
