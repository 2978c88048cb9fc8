/* Seeded properties over random models, grids, boundaries, schemes and tau. */
#include "support.h"

enum { TRIALS = 120 };

static uint64_t seed = 2026;

static int below(int count)
{
    return (int)(random_unit(&seed) * count);
}

/* Often 1 to 5 cells, and sometimes more than a tile. */
static int random_cells(int most)
{
    return below(2) ? 1 + below(5) : 6 + below(most - 5);
}

static const char *random_method(void)
{
    return str("scheme.name=%s|scheme.limiter=%s|scheme.tableau=%s|model.form=%s|model.tau=%g|"
               "initial.sampling=point|time.end=1",
               all_schemes[below(5)], all_limiters[below(6)], rfv_tableau_at(below(5))->name,
               all_forms[below(2)], below(5) ? pow(10, -12 * random_unit(&seed)) : 0);
}

typedef struct {
    const char *low, *high;
} sides;

static sides random_sides(bool has_walls)
{
    const char *const kinds[] = {"transmissive", "fixed", "outflow", "wall"};
    return below(3) ? (sides){kinds[below(3 + has_walls)], kinds[below(3 + has_walls)]}
                    : (sides){"periodic", "periodic"};
}

/* Constant equilibria, at rest where the model has walls. */
static const struct {
    const char *settings;
    bool planar, has_walls;
} models[] = {
    {"model.name=jin-xin|initial.u=1.3|initial.v=equilibrium"},
    {"model.name=jin-xin-2d|initial.u=1.3|initial.v=equilibrium|initial.w=equilibrium", true},
    {"model.name=shallow-water|initial.h=0.9|initial.hu=equilibrium"},
    {"model.name=broadwell|initial.rho=1.1|initial.m=0|initial.z=equilibrium", false, true},
    {"model.name=euler-heat|initial.rho=1.1|initial.m=0|initial.w=equilibrium", false, true}};

static const char *random_problem(bool periodic)
{
    const int m = below(COUNT(models));
    const sides x = random_sides(models[m].has_walls), y = random_sides(false);
    const char *settings =
        str("%s|%s|grid.nx=%d|grid.xmax=%g", models[m].settings, random_method(),
            random_cells(models[m].planar ? 150 : 600), 0.5 + random_unit(&seed));
    if (models[m].planar)
        settings =
            str(periodic ? "%s|grid.ny=%d" : "%s|grid.ny=%d|boundary.bottom=%s|boundary.top=%s",
                settings, random_cells(40), y.low, y.high);
    return periodic ? settings
                    : str("%s|boundary.left=%s|boundary.right=%s", settings, x.low, x.high);
}

/* The solver's state with up to 20% of noise. */
static double *roughened(const rfv_solver *solver)
{
    double *state = calloc(state_size(solver), sizeof *state);
    for (size_t at = 0; at < state_size(solver); at++)
        state[at] = field(solver, 0)[at] + 0.2 * (random_unit(&seed) - 0.5);
    return state;
}

static void step_from(rfv_solver *solver, const double *state, const char *settings)
{
    rfv_error error;
    cr_assert(rfv_solver_set_state(solver, state, &error) == RFV_OK &&
                  rfv_solver_step(solver, 4, &error) == RFV_OK,
              "%s: %s", settings, error.message);
}

Test(properties, constants_stay_constant_and_drift_is_round_off)
{
    for (int trial = 0; trial < 3 * TRIALS; trial++) {
        const char *settings = random_problem(false);
        rfv_solver *start = make_solver(NULL, settings), *solver = make_solver(NULL, settings);
        step_from(solver, field(start, 0), settings);
        cr_assert_lt(max_difference(field(solver, 0), field(start, 0), state_size(start)), 1e-14,
                     "%s", settings);
        double *state = roughened(start);
        step_from(solver, state, settings);
        const rfv_invariant *first = rfv_solver_invariant(solver, 0);
        for (int n = 0; rfv_solver_invariant(solver, n);
             n++) /* momentum may be tiny beside its flux */
            cr_assert_leq(fabs(rfv_solver_invariant(solver, n)->drift), 1e-14 * first->magnitude,
                          "%s", settings);
        free(state);
        rfv_solver_destroy(start);
        rfv_solver_destroy(solver);
    }
}

static void shift(const rfv_solver *solver, const double *from, const int *by, double *to)
{
    const int nx = rfv_solver_describe(solver)->cells[0],
              ny = rfv_solver_describe(solver)->cells[1];
    for (int at = 0; at < (int)state_size(solver); at++)
        to[(at / (nx * ny) * ny + (at / nx + by[1]) % ny) * nx + (at + by[0]) % nx] = from[at];
}

Test(properties, shifted_periodic_data_give_shifted_results)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const char *settings = random_problem(true);
        const int by[2] = {below(1000), below(1000)};
        rfv_solver *plain = make_solver(NULL, settings), *shifted = make_solver(NULL, settings);
        double *state = roughened(plain), *moved = roughened(plain);
        shift(plain, state, by, moved);
        step_from(plain, state, settings);
        step_from(shifted, moved, settings);
        shift(plain, field(plain, 0), by, moved);
        cr_assert_lt(max_difference(moved, field(shifted, 0), state_size(plain)), 1e-13, "%s",
                     settings);
        free(state);
        free(moved);
        rfv_solver_destroy(plain);
        rfv_solver_destroy(shifted);
    }
}

Test(properties, data_constant_in_y_stay_so)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const sides x = random_sides(false);
        const int nx = random_cells(150), ny = random_cells(60);
        const char *settings = str("%s|%s|grid.nx=%d|grid.ny=%d|boundary.all=%s|boundary.left=%s|"
                                   "boundary.right=%s|initial.u=sin(77*x)|initial.w=x",
                                   models[1].settings, random_method(), nx, ny,
                                   below(2) ? "periodic" : "transmissive", x.low, x.high);
        rfv_solver *solver = make_solver(NULL, settings);
        cr_assert_eq(rfv_solver_step(solver, 4, NULL), RFV_OK);
        for (int k = 0; k < 3; k++)
            cr_assert_lt(
                max_difference(field(solver, k), field(solver, k) + nx, (size_t)nx * (ny - 1)),
                1e-14, "%s", settings);
        rfv_solver_destroy(solver);
    }
}

static void transpose(const double *from, int nx, int ny, double *to)
{
    const int partner[3] = {0, 2, 1};
    for (int k = 0; k < 3; k++)
        for (int at = 0; at < nx * ny; at++)
            to[(partner[k] * nx + at % nx) * ny + at / nx] = from[k * nx * ny + at];
}

Test(properties, swapping_x_and_y_swaps_the_result)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const sides x = random_sides(false), y = random_sides(false);
        const int nx = random_cells(150), ny = random_cells(40);
        const char *common = str("%s|%s", models[1].settings, random_method());
        const char *layout =
            "%s|grid.nx=%d|grid.ny=%d|grid.xmax=%g|grid.ymax=%g|model.a=%g|model.b=%g|boundary."
            "left=%s|boundary.right=%s|boundary.bottom=%s|boundary.top=%s";
        const char *settings =
            str(layout, common, nx, ny, 2.0, 0.7, 0.6, -0.3, x.low, x.high, y.low, y.high);
        rfv_solver *plain = make_solver(NULL, settings),
                   *swapped = make_solver(NULL, str(layout, common, ny, nx, 0.7, 2.0, -0.3, 0.6,
                                                    y.low, y.high, x.low, x.high));
        double *state = roughened(plain), *turned = roughened(plain);
        transpose(state, nx, ny, turned);
        step_from(plain, state, settings);
        step_from(swapped, turned, settings);
        transpose(field(plain, 0), nx, ny, turned);
        cr_assert_lt(max_difference(turned, field(swapped, 0), state_size(plain)), 1e-12, "%s",
                     settings);
        free(state);
        free(turned);
        rfv_solver_destroy(plain);
        rfv_solver_destroy(swapped);
    }
}
