/* The paper's error tables beside our errors, under three readings. */
#include "verify/core/stages.h"
#include "verify/paper/inferred.h"
#include "verify/paper/verdict.h"
#include "verify/references/reference.h"

#include <stdlib.h>
#include <string.h>

/* One run serves the tables of all its variables. */
typedef struct {
    const paper_entry *entry; /* of its first variable */
    run_errors printed, fitted;
    inferred_result inferred;
} shared_run;

typedef struct {
    shared_run *runs;
    int count;
} table_runs;

/* The settings under which the printed errors are nearest to being reproduced. */
static const char *fitting_settings(const paper_entry *entry)
{
    if (strcmp(entry->scheme, "imex-rk2") != 0)
        return "scheme.limiter=none|scheme.cfl=0.45";
    return strstr(entry->model, "2d") ? "scheme.limiter=minmod|scheme.cfl=0.35" : STABLE_SETTINGS;
}

static void run_readings(harness *h, const void *context, int index)
{
    const table_runs *t = context;
    shared_run *run = &t->runs[t->count - 1 - index]; /* the last take longest */
    const paper_entry *entry = run->entry;
    const char *name = case_of_entry(entry);
    const known_solution *truth = find_reference(h, name, "");
    const char *key = words(h, "scheme.name=%s|%s", entry->scheme, on_grid(h, name, entry->cells));
    run->printed = measure_case(h, name, words(h, "%s|%s", key, PRINTED_SETTINGS), truth);
    run->fitted = measure_case(h, name, words(h, "%s|%s", key, fitting_settings(entry)), truth);
    run->inferred = run_inferred_reading(h, entry);
}

/* NULL if the entry's table has no such grid. */
static const shared_run *find_run(const table_runs *t, const paper_entry *entry, int cells)
{
    paper_entry wanted = *entry;
    wanted.cells = cells;
    for (const shared_run *run = t->runs; run < t->runs + t->count; run++)
        if (is_same_run(run->entry, &wanted))
            return run;
    return NULL;
}

/* Ours over the printed value. */
typedef struct {
    double printed, fitted, inferred;
} reading_ratios;

static verdict judge(const reading_ratios *r)
{
    if (matches(r->printed, ERROR_FACTOR))
        return AGREES;
    return matches(r->fitted, ERROR_FACTOR) || matches(r->inferred, ERROR_FACTOR)
               ? FITTED
               : judge_mismatch(r->fitted);
}

static const char *reason_for(const paper_entry *entry, const shared_run *run,
                              const reading_ratios *r)
{
    const bool by_settings = matches(r->fitted, ERROR_FACTOR),
               by_inference = matches(r->inferred, ERROR_FACTOR);
    if (judge(r) == AGREES)
        return "";
    if (by_settings || by_inference)
        return !by_inference  ? "matches under other settings"
               : !by_settings ? "matches under the inferred reading"
                              : "matches under other settings, and under the inferred reading";
    /* In the stiff limit v = a u, so the two errors must keep that ratio. */
    if (entry->table == 2 &&
        !matches(run->fitted.l1[1] / run->fitted.l1[0] / (entry->value / run->entry->value),
                 ERROR_FACTOR))
        return "the printed error of v is not a times that of u";
    return "unexplained";
}

static void compare_entry(harness *h, sheet *s, const table_runs *t, const paper_entry *entry)
{
    const int k = variable_of_entry(entry);
    const shared_run *run = find_run(t, entry, entry->cells),
                     *coarser = find_run(t, entry, entry->cells / 2);
    const double fitted = run->fitted.l1[k], mean_error = run->inferred.mean_error[k],
                 inferred = mean_error / entry->cells;
    /* A run that is only beginning to blow up can pass the printed value by chance. */
    const shared_run *finer = find_run(t, entry, 2 * entry->cells);
    const bool is_unstable = run->printed.oscillates || (finer && finer->printed.oscillates);
    const reading_ratios r = {is_unstable ? NAN : run->printed.l1[k] / entry->value,
                              fitted / entry->value, inferred / entry->value};
    ADD_ROW(s, NUMBER(entry->table), TEXT(entry->model), TEXT(entry->quantity), TEXT(entry->scheme),
            NUMBER(entry->cells), NUMBER(entry->value), NUMBER(entry->order),
            NUMBER(run->printed.l1[k]), TEXT(is_unstable ? "unstable" : ""), NUMBER(fitted),
            NUMBER(coarser ? log2(coarser->fitted.l1[k] / fitted) : NAN), NUMBER(r.fitted),
            NUMBER(inferred),
            NUMBER(coarser ? log2(coarser->inferred.mean_error[k] / mean_error) : NAN),
            NUMBER(r.inferred), TEXT(verdict_names[judge(&r)]), TEXT(reason_for(entry, run, &r)));
    note_ratio(h, entry, "printed", r.printed);
    note_ratio(h, entry, "fitted", r.fitted);
    note_ratio(h, entry, "inferred", r.inferred);
}

void compare_error_tables(harness *h)
{
    const paper_tables paper = read_paper_tables(h);
    sheet *s = new_sheet(h, (sheet){"error_tables", "The paper's error tables (L1) beside ours",
                                    .columns = {{"table", "table", WHOLE},
                                                {"model", "model", WORDS},
                                                {"variable", "variable", WORDS},
                                                {"scheme", "scheme", WORDS},
                                                {"n", "N", WHOLE},
                                                {"paper", "paper", SCIENTIFIC},
                                                {"paper_order", "order", FIXED},
                                                {"as_printed", "as printed", SCIENTIFIC},
                                                {"stability", "", WORDS},
                                                {"as_fitted", "other settings", SCIENTIFIC},
                                                {"order", "order", FIXED},
                                                {"ratio", "ratio", PLAIN},
                                                {"as_inferred", "inferred", SCIENTIFIC},
                                                {"inferred_order", "true order", FIXED},
                                                {"inferred_ratio", "ratio", FINE},
                                                {"verdict", "verdict", WORDS},
                                                {"reason", "reason", WORDS}}});
    open_ratios(h);
    table_runs t = {.runs = keep(h, calloc((size_t)paper.count + 1, sizeof *t.runs))};
    const paper_entry *end = paper.entries + paper.count;
    for (const paper_entry *entry = paper.entries; entry < end; entry++)
        if (entry->is_error && !is_left_out(h, entry) && !find_run(&t, entry, entry->cells))
            t.runs[t.count++].entry = entry;
    run_jobs(h, t.count, run_readings, &t);
    for (const paper_entry *entry = paper.entries; entry < end; entry++)
        if (entry->is_error && !is_left_out(h, entry))
            compare_entry(h, s, &t, entry);
}
