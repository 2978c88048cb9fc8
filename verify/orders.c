/* Second order on smooth data, for every model, scheme and variable. */
#include "verify/smooth.h"
#include "verify/stages.h"

enum { LEVELS = 3 };

static const struct {
    const char *group, *limiter;
    double cfl, least_order;
} variants[] = {
    {"order", "none", 0.45, 1.9},
    /* A limiter clips extrema, which keeps the L1 order a little under 2 on these grids. */
    {"order", "mc", 0.3, 1.8},
    /* Above a CFL number of about 1/3, limited staggered schemes can grow noise of the size of
     * their truncation error on a nonlinear flux. That dip is bounded, not excused. A quick run
     * leaves this last variant out. */
    {"order at the defaults", "mc", 0.45, 1.25},
};

/* Adds the first variable's errors to `plot`, unless that is NULL. */
static void study_scheme(harness *h, sheet *s, const smooth_problem *p, reference *truth,
                         int variant, const char *scheme, panel *plot)
{
    const char *limiter = variants[variant].limiter;
    const double cfl = variants[variant].cfl;
    const int coarsest = p->finest >> (LEVELS - 1);
    run_errors levels[LEVELS];
    for (int level = 0; level < LEVELS; level++)
        levels[level] = measure_case(
            h, p->name,
            words(h, "%s|scheme.name=%s|scheme.limiter=%s|scheme.cfl=%g|%s", p->settings, scheme,
                  limiter, cfl, on_grid(h, p->name, coarsest << level)),
            truth);
    double cells[LEVELS], errors[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
        cells[level] = coarsest << level;
        errors[level] = levels[level].l1[0];
    }
    if (plot)
        add_line(h, plot, scheme, MARKED_LINE, cells, errors, LEVELS);
    for (int k = 0; p->model->variables[k].name; k++) {
        const char *variable = p->model->variables[k].name;
        for (int level = 0; level < LEVELS; level++) {
            const double order = level ? log2(levels[level - 1].l1[k] / levels[level].l1[k]) : NAN;
            ADD_ROW(s, TEXT(p->name), TEXT(p->form), NUMBER(p->tau), TEXT(scheme), TEXT(limiter),
                    NUMBER(cfl), TEXT(variable), NUMBER(coarsest << level),
                    NUMBER(levels[level].l1[k]), NUMBER(order), NUMBER(levels[level].drift));
        }
        const double order =
            resolved_order(levels[LEVELS - 2].l1[k], levels[LEVELS - 1].l1[k], truth);
        check(h, variants[variant].group,
              words(h, "%s, %s, tau = %g, %s, %s, %s", p->name, p->form, p->tau, scheme, limiter,
                    variable),
              order, AT_LEAST, variants[variant].least_order);
    }
    check(h, "drift",
          words(h, "%s, %s, tau = %g, %s, %s, CFL %g", p->name, p->form, p->tau, scheme, limiter,
                cfl),
          levels[LEVELS - 1].drift, AT_MOST, DRIFT_BOUND);
}

void check_orders(harness *h)
{
    sheet *s = new_sheet(h, (sheet){"orders", "Errors and orders on smooth data",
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
    figure *plots[REGIMES] = {
        [STIFF] = new_figure(h, "convergence_stiff", 3,
                             "L1 error of the first variable against N in the stiff limit, without "
                             "a limiter. The central schemes coincide."),
        [MILD] = new_figure(h, "convergence_mild", 3, "The same at tau = 1.")};
    for (int n = 0; n < SMOOTH_CASES; n++)
        for (regime r = 0; r < (h->options.quick ? MILD_CLASSICAL : REGIMES); r++) {
            mark_progress(h, n * REGIMES + (int)r, SMOOTH_CASES * REGIMES);
            const smooth_problem p = smooth_problem_at(h, n, r);
            reference *truth = find_reference(h, p.name, p.settings);
            panel *plot = plots[r] ? add_panel(plots[r], convergence_panel(p.name)) : NULL;
            for (int variant = 0; variant < COUNT_OF(variants) - h->options.quick; variant++)
                for (int scheme = 0; scheme < SECOND_ORDER_SCHEMES; scheme++)
                    study_scheme(h, s, &p, truth, variant, second_order_schemes[scheme],
                                 variant == 0 ? plot : NULL);
            if (plot)
                add_slope(h, plot, 0, 2);
        }
}
