#include "run/output.h"

#include <string.h>

static result_record take_record(rfv_solver *solver, bool stopped)
{
    const stepper *s = &solver->stepper;
    result_record record = {.state = s->state,
                            .settings = &solver->settings,
                            .field_planes = s->state + problem_state_size(s->problem)};
    record.items[RECORD_TIME][0] = record.items[RECORD_TIME_COPY][0] = s->time;
    record.items[RECORD_STEPS][0] = (double)s->steps;
    record.items[RECORD_GUARDED_STEPS][0] = (double)s->guarded_steps;
    record.items[RECORD_RETRIES][0] = (double)s->retries;
    record.items[RECORD_FALLBACKS][0] = (double)s->fallbacks;
    record.items[RECORD_STOPPED][0] = stopped;
    for (int n = 0; n < s->ledger.count; n++) {
        const rfv_invariant line = ledger_read(&s->ledger, n, s->state);
        record.items[RECORD_TOTAL][n] = line.total;
        record.items[RECORD_INFLOW][n] = line.inflow;
        record.items[RECORD_DRIFT][n] = line.drift;
        record.items[RECORD_SOURCE][n] = line.source;
        const precise_sum *booked = s->ledger.accounts[n].booked;
        record.items[RECORD_INFLOW_HIGH][n] = booked[BOOKED_INFLOW].high;
        record.items[RECORD_INFLOW_LOW][n] = booked[BOOKED_INFLOW].low;
        record.items[RECORD_SOURCE_HIGH][n] = booked[BOOKED_SOURCE].high;
        record.items[RECORD_SOURCE_LOW][n] = booked[BOOKED_SOURCE].low;
    }
    return record;
}

static rfv_status check_derived(const rfv_solver *solver, rfv_error *error)
{
    const settings *s = &solver->settings;
    const stepper *run = &solver->stepper;
    for (int n = 0; s->tables && n < s->derived.count; n++)
        TRY(evaluate_output(s, n, run->state, run->state + problem_state_size(&s->problem),
                            run->time, NULL, error));
    return RFV_OK;
}

result_header describe_run(const rfv_solver *solver)
{
    const boundaries *b = &solver->stepper.boundaries;
    const problem *p = b->problem;
    result_header header = {.settings = &solver->settings,
                            .accounts = &solver->stepper.ledger,
                            .invariants = solver->stepper.ledger.count,
                            .field_planes = solver->stepper.state + problem_state_size(p),
                            .sides_checksum = NAN};
    uint32_t checksum = 0;
    for (int n = 0; n < 4; n++) {
        const double *held = b->held[n / 2][n % 2][HELD_INITIALLY];
        for (size_t at = 0; held && at < held_size(p, n / 2); at += (size_t)p->law.shape.stored) {
            checksum = add_to_checksum(checksum, held + at, (size_t)problem_named_columns(p));
            header.sides_checksum = checksum;
        }
    }
    return header;
}

static rfv_status write_gauges(rfv_solver *solver, rfv_output *output, rfv_error *error)
{
    gauge_rows rows;
    TRY(find_new_rows(&solver->gauges, &solver->stepper, &output->gauge_cursor,
                      output->gauges.last_time, &rows, error));
    TRY(append_gauge_rows(&output->gauges, rows, error));
    output->gauge_cursor->time = solver->stepper.time;
    return RFV_OK;
}

static rfv_status keep_gauges(rfv_solver *solver, gauge_arrays *kept, rfv_error *error)
{
    gauge_rows rows;
    TRY(find_new_rows(&solver->gauges, &solver->stepper, &kept->cursor,
                      kept->cursor ? kept->cursor->time : -INFINITY, &rows, error));
    TRY(keep_gauge_rows(kept, rows, error));
    kept->cursor->time = solver->stepper.time;
    return RFV_OK;
}

rfv_status pass_on_gauges(rfv_solver *solver, rfv_output *output, rfv_result *result,
                          rfv_error *error)
{
    if (solver->settings.gauge_count == 0)
        return RFV_OK;
    if (output && output->gauges.is_open && strcmp(output->case_text, solver->settings.text) == 0)
        TRY(write_gauges(solver, output, error));
    return result && strcmp(result->case_text, solver->settings.text) == 0
               ? keep_gauges(solver, &result->gauges, error)
               : RFV_OK;
}

rfv_status write_first_record(rfv_output *output, rfv_solver *solver, rfv_error *error)
{
    TRY(check_derived(solver, error));
    const result_record first = take_record(solver, false);
    output->last_time = solver->stepper.time;
    const result_header header = describe_run(solver);
    return writer_create(&output->writer, &header, &first, error);
}

rfv_status append_record(rfv_output *output, rfv_solver *solver, bool stopped, bool in_background,
                         rfv_error *error)
{
    const char *path = output->writer.lock.path;
    if (strcmp(output->case_text, solver->settings.text) != 0)
        return REFUSE(error, "%s belongs to another case", path);
    if (solver->stepper.time <= output->last_time)
        return REFUSE(error, "%s already has a record at t = %g", path, output->last_time);
    TRY(check_derived(solver, error));
    TRY(pass_on_gauges(solver, output, NULL, error));
    const result_record record = take_record(solver, stopped);
    TRY(writer_append(&output->writer, &record, in_background, error));
    output->last_time = stopped ? output->last_time : solver->stepper.time;
    return RFV_OK;
}

rfv_status remember_record(rfv_result *result, rfv_solver *solver, bool stopped, rfv_error *error)
{
    if (strcmp(result->case_text, solver->settings.text) != 0)
        return REFUSE(error, "the result belongs to another case");
    if (solver->stepper.time <= result->last_time)
        return REFUSE(error, "the result already has a record at t = %g", result->last_time);
    TRY(check_derived(solver, error));
    TRY(pass_on_gauges(solver, NULL, result, error));
    const result_record record = take_record(solver, stopped);
    return keep_record(result, &record, error);
}

/* The series up to a failure show what led to it, so they are kept too. */
static rfv_status advance_with_gauges(rfv_solver *solver, double target, double from,
                                      rfv_output *output, rfv_result *result, rfv_error *error)
{
    for (;;) {
        const rfv_status status =
            advance_within(solver, target, from, solver->settings.end, true, error);
        const rfv_status passed =
            pass_on_gauges(solver, output, result, status == RFV_OK ? error : NULL);
        if (status != RFV_OK || passed != RFV_OK || solver->stepper.time >= target)
            return status == RFV_OK ? passed : status;
    }
}

rfv_status run_to_end(rfv_solver *solver, rfv_output *output, rfv_result *result, rfv_error *error)
{
    const settings *s = &solver->settings;
    const stepper *run = &solver->stepper;
    const double from = run->time;
    if (result && from < s->end)
        TRY(reserve_records(result, 1 + (s->every > 0 ? ceil((s->end - from) / s->every) : 0),
                            error));
    rfv_status status = RFV_OK;
    while (status == RFV_OK && run->time < s->end) {
        const double target = next_output_time(s, run->time);
        status = advance_with_gauges(solver, target, from, output, result, error);
        const bool is_sound = status == RFV_OK || status == RFV_CANCELLED;
        if (output && is_sound)
            TRY(append_record(output, solver, run->time < target,
                              status == RFV_OK && target < s->end, error));
        const rfv_status kept = result && is_sound
                                    ? remember_record(result, solver, run->time < target, error)
                                    : RFV_OK;
        status = kept == RFV_OK ? status : kept;
    }
    if (output)
        TRY(writer_wait(&output->writer, error));
    return status;
}
