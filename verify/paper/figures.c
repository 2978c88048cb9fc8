/* Every figure of the paper, drawn again. The paper does not say where its zooms are; ours are on
 * the leading discontinuity. */
#include "verify/core/stages.h"
#include "verify/paper/verdict.h"

#include <string.h>

enum { REFERENCE_CELLS = 3200, CONTOUR_LEVELS = 30, ALL_VARIABLES = -1 };

static const struct {
    const char *name, *caption;
    int variable;
    double zoom[2];
} line_figures[] = {
    {"jin-xin-smooth", "Jin-Xin, smooth data, tau = 1e-10, N = 320.", ALL_VARIABLES, {0}},
    {"jin-xin-pulse", "Jin-Xin pulse, u, tau = 1e-10, N = 400.", 0, {0.69, 0.8}},
    {"jin-xin-pulse", "Jin-Xin pulse, v, tau = 1e-10, N = 400.", 1, {0.69, 0.8}},
    {"jin-xin-pulse-tau-0.02", "Jin-Xin pulse, tau = 0.02, N = 400.", ALL_VARIABLES, {0}},
    {"jin-xin-pulse-tau-1", "Jin-Xin pulse, tau = 1, N = 400.", ALL_VARIABLES, {0}},
    {"shallow-water-pulse", "Shallow-water pulse, tau = 1e-10, N = 200.", ALL_VARIABLES, {0}},
    {"broadwell-riemann", "Broadwell, tau = 1e-8, N = 200.", ALL_VARIABLES, {0.52, 0.74}},
    {"broadwell-riemann-tau-0.02", "Broadwell, tau = 0.02, N = 200.", ALL_VARIABLES, {0}},
    {"broadwell-riemann-tau-1", "Broadwell, tau = 1, N = 200.", ALL_VARIABLES, {0}},
    {"euler-heat-riemann",
     "Euler with heat transfer, tau = 1e-8, N = 200.",
     ALL_VARIABLES,
     {0.74, 0.88}},
    {"euler-heat-riemann-tau-0.02",
     "Euler with heat transfer, tau = 0.02, N = 200.",
     ALL_VARIABLES,
     {0}},
    {"euler-heat-riemann-tau-1", "Euler with heat transfer, tau = 1, N = 200.", ALL_VARIABLES, {0}},
};

typedef struct {
    const char *label;
    rfv_solver *solver; /* NULL if the run failed */
    const double *state;
} curve;

static curve run_curve(harness *h, const char *name, const char *label, const char *settings)
{
    curve c = {label, run_case(h, name, words(h, "%s|" STABLE_SETTINGS, settings)), NULL};
    if (c.solver) {
        const size_t size = cell_count(c.solver) * (size_t)rfv_solver_describe(c.solver)->variables;
        c.state = memcpy(kept_doubles(h, size), rfv_solver_state(c.solver), size * sizeof(double));
    }
    return c;
}

static curve exact_curve(harness *h, const char *name, const char *settings)
{
    rfv_solver *solver = start_case(h, name, settings);
    const rfv_solver_info *info = rfv_solver_describe(solver);
    double *state = kept_doubles(h, cell_count(solver) * (size_t)info->variables);
    MUST(rfv_solver_exact(solver, info->end_time, state, &error));
    return (curve){"exact", solver, state};
}

static void add_curve(harness *h, panel *p, const curve *c, int k, line_style style)
{
    const int cells = rfv_solver_describe(c->solver)->cells[0];
    const bool zoomed = p->x_range[0] < p->x_range[1];
    double *x = kept_doubles(h, (size_t)cells);
    int first = 0, count = 0;
    for (int i = 0; i < cells; i++) {
        const double centre = cell_centre(c->solver, 0, i), slack = cell_width(c->solver, 0);
        if (zoomed && centre < p->x_range[0] - slack)
            first++;
        else if (!zoomed || centre <= p->x_range[1] + slack)
            x[count++] = centre;
    }
    add_line(h, p, c->label, style, x, c->state + (ptrdiff_t)k * cells + first, count);
    p->title = words(h, zoomed ? "%s, zoomed" : "%s",
                     rfv_solver_describe(c->solver)->model->variables[k].name);
}

static void redraw_lines(harness *h, int index)
{
    const char *name = line_figures[index].name, *fine = words(h, "grid.nx=%d", REFERENCE_CELLS);
    const double *zoom = line_figures[index].zoom;
    curve curves[PAPER_SCHEMES + 1];
    for (int n = 0; n < PAPER_SCHEMES; n++)
        curves[n] = run_curve(h, name, second_order_schemes[n],
                              words(h, "scheme.name=%s", second_order_schemes[n]));
    curves[PAPER_SCHEMES] =
        strstr(name, "jin-xin")
            ? exact_curve(h, name, fine)
            : run_curve(h, name, "reference", words(h, "%s|scheme.name=imex-rk2", fine));
    rfv_solver *start = start_case(h, name, "");
    const int variables = rfv_solver_describe(start)->variables,
              only = line_figures[index].variable;
    rfv_solver_destroy(start);
    figure *f =
        new_figure(h, words(h, "figure%d", index + 1), only == ALL_VARIABLES ? variables : 2,
                   words(h, "Figure %d. %s", index + 1, line_figures[index].caption));
    for (int zoomed = 0; zoomed <= (zoom[0] < zoom[1]); zoomed++)
        for (int k = 0; k < variables; k++) {
            if (only != ALL_VARIABLES && k != only)
                continue;
            panel *p = add_panel(f, (panel){.title = "",
                                            .x_label = "x",
                                            .x_range = {zoomed * zoom[0], zoomed * zoom[1]}});
            for (int n = 0; n < COUNT_OF(curves); n++)
                if (curves[n].solver)
                    add_curve(h, p, &curves[n], k,
                              n == PAPER_SCHEMES ? REFERENCE_LINE
                              : zoomed           ? MARKED_LINE
                                                 : SOLID_LINE);
        }
    for (int n = 0; n < COUNT_OF(curves); n++)
        rfv_solver_destroy(curves[n].solver);
}

static void redraw_contours(harness *h)
{
    const char *name = "jin-xin-2d-smooth";
    const int cells = h->options.quick ? 60 : 400;
    const char *grid = on_grid(h, name, cells);
    figure *f =
        new_figure(h, "figure13", 3,
                   words(h, "Figure 13. 2D Jin-Xin, tau = 1e-10, %d x %d cells, 30 contour levels.",
                         cells, cells));
    for (int n = -1; n < PAPER_SCHEMES; n++) {
        const curve c =
            n < 0 ? exact_curve(h, name, grid)
                  : run_curve(h, name, second_order_schemes[n],
                              words(h, "%s|scheme.name=%s", grid, second_order_schemes[n]));
        for (int k = 0; c.solver && k < rfv_solver_describe(c.solver)->variables; k++)
            add_panel(
                f, (panel){.title = words(h, "%s, %s",
                                          rfv_solver_describe(c.solver)->model->variables[k].name,
                                          c.label),
                           .x_label = "x",
                           .y_label = "y",
                           .map = {c.state + (size_t)k * cell_count(c.solver),
                                   {cells, cells},
                                   {0, 0},
                                   {1, 1},
                                   CONTOUR_LEVELS}});
        rfv_solver_destroy(c.solver);
    }
}

void redraw_paper_figures(harness *h)
{
    for (int index = 0; index < COUNT_OF(line_figures); index += h->options.quick ? 4 : 1) {
        mark_progress(h, index, 2 * COUNT_OF(line_figures));
        redraw_lines(h, index);
    }
    redraw_contours(h);
}
