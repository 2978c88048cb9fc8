/* The program, as a user meets it. */
#include "support.h"

#include <netcdf.h>

Test(program, explains_itself)
{
    assert_contains(shell("$R --help").out, "relaxfv run jin-xin-pulse");
    assert_contains(shell("$R converge --help").out, "--levels N");
    assert_contains(shell("$R help run").out, "-o, --output");
    cr_assert_str_eq(shell("$R --version").out, "relaxfv " RFV_VERSION "\n");
    const outcome list = shell("$R list");
    const char *const items[] = {
        "euler-heat", "gamma = 1.4", "imex-rk2", "uno", "broadwell-riemann-tau-1", NULL};
    EACH (item, items)
        assert_contains(list.out, *item);
}

Test(program, refuses_a_bad_command_line)
{
    const char *const mistakes[][2] = {
        {"", "Usage"},
        {"rnu", "did you mean 'run'"},
        {"run", "name a case file"},
        {"run missing.ini", "No such file"},
        {"run jin-xin-puls", "did you mean 'jin-xin-pulse'"},
        {"run jin-xin-pulse --jsn", "did you mean '--json'"},
        {"run jin-xin-pulse -o", "needs a value"},
        {"run jin-xin-pulse -o a -o b", "twice"},
        {"run jin-xin-pulse --json=1", "no value"},
        {"run jin-xin-pulse nx=4", "section.key=value"},
        {"run jin-xin-pulse grid.nz=", "is not set"},
        {"run .", "Is a directory"},
        {"run jin-xin-pulse -o no/such/folder.nc", "no/such/folder.nc: cannot write"},
        {"run jin-xin-pulse -o .", "cannot write"},
        {"converge jin-xin-smooth --levels 0", "positive whole number"},
        {"converge jin-xin-smooth --grids 8,4", "must rise"},
        {"converge jin-xin-2d-offset --grids 7", "shape"},
        {"converge jin-xin-2d-smooth --levels 12", "finest grid"},
        {"list x", "no arguments"},
        {"verify x", "only options"}};
    for (int n = 0; n < COUNT(mistakes); n++) {
        const outcome result = shell("$R %s", mistakes[n][0]);
        cr_assert_eq(result.status, 2, "%s", mistakes[n][0]);
        assert_contains(result.err, mistakes[n][1]);
        cr_assert_str_empty(result.out);
    }
}

Test(program, names_the_file_and_line_of_a_mistake)
{
    const char *const mistakes[][2] = {
        {"s/^tau.*/tau = -1/", "my.ini:6: model.tau: must not be negative"},
        {"s/^nx/nxx/", "my.ini:10: grid.nxx: unknown key 'nxx'; did you mean 'nx'?"},
        {"s/^u = .*/u = sin(/", "my.ini:18: initial.u: a '(' is never closed"},
        {"s/^a = .*/tau = 1/", "my.ini:7: model.tau is set twice; it is already set on line 6"},
        {"s/^a = .*/a 0.7/", "my.ini:7: expected"},
        {"s/^a = .*/a =/", "my.ini:7: model.a has no value"},
        {"s/^.grid./[grid/", "my.ini:9: expected"},
        {"/^.model./d", "my.ini:3: 'name' stands before any [section]"}};
    for (int n = 0; n < COUNT(mistakes); n++) {
        const outcome result =
            shell("sed '%s' $ROOT/data/cases/jin-xin-smooth.ini > my.ini; $R run my.ini -o out.nc",
                  mistakes[n][0]);
        cr_assert_eq(result.status, 2);
        assert_contains(result.err, mistakes[n][1]);
        cr_assert_neq(shell("test -e out.nc").status, 0);
    }
}

Test(slow_program, runs_and_checks_every_shipped_case)
{
    const outcome result = shell("for c in $ROOT/data/cases/*.ini; do $R run $c time.end=0.004 && "
                                 "$R check $c grid.nx=8 || exit 1; done");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_null(strstr(result.err, "CFL"));
}

Test(program, runs_a_case_by_its_path_or_its_name)
{
    const outcome result = shell("$R run $ROOT/examples/from-data.ini time.end=0.004 --json && "
                                 "$R run jin-xin-pulse-tau-0.02 && $R run sod");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_null(strstr(result.err, "CFL"));
    cr_assert_eq(json_value(result.out, "time"), 0.004);
    cr_assert_gt(json_value(result.out, "steps"), 0);
    cr_assert_geq(json_value(result.out, "threads"), 1);
    cr_assert_gt(json_value(result.out, "ns_per_cell_step"), 0);
}

Test(program, writes_the_states_and_the_ledger)
{
    const char *settings = "grid.nx=6|grid.ny=4|boundary.all=transmissive|output.every=0.1";
    const outcome result =
        shell("$R run jin-xin-2d-offset $(echo '%s' | tr '|' ' ') -o out.nc && ncdump -h out.nc",
              settings);
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_str_empty(result.err);
    const char *const lines[] = {"u+tau*v+tau*w",        "time = UNLIMITED",
                                 "double w(time, y, x)", "double invariant_drift(time, invariant)",
                                 "format_version = 3",   NULL};
    EACH (line, lines)
        assert_contains(result.out, *line);

    size_t count = 0;
    const double *times = read_variable(scratch("out.nc"), "time", &count),
                 expected[] = {0, 0.1, 0.2, 0.3, 0.35};
    cr_assert(count == 5 && max_difference(times, expected, 5) == 0);
    cr_assert_eq(read_variable(scratch("out.nc"), "y", NULL)[3], 1.75);
    rfv_solver *solver = solve("jin-xin-2d-offset", settings);
    cr_assert_eq(
        max_difference(read_variable(scratch("out.nc"), "v", NULL) + 96, field(solver, 1), 24), 0);
    cr_assert_eq(read_variable(scratch("out.nc"), "invariant_inflow", NULL)[4],
                 rfv_solver_invariant(solver, 0)->inflow);
    rfv_solver_destroy(solver);
}

Test(program, a_file_says_how_to_make_it_again)
{
    cr_assert_eq(
        shell("$R run euler-heat-smooth grid.nx=20 model.tau=1/3 grid.xmax=pi -o first.nc").status,
        0);
    int file = 0;
    char text[4096] = "";
    cr_assert_eq(nc_open(scratch("first.nc"), NC_NOWRITE, &file), NC_NOERR);
    cr_assert_eq(nc_get_att_text(file, NC_GLOBAL, "case", text), NC_NOERR);
    nc_close(file);
    write_scratch("again.ini", text);
    cr_assert_eq(shell("$R run again.ini -o second.nc && cmp first.nc second.nc").status, 0);
}

Test(program, a_failed_run_names_time_cell_and_variable_and_keeps_its_records)
{
    const char *const failures[][2] = {
        {"shallow-water-sine scheme.cfl=1.5", "depth h is -"},
        {"jin-xin-pulse scheme.cfl=3 time.end=50", "must be finite"}};
    for (int n = 0; n < COUNT(failures); n++) {
        const outcome result = shell("$R run %s output.every=0.02 -o out.nc", failures[n][0]);
        cr_assert_eq(result.status, 3, "%s", result.err);
        const char *const parts[] = {"warning", "failed at t = ", " in cell ", failures[n][1],
                                     NULL};
        EACH (part, parts)
            assert_contains(result.err, *part);
        size_t count = 0;
        const double *values = read_variable(scratch("out.nc"), n ? "u" : "h", &count);
        cr_assert_geq(count, 512);
        for (size_t at = 0; at < count; at++)
            cr_assert(isfinite(values[at]));
    }
}

Test(program, converge_measures_second_order)
{
    const outcome exact =
        shell("$R converge jin-xin-smooth scheme.limiter=none --grids 64,192 --json");
    assert_contains(exact.out, "\"reference\": \"exact\"");
    assert_near(json_value(strstr(strstr(exact.out, "\"nx\": 192"), "\"order\""), "max"), 2, 0.05);
    const outcome self = shell("$R converge euler-heat-smooth scheme.name=imex-rk2 "
                               "scheme.limiter=none grid.nx=256 time.dt=0.2/160 --levels 2");
    assert_contains(self.out, "self-convergence");
    assert_near(strtod(strstr(self.out, "   512 ") + 18, NULL), 2, 0.1);
}

Test(program, converge_warns_of_a_limiter_that_can_stall)
{
    const char *const cases[][2] = {
        {"scheme.limiter=minmod", "minmod at CFL 0.45"},
        {"scheme.limiter=mc scheme.name=ucs2 --tau 1,0", "mc at CFL 0.45"},
        {"scheme.limiter=mc time.dt=0.35/28", "mc at CFL 0.4 "},
        {"scheme.limiter=uno scheme.name=imex-rk2", "uno"},
        {"", NULL},
        {"scheme.limiter=", NULL},
        {"scheme.limiter=none", NULL},
        {"scheme.limiter=mc scheme.cfl=0.36", NULL},
        {"scheme.limiter=minmod scheme.name=imex-rk2", NULL}};
    for (int n = 0; n < COUNT(cases); n++) {
        const outcome result = shell("$R converge jin-xin-smooth grid.nx=32 %s", cases[n][0]);
        const char *warning = strstr(result.err, "can stall");
        cr_assert_eq(result.status, 0, "%s", result.err);
        cr_assert_eq(!warning, !cases[n][1], "%s: %s", cases[n][0], result.err);
        if (warning)
            cr_assert(strstr(result.err, cases[n][1]) && !strstr(warning + 1, "can stall"), "%s",
                      result.err);
    }
}

Test(slow_program, converges_at_the_defaults_where_other_limiters_stall)
{
    const char *study = "$R converge shallow-water-smooth model.tau=1 time.end=0.05 grid.xmin=0 "
                        "grid.xmax=0.25 --grids 4096,8192 --expect-order 2";
    cr_assert_eq(shell("%s", study).status, 0);
    cr_assert_eq(shell("%s scheme.limiter=mc", study).status, 1);
}

Test(program, converge_trusts_an_open_domain_only_while_waves_stay_inside)
{
    assert_contains(shell("$R converge jin-xin-pulse grid.nx=50 --levels 1").out,
                    "the exact solution");
    assert_contains(shell("$R converge jin-xin-pulse-tau-1 grid.nx=50 --levels 1").out,
                    "self-convergence");
}

Test(program, tells_a_terminal_of_a_slow_compiler)
{
    write_scratch("slow.sh", "sleep 1.2; exit 1");
    const char *run = "XDG_CACHE_HOME=$PWD/empty CC='sh slow.sh' $R run sod";
    assert_contains(shell("script -qec \"%s\" /dev/null </dev/null", run).out,
                    "relaxfv: compiling");
    cr_assert_null(strstr(shell("%s", run).err, "relaxfv: compiling"));
}

Test(program, shows_progress_on_a_terminal)
{
    const char *run = "$R run jin-xin-smooth grid.nx=2000 time.end=1e4";
    assert_contains(
        shell("script -qec \"timeout --foreground -s KILL 2 %s\" /dev/null </dev/null", run).out,
        "left");
}
