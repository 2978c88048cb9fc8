/* imex-weno5 on smooth data: its order, and its errors beside the paper's best. */
#include "verify/core/stages.h"
#include "verify/paper/paper.h"
#include "verify/references/smooth.h"

#include <string.h>

enum { LEVELS = 3 };

static const char weno[] = "scheme.name=imex-weno5";

/* Grids on which the errors are still well above the references' own. */
static int coarsest_grid(const smooth_problem *p)
{
    return p->model->dimensions == 2 ? 20 : p->finest / 64;
}

typedef struct {
    sheet *rows;
    figure *curves;
} order_work;

/* One job for each model, stiff and mild. */
static void study_orders(harness *h, const void *context, int index)
{
    const order_work *work = context;
    sheet *s = work->rows;
    const smooth_problem problem = smooth_problem_at(h, index / 2, index % 2 ? MILD : STIFF),
                         *p = &problem;
    const known_solution *truth = find_reference(h, p->name, p->settings);
    run_errors levels[LEVELS];
    double cells[LEVELS], errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        cells[level] = coarsest_grid(p) << level;
        levels[level] = measure_case(
            h, p->name,
            words(h, "%s|%s|%s", p->settings, weno, on_grid(h, p->name, (int)cells[level])), truth);
    }
    panel *plot = &work->curves->panels[index];
    *plot = convergence_panel(words(h, "%s, tau = %g", p->model->name, p->tau));
    for (int k = 0; p->model->variables[k].name; k++) {
        const char *variable = p->model->variables[k].name;
        for (int level = 0; level < LEVELS; level++) {
            errors[level] = levels[level].l1[k];
            ADD_ROW(s, TEXT(p->name), NUMBER(p->tau), TEXT(variable), NUMBER(cells[level]),
                    NUMBER(errors[level]),
                    NUMBER(level ? log2(errors[level - 1] / errors[level]) : NAN));
        }
        add_line(h, plot, variable, MARKED_LINE, cells, errors, LEVELS);
        check(h, "imex-weno5: order", words(h, "%s, tau = %g, %s", p->name, p->tau, variable),
              resolved_order(errors[LEVELS - 2], errors[LEVELS - 1], truth), AT_LEAST, 2.8);
    }
    add_slope(h, plot, 0, 3);
    check(h, "drift", words(h, "%s, tau = %g, imex-weno5", p->name, p->tau),
          levels[LEVELS - 1].drift, AT_MOST, DRIFT_BOUND);
}

/* Compares with the least of the printed errors for the entry's table and grid. */
static void beat_entry(harness *h, sheet *s, const paper_tables *paper, const paper_entry *entry,
                       const run_errors *ours)
{
    double best = INFINITY;
    bool is_finest = true;
    for (const paper_entry *e = paper->entries; e < paper->entries + paper->count; e++) {
        best = e->table == entry->table && e->cells == entry->cells ? fmin(best, e->value) : best;
        is_finest &= e->table != entry->table || e->cells <= entry->cells;
    }
    const double error = ours->l1[variable_of_entry(entry)];
    const double wanted = !is_finest ? 1 : strcmp(entry->model, "broadwell") == 0 ? 30 : 100;
    ADD_ROW(s, NUMBER(entry->table), TEXT(entry->model), TEXT(entry->quantity),
            NUMBER(entry->cells), NUMBER(best), NUMBER(error), NUMBER(best / error));
    check(h, "imex-weno5: times below the best printed error",
          words(h, "table %d, N = %d", entry->table, entry->cells), best / error, AT_LEAST, wanted);
}

static void beat_paper(harness *h)
{
    const paper_tables paper = read_paper_tables(h);
    const paper_entry *end = paper.entries + paper.count;
    sheet *s = new_sheet(h, (sheet){"weno_tables",
                                    "imex-weno5 beside the best of the paper's three schemes",
                                    .columns = {{"table", "table", WHOLE},
                                                {"model", "model", WORDS},
                                                {"variable", "variable", WORDS},
                                                {"n", "N", WHOLE},
                                                {"best", "best printed", SCIENTIFIC},
                                                {"ours", "imex-weno5", SCIENTIFIC},
                                                {"factor", "times smaller", WHOLE}}});
    for (const paper_entry *entry = paper.entries; entry < end; entry++) {
        /* One run serves each grid of a model; shallow water has shocks by then. */
        if (!entry->is_error || variable_of_entry(entry) != 0 ||
            strcmp(entry->scheme, "ucs2") != 0 || strcmp(entry->model, "shallow-water") == 0 ||
            is_left_out(h, entry))
            continue;
        const char *name = case_of_entry(entry);
        const run_errors ours =
            measure_case(h, name, words(h, "%s|%s", weno, on_grid(h, name, entry->cells)),
                         find_reference(h, name, ""));
        for (const paper_entry *e = paper.entries; e < end; e++)
            if (e->is_error && e->cells == entry->cells && strcmp(e->scheme, entry->scheme) == 0 &&
                strcmp(e->model, entry->model) == 0)
                beat_entry(h, s, &paper, e, &ours);
    }
}

void check_high_order(harness *h)
{
    figure *f =
        new_figure(h, "weno_convergence", 4, "L1 errors of imex-weno5 with its default tableau.");
    sheet *s = new_sheet(h, (sheet){"weno_orders", "Errors and orders of imex-weno5",
                                    .columns = {{"case", "case", WORDS},
                                                {"tau", "tau", PLAIN},
                                                {"variable", "variable", WORDS},
                                                {"n", "N", WHOLE},
                                                {"l1", "L1 error", SCIENTIFIC},
                                                {"order", "order", FIXED}}});
    f->count = 2 * SMOOTH_MODELS;
    run_jobs(h, f->count, study_orders, &(order_work){s, f});
    beat_paper(h);
}
