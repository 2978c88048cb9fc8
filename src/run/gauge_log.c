#include "run/gauge_log.h"

#include "case/family_outputs.h"

#include <stdlib.h>
#include <string.h>

/* Half a megabyte: it stays in the cache, and is enough to hide the cost of a write. */
enum { FULL_VALUES = 1 << 16 };

rfv_status open_gauge_log(gauge_log *log, const settings *s, rfv_error *error)
{
    *log = (gauge_log){0};
    if (s->gauge_count == 0)
        return RFV_OK;
    const char *names[MAX_QUANTITIES];
    const int count = list_gauged(s, names);
    *log = (gauge_log){.settings = s,
                       .probes = calloc((size_t)s->gauge_count, sizeof *log->probes),
                       .quantities = calloc(1, sizeof *log->quantities),
                       .width = 1 + (size_t)count * (size_t)s->gauge_count};
    if (!log->probes || !log->quantities)
        return OUT_OF_MEMORY(error);
    for (int n = 0; n < s->gauge_count; n++)
        log->probes[n] = locate_probe(&s->problem, s->gauges[n].place);
    if (!s->problem.families)
        return open_quantities(log->quantities, &s->problem.law, s->source, names, count, error);
    TRY(write_outputs(s->typed, s->problem.families->plan.variables, s->derived.items,
                      s->derived.count, &log->members, error));
    log->width = 1 + (size_t)log->members->count * (size_t)s->gauge_count;
    return RFV_OK;
}

void close_gauge_log(gauge_log *log)
{
    for (gauge_cursor *cursor = log->cursors, *next = NULL; cursor; cursor = next) {
        next = cursor->next;
        release_cursor(cursor);
    }
    if (log->quantities)
        close_quantities(log->quantities);
    free(log->quantities);
    destroy_slot_program(log->members);
    free(log->probes);
    free(log->values);
    *log = (gauge_log){0};
}

static size_t rows_until(const gauge_log *log, double time)
{
    size_t count = 0;
    while (count < log->rows && log->values[count * log->width] <= time)
        count++;
    return count;
}

/* Forgets the cursors whose takers have ended, and the rows that all others have taken. */
static void drop_taken_rows(gauge_log *log)
{
    double taken = INFINITY;
    for (gauge_cursor **link = &log->cursors; *link;) {
        gauge_cursor *cursor = *link;
        if (cursor->owners > 1) {
            taken = fmin(taken, cursor->time);
            link = &cursor->next;
        } else {
            *link = cursor->next;
            release_cursor(cursor);
        }
    }
    const size_t dropped = rows_until(log, taken);
    log->rows -= dropped;
    if (dropped > 0)
        memmove(log->values, log->values + dropped * log->width,
                log->rows * log->width * sizeof *log->values);
}

static void load_gauge(gauge_log *log, const stepper *run, const probe_point *at, int lane)
{
    if (log->members) {
        load_family_probe(run->problem, at, run->state, run->time, log->members, lane);
        return;
    }
    double u[MAX_VARIABLES];
    read_probe(run->problem, at, run->state, run->time, u);
    set_quantity_point(log->quantities, lane, u, (double[]){at->place[0], at->place[1], run->time});
}

/* Returns the first argument that lies outside its table, if there is one. */
static table_stray read_row(gauge_log *log, const stepper *run, double *row)
{
    const int gauges = log->settings->gauge_count;
    program *formulas = log->members ? &log->members->program : &log->quantities->program;
    const node *outputs = log->members ? log->members->formulas : log->quantities->formulas;
    formulas->stray = (table_stray){0};
    *row++ = run->time;
    for (int first = 0; first < gauges; first += PROGRAM_WIDTH) {
        const int count = gauges - first < PROGRAM_WIDTH ? gauges - first : PROGRAM_WIDTH;
        for (int i = 0; i < count; i++)
            load_gauge(log, run, &log->probes[first + i], i);
        run_program(formulas, count);
        for (size_t n = 0; n < (log->width - 1) / (size_t)gauges; n++)
            memcpy(row + n * (size_t)gauges + first, values_of(formulas, outputs[n]),
                   (size_t)count * sizeof *row);
    }
    return formulas->stray;
}

rfv_status log_gauges(gauge_log *log, const stepper *run, rfv_error *error)
{
    drop_taken_rows(log);
    if (!log->cursors)
        return RFV_OK;
    /* The state may have been replaced since this time's row was read. */
    log->rows -= log->rows > 0 && log->values[(log->rows - 1) * log->width] == run->time;
    if (log->rows == log->capacity) {
        double *grown = realloc(log->values, 2 * (log->rows + 1) * log->width * sizeof *grown);
        if (!grown)
            return OUT_OF_MEMORY(error);
        log->values = grown;
        log->capacity = 2 * (log->rows + 1);
    }
    if (refuse_stray(read_row(log, run, log->values + log->rows++ * log->width), error) == RFV_OK)
        return RFV_OK;
    log->rows--;
    return FAIL(error, RFV_RUN_FAILED, "the run failed at t = %.9g: at a gauge, %s", run->time,
                error ? error->message : "");
}

bool is_log_full(const gauge_log *log)
{
    return log->rows * log->width > FULL_VALUES;
}

rfv_status find_new_rows(gauge_log *log, const stepper *run, gauge_cursor **cursor, double taken,
                         gauge_rows *rows, rfv_error *error)
{
    const gauge_cursor *own = log->cursors;
    while (own && own != *cursor)
        own = own->next;
    if (!own) {
        gauge_cursor *made = malloc(sizeof *made);
        if (!made)
            return OUT_OF_MEMORY(error);
        /* Older rows wait for another taker, and may have gaps before them. */
        *made = (gauge_cursor){2, fmax(taken, nextafter(run->time, -INFINITY)), log->cursors};
        release_cursor(*cursor);
        *cursor = log->cursors = made;
        TRY(log_gauges(log, run, error));
    }
    const size_t first = rows_until(log, (*cursor)->time);
    *rows = (gauge_rows){log->values + first * log->width, log->rows - first, log->width};
    return RFV_OK;
}
