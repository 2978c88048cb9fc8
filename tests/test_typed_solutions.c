/* What typed equations compute, and what they compile for it. */
#include "support.h"

#include <omp.h>

static void assert_same_run(const char *model, const char *scheme, const char *settings)
{
    const char *common = str("scheme.name=%s|scheme.cfl=0.45|grid.nx=48|%s", scheme, settings);
    rfv_solver *typed = solve(str("data/verify/typed-%s.ini", model), common),
               *built_in = solve(str("%s-smooth", model), common);
    cr_assert_lt(max_difference(field(typed, 0), field(built_in, 0), state_size(typed)), 1e-11,
                 "%s %s", model, common);
    cr_assert_lt(largest_relative_drift(typed), 1e-13);
    rfv_solver_destroy(typed);
    rfv_solver_destroy(built_in);
}

Test(slow_typed, the_papers_models_match_the_built_in_ones)
{
    const char *const models[][2] = {
        {"jin-xin", "initial.u=x < 0.3 ? 2 : 1|boundary.all=transmissive"},
        {"shallow-water", "initial.h=abs(x) < 0.2 ? 1 : 0.2|initial.hu=-h^2/2|boundary.all=fixed"},
        {"broadwell", "initial.rho=x < 0.2 ? 2 : 1|initial.z=1|boundary.all=wall"},
        {"euler-heat", "initial.rho=x < 0.5 ? 1 : 0.125|initial.w=2.5*rho|boundary.all=wall"},
        {"jin-xin-2d", "initial.v=0.1"}};
    const char *const taus[] = {"0", "1e-10", "0.02", "0.6", NULL};
    for (int n = 0; n < COUNT(models); n++)
        EACH (scheme, costly_schemes(second_order_schemes[n % 4]))
            EACH (tau, taus)
                for (int is_rough = 0; is_rough < 2 && !strstr(*scheme, "weno"); is_rough++)
                    assert_same_run(models[n][0], *scheme,
                                    str("model.tau=%s|%s|%s", *tau, n == 4 ? "grid.ny=20" : "",
                                        is_rough ? models[n][1] : ""));
}

Test(slow_typed, coupled_gives_both_forms)
{
    EACH (form, all_forms) {
        const char *settings = str("model.tau=0.3|grid.nx=64|model.form=%s", *form);
        rfv_solver *typed =
                       solve("data/verify/typed-broadwell.ini",
                             str("%s|equations.dt(m) + dx(z) = 0|equations.coupled=m", settings)),
                   *built_in = solve("broadwell-smooth", settings);
        cr_assert_lt(max_difference(field(typed, 0), field(built_in, 0), state_size(typed)), 1e-11);
        cr_assert_str_eq(rfv_solver_invariant(typed, 1)->name,
                         rfv_solver_invariant(built_in, 1)->name);
        rfv_solver_destroy(typed);
        rfv_solver_destroy(built_in);
    }
    assert_contains(refusal("data/verify/typed-broadwell.ini", "model.form=classical"),
                    "solved as typed");
}

#define DUSTY                                                                                      \
    "model.manufactured=yes|fields.k=1 + "                                                         \
    "0.5*sin(2*pi*x)|parameters.g=0.3|time.end=0.3|grid.nx=128|"                                   \
    "equations.dt(m) + dx(m*u + c^2*rho) = k*(w - u)/tau - g*rho|"                                 \
    "equations.dt(n) + dx(n*w) = k*(u - w)/tau - g*d|exact.rho=1 + 0.2*sin(2*pi*(x - t))|"         \
    "exact.d=2 + 0.3*cos(2*pi*x)*exp(-t)|exact.u=0.3*sin(2*pi*x + t)|exact.w=0.5 + "               \
    "0.1*cos(2*pi*x - 3*t)"

Test(slow_manufactured, solutions_give_the_order_at_any_tau)
{
    const char *const taus[] = {"1", "1e-5", "0", NULL};
    EACH (scheme, all_schemes)
        EACH (tau, taus) {
            const accuracy found = measure_accuracy(
                "dusty-wave", str(DUSTY "|scheme.name=%s|model.tau=%s", *scheme, *tau));
            cr_assert(found.order > (strstr(*scheme, "weno") ? 2.8 : 1.85) && found.error < 1e-4,
                      "%s, tau = %s: %g, of order %g", *scheme, *tau, found.error, found.order);
        }
}

Test(slow_manufactured, solutions_need_no_period_and_no_initial_data)
{
    write_scratch("my.ini",
                  "[model]\ntau = 1e-8\n[fields]\nk = (1 + x*y)/8\n[equations]\n"
                  "dt(u) + dx(v) + dy(w) = v - k*u^2 + w\ndt(v) + dx(u) = (k*u^2 - v)/tau\n"
                  "dt(w) + dy(u) = -w/tau\n[grid]\nnx = 32\n[time]\nend = 0.2\n"
                  "[exact]\nu = 1 + exp(-t)*x^2*cos(y)/2\nv = equilibrium\nw = x*y^2*t\n");
    outcome result = shell(
        "$R converge my.ini --manufactured scheme.name=imex-rk2 --expect-order 2 --tolerance 0.15");
    cr_assert(result.status == 0 && !*result.err, "%s%s", result.out, result.err);
    const char *const refusals[][2] = {
        {"my.ini exact.u= exact.v= exact.w=", "under [exact]"},
        {"my.ini 'equations.dt(v) + dx(u) = (u - v - v^3)/tau'", "gives v no explicit formula"},
        {"jin-xin-smooth exact.u=1 exact.v=1", "has to be typed"}};
    for (int n = 0; n < COUNT(refusals); n++) {
        result = shell("$R converge --manufactured %s", refusals[n][0]);
        cr_assert_eq(result.status, 2);
        assert_contains(result.err, refusals[n][1]);
    }
}

/* u_tt + 2 g u_t = c^2 u_xx, with a damping that is stiff, or not, or half of each. */
Test(slow_typed, linear_equations_have_exact_solutions_unasked)
{
    const char *const dampings[] = {"v/tau", "2*v", "v/(2*tau) + (v + u) - u", NULL};
    const double c = 1.5, t = 0.4, k = 2 * M_PI, omega = sqrt(c * c * k * k - 1);
    EACH (damping, dampings) {
        rfv_solver *solver = make_solver(
            NULL, str("model.tau=0.5|equations.dt(u) + dx(v) = 0|equations.dt(v) + 2.25*dx(u) = "
                      "-(%s)|grid.nx=16|"
                      "initial.u=sin(2*pi*x)|initial.v=0|initial.sampling=point|time.end=1",
                      *damping));
        double state[32];
        cr_assert_eq(rfv_solver_exact(solver, t, state, NULL), RFV_OK);
        for (int i = 0; i < 16; i++)
            assert_near(state[i],
                        exp(-t) * (cos(omega * t) + sin(omega * t) / omega) *
                            sin(k * (i + 0.5) / 16),
                        1e-13);
        rfv_solver_destroy(solver);
    }
}

/* A closed form would take the first for decay; the second's slope is positive only where the
 * field is negative, which the equations alone do not show. */
Test(slow_typed, growth_is_not_left_to_a_closed_form)
{
    const char *const sources[] = {"u*(1 - u)/tau|initial.u=0.01|time.end=1",
                                   "k*(1 - u)/tau|fields.k=-1|initial.u=1.001|time.end=0.005"};
    const double expected[] = {1, 1 + 0.001 * exp(5)};
    for (int n = 0; n < 2; n++) {
        rfv_solver *solver =
            solve(NULL, str("model.tau=1e-3|grid.nx=200|equations.dt(u) + dx(u) = %s", sources[n]));
        assert_near(field(solver, 0)[7], expected[n], n ? 0.1 : 1e-12);
        cr_assert_gt(rfv_solver_describe(solver)->fallbacks, 0);
        rfv_solver_destroy(solver);
    }
}

/* The same source, once in a form that shows its degree and once hidden from the tree. */
Test(slow_typed, closed_forms_agree_with_newtons_method)
{
    const char *const sources[][2] = {{"k*(u/2 - v)", "k*max(u/2 - v, -1e9)"},
                                      {"u/2 - v - v^2", "max(u/2 - v - v^2, -1e9)"}};
    const char *const taus[] = {"1", "1e-3", "1e-9", "0", NULL};
    for (int n = 0; n < COUNT(sources); n++)
        EACH (tau, taus) {
            rfv_solver *runs[2];
            for (int hidden = 0; hidden < 2; hidden++)
                runs[hidden] = solve(
                    NULL, str("equations.dt(u) + dx(v) = 0*k|equations.dt(v) + dx(u) = (%s)/tau|"
                              "fields.k=x < 0.5 ? 1 : 0|model.tau=%s|grid.nx=64|time.end=0.1|"
                              "initial.u=1 + sin(2*pi*x)/4|initial.v=0.4",
                              sources[n][hidden], *tau));
            cr_assert_lt(max_difference(field(runs[0], 0), field(runs[1], 0), 128), 1e-11,
                         "%s, tau = %s", sources[n][0], *tau);
            rfv_solver_destroy(runs[0]);
            rfv_solver_destroy(runs[1]);
        }
}

Test(slow_typed, only_a_first_run_starts_the_compiler)
{
    write_scratch("cc", "#!/bin/sh\necho \"$@\" >> calls\nfor word; do case $word in *.c) cat "
                        "$(dirname $word)/rfv_model.c >> seen;; esac; done\nexec cc \"$@\"\n");
    const char *run = "CC=$PWD/cc XDG_CACHE_HOME=$PWD/cache $R run";
    const char *model = "dusty-wave parameters.SECRET=0 parameters.K=1 'equations.dt(d) + dx(n) = "
                        "SECRET*K*(w - u)/tau - SECRET*d'";
    outcome result = shell("chmod +x cc; %s %s && mv calls first && grep -c rfv_this_law seen && ! "
                           "grep -i 'secret\\|rho\\|dusty' seen",
                           run, model);
    cr_assert_eq(result.status, 0, "%s", result.err);
    const char *const changes[] = {"parameters.SECRET=1e-3",
                                   "parameters.K=0",
                                   "parameters.c=3 parameters.K=1e6",
                                   "model.tau=0",
                                   "grid.nx=31 boundary.all=wall",
                                   "definitions.s=cos\\(x\\) initial.d=2+s output.also=s",
                                   "model.name=other",
                                   NULL};
    EACH (change, changes) {
        result = shell("%s %s time.end=0.1 %s && test ! -e calls", run, model, *change);
        cr_assert_eq(result.status, 0, "%s: %s", *change, result.err);
    }
    result = shell("CC=false XDG_CACHE_HOME=$PWD/cache $R run sod; CC=/nonexistent $R run sod");
    assert_contains(result.err, "the equations are sound, but the C compiler does not work");
    assert_contains(result.err, "typed equations need a C compiler");
}

Test(slow_typed, exp_is_vectorised_and_the_same_on_any_number_of_threads)
{
    setenv("XDG_CACHE_HOME", scratch("cache"), 1);
    rfv_solver *runs[2];
    for (int n = 0; n < 2; n++) {
        omp_set_num_threads(1 + 2 * n);
        runs[n] = solve("znd", "grid.nx=9001|time.end=0.02|definitions.c=(gamma*T)^0.501");
    }
    assert_same_bits(runs[0], runs[1], "threads");
    if (strcmp(rfv_solver_describe(runs[0])->instruction_set, "baseline") != 0)
        cr_assert_eq(shell("for f in exp pow; do grep -qa \"_ZGV[de]N[48]vv*_$f\" "
                           "cache/relaxfv/*.so || exit 1; done")
                         .status,
                     0);
    rfv_solver_destroy(runs[0]);
    rfv_solver_destroy(runs[1]);
}
