/* A source that is narrower than a cell keeps its integral. */
#include "support.h"

/* Sources that differ in their parts of position alone share one compiled model. */
#define CHANNEL                                                                                    \
    "equations.dt(h) + dx(q) = S|equations.dt(q) + dx(h) = 0|equations.odd=q|grid.nx=100|"         \
    "boundary.all=wall|initial.h=0|initial.q=0|time.end=0.5|"

static void assert_adds(const char *settings, double amount)
{
    rfv_solver *solver = solve(NULL, settings);
    const double total = rfv_solver_invariant(solver, 0)->total;
    cr_assert_lt(fabs(total / amount - 1), 1e-6, "%s: %.9g", settings, total);
    cr_assert_leq(largest_relative_drift(solver), 1e-13);
    cr_assert_str_empty(warnings_of(solver), "%s", warnings_of(solver));
    cr_assert(rfv_solver_describe(solver)->fields == 0 && !rfv_solver_field(solver, 0));
    rfv_solver_destroy(solver);
}

static void assert_outfalls_add_their_mass(const char *scheme)
{
    const char *const sources[] = {"abs(x - 0.3025) < 0.002 ? 250 : 0",
                                   "abs(x - 0.3) < 0.002 ? 250 : 0",
                                   "x > 0.31234 && x < 0.312341 ? 1e6 : 0",
                                   "x < 0.01 ? 100 : 0",
                                   "x > 0.999 ? 1000 : 0",
                                   "exp(-pi*(1e5*x - 31313)^2 + log(1e5))",
                                   "max(0, 1000 - 1e6*abs(x - 0.777))",
                                   NULL};
    EACH (source, sources)
        assert_adds(str(CHANNEL "definitions.S=%s|scheme.name=%s", *source, scheme), 0.5);
}

Test(narrow_sources, add_their_mass_anywhere)
{
    assert_outfalls_add_their_mass("cs-ebt2");
    assert_adds(CHANNEL "definitions.S=x < 0.001 ? 1000 : 0|initial.sampling=point", 0.5);
}

Test(slow_narrow_sources, with_the_other_schemes)
{
    EACH (scheme, costly_schemes("hancock imex-weno5"))
        assert_outfalls_add_their_mass(*scheme);
}

Test(narrow_sources, may_be_mixed_with_time_and_the_state)
{
    assert_adds(CHANNEL "definitions.S=(t > 0.1 && x > 0.301 && t < 0.3 && x < 0.302 ? 1000 : 0) + "
                        "(x > 0.9 ? 0 : (x > 0.5)*(1 + 0*sqrt(1 + h^2))*(x < 0.501))/0.001",
                0.2 + 0.5);
}

Test(narrow_sources, stay_out_of_a_result_which_resumes)
{
    write_scratch("c.ini", "[equations]\ndt(h) + dx(q) = x < 0.001 ? 1000 : 0\ndt(q) + dx(h) = 0\n"
                           "odd = q\n[grid]\nnx = 50\n[boundary]\nleft = wall\nright = fixed\n"
                           "[initial]\nh = 0\nq = 0\n[time]\nend = 0.4\n[output]\nevery = 0.2\n");
    const outcome result =
        shell("$R run c.ini -o whole.nc && $R run c.ini time.end=0.2 -o part.nc && "
              "$R run c.ini -o part.nc --resume && cmp whole.nc part.nc && "
              "$R run c.ini initial.file=whole.nc >/dev/null && ncdump -h whole.nc");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert(!strstr(result.out, "mean(") && !strstr(result.out, "given_names"));
}

Test(slow_narrow_sources, a_disc_in_the_plane)
{
    const char *const discs[] = {"hypot(x - 0.3131, y - 0.52) < 1e-4 ? 1e8/pi : 0",
                                 "x^2 + y^2 < 1e-4 ? 4e4/pi : 0", NULL};
    EACH (disc, discs)
        assert_adds(
            str("equations.dt(u) + dx(u) + dy(u) = %s|grid.nx=20|initial.u=0|time.end=0.5", *disc),
            0.5);
}

/* Behind a thin absorber, u falls by exp(-its optical depth). */
Test(slow_narrow_sources, a_stiff_sink_is_averaged_too)
{
    rfv_solver *solver =
        solve(NULL, "model.tau=0.01|equations.dt(u) + dx(u) = -(abs(x - 0.3025) < 0.0005)*u/tau|"
                    "grid.nx=100|boundary.left=fixed|boundary.right=outflow|initial.u=1|time.end=2|"
                    "scheme.name=ucs2");
    assert_near(field(solver, 0)[90], exp(-0.1), 1e-3);
    rfv_solver_destroy(solver);
}

/* The mean of 1/r over the first cell is many times its value at the centre. */
Test(slow_narrow_sources, an_axis_keeps_its_values_at_the_centres)
{
    const char *sphere = "equations.dt(p) + dx(u) = -2*u/x|equations.dt(u) + dx(p) = 0|"
                         "equations.odd=u|grid.nx=200|boundary.all=wall|initial.u=0|"
                         "initial.p=exp(-100*x^2)|time.end=0.1|scheme.name=hancock|grid.xmin=";
    EACH (axis, ((const char *const[]){"0", "1e-9", NULL})) {
        rfv_solver *solver = solve(NULL, str("%s%s", sphere, *axis));
        assert_near(field(solver, 0)[0], -exp(-1), 5e-3); /* d(r f(r))/dr at r = t */
        assert_contains(warnings_of(solver), "axis of a sphere");
        cr_assert_null(strstr(warnings_of(solver), "within a cell"));
        rfv_solver_destroy(solver);
    }
}

Test(narrow_sources, one_that_cannot_be_averaged_gets_a_warning)
{
    const char *moving = CHANNEL "definitions.S=exp(-((x - 0.3 - t/10)/w)^2)/w|parameters.w=";
    rfv_solver *narrow = solve(NULL, str("%s1e-3", moving)),
               *wide = solve(NULL, str("%s0.02", moving));
    assert_contains(warnings_of(narrow), "the source of h varies too much within a cell");
    cr_assert_str_empty(warnings_of(wide), "%s", warnings_of(wide));
    rfv_solver_destroy(narrow);
    rfv_solver_destroy(wide);
}
