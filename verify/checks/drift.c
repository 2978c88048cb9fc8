/* The invariants' drift is round-off everywhere, while the plain integral does move. */
#include "verify/core/stages.h"

#include <string.h>

/* Data off equilibrium, whose waves reach the sides well before the end. */
static const struct {
    const char *name, *settings;
} problems[] = {
    {"jin-xin-pulse", "grid.nx=100|initial.v=0.2|time.end=1"},
    {"jin-xin-2d-offset", "grid.nx=20|grid.ny=30|initial.v=0.2|initial.w=0.1*u|time.end=0.6"},
    {"shallow-water-pulse", "grid.nx=100|initial.h=x > 0 && x < 0.7 ? 1 : 0.5|time.end=0.8"},
    {"broadwell-riemann", "grid.nx=100|time.end=1.5"},
    {"euler-heat-riemann", "grid.nx=100|initial.w=1.5*rho|time.end=0.8"},
};

static const char *const boundaries[] = {"periodic", "transmissive", "fixed", "wall"};
static const char *const forms[] = {"murthy", "classical"};
static const double taus[] = {0, 1e-10, 0.02, 1};

/* The largest drift over both forms and every tau. */
static double worst_drift(harness *h, const char *name, const char *settings)
{
    double worst = 0;
    for (int form = 0; form < COUNT_OF(forms); form++)
        for (int n = 0; n < COUNT_OF(taus); n++) {
            rfv_solver *solver = run_case(
                h, name, words(h, "%s|model.form=%s|model.tau=%g", settings, forms[form], taus[n]));
            worst = worst_high(worst, relative_drift(solver));
            rfv_solver_destroy(solver);
        }
    return worst;
}

static double coupled_integral(const rfv_solver *solver)
{
    const rfv_model *model = rfv_solver_describe(solver)->model;
    int coupled = 0;
    while (model->variables[coupled].role != RFV_COUPLED)
        coupled++;
    return integral_of(solver, coupled);
}

static void contrast(harness *h, sheet *s, const char *name, const char *settings, double tau)
{
    rfv_solver *solver =
        start_case(h, name, words(h, "%s|boundary.all=periodic|model.tau=%g", settings, tau));
    const char *model = rfv_solver_describe(solver)->model->name;
    const double before = coupled_integral(solver);
    const double change =
        rfv_solver_run(solver, NULL, NULL) == RFV_OK ? coupled_integral(solver) - before : NAN;
    const rfv_invariant *line =
        rfv_solver_invariant(solver, rfv_solver_describe(solver)->invariants - 1);
    ADD_ROW(s, TEXT(model), NUMBER(tau),
            TEXT(words(h, "%.*s", (int)strcspn(line->name, "+"), line->name)), NUMBER(change),
            TEXT(words(h, "%s", line->name)), NUMBER(line->drift));
    check(h, "the plain integral moves", words(h, "%s, tau = %g", model, tau), fabs(change),
          AT_LEAST, 1e-4);
    rfv_solver_destroy(solver);
}

static void plot_drift(harness *h, figure *f, const char *name, const char *settings)
{
    enum { SAMPLES = 41 };
    panel *p = add_panel(f, (panel){.x_label = "t", .y_label = "drift / magnitude"});
    for (int n = 0; rfv_scheme_at(n); n++) {
        const char *scheme = rfv_scheme_at(n)->name;
        rfv_solver *solver =
            start_case(h, name,
                       words(h, "%s|boundary.all=transmissive|model.tau=0.02|scheme.name=%s",
                             settings, scheme));
        const rfv_solver_info *info = rfv_solver_describe(solver);
        double times[SAMPLES], drifts[SAMPLES];
        for (int at = 0; at < SAMPLES; at++) {
            times[at] = info->end_time * at / (SAMPLES - 1);
            const bool reached = rfv_solver_advance(solver, times[at], NULL) == RFV_OK;
            const rfv_invariant *line = rfv_solver_invariant(solver, info->invariants - 1);
            drifts[at] = reached ? line->drift / line->magnitude : NAN;
        }
        p->title = words(h, "%s: %s", info->model->name,
                         rfv_solver_invariant(solver, info->invariants - 1)->name);
        add_line(h, p, scheme, SOLID_LINE, times, drifts, SAMPLES);
        rfv_solver_destroy(solver);
    }
}

/* One job for each problem and scheme. */
static void check_sides(harness *h, const void *context, int index)
{
    const int p = index / scheme_count();
    const char *scheme = rfv_scheme_at(index % scheme_count())->name;
    const rfv_model *model = model_of_case(h, problems[p].name);
    for (int b = 0; b < COUNT_OF(boundaries) - !model->reflect; b++) {
        const char *settings = words(h, "%s|initial.sampling=point|scheme.name=%s|boundary.all=%s",
                                     problems[p].settings, scheme, boundaries[b]);
        check(h, "drift", words(h, "%s, %s, %s", model->name, scheme, boundaries[b]),
              worst_drift(h, problems[p].name, settings), AT_MOST, DRIFT_BOUND);
    }
}

void check_drift(harness *h)
{
    figure *over_time = new_figure(h, "drift_over_time", 3,
                                   "Drift of Murthy's invariant over time, at tau = 0.02, while "
                                   "waves leave through transmissive sides.");
    sheet *contrasts = new_sheet(
        h, (sheet){"contrast",
                   "On a periodic domain, the coupled variable's integral beside the invariant's",
                   .columns = {{"model", "model", WORDS},
                               {"tau", "tau", PLAIN},
                               {"variable", "coupled variable", WORDS},
                               {"change", "its change", SCIENTIFIC},
                               {"invariant", "invariant", WORDS},
                               {"drift", "its change", SCIENTIFIC}}});
    run_jobs(h, COUNT_OF(problems) * scheme_count(), check_sides, NULL);
    for (int p = 0; p < COUNT_OF(problems); p++) {
        plot_drift(h, over_time, problems[p].name, problems[p].settings);
        contrast(h, contrasts, problems[p].name, problems[p].settings, 0.02);
        contrast(h, contrasts, problems[p].name, problems[p].settings, 1);
    }
}
