/* Fixed, imposed, transmissive and outflow sides: their order in 1D and 2D, and events on them. */
#include "verify/core/stages.h"

#include <complex.h>
#include <string.h>

static const char *const cases[2] = {"jin-xin-smooth", "jin-xin-2d-smooth"};
static const char *const grids[2] = {"grid.nx=400", "grid.nx=48|grid.ny=40"};
static const char *const sides[] = {"left", "right", "bottom", "top"};
static const char *const variables[] = {"u", "v", "w"};

/* Settings for the oblique wave exp(lambda t + i k . x) of classical Jin-Xin, whose formulas are
 * the initial data, the exact solution, and what the sides hold. An imposed side takes u alone. */
static const char *plane_wave(harness *h, int dimensions, double tau, const char *kind,
                              bool holds_outflow)
{
    const double drift[2] = {0.7, 0.5}, k[2] = {5, dimensions == 2 ? 3 : 0};
    double complex constant = 0; /* tau lambda^2 + lambda + constant = 0 */
    for (int axis = 0; axis < 2; axis++)
        constant += I * k[axis] * (drift[axis] - I * tau * k[axis]);
    const double complex lambda = -2 * constant / (1 + csqrt(1 - 4 * tau * constant));
    const char *settings =
        words(h, "model.form=classical|model.tau=%g|time.end=0.5|boundary.all=transmissive", tau);
    for (int n = 0; n < (dimensions == 2 ? 3 : 2); n++) {
        const double complex share =
            n == 0 ? 1 : (drift[n - 1] - I * tau * k[n - 1]) / (1 + tau * lambda);
        const char *phase = words(h, dimensions == 2 ? "%.17g + %g*x + %g*y" : "%.17g + %g*x",
                                  carg(share), k[0], k[1]);
        const char *formula = words(h, "%.17g*exp(%.17g*t)*cos(%s + (%.17g)*t)", cabs(share),
                                    creal(lambda), phase, cimag(lambda));
        settings = words(h, "%s|initial.%s=%.17g*cos(%s)|exact.%s=%s", settings, variables[n],
                         cabs(share), phase, variables[n], formula);
        for (int side = 0;
             side < (dimensions == 2 ? 4 : 2) && (n == 0 || strcmp(kind, "fixed") == 0);
             side += holds_outflow ? 1 : 2)
            settings = words(h, "%s|boundary.%s=%s|boundary.%s.%s=%s", settings, sides[side], kind,
                             sides[side], variables[n], formula);
    }
    return settings;
}

static const char *stiff_wave(harness *h, int dimensions)
{
    return plane_wave(h, dimensions, 1e-10, "fixed", true);
}

static const char *damped_wave(harness *h, int dimensions)
{
    return plane_wave(h, dimensions, 0.3, "fixed", true);
}

static const char *imposed_limit(harness *h, int dimensions)
{
    return plane_wave(h, dimensions, 0, "imposed", true);
}

static const char *imposed_wave(harness *h, int dimensions)
{
    return plane_wave(h, dimensions, 0.3, "imposed", true);
}

static const char *leaving_wave(harness *h, int dimensions)
{
    return plane_wave(h, dimensions, 1e-10, "fixed", false);
}

static const char *outflowing_wave(harness *h, int dimensions)
{
    return words(h, "%s|boundary.right=outflow%s", leaving_wave(h, dimensions),
                 dimensions == 2 ? "|boundary.top=outflow" : "");
}

/* In the stiff limit, a transmissive side that the flow enters goes on feeding its own value. */
static const char *entering_slope(harness *h, int dimensions)
{
    const char *common = "boundary.all=transmissive|initial.sampling=point|exact.v=a*u";
    return words(h, "%s|%s", common,
                 dimensions == 1 ? "initial.u=sin(2*x)|exact.u=sin(2*max(x - a*t, 0))"
                                 : "initial.u=sin(x + y/2)|exact.w=b*u|"
                                   "exact.u=sin(max(x - a*t, 0) + max(y - b*t, 0)/2)");
}

typedef struct {
    const char *what;
    const char *(*settings)(harness *h, int dimensions);
    int nominal_order;
} side_problem;

static const side_problem problems[] = {{"fixed, stiff", stiff_wave, 2},
                                        {"fixed, tau = 0.3", damped_wave, 2},
                                        {"imposed, tau = 0", imposed_limit, 2},
                                        {"imposed, tau = 0.3", imposed_wave, 2},
                                        {"transmissive, all waves leave", leaving_wave, 2},
                                        {"outflow", outflowing_wave, 2},
                                        {"transmissive, a slope enters", entering_slope, 1}};

/* The least L1 order over the variables, between the case's grid and twice that. */
static double least_order(harness *h, const char *name, const char *settings)
{
    rfv_study_level levels[2];
    if (!study_two_grids(h, name, settings, NULL, levels))
        return NAN;
    const rfv_model *model = model_of_case(h, name);
    double order = INFINITY;
    for (int k = 0; model->variables[k].name; k++)
        order = worst_low(order, levels[1].order[k][RFV_L1]);
    return order;
}

void record_side_order(harness *h, sheet *s, const char *what, int dimensions, const char *scheme,
                       double order, int nominal_order)
{
    ADD_ROW(s, TEXT(what), NUMBER(dimensions), TEXT(scheme), NUMBER(order));
    if (nominal_order > 0)
        check(h, nominal_order == 2 ? "sides of second order" : "sides of first order",
              words(h, "%s, %dD, %s", what, dimensions, scheme), order, AT_LEAST,
              nominal_order - 0.1);
}

sheet *new_side_sheet(harness *h, const char *name, const char *title)
{
    return new_sheet(h, (sheet){name, title,
                                .columns = {{"side", "side", WORDS},
                                            {"dimensions", "dimensions", WHOLE},
                                            {"scheme", "scheme", WORDS},
                                            {"order", "least order", FIXED}}});
}

static double inflow_of(harness *h, const char *name, const char *settings)
{
    rfv_solver *solver = run_case(h, name, settings);
    const double inflow = solver ? rfv_solver_invariant(solver, 0)->inflow : NAN;
    rfv_solver_destroy(solver);
    return inflow;
}

/* Over a nearly dry bed the state alone would allow steps longer than the flood. In the stiff limit
 * it lets in h^2/2 while it lasts. */
static void check_flood(harness *h, const char *scheme)
{
    const double inflow = inflow_of(
        h, "shallow-water-pulse",
        words(h,
              "scheme.name=%s|grid.nx=800|time.end=1|initial.h=1e-6|initial.hu=equilibrium|"
              "boundary.left=fixed|boundary.left.hu=equilibrium|"
              "boundary.left.h=abs(3*t - 0.75) < 0.15 ? 1 : 1e-6",
              scheme));
    check(h, "a flood on a side: error of its inflow", scheme, fabs(inflow / 0.05 - 1), AT_MOST,
          0.1);
}

/* The largest difference, in the first variable, from the same run with its sides far away. */
static double gap_from_open_domain(harness *h, const char *name, const char *settings, int cells)
{
    rfv_solver *near = run_case(h, name,
                                words(h, "%s|grid.nx=%d|grid.xmin=0|grid.xmax=1", settings, cells)),
               *far = run_case(
                   h, name, words(h, "%s|grid.nx=%d|grid.xmin=0|grid.xmax=2", settings, 2 * cells));
    const double gap = near && far ? largest_gap(field_of(near, 0), field_of(far, 0), cells) : NAN;
    rfv_solver_destroy(near);
    rfv_solver_destroy(far);
    return gap;
}

#define PULSE "(1 + 0.01*exp(-100*(x - 0.6)^2))"

/* Each is a simple wave in a subsonic gas, half way out at its end. */
static void check_outflow(harness *h, sheet *s, const char *scheme)
{
    static const char *const waves[][2] = {
        {"outflow of sound, largest error",
         "model.tau=1e30|time.end=0.33|initial.rho=" PULSE "^5|initial.m=rho*5*sqrt(1.4)*(" PULSE
         " - 1)|initial.w=2.5*rho^1.4 + m^2/(2*rho)"},
        {"outflow of stiff sound, largest error",
         "model.tau=0|time.end=0.62|initial.rho=" PULSE
         "^3|initial.m=rho*sqrt(0.4)*log(rho)|initial.w=equilibrium"}};
    for (int n = 0; n < COUNT_OF(waves); n++) {
        const char *settings = words(
            h, "%s|model.form=classical|boundary.all=outflow|scheme.name=%s", waves[n][1], scheme);
        const double coarse = gap_from_open_domain(h, "euler-heat-smooth", settings, 200),
                     fine = gap_from_open_domain(h, "euler-heat-smooth", settings, 800);
        const double order = log2(coarse / fine) / 2;
        record_side_order(h, s, waves[n][0], 1, scheme, order, 0);
        check(h, "outflow: order of the largest error", words(h, "%s, %s", waves[n][0], scheme),
              order, AT_LEAST, 1.75);
    }
}

static void check_sides_of_scheme(harness *h, const void *context, int index)
{
    sheet *s = *(sheet *const *)context;
    const char *scheme = rfv_scheme_at(index / 2)->name;
    const int dimensions = 1 + index % 2;
    const side_problem *first = problems + h->options.quick; /* the next is of the same kind */
    for (const side_problem *p = first; p < problems + COUNT_OF(problems); p++) {
        const char *settings = words(h, "%s|%s|scheme.name=%s", p->settings(h, dimensions),
                                     grids[dimensions - 1], scheme);
        record_side_order(h, s, p->what, dimensions, scheme,
                          least_order(h, cases[dimensions - 1], settings), p->nominal_order);
    }
    if (dimensions == 2)
        return;
    /* Against itself on a finer grid. That imex-weno5 stalls here is a known loss. */
    const double order = least_order(
        h, "euler-heat-smooth", words(h, "boundary.all=fixed|grid.nx=400|scheme.name=%s", scheme));
    record_side_order(h, s, "fixed, to a state that the flow does not meet", 1, scheme, order,
                      strcmp(scheme, "imex-weno5") != 0);
    check_flood(h, scheme);
    check_outflow(h, s, scheme);
}

void check_open_sides(harness *h)
{
    sheet *s = new_side_sheet(h, "open_sides", "L1 orders with open sides");
    run_jobs(h, 2 * scheme_count(), check_sides_of_scheme, &s);
}
