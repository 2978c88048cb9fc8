/* The paper's invariant tables beside our ledger. Only our drift passes or fails. */
#include "verify/paper.h"
#include "verify/stages.h"
#include "verify/verdict.h"

#include <string.h>

typedef struct {
    double change, inflow, drift; /* means over the domain; NaN if the run failed */
    double relative_drift;
    bool unstable;
} ledger_line;

static double range_of(const rfv_solver *solver)
{
    const double *values = field_of(solver, 0);
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t at = 0; at < cell_count(solver); at++) {
        lowest = fmin(lowest, values[at]);
        highest = fmax(highest, values[at]);
    }
    return highest - lowest;
}

typedef struct {
    const rfv_solver *solver;
    double initial_range;
    int calls;
} growth_watch;

/* Stops a run that has plainly blown up. */
static bool is_bounded(void *context, double fraction)
{
    growth_watch *w = context;
    return (++w->calls % 16 != 0 && fraction < 1) || range_of(w->solver) < 1.5 * w->initial_range;
}

static ledger_line run_entry(harness *h, const paper_entry *entry, const char *settings)
{
    const char *name = case_of_entry(entry);
    rfv_solver *solver = start_case(
        h, name,
        words(h, "scheme.name=%s|%s|%s", entry->scheme, on_grid(h, name, entry->cells), settings));
    const rfv_solver_info *info = rfv_solver_describe(solver);
    int index = 0;
    while (index + 1 < info->invariants &&
           strcmp(rfv_solver_invariant(solver, index)->name, entry->quantity) != 0)
        index++;
    const double before = rfv_solver_invariant(solver, index)->total;
    const double size = (info->upper[0] - info->lower[0]) * (info->upper[1] - info->lower[1]);
    growth_watch watch = {solver, range_of(solver), 0};
    rfv_solver_watch(solver, is_bounded, &watch);
    ledger_line line = {NAN, NAN, NAN, NAN, true};
    if (rfv_solver_run(solver, NULL, NULL) == RFV_OK) {
        const rfv_invariant *after = rfv_solver_invariant(solver, index);
        line = (ledger_line){fabs(after->total - before) / size, after->inflow / size,
                             after->drift / size, fabs(after->drift) / after->magnitude, false};
    }
    rfv_solver_destroy(solver);
    return line;
}

static const char *reason_for(const paper_entry *entry, const ledger_line *ours, verdict judged)
{
    if (judged == AGREES)
        return fabs(ours->inflow) > DRIFT_BOUND ? "the change is inflow through the sides"
                                                : "round-off";
    const char *exponent = strchr(entry->digits, 'e');
    if (exponent && strlen(exponent) < strlen("e-01") &&
        judge(ours->change, entry->value / 10, INVARIANT_FACTOR) == AGREES)
        return "the printed exponent is cut short; with e-01 it agrees";
    if (entry->value < 1e-5 && ours->change < 1e-4 && fabs(ours->inflow) > DRIFT_BOUND)
        return "on this coarse grid a smeared front just reaches a side";
    return "unexplained: a conservative scheme changes by its inflow alone";
}

void compare_invariant_tables(harness *h)
{
    const paper_tables paper = read_paper_tables(h);
    sheet *s =
        new_sheet(h, (sheet){"invariant_tables", "The paper's invariant tables beside our ledger",
                             .columns = {{"table", "table", WHOLE},
                                         {"model", "model", WORDS},
                                         {"invariant", "invariant", WORDS},
                                         {"scheme", "scheme", WORDS},
                                         {"n", "N", WHOLE},
                                         {"paper", "paper", SCIENTIFIC},
                                         {"as_printed", "ours as printed", SCIENTIFIC},
                                         {"stability", "", WORDS},
                                         {"change", "change", SCIENTIFIC},
                                         {"inflow", "inflow", SCIENTIFIC},
                                         {"drift", "drift", SCIENTIFIC},
                                         {"ratio", "ratio", PLAIN},
                                         {"verdict", "verdict", WORDS},
                                         {"reason", "reason", WORDS}}});
    double worst = 0, done = 0, total = 0;
    for (const paper_entry *entry = paper.entries; entry < paper.entries + paper.count; entry++)
        total += !entry->is_error && strstr(entry->model, "2d") ? pow(entry->cells, 3) : 0;
    for (const paper_entry *entry = paper.entries; entry < paper.entries + paper.count; entry++) {
        const bool is_large = strstr(entry->model, "2d");
        if (entry->is_error || is_left_out(h, entry))
            continue;
        mark_progress(h, done, total);
        done += is_large ? pow(entry->cells, 3) : 0;
        const ledger_line printed = run_entry(h, entry, PRINTED_SETTINGS),
                          ours = run_entry(h, entry, "scheme.limiter=minmod|scheme.cfl=0.45");
        const bool both_round_off = ours.change <= DRIFT_BOUND && entry->value <= DRIFT_BOUND;
        const verdict judged =
            both_round_off ? AGREES : judge(ours.change, entry->value, INVARIANT_FACTOR);
        ADD_ROW(s, NUMBER(entry->table), TEXT(entry->model), TEXT(entry->quantity),
                TEXT(entry->scheme), NUMBER(entry->cells), NUMBER(entry->value),
                NUMBER(printed.change), TEXT(printed.unstable ? "unstable" : ""),
                NUMBER(ours.change), NUMBER(ours.inflow), NUMBER(ours.drift),
                NUMBER(ours.change / entry->value), TEXT(verdict_names[judged]),
                TEXT(reason_for(entry, &ours, judged)));
        worst = worst_high(worst, ours.relative_drift);
    }
    check(h, "drift", "every run of the paper's invariant tables", worst, AT_MOST, DRIFT_BOUND);
}
