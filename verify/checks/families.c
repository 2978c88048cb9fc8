/* Kinetic models, typed as families of variables. */
#include "verify/core/stages.h"
#include "verify/references/classics.h"
#include "verify/references/kinetic_problems.h"

#include <string.h>

typedef struct {
    sheet *rows;
    panel *panels;
} family_work;

enum { TUBE_PANELS = 3, SU_OLSON_PANEL = TUBE_PANELS, ROD_PANEL, COUETTE_PANEL, PANELS };

/* The last record of one output, with NaN in it if the run failed. */
typedef struct {
    int cells[2];
    double *x, *values;
    double drift, inflow; /* the latter of the first invariant */
} moment_profile;

static moment_profile run_to_moment(harness *h, const char *name, const char *settings,
                                    const char *moment)
{
    rfv_solver *solver = start_case(h, name, settings);
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const size_t count = cell_count(solver);
    moment_profile p = {{info->cells[0], info->cells[1]},
                        .x = kept_doubles(h, count),
                        .values = kept_doubles(h, count)};
    rfv_result *result = NULL;
    MUST(rfv_result_create(solver, &result, &error));
    const bool has_ended = rfv_solver_record(solver, NULL, result, NULL) == RFV_OK;
    const rfv_array *a = NULL;
    for (int n = 0; (a = rfv_result_array(result, n)) && strcmp(a->name, moment) != 0;)
        n++;
    for (size_t at = 0; at < count; at++) {
        p.x[at] = cell_centre(solver, 0, (int)(at % (size_t)p.cells[0]));
        p.values[at] = has_ended && a ? a->values[(a->lengths[0] - 1) * count + at] : NAN;
    }
    p.inflow = has_ended && info->invariants > 0 ? rfv_solver_invariant(solver, 0)->inflow : NAN;
    p.drift = relative_drift(solver);
    rfv_result_destroy(result);
    rfv_solver_destroy(solver);
    return p;
}

static void record(harness *h, const family_work *work, const char *what, const char *reference,
                   double error, double bound)
{
    ADD_ROW(work->rows, TEXT(what), TEXT(reference), NUMBER(error));
    check(h, "families: error", what, error, AT_MOST, bound);
}

static void draw(harness *h, panel *plot, const char *title, const moment_profile *p,
                 const double *known)
{
    *plot = (panel){.title = title, .x_label = "x"};
    add_line(h, plot, "computed", SOLID_LINE, p->x, p->values, p->cells[0]);
    if (known)
        add_line(h, plot, "reference", REFERENCE_LINE, p->x, known, p->cells[0]);
}

static double mean_gap(const moment_profile *p, const double *known)
{
    const int count = p->cells[0] * p->cells[1];
    double sum = 0;
    for (int at = 0; at < count; at++)
        sum += fabs(p->values[at] - known[at]);
    return sum / count;
}

static void compare_tube(harness *h, const family_work *work, int regime)
{
    enum { FLUID, BETWEEN, FREE };
    /* At tau = 0 the contact sets the error. In free flight each velocity leaves a step in the
     * density, so that takes more of them. */
    static const struct {
        const char *tau, *settings, *reference;
        double bound;
    } regimes[] = {{"0", "", "Riemann's solution with gamma = 3", 3e-3},
                   {"1e-2", "", "a separate solver on 4000 cells", 1e-4},
                   {"inf", "|parameters.N=256", "free flight", 1e-4}};
    const char *what = words(h, "Sod's tube at tau = %s", regimes[regime].tau);
    const moment_profile p = run_to_moment(
        h, "bgk-sod", words(h, "model.tau=%s%s", regimes[regime].tau, regimes[regime].settings),
        "rho");
    double *fine = kept_doubles(h, LATTICE_CELLS), *known = kept_doubles(h, (size_t)p.cells[0]);
    const bool is_solved = regime != BETWEEN || solve_lattice_tube(1e-2, fine);
    const int parts = LATTICE_CELLS / p.cells[0];
    for (int i = 0; i < LATTICE_CELLS; i++) {
        const double x = (i + 0.5) / LATTICE_CELLS;
        if (regime == FLUID)
            fine[i] = tube_density(&(shock_tube){3, {1, 0.125}, {1, 0.1}, 0}, (x - 0.5) / 0.12);
        else if (regime == FREE)
            fine[i] = free_flight_density(x, 0.12);
        known[i / parts] += is_solved ? fine[i] / parts : NAN;
    }
    draw(h, &work->panels[regime], what, &p, known);
    record(h, work, what, regimes[regime].reference, mean_gap(&p, known), regimes[regime].bound);
    check(h, "families: drift", what, p.drift, AT_MOST, DRIFT_BOUND);
}

/* Linear between the centres, and beyond the first two. */
static double value_at(const moment_profile *p, double x)
{
    const double place = (x - p->x[0]) / (p->x[1] - p->x[0]);
    const int i = (int)fmax(place, 0);
    return p->values[i] + (place - i) * (p->values[i + 1] - p->values[i]);
}

static void compare_su_olson(harness *h, const family_work *work, int n)
{
    /* The source's edge, where the slope is infinite, sets the error while the source is on. */
    static const double bounds[SU_OLSON_TIMES] = {1e-3, 5e-3, 2e-4};
    const energy_table *table = &su_olson_table;
    const char *what = words(h, "Su and Olson's problem at t = %g", table->times[n]);
    const moment_profile p =
        run_to_moment(h, "su-olson", words(h, "time.end=%g", table->times[n]), "U");
    double found[SU_OLSON_PLACES];
    for (int i = 0; i < SU_OLSON_PLACES; i++)
        found[i] = value_at(&p, table->places[i]);
    record(h, work, what, "their table, at its worst place",
           largest_gap(found, table->energies[n], SU_OLSON_PLACES), bounds[n]);
    check(h, "families: drift", what, p.drift, AT_MOST, DRIFT_BOUND);
    if (n != 1)
        return;
    draw(h, &work->panels[SU_OLSON_PANEL], what, &p, NULL);
    add_line(h, &work->panels[SU_OLSON_PANEL], "reference", MARKED_LINE, table->places,
             table->energies[n], SU_OLSON_PLACES);
}

static void compare_rod(harness *h, const family_work *work, int unused)
{
    const moment_profile p = run_to_moment(h, "glowing-rod", "grid.nx=32", "J");
    const int nx = p.cells[0];
    double *known = kept_doubles(h, (size_t)nx * (size_t)nx);
    for (int at = 0; at < nx * nx; at++)
        known[at] = rod_intensity(hypot(p.x[at], p.x[at / nx]));
    draw(h, &work->panels[ROD_PANEL], "the glowing rod, along its wall", &p, known);
    record(h, work, "the glowing rod", "the formal solution", mean_gap(&p, known), 5e-3);
}

static void compare_vortex(harness *h, const family_work *work, int unused)
{
    const moment_profile p = run_to_moment(h, "d2q9-family", "", "mx");
    const int nx = p.cells[0];
    const double amplitude = 0.02 * exp(-2 * 0.05 / 3 * 20);
    double *known = kept_doubles(h, (size_t)nx * (size_t)nx);
    for (int at = 0; at < nx * nx; at++)
        known[at] = amplitude * sin(p.x[at]) * cos(p.x[at / nx]);
    record(h, work, "the vortex of D2Q9", "Navier-Stokes, over its amplitude",
           mean_gap(&p, known) / amplitude, 5e-3);
    check(h, "families: drift", "the vortex of D2Q9", p.drift, AT_MOST, DRIFT_BOUND);
}

/* The gap is one mean free path wide, as that paper counts it. */
static void compare_couette(harness *h, const family_work *work, int unused)
{
    const moment_profile p = run_to_moment(h, "bgk-couette", "", "stress");
    double *known = kept_doubles(h, (size_t)p.cells[0]);
    for (int i = 0; i < p.cells[0]; i++)
        known[i] = -0.338925 * 0.01 / sqrt(2);
    draw(h, &work->panels[COUETTE_PANEL], "the stress in Couette's flow", &p, known);
    record(h, work, "Couette's flow", "the stress of Barichello and others (2001), over itself",
           mean_gap(&p, known) / -known[0], 2e-4);
    const moment_profile heated =
        run_to_moment(h, "bgk-couette", "parameters.dT=0.2|time.end=1", "T");
    check(h, "families: mass through a wall that re-emits", "Fourier's problem",
          fabs(heated.inflow), AT_MOST, 1e-14);
}

static void compare_albedo(harness *h, const family_work *work, int unused)
{
    const moment_profile p = run_to_moment(h, "../verify/albedo", "", "back");
    record(h, work, "a half space's albedo", "0.47802, from Chandrasekhar's H function",
           fabs(value_at(&p, 0) - 0.47802), 5e-4);
}

static void study_order(harness *h, const family_work *work, int n)
{
    static const char *const smooth_gas =
        "boundary.all=periodic|parameters.N=24|initial.rho=1 + 0.2*sin(2*pi*x)|initial.u=0.3|"
        "initial.T=1 + 0.1*cos(2*pi*x)|";
    static const char *const taus[] = {"inf", "0.1", "1e-2", "1e-3", "1e-5", "0"};
    for (int k = 0; k < COUNT_OF(taus); k++) {
        const char *what = words(h, "%s, tau = %s", n ? "Shakhov" : "BGK", taus[k]);
        rfv_study_level levels[2];
        const bool has_run =
            study_two_grids(h, n ? "../verify/shakhov" : "bgk-sod",
                            words(h, "%smodel.tau=%s", n ? "" : smooth_gas, taus[k]),
                            (const int[]){64, 128}, levels);
        check(h, "families: order", what, has_run ? levels[1].order[0][RFV_L1] : NAN, AT_LEAST,
              1.85);
        check(h, "families: drift", what, has_run ? levels[1].drift : NAN, AT_MOST, DRIFT_BOUND);
    }
}

static const struct {
    void (*compare)(harness *h, const family_work *work, int variant);
    int variant;
} jobs[] = {{study_order, 0},      {study_order, 1},     {compare_tube, 0},
            {compare_su_olson, 0}, {compare_couette, 0}, {compare_albedo, 0},
            {compare_su_olson, 1}, {compare_tube, 1},    {compare_rod, 0},
            {compare_su_olson, 2}, {compare_tube, 2},    {compare_vortex, 0}};

static void compare_one(harness *h, const void *context, int index)
{
    jobs[index].compare(h, context, jobs[index].variant);
}

void check_families(harness *h)
{
    if (!has_gas(h))
        return;
    sheet *s = new_sheet(h, (sheet){"families", "Kinetic models against known answers",
                                    .columns = {{"problem", "problem", WORDS},
                                                {"reference", "reference", WORDS},
                                                {"error", "error", SCIENTIFIC}}});
    figure *plots =
        new_figure(h, "families", 3,
                   "Moments of the kinetic cases: the density of the "
                   "gas in the tube, and the energy or the mean intensity of the radiation.");
    plots->count = PANELS;
    run_jobs(h, COUNT_OF(jobs), compare_one, &(family_work){s, plots->panels});
}
