/* Imposed sides. The harness has their errors and orders. */
#include "support.h"

#include <math.h>
#include <omp.h>

#define CHANNEL "data/verify/channel.ini"
#define WAVE                                                                                       \
    "model.name=jin-xin|model.form=classical|model.a=0.5|model.tau=0.01|grid.nx=50|initial.u=0|"   \
    "initial.v=0|time.end=0.1|boundary.all=imposed|"
#define GAS "grid.nx=100|initial.rho=1|initial.p=1|boundary.all=imposed|"

static double first_cell(rfv_solver *solver, int variable)
{
    return field(solver, variable)[0];
}

static double last_cell(rfv_solver *solver, int variable)
{
    return field(solver, variable)[cell_count(solver) - 1];
}

static int count_lines(const char *lines)
{
    int count = 0;
    for (; *lines; lines++)
        count += *lines == '\n';
    return count;
}

static const char *warnings_after(const char *shipped, const char *settings)
{
    rfv_solver *solver = solve(shipped, settings);
    const char *said = warnings_of(solver);
    rfv_solver_destroy(solver);
    return said;
}

Test(imposed, built_in_and_c_models_get_their_discharge_at_any_tau)
{
    const char *const taus[] = {"1", "1e-3", "0", NULL};
    EACH (tau, taus)
        EACH (scheme, all_schemes) {
            rfv_solver *solver = solve(
                "broadwell-smooth",
                str("model.tau=%s|scheme.name=%s|model.form=classical|grid.nx=600|"
                    "time.end=0.1|boundary.all=imposed|boundary.left.m=0.3|boundary.right.m=0.1",
                    *tau, *scheme));
            assert_near(rfv_solver_invariant(solver, 0)->inflow, 0.02, 1e-15);
            cr_assert_lt(largest_relative_drift(solver), 1e-14);
            rfv_solver_destroy(solver);
        }
    rfv_solver *own =
        solve("examples/burgers.ini", "examples/burgers.c|boundary.all=imposed|boundary.left.v=0.2|"
                                      "boundary.right.u=0.5|time.end=3");
    assert_near(last_cell(own, 0), sqrt(0.4), 1e-3);
    rfv_solver_destroy(own);
}

#define BOX                                                                                        \
    "model.form=classical|model.tau=0.05|grid.nx=300|grid.ny=40|time.end=0.04|output.every=0.02|"  \
    "boundary.all=imposed|boundary.left.v=(abs(y - 0.5) < 0.25)*(1 + t)|boundary.right.v=0|"       \
    "boundary.bottom.w=0.25|boundary.top.w=0"

Test(imposed, a_box_gets_its_discharge_with_the_same_bits_on_any_threads_and_resumed)
{
    EACH (scheme, all_schemes) {
        const char *settings = str(BOX "|scheme.name=%s", *scheme);
        omp_set_num_threads(1);
        rfv_solver *alone = solve("jin-xin-2d-smooth", settings),
                   *resumed = make_solver("jin-xin-2d-smooth", settings);
        assert_near(rfv_solver_invariant(alone, 0)->inflow, 0.5 * (0.04 + 0.0008) + 0.01, 1e-14);
        cr_assert_lt(largest_relative_drift(alone), 1e-14);
        omp_set_num_threads(3);
        rfv_solver *first = make_solver("jin-xin-2d-smooth", str("%s|time.end=0.02", settings));
        rfv_output *output = NULL;
        cr_assert(!rfv_output_create(scratch("box.nc"), first, &output, NULL) &&
                  !rfv_solver_run(first, output, NULL) && !rfv_output_close(output, NULL));
        cr_assert(!rfv_output_resume(scratch("box.nc"), resumed, &output, NULL) &&
                  !rfv_solver_run(resumed, output, NULL) && !rfv_output_close(output, NULL));
        assert_same_bits(alone, resumed, *scheme);
        rfv_solver_destroy(alone);
        rfv_solver_destroy(first);
        rfv_solver_destroy(resumed);
    }
}

Test(imposed, a_nonlinear_run_resumes_bit_for_bit_and_minds_the_order_of_its_conditions)
{
    const char *run = "$R run euler-heat-smooth boundary.all=imposed initial.m=0.2 "
                      "output.every=0.1 boundary.right.m=0.2";
    const char *conditions = "'boundary.left.m=0.2 + t' boundary.left.rho=1.3";
    const outcome result =
        shell("%s %s time.end=0.3 -o whole.nc && %s %s time.end=0.1 -o cut.nc && "
              "%s %s time.end=0.3 -o cut.nc --resume && cmp whole.nc cut.nc",
              run, conditions, run, conditions, run, conditions);
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
    assert_contains(
        shell("%s boundary.left.rho=1.3 'boundary.left.m=0.2 + t' -o cut.nc --resume time.end=1",
              run)
            .err,
        "its conditions on the left side stand in another order");
}

/* A vortex leaves through two sides and their corner. */
Test(slow_imposed, euler_in_2d_is_of_second_order_in_every_cell)
{
    const char *settings =
        "boundary.all=imposed|grid.xmin=-2|grid.xmax=2|grid.ymin=-2|grid.ymax=2|time.end=3|"
        "parameters.strength=1|definitions.X=x - 0.6*t|definitions.Y=y - 0.4*t|"
        "initial.u=0.6 - Y*swirl|initial.v=0.4 + X*swirl|exact.u=0.6 - Y*swirl|exact.v=0.4 + "
        "X*swirl|"
        "boundary.left.u=0.6 - Y*swirl|boundary.left.v=0.4 + X*swirl|boundary.left.rho=T^2.5|"
        "boundary.bottom.v=0.4 + X*swirl|boundary.bottom.u=0.6 - Y*swirl|boundary.bottom.rho=T^2.5|"
        "boundary.right.p=T^3.5|boundary.top.p=T^3.5|grid.nx=64";
    EACH (scheme, costly_schemes("cs-ebt2 hancock")) {
        rfv_case *c = make_case("euler-vortex", str("%s|scheme.name=%s", settings, *scheme));
        rfv_study *study = NULL;
        cr_assert_eq(
            rfv_study_run(c, &(rfv_study_options){sizeof(rfv_study_options), 2}, &study, NULL),
            RFV_OK);
        for (int k = 0; k < 4; k++)
            cr_assert_gt(rfv_study_level_at(study, 1)->order[k][RFV_MAX_NORM], 1.8, "%s, %d",
                         *scheme, k);
        rfv_study_destroy(study);
        rfv_case_destroy(c);
    }
}

Test(imposed, a_manufactured_solution_keeps_them)
{
    const accuracy found =
        measure_accuracy("data/verify/cattaneo.ini",
                         "model.manufactured=yes|exact.T=sin(2*x + t)|exact.q=cos(x - t)|"
                         "boundary.left.T=-0.3*q^3 - q|grid.nx=50");
    cr_assert(found.order > 1.9 && found.error < 1e-4, "%g, %g", found.order, found.error);
}

Test(imposed, each_change_of_regime_is_followed_with_one_warning)
{
    const double g = 9.81, critical = cbrt(1 / g);
    const struct {
        const char *settings, *warning;
        double (*where)(rfv_solver *, int);
        double depth;
    } runs[] = {{"boundary.left.q=0|boundary.right.q=5*h^1.5",
                 "on the right side at t = 0, the flow chokes", last_cell, 4. / 9},
                {"boundary.left.q=8|boundary.left.h=1|initial.q=8|boundary.right.h=1.2",
                 "the last ones are dropped", last_cell, 1},
                {"boundary.left.q=8|boundary.left.h=1|initial.q=8|boundary.right.q=0",
                 "drive a jump", last_cell, 4.2490},
                {"boundary.left.q=1|boundary.right.q=0|initial.h=1e-4|time.end=100|grid.nx=400",
                 "taken as critical", first_cell, critical}};
    for (int n = 0; n < COUNT(runs); n++)
        EACH (scheme, costly_schemes("cs-ebt2 hancock")) {
            rfv_solver *solver =
                solve(CHANNEL, str("%s|scheme.name=%s", runs[n].settings, *scheme));
            assert_contains(warnings_of(solver), runs[n].warning);
            cr_assert_eq(count_lines(warnings_of(solver)), 1, "%s", warnings_of(solver));
            assert_near(runs[n].where(solver, 0) / runs[n].depth, 1, 0.03);
            cr_assert_lt(largest_relative_drift(solver), 1e-14);
            rfv_solver_destroy(solver);
        }
}

Test(imposed, gas_from_a_reservoir_a_piston_and_backflow)
{
    rfv_solver *nozzle =
        solve("sod", GAS
              "definitions.T0=p/rho + u^2/7|definitions.p0=p*(T0*rho/p)^3.5|time.end=30|grid.nx=20|"
              "boundary.left.p0=1.5|boundary.left.T0=1|boundary.right.p=1");
    cr_assert_str_empty(warnings_of(nozzle));
    assert_near(last_cell(nozzle, 1) / last_cell(nozzle, 0), sqrt(7 * (1 - pow(1.5, -1 / 3.5))),
                1e-4);
    rfv_solver *shock = solve(
        "sod", GAS "initial.rho=1.4|boundary.left.rho=8|boundary.left.u=8.25|boundary.left.p=116.5|"
                   "boundary.right.u=0|time.end=0.05");
    cr_assert_str_empty(warnings_of(shock));
    assert_near(rfv_solver_invariant(shock, 0)->total, 4.7, 1e-12);
    /* The shock of this pressure has the density 1.625. */
    rfv_solver *backflow = solve("sod", GAS "boundary.left.u=0|boundary.right.p=2|time.end=0.5");
    assert_contains(warnings_of(backflow), "add a condition");
    assert_near(last_cell(backflow, 0), 1.625, 0.06);
    rfv_solver_destroy(nozzle);
    rfv_solver_destroy(shock);
    rfv_solver_destroy(backflow);
}

Test(imposed, units_do_not_matter)
{
    rfv_solver *plain = solve(CHANNEL, "boundary.left.q=1|boundary.right.q=5*h^1.5"),
               *scaled =
                   solve(CHANNEL,
                         "parameters.g=9.81e-20|initial.h=1e8|time.end=200e6|boundary.left.q=100|"
                         "boundary.right.q=5e-10*h^1.5");
    for (size_t i = 0; i < cell_count(plain); i++)
        assert_near(field(scaled, 0)[i] / 1e8, field(plain, 0)[i], 1e-7);
    rfv_solver_destroy(plain);
    rfv_solver_destroy(scaled);
}

Test(imposed, ill_posed_conditions_warn_and_sound_ones_do_not)
{
    assert_contains(warnings_after(NULL, WAVE "boundary.left.v=0.75*u|boundary.right.u=0"),
                    "feed a mode that grows");
    assert_contains(
        warnings_after(NULL, WAVE "boundary.left.v=0.75*u|boundary.right.u=0|model.tau=0"),
        "feed a mode that grows");
    assert_contains(
        warnings_after(NULL, WAVE "boundary.left.u=0|boundary.right.v=0.1|model.tau=1e-6"),
        "piles up in the last cell");
    const char *const sound[] = {
        "boundary.left.v=0.25*u|boundary.right.u=0", "boundary.left.v=2*u|boundary.right.u=0",
        "boundary.left.u=1|boundary.right.v=0.1|model.tau=1",
        "boundary.left.v=0|boundary.right.v=0|model.a=0|model.tau=0", NULL};
    EACH (conditions, sound)
        cr_assert_str_empty(warnings_after(NULL, str(WAVE "%s", *conditions)), "%s", *conditions);
}

Test(imposed, mistakes_are_named)
{
    const char *const mistakes[][2] = {
        {"boundary.left.u=1",
         "the right side needs 1 condition, one for each wave that enters there, but has 0"},
        {"boundary.left.u=1|boundary.left.v=1|boundary.right.u=0",
         "the left side needs 1 condition"},
        {"boundary.left.u=v|boundary.right.u=0", "do not determine the waves that enter"},
        {"boundary.left.v=equilibrium|boundary.right.u=0", "takes no 'equilibrium'"},
        {"boundary.left.u=u + t|boundary.right.u=0", "is no condition on the state"},
        {"boundary.left.u=1/0|boundary.right.u=0", "not a finite number"},
        {"boundary.left.u=w|boundary.right.u=0", "unknown name 'w'"}};
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_contains(refusal(NULL, str(WAVE "%s", mistakes[n][0])), mistakes[n][1]);
    assert_contains(
        refusal(
            "water-hammer",
            "fields.Z=1 + x/1000|equations.dt(H) + dx(Z*V)=0|equations.speed=5|boundary.left.V=0"),
        "needs 1 condition");
    const outcome failed =
        shell("$R run $ROOT/" CHANNEL " 'boundary.left.q=1 + sqrt(1.1 - h)' boundary.right.h=1");
    cr_assert_eq(failed.status, 3);
    assert_contains(failed.err, "on the left side: no physical state meets its conditions, where "
                                "the interior has h = 1, q = 0");
}

Test(imposed, check_counts_the_conditions)
{
    assert_contains(shell("$R check sod initial.u=0.5").out, "left 2, right 1\n");
    assert_contains(shell("$R check euler-vortex grid.nx=8 initial.u=2 initial.v=x/16").out,
                    "left 4, right 0, bottom 1 to 3, top 1 to 3\n");
    assert_contains(shell("$R check marshak --json | tr -d ' '").out,
                    "\"conditions_needed\":{\"left\":[1,1],\"right\":[1,1]}");
}

Test(fixed_sides, warn_of_a_value_that_they_do_not_hold)
{
    const char *const missed[][3] = {
        {"water-hammer", "boundary.all=fixed", "boundary.right.V: the solution stays far"},
        {"marshak", "boundary.all=fixed", "boundary.left.incoming: the solution stays far"},
        {CHANNEL, "boundary.all=fixed|boundary.left.q=1", "set left = imposed"},
        {CHANNEL, "boundary.all=fixed|boundary.left.q=0.1*(abs(t - 200) < 100)|time.end=5000",
         "stays far"},
        {CHANNEL, "boundary.all=fixed|boundary.right.q=0.5*h^1.5|time.end=0",
         "h keeps its initial value"}};
    for (int n = 0; n < COUNT(missed); n++)
        assert_contains(warnings_after(missed[n][0], missed[n][1]), missed[n][2]);
    cr_assert_str_empty(warnings_after("p1-radiation", ""));
    cr_assert_str_empty(warnings_after(
        "jin-xin-smooth", "boundary.all=transmissive|boundary.left=fixed|boundary.left.u=sin(20*t)|"
                          "boundary.left.v=equilibrium|time.end=2"));
}

/* The limit has no wave, so the side's state lies far from the interior's. */
Test(imposed, every_tableau_is_stable_at_a_diffusive_side)
{
    const char *const tableaux[] = {"bhr553", "ars443", "ssp3-433", NULL};
    EACH (tableau, tableaux) {
        rfv_solver *solver = solve(
            "jin-xin-smooth",
            str("model.a=0|model.tau=0|grid.nx=50|initial.u=0|time.end=1|boundary.all=imposed|"
                "boundary.left.v=t|boundary.right.v=0|scheme.name=imex-weno5|scheme.tableau=%s",
                *tableau));
        cr_assert_str_empty(warnings_of(solver));
        cr_assert_lt(fabs(field(solver, 1)[0]), 2, "%s", *tableau);
        rfv_solver_destroy(solver);
    }
}
