/* Second order on smooth data, for every model, scheme, limiter and variable. */
#include "verify/core/stages.h"
#include "verify/references/smooth.h"

#include <stdlib.h>
#include <string.h>

enum { LEVELS = 3, FINEST_LINE = 8192, FINEST_FOR_UNO = 512 };

typedef struct {
    const char *group;
    const char *limiter; /* NULL for the defaults */
    double cfl, least_order;
} variant;

enum { UNLIMITED, DEFAULTS, UNO, SHARP };

/* Limiters that can stall are checked where the manual says that they do not. */
static const variant variants[] = {
    [UNLIMITED] = {"order without a limiter", "none", 0.45, 1.9},
    [DEFAULTS] = {"order at the defaults", NULL, 0.45, 1.9},
    /* On its coarse grids, Euler is at 1.89 without a limiter too. */
    [UNO] = {"order with uno", "uno", 0.3, 1.85},
    [SHARP] = {"order with sharp", "sharp", 0.45, 1.9},
    {"order with mc", "mc", 0.3, 1.8},
    /* It clips every extremum and switches at every inflection, and so nears 2 slowly. */
    {"order with minmod", "minmod", 0.3, 1.75}};

typedef struct {
    smooth_problem problem;
    const variant *how;
    int finest;
    panel *plot; /* gets the first variable's errors, unless it is NULL */
} series_plan;

typedef struct {
    sheet *rows;
    series_plan plans[COUNT_OF(variants) * REGIMES * SMOOTH_CASES];
    int count;
} order_work;

/* At tau = 0.01 the finest steps are still near the range where CS-EBT2 dips. */
static const double least_order_between = 1.85;

static void study_scheme(harness *h, sheet *s, const series_plan *plan, const char *scheme)
{
    const smooth_problem *p = &plan->problem;
    const variant *how = plan->how;
    const known_solution *truth = find_reference(h, p->name, p->settings);
    /* hancock has no need of short steps, with which one of its 2D errors is slow to settle. */
    const double cfl = strcmp(scheme, "hancock") != 0 ? how->cfl
                       : p->model->dimensions == 1    ? 0.9
                                                      : 0.45;
    const char *method =
        words(h, "%s|scheme.name=%s|%s", p->settings, scheme,
              how->limiter ? words(h, "scheme.limiter=%s|scheme.cfl=%g", how->limiter, cfl)
                           : "scheme.limiter=|scheme.cfl=");
    run_errors levels[LEVELS];
    double cells[LEVELS], errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        const int nx = plan->finest >> (LEVELS - 1 - level);
        levels[level] =
            measure_case(h, p->name, words(h, "%s|%s", method, on_grid(h, p->name, nx)), truth);
        cells[level] = nx;
        errors[level] = levels[level].l1[0];
    }
    if (plan->plot)
        add_line(h, plan->plot, scheme, MARKED_LINE, cells, errors, LEVELS);
    const char *limiter = how->limiter ? how->limiter : "default",
               *name =
                   words(h, "%s, %s, tau = %g, %s, %s", p->name, p->form, p->tau, scheme, limiter);
    for (int k = 0; p->model->variables[k].name; k++) {
        const char *variable = p->model->variables[k].name;
        for (int level = 0; level < LEVELS; level++) {
            const double order = level ? log2(levels[level - 1].l1[k] / levels[level].l1[k]) : NAN;
            ADD_ROW(s, TEXT(p->name), TEXT(p->form), NUMBER(p->tau), TEXT(scheme), TEXT(limiter),
                    NUMBER(cfl), TEXT(variable), NUMBER(cells[level]), NUMBER(levels[level].l1[k]),
                    NUMBER(order), NUMBER(levels[level].drift));
        }
        check(h, p->regime == BETWEEN ? words(h, "%s, tau = %g", how->group, p->tau) : how->group,
              words(h, "%s, %s", name, variable),
              resolved_order(levels[LEVELS - 2].l1[k], levels[LEVELS - 1].l1[k], truth), AT_LEAST,
              p->regime == BETWEEN ? least_order_between : how->least_order);
    }
    check(h, "drift", words(h, "%s, CFL %g", name, cfl), levels[LEVELS - 1].drift, AT_MOST,
          DRIFT_BOUND);
}

/* Job 0 compiles the gas for later stages. That keeps one thread for seconds, and here the others
 * have enough to do meanwhile. */
static void study_series(harness *h, const void *context, int index)
{
    if (index == 0) {
        has_gas(h);
        return;
    }
    const order_work *work = context;
    const series_plan *plan = &work->plans[index - 1];
    for (int scheme = 0; scheme < SECOND_ORDER_SCHEMES; scheme++)
        study_scheme(h, work->rows, plan, second_order_schemes[scheme]);
    if (plan->plot)
        add_slope(h, plan->plot, 0, 2);
}

/* 0 to leave the series out. A quick run takes the finest grids only for shallow water at tau = 1,
 * where a limiter stalls first. */
static int finest_grid(const harness *h, const smooth_problem *p, int index, int kind)
{
    const bool quick = h->options.quick, is_line = p->model->dimensions == 1;
    const bool repeats = p->regime == MILD_CLASSICAL || index >= SMOOTH_MODELS;
    if (kind != DEFAULTS && (p->regime == BETWEEN || (quick && repeats)))
        return 0;
    if (kind == DEFAULTS && is_line && p->regime != MILD_CLASSICAL)
        return !quick || (p->regime == MILD && index == SMOOTH_WATER) ? FINEST_LINE
                                                                      : FINEST_LINE / 4;
    if (kind == SHARP && is_line && !quick && p->regime != MILD_CLASSICAL)
        return FINEST_LINE;
    /* Its short first steps lower the errors on coarse grids, and so the order between them. */
    if (kind == SHARP && !is_line)
        return quick || repeats ? 0 : 2 * p->finest;
    if (kind == UNO && is_line)
        return FINEST_FOR_UNO;
    return quick && !is_line ? p->finest / 2 : p->finest;
}

static void plan_series(harness *h, order_work *work, int kind, figure *const *plots)
{
    for (regime r = 0; r < REGIMES; r++)
        for (int n = 0; n < SMOOTH_CASES; n++) {
            series_plan plan = {.problem = smooth_problem_at(h, n, r), .how = &variants[kind]};
            plan.finest = finest_grid(h, &plan.problem, n, kind);
            if (plan.finest == 0)
                continue;
            if (plots[r])
                plan.plot = add_panel(plots[r], convergence_panel(plan.problem.name));
            work->plans[work->count++] = plan;
        }
}

/* Users measure against rfv_solver_exact, so it must agree with the reference too. */
static void check_exact_solution(harness *h, const smooth_problem *p)
{
    rfv_solver *solver =
        start_case(h, p->name, words(h, "%s|%s", p->settings, on_grid(h, p->name, 30)));
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const size_t size = cell_count(solver) * (size_t)info->variables;
    const known_solution *solution = find_reference(h, p->name, p->settings);
    double *exact = kept_doubles(h, size),
           *truth = sample_solution(solution, solver, CELL_AVERAGES);
    const double gap = rfv_solver_exact(solver, info->end_time, exact, NULL) == RFV_OK
                           ? largest_gap(exact, truth, (int)size)
                           : NAN;
    check(h, "the library's exact solutions",
          words(h, "%s, %s, tau = %g", p->name, p->form, p->tau), gap, AT_MOST,
          1e-12 + 2 * solution->error);
    free(truth);
    rfv_solver_destroy(solver);
}

void check_orders(harness *h)
{
    order_work *work = keep(h, calloc(1, sizeof *work));
    work->rows = new_sheet(h, (sheet){"orders", "Errors and orders on smooth data",
                                      .columns = {{"case", "case", WORDS},
                                                  {"form", "form", WORDS},
                                                  {"tau", "tau", PLAIN},
                                                  {"scheme", "scheme", WORDS},
                                                  {"limiter", "limiter", WORDS},
                                                  {"cfl", "CFL", FIXED},
                                                  {"variable", "variable", WORDS},
                                                  {"n", "N", WHOLE},
                                                  {"l1", "L1 error", SCIENTIFIC},
                                                  {"order", "order", FIXED},
                                                  {"drift", "relative drift", PLAIN}}});
    figure *plots[COUNT_OF(variants)][REGIMES] = {{0}};
    plots[DEFAULTS][MILD] =
        new_figure(h, "convergence_defaults", 3,
                   "L1 error of the first variable against N at the default settings, at tau = 1.");
    plots[UNLIMITED][STIFF] =
        new_figure(h, "convergence_stiff", 3,
                   "The same in the stiff limit, without a limiter. The central schemes coincide.");
    plots[UNLIMITED][MILD] =
        new_figure(h, "convergence_mild", 3, "The same at tau = 1, without a limiter.");
    for (int kind = 0; kind < COUNT_OF(variants); kind++)
        plan_series(h, work, kind, plots[kind]);
    run_jobs(h, 1 + work->count, study_series, work);
    for (const series_plan *plan = work->plans; plan < work->plans + work->count; plan++)
        if (plan->how == &variants[DEFAULTS] && plan->problem.model->linear)
            check_exact_solution(h, &plan->problem);
}
