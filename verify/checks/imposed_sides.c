/* Imposed sides in 1D, against exact answers. The bounds come from a separate implementation of the
 * method in NumPy, for hancock and ucs2. */
#include "verify/core/stages.h"
#include "verify/references/side_problems.h"

#include <string.h>

typedef struct side_problem side_problem;
struct side_problem {
    const char *what, *name, *settings;
    double (*error)(const side_problem *p, rfv_solver *solver);
    double (*solution)(double x, double time); /* of the first variable */
    double value;                              /* or the number that `error` compares with */
    int cells[2];
    /* By grid: the other implementation's errors with hancock and with ucs2, and then what our
     * hancock may add to its bound. That implementation has no shock sensor, which widens a slow
     * jump. */
    double separate[3][2];
};

typedef struct {
    const side_problem *problem;
    const rfv_solver_info *info;
} finished_run;

static double solution_at_end(const void *context, double x)
{
    const finished_run *run = context;
    return run->problem->solution ? run->problem->solution(x, run->info->time)
                                  : cattaneo_temperature(run->info->tau, x, run->info->time);
}

static double profile_error(const side_problem *p, rfv_solver *solver)
{
    return mean_error(solver, field_of(solver, 0), solution_at_end,
                      &(finished_run){p, rfv_solver_describe(solver)},
                      p->value > 0 ? p->value : INFINITY);
}

static double inflow_error(const side_problem *p, rfv_solver *solver)
{
    return fabs(rfv_solver_invariant(solver, 0)->inflow / p->value - 1);
}

static double slab_at(const void *slab, double x)
{
    return slab_intensity(slab, x);
}

static double slab_error(const side_problem *p, rfv_solver *solver)
{
    enum { MOST_CELLS = 100 };
    const steady_slab slab = solve_slab(rfv_solver_describe(solver)->tau);
    double mean[MOST_CELLS] = {0};
    for (size_t i = 0; i < cell_count(solver); i++)
        for (int k = 0; k < 2 * ORDINATES; k++)
            mean[i] += ordinate_weights[k % ORDINATES] * field_of(solver, k)[i];
    return mean_error(solver, mean, slab_at, &slab, INFINITY);
}

/* At tau = 1e-8 this differs from Jin-Xin's slow wave by 3e-7. */
static double advected_wave(double x, double time)
{
    return cos(6 * x - 3 * time);
}

static double entering_shock(double x, double time)
{
    return x < time / 4 ? 1 : -0.5;
}

#define CHANNEL "../verify/channel"
#define BUMP "grid.xmax=25|parameters.bump=1|"
#define JUMP                                                                                       \
    "grid.xmax=10|time.end=2|initial.q=2*sqrt(g)|boundary.left.q=2*sqrt(g)|boundary.left.h=1|"
#define WAVE                                                                                       \
    "model.form=classical|model.a=0.5|model.tau=1e-8|time.end=1|initial.u=cos(6*x)|"               \
    "initial.v=equilibrium|boundary.all=imposed|boundary.left.u=cos(6*x - 3*t)|"
#define SLAB "../verify/slab", "scheme.limiter=none|model.tau="

// clang-format off
static const side_problem problems[] = {
    {"water hammer", "water-hammer", "",
     profile_error, hammer_head, 0, {50, 200}, {{0.18, 0.025}, {0.19, 0.028}}},
    {"subcritical bump", CHANNEL,
     BUMP "initial.h=2 - bed|time.end=150|boundary.left.q=4.42|boundary.right.h=2",
     profile_error, subcritical_depth, 0, {50, 100}, {{1.2e-3, 2.9e-4}, {1.7e-3, 4.4e-4}}},
    {"transcritical bump", CHANNEL,
     BUMP "initial.h=0.66 - bed|time.end=80|boundary.left.q=1.53|boundary.right.h=0.66",
     profile_error, transcritical_depth, 0, {50, 100}, {{1.3e-3, 3.2e-4}, {2.3e-3, 6e-4}}},
    {"volume of a hydrograph", CHANNEL, "boundary.left.q=2*sin(pi*t/300)^2|boundary.right.q=0",
     inflow_error, NULL, 241.34966715663442, {50, 200}, {{2e-5, 1.1e-6}, {4.6e-6, 2.7e-7}}},
    {"volume of a constant discharge", CHANNEL, "boundary.left.q=1|boundary.right.q=0",
     inflow_error, NULL, 200, {50, 200}, {{1e-14, 1e-14}, {1e-14, 1e-14}}},
    {"weir", CHANNEL, "boundary.left.q=0|boundary.right.q=0.5*h^1.5",
     profile_error, weir_depth, 0, {50, 200}, {{1.5e-3, 3.7e-4}, {1.5e-3, 3.8e-4}}},
    /* The discharge is 8 sqrt(g)/27. */
    {"volume over a weir that chokes", CHANNEL, "boundary.left.q=0|boundary.right.q=5*h^1.5",
     inflow_error, NULL, -185.60544904729, {200}, {{8e-4}, {8.8e-4}}},
    /* The conjugate depth is 2.372, so a jump enters under the second level alone. The outflows
     * are 6.264 and 6.011, and the volumes follow from the mean depth. Half a cell of the jump
     * holds 0.14 of the volume. */
    {"a level that admits a jump", CHANNEL, JUMP "boundary.right.h=2.45",
     inflow_error, NULL, 0.50669453009909, {100}, {{0.024}, {0.079}, {0.14}}},
    {"stiff wave", "jin-xin-smooth", WAVE "boundary.right.u=cos(6*x - 3*t)",
     profile_error, advected_wave, 0, {50, 200}, {{8.5e-4, 4e-5}, {9.7e-4, 5.2e-5}}},
    {"stiff wave, with a layer at its outflow", "jin-xin-smooth",
     WAVE "boundary.right.u=1 + cos(6*x - 3*t)|model.tau=0",
     profile_error, advected_wave, 0, {50, 200}, {{8.5e-4, 4e-5}, {9.7e-4, 5.2e-5}}},
    {"stiff shock", "../verify/relaxed-burgers", "",
     profile_error, entering_shock, 0, {50, 200}, {{1.3e-2, 3.5e-3}, {7.3e-3, 2.4e-3}}},
    {"Cattaneo, tau = 1", "../verify/cattaneo", "",
     profile_error, NULL, 0, {25, 100}, {{5.7e-5, 3.9e-6}, {2.7e-5, 1.9e-6}}},
    {"Cattaneo, tau = 1e-4", "../verify/cattaneo", "model.tau=1e-4|time.end=0.3",
     profile_error, NULL, 0, {25, 100}, {{2.8e-4, 5.6e-6}, {1.6e-4, 3.3e-6}}},
    {"Marshak's wave, for x < 2", "marshak", "",
     profile_error, marshak_energy, 2, {100, 400}, {{2.2e-4, 2.1e-5}, {8.4e-5, 8.1e-6}}},
    {"S8 slab, tau = 1", SLAB "1|time.end=40",
     slab_error, NULL, 0, {20, 40}, {{8.2e-5, 1.6e-5}, {7.2e-5, 9.3e-6}}},
    {"S8 slab, tau = 0.01", SLAB "0.01|time.end=200",
     slab_error, NULL, 0, {20, 40}, {{1.3e-4, 1e-4}, {9.5e-5, 7.6e-5}}},
    {"S8 slab, tau = 0.001", SLAB "0.001|time.end=1000",
     slab_error, NULL, 0, {20, 40}, {{8.3e-6, 1.2e-5}, {6.2e-6, 7.1e-6}}},
};
// clang-format on

/* How far an error may exceed the separate implementation's. The schemes that it lacks are held to
 * the larger of its two errors; imex-rk2 has up to seven times that inside the domain alone. */
static const double twin_factor = 1.5, other_factor = 10;

static void check_problem(harness *h, const void *context, int index)
{
    sheet *s = *(sheet *const *)context;
    const side_problem *p = &problems[index % COUNT_OF(problems)];
    const char *scheme = rfv_scheme_at(index / COUNT_OF(problems))->name;
    const bool is_hancock = strcmp(scheme, "hancock") == 0,
               has_twin = is_hancock || strcmp(scheme, "ucs2") == 0;
    for (int n = 0; n < 2 - h->options.quick && p->cells[n]; n++) {
        rfv_solver *solver = run_case(
            h, p->name, words(h, "%s|scheme.name=%s|grid.nx=%d", p->settings, scheme, p->cells[n]));
        const double error = solver ? p->error(p, solver) : NAN;
        const double separate =
            has_twin ? p->separate[!is_hancock][n] : fmax(p->separate[0][n], p->separate[1][n]);
        const char *name = words(h, "%s, %s, %d cells", p->what, scheme, p->cells[n]);
        ADD_ROW(s, TEXT(p->what), TEXT(scheme), NUMBER(p->cells[n]), NUMBER(error),
                NUMBER(has_twin ? separate : NAN));
        check(h, "imposed sides: error", name, error, AT_MOST,
              (has_twin ? twin_factor : other_factor) * separate + is_hancock * p->separate[2][n]);
        check(h, "imposed sides: drift", name, relative_drift(solver), AT_MOST, DRIFT_BOUND);
        rfv_solver_destroy(solver);
    }
}

void compare_imposed_sides(harness *h)
{
    if (!has_gas(h))
        return;
    sheet *s = new_sheet(h, (sheet){"imposed_sides", "Errors with imposed sides",
                                    .columns = {{"problem", "problem", WORDS},
                                                {"scheme", "scheme", WORDS},
                                                {"cells", "cells", WHOLE},
                                                {"error", "error", SCIENTIFIC},
                                                {"separate", "separate code's", SCIENTIFIC}}});
    run_jobs(h, COUNT_OF(problems) * scheme_count(), check_problem, &s);
}
