/* Error against time; nothing here passes or fails. The schemes take turns on each grid, so a slow
 * spell affects all alike. */
#include "verify/core/stages.h"
#include "verify/references/reference.h"

enum { SCHEMES = SECOND_ORDER_SCHEMES + 1, WENO = SECOND_ORDER_SCHEMES, LEVELS = 6 };

static const double target_error = 1e-6;

typedef struct {
    int count;
    double seconds[LEVELS], errors[LEVELS];
} cost_curve;

/* On the straight line, in logarithms, through the two points nearest to the target. */
static double seconds_to_target(const cost_curve *c)
{
    int n = 1;
    while (n + 1 < c->count && c->errors[n] > target_error)
        n++;
    const double slope =
        log(c->seconds[n] / c->seconds[n - 1]) / log(c->errors[n] / c->errors[n - 1]);
    return c->seconds[n] * pow(target_error / c->errors[n], slope);
}

static void race_on(harness *h, sheet *s, figure *f, const char *name, int coarsest,
                    const int *levels, cost_curve *curves)
{
    const known_solution *truth = find_reference(h, name, "");
    for (int level = 0; level < LEVELS; level++)
        for (int n = 0; n < SCHEMES; n++) {
            if (level >= levels[n == WENO])
                continue;
            /* Without a limiter the second-order schemes are at their most accurate, and fastest.
             */
            const char *scheme = n == WENO ? "imex-weno5" : second_order_schemes[n];
            const int cells = coarsest << level;
            const run_errors run = measure_case(
                h, name,
                words(h, "scheme.limiter=none|scheme.name=%s|%s", scheme, on_grid(h, name, cells)),
                truth);
            curves[n].seconds[level] = run.seconds;
            curves[n].errors[curves[n].count++] = run.l1[0];
            ADD_ROW(s, TEXT(name), TEXT(scheme), NUMBER(cells), NUMBER(run.l1[0]),
                    NUMBER(run.seconds));
        }
    panel *p = add_panel(f, (panel){.title = name,
                                    .x_label = "seconds",
                                    .y_label = "L1 error",
                                    .log_x = true,
                                    .log_y = true});
    for (int n = 0; n < SCHEMES; n++)
        add_line(h, p, n == WENO ? "imex-weno5" : second_order_schemes[n], MARKED_LINE,
                 curves[n].seconds, curves[n].errors, curves[n].count);
}

void measure_efficiency(harness *h)
{
    figure *f = new_figure(h, "efficiency", 2,
                           "Error against the time spent stepping, as the grid is refined.");
    sheet *targets =
        new_sheet(h, (sheet){"time_to_error", "Seconds to an L1 error of 1e-6 on 2D Jin-Xin",
                             .columns = {{"scheme", "scheme", WORDS},
                                         {"seconds", "seconds", PLAIN},
                                         {"basis", "basis", WORDS}}});
    sheet *s = new_sheet(h, (sheet){"costs", "Error and time",
                                    .columns = {{"case", "case", WORDS},
                                                {"scheme", "scheme", WORDS},
                                                {"n", "N", WHOLE},
                                                {"l1", "L1 error", SCIENTIFIC},
                                                {"seconds", "seconds", PLAIN}}});
    cost_curve line[SCHEMES] = {{0}}, plane[SCHEMES] = {{0}};
    race_on(h, s, f, "jin-xin-2d-smooth", 25,
            (int[]){h->options.quick ? 4 : 5, h->options.quick ? 3 : 4}, plane);
    mark_progress(h, 9, 10);
    race_on(h, s, f, "broadwell-smooth", 64, (int[]){6, 5}, line);
    for (int n = 0; n < SCHEMES; n++) {
        const bool reached = plane[n].errors[plane[n].count - 1] <= target_error;
        ADD_ROW(targets, TEXT(n == WENO ? "imex-weno5" : second_order_schemes[n]),
                NUMBER(seconds_to_target(&plane[n])),
                TEXT(reached ? "interpolated" : "extrapolated"));
    }
}
