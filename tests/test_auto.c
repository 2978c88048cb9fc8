/* scheme.name = auto, and the steps that are split by dimension. */
#include "support.h"

#define AUTO "scheme.name=auto|scheme.cfl=|"
#define PLANAR_GAS                                                                                 \
    "scheme.name=auto|scheme.limiter=|initial.sampling=point|grid.nx=40|time.end=0.1|"

static void expect_note(const char *shipped, const char *settings, const char *first,
                        const char *second)
{
    rfv_solver *solver = make_solver(shipped, settings);
    const char *note = rfv_solver_scheme_note(solver);
    cr_expect(note && strstr(note, first) && strstr(note, second), "%s: %s", settings, note);
    cr_expect_str_eq(warnings_of(solver), "", "%s", settings);
    rfv_solver_destroy(solver);
}

Test(auto_scheme, follows_the_model_the_data_and_the_grid)
{
    expect_note("euler-heat-riemann", AUTO "model.tau=0.02", "hancock because it can upwind",
                "sharp at CFL 0.93.");
    expect_note("jin-xin-pulse", AUTO "model.tau=1", "ucs2 because all waves have one speed",
                "sharp at CFL 0.49.");
    const char *broadwell = AUTO "model.tau=0.005|grid.nx=";
    expect_note("broadwell-riemann", str("%s100", broadwell), "ucs2 because the source is stiff",
                "mc-smooth");
    expect_note("broadwell-riemann", str("%s4000", broadwell), "hancock", "sharp");
    /* The rate of its source is the density over tau. */
    expect_note("broadwell-riemann", str("%s4000|initial.rho=50|initial.z=25", broadwell), "ucs2",
                "stiff");
    expect_note("jin-xin-smooth", AUTO "model.a=0.01|model.tau=1e-5", "hancock", "mean free path");
    expect_note("jin-xin-pulse", AUTO "output.every=1e-3", "hancock", "the steps may be short");
}

Test(auto_scheme, gives_way_to_the_users_settings)
{
    expect_note("jin-xin-pulse", AUTO "scheme.limiter=uno|scheme.cfl=0.3", "ucs2",
                "uno at CFL 0.3.");
    expect_note("jin-xin-pulse", AUTO "scheme.cfl=0.8", "hancock because no staggered",
                "at CFL 0.8.");
    expect_note("jin-xin-pulse", AUTO "time.dt=1e-3", "hancock", "with sharp.");
    expect_note("jin-xin-pulse", AUTO "scheme.tableau=ars222", "imex-weno5", "ars222");
}

Test(auto_scheme, is_advised_only_where_no_scheme_is_named)
{
    expect_note("euler-heat-riemann", "scheme.name=", "scheme.name=auto would take hancock",
                "sooner");
    const char *const quiet[][2] = {{"euler-heat-riemann", "scheme.name=cs-ebt2"},
                                    {"broadwell-riemann", "scheme.name="}};
    for (int n = 0; n < COUNT(quiet); n++) {
        rfv_solver *solver = make_solver(quiet[n][0], quiet[n][1]);
        cr_expect_str_eq(rfv_solver_describe(solver)->scheme, "cs-ebt2");
        cr_expect_null(rfv_solver_scheme_note(solver));
        rfv_solver_destroy(solver);
    }
}

/* With the second interval of outputs, auto would choose hancock. */
Test(auto_scheme, is_told_and_stored_and_kept_on_resuming)
{
    const char *run = "$R run jin-xin-pulse scheme.name=auto scheme.cfl= -o a.nc";
    const outcome first = shell("%s time.end=0.1 && ncdump -h a.nc", run);
    assert_contains(first.out, "\nauto chose ucs2 because");
    assert_contains(first.out, ":scheme_note = \"auto chose ucs2 because");
    assert_contains(first.out, "name = ucs2");
    const outcome resumed = shell("%s time.end=0.11 output.every=0.005 --resume --json", run);
    cr_assert_eq(resumed.status, 0, "%s", resumed.err);
    assert_contains(
        resumed.out,
        "auto chose ucs2 because the run began with it. It runs with sharp at CFL 0.49.");
    assert_contains(shell("%s time.end=0.2 scheme.limiter=mc --resume", run).err,
                    "scheme.limiter is sharp in the file");
}

/* On the case's own grid, and on the study's finer one, auto would choose hancock. */
Test(auto_scheme, keeps_one_choice_through_a_study)
{
    const outcome study = shell(
        "$R converge broadwell-smooth scheme.name=auto scheme.cfl= model.tau=0.02 grid.nx=400 "
        "--grids 16,400 --expect-order 2");
    cr_expect_eq(study.status, 0, "%s", study.err);
    assert_contains(study.out, ", ucs2, t = ");
}

Test(slow_auto_scheme, knows_what_each_scheme_gets_wrong)
{
    expect_note("blast-wave", "scheme.name=auto|grid.nx=120", "ucs2", "as steep as at an axis");
    expect_note("layered-acoustics", "grid.nx=100", "hancock", "a coefficient jumps");
    expect_note("atmosphere", "grid.nx=100", "hancock", "at rest");
    expect_note(NULL,
                "equations.dt(u) + dx(u^3) = 0|grid.nx=50|initial.u=x < 0.5 ? 1 : "
                "-1|time.end=0.1|scheme.name=auto",
                "hancock", "minmod");
}

/* A flow that is the same in every row must be that of 1D, with whichever axis a step begins. */
Test(split_steps, are_the_steps_of_one_dimension)
{
    const char *common = "scheme.name=auto|time.dt=2e-3|time.end=0.2|initial.sampling=point|";
    rfv_solver *line = solve("sod", str("%sgrid.nx=100", common));
    for (int axis = 0; axis < 2; axis++) {
        rfv_solver *plane = solve(
            "four-shocks", str("scheme.limiter=|%sgrid.n%c=100|grid.n%c=3|initial.u=0|initial.v=0|"
                               "initial.rho=%c < 0.5 ? 1 : 0.125|initial.p=%c < 0.5 ? 1 : 0.1",
                               common, "xy"[axis], "yx"[axis], "xy"[axis], "xy"[axis]));
        assert_contains(rfv_solver_scheme_note(plane), "split by dimension");
        for (int i = 0; i < 100; i++)
            assert_near(field(plane, 0)[axis ? 3 * i : i], field(line, 0)[i], 1e-9);
        rfv_solver_destroy(plane);
    }
    rfv_solver_destroy(line);
}

Test(split_steps, keep_the_ledger_and_resume_on_an_odd_step)
{
    const char *const kinds[] = {"wall", "outflow", "transmissive", "periodic", NULL};
    EACH (kind, kinds) {
        rfv_solver *solver =
            solve("four-shocks", str(PLANAR_GAS "boundary.all=%s|time.end=0.3", *kind));
        cr_expect_lt(largest_relative_drift(solver), 1e-14, "%s", *kind);
        rfv_solver_destroy(solver);
    }
    const char *run =
        "$R run four-shocks scheme.name=auto scheme.limiter= grid.nx=40 output.every=0.05";
    const outcome first = shell("%s time.end=0.05 -o a.nc --json", run);
    cr_assert_eq((int)json_value(first.out, "steps") % 2, 1);
    cr_expect_eq(
        shell("%s time.end=0.15 -o a.nc --resume && %s time.end=0.15 -o b.nc && cmp a.nc b.nc", run,
              run)
            .status,
        0);
}

Test(split_steps, are_not_taken_with_a_stiff_source_or_a_fixed_side)
{
    rfv_solver *solver =
        make_solver("jin-xin-2d-smooth", "scheme.name=hancock|scheme.cfl=0.9|grid.nx=8");
    assert_contains(warnings_of(solver), "above 0.5, the stability limit of hancock in 2D");
    rfv_solver_destroy(solver);
    expect_note("four-shocks", PLANAR_GAS "boundary.left=fixed", "hancock", "at CFL 0.45.");
}

Test(split_steps, guard_a_vacuum)
{
    rfv_solver *solver =
        solve("four-shocks", PLANAR_GAS
              "initial.rho=1|initial.p=0.01|initial.u=8*sign(x - 0.5)|initial.v=6*sign(y - 0.4)");
    cr_expect_gt(rfv_solver_describe(solver)->guarded_steps, 0);
    cr_expect_lt(largest_relative_drift(solver), 1e-14);
    rfv_solver_destroy(solver);
}
