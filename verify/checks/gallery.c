/* The shipped cases with typed equations, against known solutions. The references repeat the cases'
 * numbers, so that a change to either shows. */
#include "verify/core/stages.h"
#include "verify/references/classics.h"
#include "verify/references/diffusive_problems.h"
#include "verify/references/rest_problems.h"
#include "verify/references/side_problems.h"

#include <string.h>

typedef struct {
    double time, front;
    double complex amplitude; /* of a single mode */
} reference_state;

typedef double known_solution(const reference_state *s, double x, double y);

static double sod(const reference_state *s, double x, double y)
{
    return tube_density(&sods_tube.tube, (x - 0.5) / s->time);
}

/* Gas and dust move as one gas of twice the density. */
static double dusty_shock(const reference_state *s, double x, double y)
{
    return tube_density(&(shock_tube){1.4, {2, 0.25}, {1, 0.1}, 0}, (x - 0.5) / s->time) / 2;
}

static double monatomic_tube(const reference_state *s, double x, double y)
{
    return tube_density(&(shock_tube){5. / 3, {3, 1}, {3, 1}, 0}, (x - 0.5) / s->time);
}

static double dam_break(const reference_state *s, double x, double y)
{
    return dam_break_depth(1, 0.3, (x - 0.5) / s->time);
}

static double vortex(const reference_state *s, double x, double y)
{
    const double squared = pow(x - s->time, 2) + pow(y - s->time, 2);
    return pow(1 - 0.4 * 25 / (8 * 1.4 * M_PI * M_PI) * exp(1 - squared), 2.5);
}

static double taylor_green(const reference_state *s, double x, double y)
{
    return 0.02 * sin(x) * cos(y) * exp(-2 * 0.05 / 3 * s->time);
}

static double two_slabs(const reference_state *s, double x, double y)
{
    return x < 0.5 ? 1 - 2 * x / 11 : 20 * (1 - x) / 11;
}

static double water_hammer(const reference_state *s, double x, double y)
{
    return hammer_head(x, s->time);
}

static double marshak(const reference_state *s, double x, double y)
{
    return marshak_energy(x, s->time);
}

static double water_share(const reference_state *s, double x, double y)
{
    return x < 0.7 + water_air_speed() * s->time;
}

static double plasma_tube(const reference_state *s, double x, double y)
{
    return tube_density(&(shock_tube){5. / 3, {1, 0.125}, {1, 0.1}, 0}, (x - 0.5) / s->time);
}

static double air_and_water(const reference_state *s, double x, double y)
{
    return echo_pressure(&(two_media){-0.5, 1000 * 1481 / (1.2 * 343), 1481. / 343}, x,
                         343 * s->time);
}

static double bump(const reference_state *s, double x, double y)
{
    return shocked_depth(x, s->time);
}

static double bowl(const reference_state *s, double x, double y)
{
    const double angle = sqrt(0.2 * 9.81) * s->time;
    return 0.1 * fmax(0, 1 - pow(x - cos(angle) / 2, 2) - pow(y - sin(angle) / 2, 2));
}

static double atmosphere(const reference_state *s, double x, double y)
{
    return atmosphere_momentum(x, s->time);
}

static double barenblatt(const reference_state *s, double x, double y)
{
    return barenblatt_density(x, s->time);
}

static double viscous_shock(const reference_state *s, double x, double y)
{
    return becker_density(x, s->time);
}

static double thick_marshak(const reference_state *s, double x, double y)
{
    return pow(thick_marshak_temperature(x, s->time), 4);
}

static const detonation overdriven = {1.2, 50, 10, 0.25, 1.8};

static double znd(const reference_state *s, double x, double y)
{
    return detonation_density(&overdriven, s->front - x);
}

static double dusty_wave(const reference_state *s, double x, double y)
{
    return 1 + cimag(s->amplitude * cexp(2 * M_PI * I * x));
}

static double complex dusty_amplitude(double time)
{
    const double complex ik = 2 * M_PI * I, drag = 10;
    const mode_matrix m = {{0, -ik}, {-ik, -drag, 0, drag}, {0, 0, 0, -ik}, {0, drag, 0, -drag}};
    double complex amplitudes[] = {1e-7, 1e-7, 1e-7, 1e-7};
    evolve_mode(m, time, amplitudes);
    return amplitudes[0];
}

static double ripple(const reference_state *s, double x, double y)
{
    return 0.01 + cimag(s->amplitude * cexp(M_PI * I * x));
}

static double complex ripple_amplitude(double time)
{
    const double depth = 0.01, pull = 9.81 * 0.05, u = pow(depth, 2. / 3) * sqrt(0.05) / 0.012;
    const double complex ik = M_PI * I;
    const mode_matrix m = {
        {0, -ik}, {-ik * (9.81 * depth - u * u) + 10 * pull / 3, -2 * ik * u - 2 * pull / u}};
    double complex amplitudes[MAX_AMPLITUDES] = {1e-8};
    evolve_mode(m, time, amplitudes);
    return amplitudes[0];
}

typedef struct {
    const char *name, *settings, *reference;
    known_solution
        *solution; /* of the first variable; for D2Q9 and the atmosphere, of the momentum */
    double complex (*amplitude)(double time);
    double bound,
        least_order; /* the order is from a grid half as fine; 0 if the model's own error rules */
} gallery_problem;

/* Contacts are of order 2/3, kinks of 4/3, and a jump in a coefficient of order 1. */
static const gallery_problem problems[] = {
    {"d2q9-taylor-green", "", "Navier-Stokes with viscosity tau/3", taylor_green, NULL, 0.02, 0},
    {"sod", "", "the exact Riemann solution", sod, NULL, 0.01, 0.6},
    {"euler-vortex", "", "the vortex, moved", vortex, NULL, 0.02, 1.8},
    {"dusty-wave", "initial.u=1e-7*sin(2*pi*x)", "the linear wave, at an amplitude of 1e-7",
     dusty_wave, dusty_amplitude, 0.005, 1.8},
    {"dusty-shock", "", "Riemann's solution for the mixture", dusty_shock, NULL, 0.01, 0.6},
    {"suliciu", "", "Stoker's dam break", dam_break, NULL, 0.01, 0.6},
    {"grad", "model.tau=1e-8", "Euler's equations, at tau = 1e-8", monatomic_tube, NULL, 0.01, 0.6},
    {"znd", "", "the steady profile", znd, NULL, 0.01, 0.6},
    {"roll-waves", "initial.h=depth*(1 + 1e-6*sin(pi*x))|time.end=5",
     "linear growth, from a ripple", ripple, ripple_amplitude, 0.005, 1.8},
    {"p1-radiation", "", "the steady state", two_slabs, NULL, 0.01, 0.9},
    {"water-hammer", "", "the characteristics", water_hammer, NULL, 0.002, 1.2},
    {"marshak", "", "Laplace's transform", marshak, NULL, 1e-4, 1.8},
    {"water-air", "grid.nx=1600", "the exact Riemann solution", water_share, NULL, 0.01, 0.5},
    {"two-temperatures", "", "Riemann's solution for one gas", plasma_tube, NULL, 0.01, 0.6},
    {"layered-acoustics", "", "the echo and the pulse that passes", air_and_water, NULL, 0.01, 1.8},
    {"bump", "", "Bernoulli's law, with a standing shock", bump, NULL, 0.01, 0.6},
    {"thacker-bowl", "", "Thacker's solution", bowl, NULL, 0.01, 1.2},
    {"atmosphere", "", "the modes of the linearised equations", atmosphere, NULL, 0.002, 1.8},
    {"viscous-shock", "", "Becker's profile", viscous_shock, NULL, 0.001, 1.8},
    {"marshak-thick", "", "the similarity solution", thick_marshak, NULL, 0.001, 1.2},
    {"barenblatt", "", "Barenblatt's solution", barenblatt, NULL, 0.001, 1.2},
};

static double computed_at(const rfv_solver *solver, const gallery_problem *p, size_t at)
{
    static const double velocities[] = {0, 1, 0, -1, 0, 1, -1, -1, 1};
    double momentum = 0;
    for (int k = 0; k < COUNT_OF(velocities) && p->solution == taylor_green; k++)
        momentum += velocities[k] * field_of(solver, k)[at];
    return p->solution == taylor_green ? momentum : field_of(solver, p->solution == atmosphere)[at];
}

/* By Gauss's rule. */
static double cell_average(const rfv_solver *solver, known_solution *solution,
                           const reference_state *s, int i, int j)
{
    const double offset = 0.5 / sqrt(3);
    double sum = 0;
    for (int n = 0; n < 4; n++)
        sum += solution(
            s, cell_centre(solver, 0, i) + (n % 2 ? offset : -offset) * cell_width(solver, 0),
            cell_centre(solver, 1, j) + (n / 2 ? offset : -offset) * cell_width(solver, 1));
    return sum / 4;
}

/* The L1 error over the reference's own L1 distance from its mean. Draws one row if `plot` is
 * given. */
static double relative_error(harness *h, const gallery_problem *p, const rfv_solver *solver,
                             panel *plot)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const int nx = info->cells[0], row = 5 * info->cells[1] / 8;
    const size_t count = cell_count(solver);
    const reference_state s = {info->time, find_front(solver, 5),
                               p->amplitude ? p->amplitude(info->time) : 0};
    double *known = kept_doubles(h, count), *computed = kept_doubles(h, count),
           *x = kept_doubles(h, (size_t)nx), mean = 0, error = 0, size = 0;
    for (size_t at = 0; at < count; at++) {
        const int i = (int)(at % (size_t)nx);
        x[i] = cell_centre(solver, 0, i);
        known[at] = cell_average(solver, p->solution, &s, i, (int)(at / (size_t)nx));
        computed[at] = computed_at(solver, p, at);
        mean += known[at] / (double)count;
    }
    /* Further behind a detonation lies the gas that was shocked before it settled. */
    const size_t first =
        p->solution == znd ? (size_t)((s.front - 8 - x[0]) / cell_width(solver, 0)) : 0;
    for (size_t at = first; at < count; at++) {
        error += fabs(computed[at] - known[at]);
        size += fabs(known[at] - mean);
    }
    if (plot) {
        add_line(h, plot, "computed", SOLID_LINE, x, computed + row * nx, nx);
        add_line(h, plot, "reference", REFERENCE_LINE, x, known + row * nx, nx);
    }
    return error / size;
}

typedef struct {
    sheet *rows;
    figure *plots;
} gallery_work;

static void record(harness *h, sheet *s, const char *name, const char *reference, double error,
                   double order, double bound)
{
    ADD_ROW(s, TEXT(name), TEXT(reference), NUMBER(error), NUMBER(order));
    check(h, "gallery: relative error", words(h, "%s against %s", name, reference), error, AT_MOST,
          bound);
}

static void compare_profile(harness *h, const gallery_work *work, int index)
{
    const gallery_problem *p = &problems[index];
    panel *plot = &work->plots->panels[index];
    *plot = (panel){.title = p->name, .x_label = "x"};
    rfv_solver *fine = run_case(h, p->name, p->settings), *coarse = NULL;
    if (fine && p->least_order > 0)
        coarse = run_case(
            h, p->name,
            words(h, "%s|grid.nx=%d", p->settings, rfv_solver_describe(fine)->cells[0] / 2));
    const double error = fine ? relative_error(h, p, fine, plot) : NAN,
                 order = coarse ? log2(relative_error(h, p, coarse, NULL) / error) : NAN;
    record(h, work->rows, p->name, p->reference, error, order, p->bound);
    if (p->least_order > 0)
        check(h, "gallery: order", p->name, order, AT_LEAST, p->least_order);
    rfv_solver_destroy(fine);
    rfv_solver_destroy(coarse);
}

static void compare_blast_radius(harness *h, sheet *s)
{
    rfv_solver *solver = run_case(h, "blast-wave", "");
    record(h, s, "blast-wave", "the radius 1 (Kamm and Timmes, 2007)",
           solver ? fabs(find_front(solver, 3.5) - 1) : NAN, NAN, 0.01);
    rfv_solver_destroy(solver);
}

static void compare_detonation_speed(harness *h, sheet *s)
{
    rfv_solver *solver = run_case(h, "znd", "time.end=5");
    double speed = NAN;
    if (solver) {
        const double before = find_front(solver, 5);
        speed =
            rfv_solver_advance(solver, 6, NULL) == RFV_OK ? find_front(solver, 5) - before : NAN;
    }
    record(h, s, "znd", "the speed of its overdrive",
           fabs(speed / detonation_speed(&overdriven) - 1), NAN, 0.002);
    rfv_solver_destroy(solver);
}

/* At T = 1, the speeds solve 5 c^4 - 26 c^2 + 15 = 0, and heat diffuses with tau/Pr. */
static void compare_moment_theory(harness *h, sheet *s)
{
    rfv_solver *solver = start_case(h, "grad", "");
    const rfv_analysis *a = NULL;
    MUST(rfv_solver_analyse(solver, &a, &error));
    const double found[] = {a->frozen_speeds[0][4], a->frozen_speeds[0][3],
                            a->wave_diffusions[0][1], a->diffusion[0][0][1][1]},
                 known[] = {sqrt((13 + sqrt(94)) / 5), sqrt((13 - sqrt(94)) / 5), 1.5, 4. / 3};
    record(h, s, "grad", "its wave speeds, viscosity and conductivity (Grad, 1949)",
           largest_gap(found, known, COUNT_OF(known)), NAN, 1e-6);
    rfv_solver_destroy(solver);
}

/* The largest value that a gauge has recorded of a quantity. */
static double peak_at_gauge(const rfv_result *result, const char *name, size_t gauge)
{
    double peak = -INFINITY;
    const rfv_array *a = NULL;
    for (int n = 0; (a = rfv_result_array(result, n)); n++)
        for (size_t row = 0; strcmp(a->name, name) == 0 && row < a->lengths[0]; row++)
            peak = fmax(peak, a->values[row * a->lengths[1] + gauge]);
    return peak;
}

/* The peaks are those of a separate solver, to four digits. */
static void compare_flood_peaks(harness *h, sheet *s)
{
    static const double peaks[] = {142.0, 125.4, 114.9};
    rfv_solver *solver = start_case(h, "flood-wave", "");
    rfv_result *result = NULL;
    MUST(rfv_result_create(solver, &result, &error));
    double worst = rfv_solver_record(solver, NULL, result, NULL) == RFV_OK ? 0 : NAN;
    for (size_t n = 0; n < sizeof peaks / sizeof *peaks; n++)
        worst = worst_high(worst, fabs(peak_at_gauge(result, "Q_gauge", n) / peaks[n] - 1));
    record(h, s, "flood-wave", "a separate solver's peaks at its gauges", worst, NAN, 0.005);
    rfv_result_destroy(result);
    rfv_solver_destroy(solver);
}

static void (*const cited_values[])(harness *, sheet *) = {
    compare_blast_radius, compare_detonation_speed, compare_moment_theory, compare_flood_peaks};

static void compare_one(harness *h, const void *context, int index)
{
    const gallery_work *work = context;
    if (index < COUNT_OF(problems))
        compare_profile(h, work, index);
    else
        cited_values[index - COUNT_OF(problems)](h, work->rows);
}

void check_gallery(harness *h)
{
    if (!has_gas(h))
        return;
    sheet *s = new_sheet(h, (sheet){"gallery", "Typed equations against known solutions",
                                    .columns = {{"case", "case", WORDS},
                                                {"reference", "reference", WORDS},
                                                {"error", "relative error", SCIENTIFIC},
                                                {"order", "order", FIXED}}});
    figure *plots = new_figure(h, "gallery", 3,
                               "The first variable of each case, or for D2Q9 and the atmosphere "
                               "the momentum; in 2D, along one row.");
    plots->count = COUNT_OF(problems);
    run_jobs(h, COUNT_OF(problems) + COUNT_OF(cited_values), compare_one,
             &(gallery_work){s, plots});
}
