#include "verify/references/smooth.h"

/* Shallow water is cut to one period, and ends before its faster waves at tau = 1 break. */
static const struct {
    const char *name, *settings;
    int finest;
    const char *off_equilibrium;
} cases[SMOOTH_CASES] = {
    {"jin-xin-smooth", "", 2048, "initial.v=0.5*cos(2*pi*x)"},
    {"shallow-water-smooth", "time.end=0.05|grid.xmin=0|grid.xmax=0.25", 1024, "initial.hu=0.3*h"},
    {"broadwell-smooth", "", 2048, "initial.z=0.9*rho"},
    {"euler-heat-smooth", "model.gamma=1.67|model.cv=0.72|model.T0=1.3", 1024, "initial.w=1.3*rho"},
    {"jin-xin-2d-offset", "", 160, "initial.v=0.2*u|initial.w=0.3"},
    {"jin-xin-2d-smooth", "", 200, "initial.v=0.2*u|initial.w=0.3"},
};

smooth_problem smooth_problem_at(harness *h, int index, regime r)
{
    smooth_problem p = {.name = cases[index].name,
                        .form = r == MILD_CLASSICAL ? "classical" : "murthy",
                        .regime = r,
                        .tau = r == STIFF     ? 1e-10
                               : r == BETWEEN ? 0.01
                                              : 1,
                        .finest = cases[index].finest,
                        .off_equilibrium = cases[index].off_equilibrium};
    p.settings = words(h, "%s|model.form=%s|model.tau=%g", cases[index].settings, p.form, p.tau);
    rfv_solver *solver = sampled_case(h, p.name, p.settings, 2);
    p.end_time = rfv_solver_describe(solver)->end_time;
    p.model = rfv_solver_describe(solver)->model;
    rfv_solver_destroy(solver);
    return p;
}

panel convergence_panel(const char *title)
{
    return (panel){
        .title = title, .x_label = "N", .y_label = "L1 error", .log_x = true, .log_y = true};
}

void add_slope(harness *h, panel *p, int curve, int order)
{
    const series *s = &p->lines[curve];
    const double x[2] = {s->x[0], s->x[s->count - 1]}, last = s->y[s->count - 1] / 2;
    add_line(h, p, words(h, "order %d", order), FAINT_LINE, x,
             (double[]){last * pow(x[1] / x[0], order), last}, 2);
}
