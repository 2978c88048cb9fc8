/* imex-weno5 on smooth data: its order, and its errors beside the paper's best. */
#include "verify/paper.h"
#include "verify/stages.h"
#include "verify/tau_map.h"

#include <string.h>

enum { LEVELS = 3 };

static const char weno[] = "scheme.name=imex-weno5";

/* Grids on which the errors are still well above the references' own. */
static int coarsest_grid(const smooth_problem *p)
{
    return p->model->dimensions == 2 ? 20 : p->finest / 64;
}

static void study_orders(harness *h, sheet *s, const smooth_problem *p, figure *f)
{
    reference *truth = find_reference(h, p->name, p->settings);
    run_errors levels[LEVELS];
    double cells[LEVELS], errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        cells[level] = coarsest_grid(p) << level;
        levels[level] = measure_case(
            h, p->name,
            words(h, "%s|%s|%s", p->settings, weno, on_grid(h, p->name, (int)cells[level])), truth);
    }
    panel *plot = add_panel(f, convergence_panel(words(h, "%s, tau = %g", p->model->name, p->tau)));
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
    for (int n = 0; n < SMOOTH_MODELS; n++)
        for (regime r = STIFF; r <= MILD; r++) {
            mark_progress(h, n, 2 * SMOOTH_MODELS);
            const smooth_problem p = smooth_problem_at(h, n, r);
            study_orders(h, s, &p, f);
        }
    beat_paper(h);
}

void compare_tableaux(harness *h)
{
    sheet *s =
        new_sheet(h, (sheet){"tableaux", "Each tableau at its worst tau, from equilibrium data",
                             .columns = {{"tableau", "tableau", WORDS},
                                         {"model", "model", WORDS},
                                         {"order", "least order", FIXED},
                                         {"error", "largest error", SCIENTIFIC},
                                         {"over_default", "over the default's", PLAIN}}});
    sheet *map = new_map(h, "tableau_map", "Order and error over tau");
    double default_errors[SMOOTH_MODELS] = {0};
    for (int t = 0; rfv_tableau_at(t); t++)
        for (int n = 0; n < (h->options.quick ? 1 : SMOOTH_MODELS - 1); n++) {
            const char *tableau = rfv_tableau_at(t)->name,
                       *settings = words(h, "%s|scheme.tableau=%s", weno, tableau);
            const smooth_problem p = smooth_problem_at(h, n, MILD);
            mark_progress(h, t, 5);
            const map_row row =
                measure_map_row(h, map, &p, false, tableau, settings, 4 * coarsest_grid(&p), 3);
            measure_map_row(h, map, &p, true, tableau, settings, 4 * coarsest_grid(&p), 3);
            double order = INFINITY, error = 0;
            for (const map_point *point = row.points; point < row.points + row.count; point++) {
                order = worst_low(order, point->order);
                error = worst_high(error, point->error);
            }
            default_errors[n] = t == 0 ? error : default_errors[n];
            ADD_ROW(s, TEXT(tableau), TEXT(p.model->name), NUMBER(order), NUMBER(error),
                    NUMBER(error / default_errors[n]));
            if (t == 0) /* even it dips where dt is near tau, but must stay above second order */
                check(h, "the default tableau's order over tau", p.model->name, order, AT_LEAST, 2);
            else
                check(h, "other tableaux' worst error over the default's",
                      words(h, "%s, %s", tableau, p.model->name), error / default_errors[n],
                      AT_LEAST, 1);
        }
}
