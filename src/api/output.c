/* A run's result file. */
#include "run/output.h"

#include "base/float_mode.h"

#include <stdlib.h>
#include <string.h>

static bool is_input(const settings *s, const char *path)
{
    bool found = is_same_file(path, s->source->path) || is_same_file(path, s->data_path.chars) ||
                 is_same_file(path, s->source->model.path);
    const case_entry *table = NULL;
    for (int n = 0; (table = table_file_entry(s->source, n)); n++)
        found |= is_same_file(path, path_of_table(s->source, table).chars);
    return found;
}

static rfv_status draft_gauges(rfv_output *output, const char *result_path, const settings *s,
                               rfv_error *error)
{
    const path_text path = path_of_gauges(result_path);
    if (s->gauge_count == 0)
        return RFV_OK;
    if (!*path.chars || is_input(s, path.chars))
        return REFUSE(error,
                      "%s: the path of its gauges is too long, or that of an input of the run",
                      result_path);
    return draft_gauge_file(&output->gauges, path.chars, s, error);
}

/* At the start there is nothing to keep, and a file that is there may be an older run's. */
static rfv_status resume_gauges(rfv_output *output, rfv_solver *solver, rfv_error *error)
{
    gauge_file *f = &output->gauges;
    const double time = solver->stepper.time;
    if (!f->is_open || time == 0)
        return RFV_OK;
    TRY(copy_earlier_rows(f, &solver->settings, time, error));
    if (f->last_time < time)
        add_warning(&solver->warnings, PLAIN_WARNING,
                    "%s lacks the steps from t = %.9g to %.9g, where the run goes on; for the "
                    "whole series, run it again",
                    f->lock.path, fmax(f->last_time, 0), time);
    return RFV_OK;
}

static rfv_status start_output(rfv_output *output, const char *path, rfv_solver *solver,
                               bool resume, rfv_error *error)
{
    const settings *s = &solver->settings;
    if (is_input(s, path))
        return REFUSE(error, "%s: the output would overwrite this input of the run", path);
    output_lock *file = &output->writer.lock;
    TRY(lock_new_output(file, path, error));
    const bool goes_on = resume && file->replaced;
    if (goes_on)
        TRY(resume_run(output, path, solver, error));
    output->case_text = strdup(s->text); /* taken after resuming, which may change it */
    if (!output->case_text)
        return OUT_OF_MEMORY(error);
    if (resume && !goes_on)
        add_warning(&solver->warnings, PLAIN_WARNING,
                    "%s does not exist, so the run starts from the beginning", path);
    TRY(draft_gauges(output, path, s, error));
    TRY(goes_on ? resume_gauges(output, solver, error) : write_first_record(output, solver, error));
    return pass_on_gauges(solver, output, NULL, error);
}

static rfv_status open_output(const char *path, rfv_solver *solver, bool resume,
                              rfv_output **created, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    *created = calloc(1, sizeof **created);
    if (!*created)
        return OUT_OF_MEMORY(error);
    (*created)->writer.threads = solver->settings.problem.threads;
    const rfv_status status = start_output(*created, path, solver, resume, error);
    if (status != RFV_OK) {
        rfv_output_close(*created, NULL);
        *created = NULL;
    }
    return status;
}

rfv_status rfv_output_create(const char *path, rfv_solver *solver, rfv_output **created,
                             rfv_error *error)
{
    return open_output(path, solver, false, created, error);
}

rfv_status rfv_output_resume(const char *path, rfv_solver *solver, rfv_output **created,
                             rfv_error *error)
{
    return open_output(path, solver, true, created, error);
}

rfv_status rfv_output_append(rfv_output *output, rfv_solver *solver, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return append_record(output, solver, false, false, error);
}

rfv_status rfv_output_close(rfv_output *output, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    if (!output)
        return RFV_OK;
    const rfv_status status = writer_close(&output->writer, error);
    const rfv_status gauges = close_gauge_file(&output->gauges, status == RFV_OK ? error : NULL);
    release_cursor(output->gauge_cursor);
    free(output->case_text);
    free(output);
    return status == RFV_OK ? gauges : status;
}

rfv_status rfv_solver_run(rfv_solver *solver, rfv_output *output, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return run_to_end(solver, output, NULL, error);
}
