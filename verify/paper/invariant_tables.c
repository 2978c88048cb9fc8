/* The paper's invariant tables beside our ledger. */
#include "verify/core/stages.h"
#include "verify/paper/inferred.h"
#include "verify/paper/verdict.h"

#include <string.h>

/* The plain statement is too slow for the larger grids of table 15. */
enum { EULER_TABLE = 11, PLANE_TABLE = 15, LARGEST_PLAIN_GRID = 400, QUICK_COARSENING = 3 };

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
    if (entry->table == PLANE_TABLE) /* which has the same mean, and is far quicker to set up */
        settings = words(h, "%s|initial.sampling=point", settings);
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

typedef struct {
    verdict judged;
    const char *reason;
} finding;

static finding judge(const paper_entry *entry, const ledger_line *ours, double inferred)
{
    const double ratio = ours->change / entry->value;
    const bool is_inflow = fabs(ours->inflow) > DRIFT_BOUND;
    if (ours->change <= DRIFT_BOUND && entry->value <= DRIFT_BOUND)
        return (finding){UNINFORMATIVE, "both are round-off"};
    if (matches(ratio, INVARIANT_FACTOR))
        return entry->table == EULER_TABLE
                   ? (finding){FITTED, "inflow through the sides, with parameters chosen to match"}
                   : (finding){AGREES, "the change is inflow through the sides"};
    if (matches(inferred / entry->value, INVARIANT_FACTOR))
        return (finding){FITTED, entry->cells <= LARGEST_PLAIN_GRID
                                     ? "matches under the inferred reading"
                                     : "matches under the inferred reading, in its closed form"};
    const char *exponent = strchr(entry->digits, 'e'),
               *reason = "unexplained: a conservative scheme changes by its inflow alone";
    if (exponent && strlen(exponent) < strlen("e-01") && matches(10 * ratio, INVARIANT_FACTOR))
        reason = "the printed exponent is cut short; with e-01 it agrees";
    else if (entry->value < 1e-5 && ours->change < 1e-4 && is_inflow)
        reason = "on this coarse grid a smeared front just reaches a side";
    return (finding){judge_mismatch(ratio), reason};
}

/* NaN for the entries that the reading says nothing about. */
static double inferred_change(harness *h, const paper_entry *entry)
{
    if (entry->table != PLANE_TABLE || strcmp(entry->scheme, "imex-rk2") == 0)
        return NAN;
    const double closed_form = inferred_corner_change(entry->cells);
    if (entry->cells > LARGEST_PLAIN_GRID)
        return closed_form;
    const double computed = run_inferred_reading(h, entry).change_of_mean;
    check(h, "the inferred table 15 beside its closed form",
          words(h, "%s, N = %d", entry->scheme, entry->cells), fabs(computed / closed_form - 1),
          AT_MOST, 2e-3);
    return computed;
}

typedef struct {
    paper_tables paper;
    sheet *rows;
    double *drifts; /* by entry */
} table_work;

static void compare_entry(harness *h, const void *context, int index)
{
    const table_work *work = context;
    const paper_entry *entry = &work->paper.entries[index];
    if (entry->is_error)
        return;
    if (is_left_out(h, entry)) {
        paper_entry smaller = *entry;
        smaller.cells /= QUICK_COARSENING;
        if (entry->cells <= LARGEST_PLAIN_GRID)
            inferred_change(h, &smaller); /* for its check alone */
        return;
    }
    const ledger_line printed = run_entry(h, entry, PRINTED_SETTINGS),
                      ours = run_entry(h, entry, STABLE_SETTINGS);
    const double inferred = inferred_change(h, entry);
    const finding found = judge(entry, &ours, inferred);
    ADD_ROW(work->rows, NUMBER(entry->table), TEXT(entry->model), TEXT(entry->quantity),
            TEXT(entry->scheme), NUMBER(entry->cells), NUMBER(entry->value), NUMBER(printed.change),
            TEXT(printed.unstable ? "unstable" : ""), NUMBER(ours.change), NUMBER(ours.inflow),
            NUMBER(ours.drift), NUMBER(ours.change / entry->value), NUMBER(inferred),
            NUMBER(inferred / entry->value), TEXT(verdict_names[found.judged]), TEXT(found.reason));
    if (entry->value > DRIFT_BOUND && entry->table != PLANE_TABLE) /* where ours is round-off */
        note_ratio(h, entry, "stable", ours.change / entry->value);
    note_ratio(h, entry, "inferred", inferred / entry->value);
    work->drifts[index] = ours.relative_drift;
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
                                         {"as_printed", "as printed", SCIENTIFIC},
                                         {"stability", "", WORDS},
                                         {"change", "change", SCIENTIFIC},
                                         {"inflow", "inflow", SCIENTIFIC},
                                         {"drift", "drift", SCIENTIFIC},
                                         {"ratio", "ratio", PLAIN},
                                         {"as_inferred", "inferred", SCIENTIFIC},
                                         {"inferred_ratio", "ratio", FINE},
                                         {"verdict", "verdict", WORDS},
                                         {"reason", "reason", WORDS}}});
    const table_work work = {paper, s, kept_doubles(h, (size_t)paper.count)};
    /* The file ends with the largest grids, which can use all threads by themselves. */
    int small = paper.count;
    while (small > 0 && paper.entries[small - 1].table == PLANE_TABLE &&
           paper.entries[small - 1].cells > LARGEST_PLAIN_GRID)
        small--;
    run_jobs(h, small, compare_entry, &work);
    for (int n = small; n < paper.count; n++)
        compare_entry(h, &work, n);
    double worst = 0;
    for (int n = 0; n < paper.count; n++)
        worst = worst_high(worst, work.drifts[n]);
    check(h, "drift", "every run of the paper's invariant tables", worst, AT_MOST, DRIFT_BOUND);
}
