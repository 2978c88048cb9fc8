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
    if (goes_on)
        return RFV_OK;
    if (resume)
        add_warning(&solver->warnings, PLAIN_WARNING,
                    "%s does not exist, so the run starts from the beginning", path);
    return write_first_record(output, solver, error);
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
    free(output->case_text);
    free(output);
    return status;
}

rfv_status rfv_solver_run(rfv_solver *solver, rfv_output *output, rfv_error *error)
{
    USE_OWN_FLOAT_MODE;
    return run_to_end(solver, output, NULL, error);
}
