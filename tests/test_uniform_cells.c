/* Skipping uniform cells saves work, and changes no bit of the state. */
#include "run/run.h"
#include "support.h"

static const char *const side_kinds[] = {"periodic", "transmissive", "outflow", "fixed", "wall"};

static rfv_solver *run_with(const char *skips, const char *shipped, const char *settings, int steps)
{
    setenv("RELAXFV_SKIP", skips, 1);
    rfv_solver *solver = make_solver(shipped, settings);
    cr_assert_eq(rfv_solver_step(solver, steps, NULL), RFV_OK, "%s", settings);
    return solver;
}

static void assert_skipping_is_unseen(const char *shipped, const char *settings, int steps)
{
    rfv_solver *whole = run_with("no", shipped, settings, steps),
               *skipping = run_with("yes", shipped, settings, steps);
    cr_assert_eq(memcmp(field(whole, 0), field(skipping, 0), state_size(whole) * sizeof(double)), 0,
                 "%s", settings);
    cr_assert_eq(whole->info.time, skipping->info.time, "%s", settings);
    for (int n = 0; n < whole->info.invariants; n++) {
        const rfv_invariant *a = rfv_solver_invariant(whole, n),
                            *b = rfv_solver_invariant(skipping, n);
        cr_assert_leq(fabs(a->inflow - b->inflow), 1e-15 * a->magnitude, "%s: %g", settings,
                      a->inflow - b->inflow);
        cr_assert_leq(b->relative_drift, 1e-14, "%s", settings);
    }
    rfv_solver_destroy(whole);
    rfv_solver_destroy(skipping);
}

static int draw(uint64_t *seed, int count)
{
    return (int)(count * random_unit(seed));
}

/* Each axis has its own kind of side, and the last `kinds` leave out walls. */
static const char *draw_setting(uint64_t *seed, int dimensions, int kinds, const char *scheme)
{
    const char *settings =
        str("scheme.name=%s|scheme.limiter=%s|scheme.cfl=|model.tau=%s|initial.sampling=point",
            scheme, all_limiters[draw(seed, 7)], draw(seed, 2) ? "0.05" : "1e-7");
    for (int axis = 0; axis < dimensions; axis++) {
        const int kind = draw(seed, kinds), other = kind == 0 ? 0 : 1 + draw(seed, kinds - 1);
        settings =
            str("%s|boundary.%s=%s|boundary.%s=%s|grid.n%c=%d", settings, axis ? "bottom" : "left",
                side_kinds[kind], axis ? "top" : "right", side_kinds[other], "xy"[axis],
                dimensions == 1 ? 40 + draw(seed, 700) : 30 + draw(seed, axis ? 50 : 150));
    }
    return settings;
}

/* No state is at equilibrium, so that uniform cells change too. */
Test(uniform_cells, change_no_bit_in_1d)
{
    uint64_t seed = 3;
    EACH (scheme, all_schemes)
        for (int trial = 0; trial < 12; trial++)
            assert_skipping_is_unseen(
                "euler-heat-riemann",
                str("%s|initial.rho=x < %g ? 1 : 0.4|initial.m=0.2*rho|initial.w=1.3*rho",
                    draw_setting(&seed, 1, 5, *scheme), random_unit(&seed)),
                24);
}

Test(uniform_cells, change_no_bit_in_2d)
{
    uint64_t seed = 5;
    EACH (scheme, all_schemes)
        for (int trial = 0; trial < 8; trial++)
            assert_skipping_is_unseen(
                "jin-xin-2d-smooth",
                str("%s|initial.u=1 + (hypot(x - %g, y - %g) < 0.1)|initial.v=0.3|initial.w=0.1",
                    draw_setting(&seed, 2, 4, *scheme), random_unit(&seed), random_unit(&seed)),
                6);
}

Test(slow_uniform_cells, change_no_bit_with_split_steps_the_guard_or_a_dry_bed)
{
    for (int kind = 0; kind < COUNT(side_kinds); kind++)
        assert_skipping_is_unseen(
            "four-shocks",
            str("scheme.name=auto|scheme.limiter=|boundary.all=%s|grid.nx=150|grid.ny=70|initial."
                "rho=1|"
                "initial.u=0|initial.v=0|initial.p=hypot(x - 0.9, y - 0.2) < 0.05 ? 100 : 1e-6",
                side_kinds[kind]),
            30);
    assert_skipping_is_unseen("thacker-bowl",
                              "grid.nx=90|fields.b=0.1*(x > 3)|initial.h=hypot(x - 2, y - 2) < "
                              "0.3|initial.v=0|initial.u=0",
                              20);
}

static long long stepped_cells;
static void (*true_advance)(tile_job *job);

static void counting_advance(tile_job *job)
{
    __atomic_add_fetch(&stepped_cells, box_size(job->tile, 0) * box_size(job->tile, 1),
                       __ATOMIC_RELAXED);
    true_advance(job);
}

static long long cells_in_a_step(const char *skips, const char *u)
{
    rfv_solver *solver =
        run_with(skips, "jin-xin-2d-smooth",
                 str("scheme.name=imex-rk2|boundary.all=transmissive|grid.nx=300|grid.ny=300|"
                     "initial.sampling=point|initial.u=%s",
                     u),
                 0);
    scheme_methods counting = *solver->settings.problem.scheme;
    true_advance = counting.advance;
    counting.advance = counting_advance;
    solver->settings.problem.scheme = &counting;
    stepped_cells = 0;
    cr_assert_eq(rfv_solver_step(solver, 1, NULL), RFV_OK);
    rfv_solver_destroy(solver);
    return stepped_cells;
}

Test(uniform_cells, are_not_stepped)
{
    const char *disc = "hypot(x - 0.5, y - 0.5) < 0.1";
    cr_expect_lt(cells_in_a_step("yes", disc), 300 * 300 / 10);
    cr_expect_eq(cells_in_a_step("no", disc), 300 * 300);
    cr_expect_eq(cells_in_a_step("yes", "x + y"), 300 * 300);
    setenv("RELAXFV_SKIP", "maybe", 1);
    assert_contains(refusal("jin-xin-smooth", "grid.nx=8"), "RELAXFV_SKIP 'maybe'");
}
