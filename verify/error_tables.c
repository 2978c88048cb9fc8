/* The paper's error tables beside our errors. Nothing here passes or fails. */
#include "verify/paper.h"
#include "verify/reference.h"
#include "verify/stages.h"
#include "verify/verdict.h"

#include <string.h>

enum { MAX_RUNS = 128 };

/* One run serves the tables of all its variables. */
typedef struct {
    const char *key;
    run_errors printed, fitted;
} shared_run;

typedef struct {
    harness *h;
    const char *name;
    reference *truth;
    shared_run runs[MAX_RUNS];
    int count;
} table_runs;

/* The settings under which the printed errors are nearest to being reproduced. */
static const char *fitting_settings(const paper_entry *entry)
{
    if (strcmp(entry->scheme, "imex-rk2") != 0)
        return "scheme.limiter=none|scheme.cfl=0.45";
    return strstr(entry->model, "2d") ? "scheme.limiter=minmod|scheme.cfl=0.35"
                                      : "scheme.limiter=minmod|scheme.cfl=0.45";
}

static const shared_run *runs_for(table_runs *t, const paper_entry *entry)
{
    harness *h = t->h;
    const char *name = case_of_entry(entry);
    if (!t->name || strcmp(t->name, name) != 0 || t->count == MAX_RUNS) {
        t->name = name;
        t->truth = find_reference(h, name, "");
        t->count = 0;
    }
    const char *key = words(h, "scheme.name=%s|%s", entry->scheme, on_grid(h, name, entry->cells));
    for (int n = 0; n < t->count; n++)
        if (strcmp(t->runs[n].key, key) == 0)
            return &t->runs[n];
    shared_run *run = &t->runs[t->count++];
    run->key = key;
    run->printed = measure_case(h, name, words(h, "%s|%s", key, PRINTED_SETTINGS), t->truth);
    run->fitted = measure_case(h, name, words(h, "%s|%s", key, fitting_settings(entry)), t->truth);
    return run;
}

static const paper_entry *find_entry(const paper_tables *paper, int table, const paper_entry *like,
                                     int cells)
{
    for (const paper_entry *e = paper->entries; e < paper->entries + paper->count; e++)
        if (e->table == table && e->cells == cells && strcmp(e->scheme, like->scheme) == 0)
            return e;
    return NULL;
}

static const char *reason_for(const paper_tables *paper, const paper_entry *entry,
                              const run_errors *ours, verdict judged)
{
    if (judged == AGREES)
        return "";
    if (strcmp(entry->model, "shallow-water") == 0)
        return "the wave breaks before the printed end time";
    /* In the stiff limit v = a u, so the two errors must keep that ratio. */
    const paper_entry *of_u = entry->table == 2 ? find_entry(paper, 1, entry, entry->cells) : NULL;
    if (of_u &&
        judge(ours->l1[1] / ours->l1[0], entry->value / of_u->value, ERROR_FACTOR) != AGREES)
        return "the printed error of v is not a times that of u";
    return "unexplained";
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
                                                {"as_printed", "ours as printed", SCIENTIFIC},
                                                {"stability", "", WORDS},
                                                {"as_fitted", "ours as fitted", SCIENTIFIC},
                                                {"order", "order", FIXED},
                                                {"ratio", "ratio", PLAIN},
                                                {"verdict", "verdict", WORDS},
                                                {"reason", "reason", WORDS}}});
    table_runs t = {.h = h};
    for (int n = 0; n < paper.count; n++) {
        const paper_entry *entry = &paper.entries[n];
        mark_progress(h, n, paper.count);
        if (!entry->is_error || is_left_out(h, entry))
            continue;
        const int k = variable_of_entry(entry);
        const shared_run *run = runs_for(&t, entry);
        const paper_entry *coarser = find_entry(&paper, entry->table, entry, entry->cells / 2);
        const double ours = run->fitted.l1[k],
                     order = coarser ? log2(runs_for(&t, coarser)->fitted.l1[k] / ours) : NAN;
        const verdict judged = judge(ours, entry->value, ERROR_FACTOR);
        ADD_ROW(s, NUMBER(entry->table), TEXT(entry->model), TEXT(entry->quantity),
                TEXT(entry->scheme), NUMBER(entry->cells), NUMBER(entry->value),
                NUMBER(entry->order), NUMBER(run->printed.l1[k]),
                TEXT(run->printed.oscillates ? "unstable" : ""), NUMBER(ours), NUMBER(order),
                NUMBER(ours / entry->value), TEXT(verdict_names[judged]),
                TEXT(reason_for(&paper, entry, &run->fitted, judged)));
    }
}
