/* Schemes that work wave by wave, on models that are not built in. The harness has the others. */
#include "support.h"

#define SHARP "scheme.name=hancock|"
#define C_GAS                                                                                      \
    "tests/data/laws/gas.c|grid.nx=400|boundary.all=transmissive|time.end=0.2|initial.m=0|"        \
    "initial.rho=x < 0.5 ? 1 : 0.125|initial.en=x < 0.5 ? 2.5 : 0.25|"
#define CONTACT "grid.nx=50|initial.rho=x < 0.5 ? 3 : 0.2|initial.p=0.7|time.end=1|"

static double largest_change(const char *shipped, const char *settings)
{
    rfv_solver *before = make_solver(shipped, settings), *after = solve(shipped, settings);
    const double change = max_difference(field(before, 0), field(after, 0), state_size(after));
    rfv_solver_destroy(before);
    rfv_solver_destroy(after);
    return change;
}

static double mean_distance(const rfv_solver *a, const rfv_solver *b)
{
    double sum = 0;
    for (size_t n = 0; n < cell_count(a); n++)
        sum += fabs(field(a, 0)[n] - field(b, 0)[n]);
    return sum / (double)cell_count(a);
}

Test(waves, a_contact_at_rest_stays_if_they_are_known)
{
    cr_assert_lt(largest_change("sod", SHARP CONTACT), 1e-12);
    cr_assert_gt(largest_change("sod", SHARP CONTACT "equations.waves=none"), 0.5);
}

Test(waves, a_linear_flux_needs_no_list)
{
    const char *standing = SHARP "grid.nx=50|time.end=1|equations.dt(a) + dx(b) = 0|"
                                 "equations.dt(b) + dx(3*a + c) = 0|equations.dt(c) + dx(b) = 0|"
                                 "initial.a=x < 0.5|initial.b=0.3|initial.c=-3*a";
    cr_assert_lt(largest_change(NULL, standing), 1e-13);
}

Test(slow_waves, a_shear_layer_at_rest_stays_along_either_axis)
{
    const char *const layers[] = {
        "initial.rho=1 + (x < 0.5)|initial.u=0|initial.v=x < 0.5 ? -1 : 2",
        "initial.rho=1 + (y < 0.5)|initial.v=0|initial.u=y < 0.5 ? -1 : 2", NULL};
    EACH (layer, layers)
        cr_assert_lt(largest_change("four-shocks", str("grid.nx=20|initial.p=0.6|%s", *layer)),
                     1e-12);
}

/* The model in C takes differences of its flux. With `speed` alone it would be 4e-4 away. */
Test(slow_waves, a_model_in_c_agrees_with_its_equations)
{
    const char *const methods[] = {SHARP "scheme.limiter=superbee", "scheme.name=imex-weno5", NULL};
    EACH (method, methods) {
        rfv_solver *typed = solve("sod", *method), *own = solve(NULL, str(C_GAS "%s", *method));
        cr_assert_lt(mean_distance(typed, own), 1e-4, "%s: %g", *method, mean_distance(typed, own));
        cr_assert_null(rfv_solver_warning(own, 0));
        rfv_solver_destroy(typed);
        rfv_solver_destroy(own);
    }
}

/* The sound speed, and so the gap between the waves, falls to 0 towards a dry bed. */
Test(slow_waves, that_meet_fall_back_to_a_safe_flux)
{
    const char *dam = SHARP "grid.nx=200|time.end=0.15|boundary.all=transmissive|"
                            "equations.dt(h) + dx(q) = 0|equations.dt(q) + dx(q^2/h + h^2/2) = 0|"
                            "equations.waves=q/h - sqrt(h), q/h + sqrt(h)|equations.positive=h|"
                            "initial.h=x < 0.5 ? 1 : 1e-12|initial.q=0|"
                            "definitions.c=max(0, min(1, (2 - (x - 0.5)/t)/3))|"
                            "exact.h=c^2|exact.q=c^2*2*(1 - c)";
    const accuracy found = measure_accuracy(NULL, dam);
    cr_assert(found.error < 2e-3 && found.order > 0.8, "%g, %g", found.error, found.order);
}

Test(slow_waves, a_defective_jacobian_falls_back_with_a_warning)
{
    const char *dust = SHARP "grid.nx=200|time.end=0.2|equations.dt(d) + dx(n) = 0|"
                             "equations.dt(n) + dx(n^2/d) = 0|equations.waves=n/d|"
                             "equations.positive=d|initial.d=1|initial.n=1 + 0.2*sin(2*pi*x)";
    cr_assert_gt(measure_accuracy(NULL, dust).order, 1.85);
    rfv_solver *solver = make_solver(NULL, dust);
    assert_contains(rfv_solver_warning(solver, 0), "uses only the fastest of the waves in x");
    rfv_solver_destroy(solver);
}

/* Its waves nearly meet, so whatever is clipped variable by variable comes back amplified. */
Test(slow_waves, a_smooth_flow_at_mach_100_keeps_the_order)
{
    const char *flow = SHARP "boundary.all=periodic|grid.nx=800|time.end=0.2|"
                             "initial.rho=1 + 0.2*cos(2*pi*x)|";
    const char *const taus[] = {"0", "1e-4", "1", NULL};
    EACH (tau, taus) {
        const char *gas = str("%smodel.name=euler-heat|model.form=classical|model.T0=2.5e-4|"
                              "model.tau=%s|initial.m=rho*(1 + 0.2*sin(2*pi*x))|"
                              "initial.w=equilibrium",
                              flow, *tau);
        cr_expect_gt(measure_accuracy(NULL, gas).order, 1.9, "%s", *tau);
    }
    const char *speed_alone = str("%sinitial.u=1 + 0.2*sin(2*pi*x)|initial.p=1e-4|"
                                  "equations.waves=none",
                                  flow);
    cr_expect_gt(measure_accuracy("sod", speed_alone).order, 1.9);
}

/* Without a fix, the jump would stand still: both sides have the same flux. */
Test(slow_waves, a_sonic_fan_opens)
{
    const char *fan = SHARP "grid.nx=100|time.end=0.3|boundary.all=transmissive|"
                            "equations.dt(u) + dx(u^2/2) = 0|equations.waves=u|"
                            "initial.u=sign(x - 0.5)|exact.u=max(-1, min(1, (x - 0.5)/t))";
    const accuracy found = measure_accuracy(NULL, fan);
    cr_assert(found.error < 1e-2 && found.order > 0.8, "%g, %g", found.error, found.order);
}

Test(slow_waves, a_wrong_list_is_named_and_not_used)
{
    const char *const lists[][2] = {
        {"u - c, u + c", "lack the flux Jacobian's eigenvalue"},
        {"u - c, u, u + 2*c", "which is no eigenvalue of the flux Jacobian"}};
    rfv_solver *right = solve("sod", SHARP);
    for (int n = 0; n < COUNT(lists); n++) {
        const outcome checked = shell("$R check sod 'equations.waves=%s'", lists[n][0]);
        cr_assert_eq(checked.status, 1);
        assert_contains(checked.out, lists[n][1]);
        rfv_solver *wrong = solve("sod", str(SHARP "equations.waves=%s", lists[n][0]));
        assert_contains(rfv_solver_warning(wrong, 0), lists[n][1]);
        cr_assert_lt(mean_distance(wrong, right), 2e-3);
        rfv_solver_destroy(wrong);
    }
    rfv_solver_destroy(right);
}

Test(slow_waves, faults_of_a_model_in_c_are_named)
{
    const char *const edits[][2] = {
        {"/l.2. = /d", "waves returns 3, but does not set l[2]"},
        {"s/return 3;/return 2;/", "waves returns 2, but sets l[2]"},
        {"s/^RFV_MODEL = {/static void same(const double *p, int axis, const double *u, const "
         "double *d, double *df) { df[0] = d[0]; df[1] = d[1]; df[2] = d[2]; }\\n& "
         ".flux_derivative = same,/",
         "flux_derivative disagrees with the flux"}};
    write_scratch("c.ini", "[model]\nname=gas\n[grid]\nnx=9\n[initial]\nrho=1\nm=1\nen=3\n"
                           "[time]\nend=1\n");
    for (int n = 0; n < COUNT(edits); n++) {
        const outcome checked = shell("sed '%s' $ROOT/tests/data/laws/gas.c > m.c && "
                                      "$R check c.ini --model-file m.c 2>&1",
                                      edits[n][0]);
        cr_assert_neq(checked.status, 0);
        assert_contains(checked.out, edits[n][1]);
    }
}

Test(slow_waves, weno_needs_no_guard_where_four_shocks_meet)
{
    rfv_solver *solver = solve("four-shocks", "scheme.name=imex-weno5|scheme.limiter=|grid.nx=50");
    cr_assert_eq(rfv_solver_describe(solver)->guarded_steps, 0);
    rfv_solver_destroy(solver);
}

Test(slow_waves, weno_is_explicit_without_a_stiff_source)
{
    const char *smooth = "scheme.name=imex-weno5|boundary.all=periodic|grid.nx=128|time.end=0.5|"
                         "initial.rho=2 + sin(2*pi*x)|initial.u=1.5|initial.p=0.1|"
                         "exact.rho=2 + sin(2*pi*(x - 1.5*t))|exact.u=1.5|exact.p=0.1";
    rfv_solver *solver = make_solver("sod", smooth);
    cr_assert_str_eq(rfv_solver_describe(solver)->tableau, "ssp-rk3");
    rfv_solver_destroy(solver);
    assert_near(measure_accuracy("sod", smooth).order, 3, 0.15);
}

Test(waves, the_explicit_tableau_refuses_a_stiff_source)
{
    assert_contains(refusal("jin-xin-pulse", "scheme.name=imex-weno5|scheme.tableau=ssp-rk3"),
                    "ssp-rk3 is explicit, but jin-xin has a stiff source");
}

Test(waves, hancock_takes_long_steps_by_default)
{
    const char *const cases[] = {"jin-xin-smooth", "jin-xin-2d-smooth"};
    for (int n = 0; n < 2; n++) {
        const char *settings = SHARP "grid.nx=32|scheme.cfl=";
        rfv_solver *plain = solve(cases[n], settings),
                   *stated = solve(cases[n], str("%s%g", settings, 0.9 / (1 + n)));
        assert_same_bits(plain, stated, cases[n]);
        rfv_solver_destroy(plain);
        rfv_solver_destroy(stated);
    }
}

Test(slow_waves, sound_stays_bounded_at_the_centre_of_a_sphere)
{
    const char *sphere = SHARP "equations.dt(p) + dx(u) = -k*u/(x + r)|equations.dt(u) + dx(p) = 0|"
                               "equations.odd=u|boundary.all=wall|grid.nx=50|time.end=20|"
                               "initial.p=exp(-100*(x - 0.5)^2)|initial.u=0|parameters.k=2|"
                               "parameters.r=";
    rfv_solver *centre = solve(NULL, str("%s0", sphere)), *shell = solve(NULL, str("%s1", sphere));
    for (int i = 0; i < 50; i++)
        cr_assert_lt(fabs(field(centre, 1)[i]), 1);
    assert_contains(rfv_solver_warning(centre, 0), "at the CFL number 0.9; it takes 0.45");
    cr_assert(!rfv_solver_warning(shell, 0) && rfv_solver_describe(shell)->steps == 1112);
    rfv_solver_destroy(centre);
    rfv_solver_destroy(shell);
}
