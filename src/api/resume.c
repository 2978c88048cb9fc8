/* Going on from a result file. The choice of a step depends on nothing but the state, the time and
 * the next output time, so a resumed run takes the very steps of an unbroken one. */
#include "api/output.h"
#include "base/names.h"
#include "io/result_reader.h"

#include <string.h>

typedef struct {
    netcdf_input input;
    result_layout *layout;
    size_t sound; /* how many records */
    rfv_solver *solver;
    rfv_error *error;
} resumption;

/* The first record decides what fixed sides hold, and opens the ledger. */
static rfv_status restore_solver(const resumption *r, result_record *last)
{
    stepper *s = &r->solver->stepper;
    const settings *setup = &r->solver->settings;
    const size_t bytes = problem_state_size(&setup->problem) * sizeof(double);
    result_record first;
    TRY(read_record(&r->input, r->layout, r->sound - 1, last, s->next, r->error));
    const double time = last->items[RECORD_TIME][0];
    if (!(time >= 0 && time <= setup->end))
        return REFUSE(r->error, "time.end is %g, but the file has already reached t = %g",
                      setup->end, time);
    TRY(read_record(&r->input, r->layout, 0, &first, s->next, r->error));
    if (setup->data_file && memcmp(s->next, s->state, bytes) != 0)
        return REFUSE(r->error, "initial.file no longer holds the state that the run started from");
    int blamed = 0;
    memcpy(s->state, s->next, bytes);
    TRY(stepper_start(s, s->state, &blamed, r->error));
    TRY(read_record(&r->input, r->layout, r->sound - 1, last, s->state, r->error));
    TRY(stepper_jump(s, time, r->error));
    s->steps = (long long)last->items[RECORD_STEPS][0];
    s->guarded_steps = (long long)last->items[RECORD_GUARDED_STEPS][0];
    s->retries = (long long)last->items[RECORD_RETRIES][0];
    for (int n = 0; n < s->ledger.count; n++)
        s->ledger.accounts[n].inflow =
            (precise_sum){last->items[RECORD_INFLOW_HIGH][n], last->items[RECORD_INFLOW_LOW][n]};
    describe_progress(r->solver);
    return RFV_OK;
}

/* A case that leaves the limiter out takes the file's, whatever the default was then. */
static rfv_status adopt_limiter(rfv_solver *solver, const rfv_case *stored, rfv_error *error)
{
    const settings *s = &solver->settings;
    const case_entry *made_with = case_find(stored, "scheme.limiter");
    if (!made_with || case_find(s->source, "scheme.limiter") || s->problem.scheme->takes_tableau)
        return RFV_OK;
    const int limiter = find_name(made_with->value, limiter_names, LIMITER_COUNT);
    return limiter < 0 || limiter == (int)s->problem.limiter
               ? RFV_OK
               : change_limiter(solver, (limiter_kind)limiter, error);
}

static rfv_status match_case(const resumption *r)
{
    rfv_case *stored = NULL;
    rfv_status status = read_stored_case(&r->input, &stored, r->error);
    if (status == RFV_OK)
        status = adopt_limiter(r->solver, stored, r->error);
    if (status == RFV_OK)
        status = check_same_case(&r->input, stored, &r->solver->settings, r->error);
    rfv_case_destroy(stored);
    return status;
}

static rfv_status read_back(resumption *r, rfv_output *output)
{
    const settings *s = &r->solver->settings;
    TRY(match_case(r));
    TRY(locate_variables(&r->input, s->problem.model, r->layout, r->error));
    TRY(count_sound_records(&r->input, &r->sound, r->error));
    result_record last;
    TRY(restore_solver(r, &last));
    const double time = r->solver->stepper.time;
    if (r->sound < r->input.extent.records)
        add_warning(r->solver,
                    "%s is truncated or damaged after %zu of its %llu records; the run goes on "
                    "from the last sound one, at t = %g",
                    r->input.path, r->sound, (unsigned long long)r->input.extent.records, time);
    /* Where a run was stopped is no output time, so the next record takes that one's place. */
    const bool stopped = last.items[RECORD_STOPPED][0] != 0 && r->sound > 1;
    output->writer.records = r->sound - stopped;
    output->last_time = time;
    output->writer.new_case_text = strdup(s->text);
    return output->writer.new_case_text ? RFV_OK : OUT_OF_MEMORY(r->error);
}

rfv_status resume_run(rfv_output *output, const char *path, rfv_solver *solver, rfv_error *error)
{
    const problem *p = &solver->settings.problem;
    if (solver->stepper.steps > 0)
        return REFUSE(error, "%s: only a solver that has not stepped yet can resume", path);
    output->writer.layout = (result_layout){
        .grid = p->grid, .variables = p->variables, .invariants = solver->stepper.ledger.count};
    resumption r = {.layout = &output->writer.layout, .solver = solver, .error = error};
    rfv_status status = open_netcdf_input(&r.input, path, ALLOW_LOST_RECORDS, error);
    if (status == RFV_OK) {
        status = read_back(&r, output);
        if (status != RFV_OK)
            locate_failure(error, "%s: cannot resume", path);
    }
    close_netcdf_input(&r.input);
    return status;
}
