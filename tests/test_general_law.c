/* Stoichiometry, several times, non-stiff sources and fields. */
#include "support.h"

#include <complex.h>
#include <omp.h>

#define LAWS "tests/data/laws/"
#define DUSTY "examples/dusty.ini", "examples/dusty.c"

static void assert_manufactured_orders(const char *name, const char *const *schemes,
                                       const char *const *times, int fine, int coarse)
{
    EACH (scheme, schemes)
        EACH (pair, times) {
            const bool is_weno = strcmp(*scheme, "imex-weno5") == 0;
            const accuracy found = measure_accuracy(
                str(LAWS "%s.ini", name), str(LAWS "%s.c|scheme.name=%s|%s|grid.nx=%d", name,
                                              *scheme, *pair, is_weno ? coarse : fine));
            cr_assert_geq(found.order, is_weno ? 2.8 : 1.9, "%s, %s: %g", *scheme, *pair,
                          found.order);
        }
}

static const char *const time_pairs[] = {
    "model.tau1=0|model.tau2=0",      "model.tau1=0|model.tau2=1",
    "model.tau1=0.5|model.tau2=1e-8", "model.tau1=1e-8|model.tau2=1e-9",
    "model.tau1=1|model.tau2=0.5",    NULL};

/* With both times stiff, hancock's cells are thick and its steps five times as long. So it needs a
 * finer grid to take enough of them. */
Test(slow_manufactured, orders_on_a_line)
{
    EACH (scheme, all_schemes)
        assert_manufactured_orders("manufactured", (const char *[]){*scheme, NULL}, time_pairs,
                                   strcmp(*scheme, "hancock") == 0 ? 512 : 128, 64);
}

Test(slow_manufactured, orders_in_the_plane)
{
    EACH (scheme, costly_schemes("ucs2"))
        if (strcmp(*scheme, "hancock") != 0)
            assert_manufactured_orders("manufactured_2d", (const char *[]){*scheme, NULL},
                                       time_pairs + 2, 128, 32);
}

/* Its error of third order has the other sign, so each doubling halves what the order lacks. */
Test(slow_manufactured, hancocks_order_in_the_plane_tends_to_two)
{
    EACH (pair, time_pairs + (takes_few_schemes() ? 4 : 2)) {
        double orders[2];
        for (int n = 0; n < 2; n++)
            orders[n] =
                measure_accuracy(
                    LAWS "manufactured_2d.ini",
                    str(LAWS "manufactured_2d.c|scheme.name=hancock|%s|grid.nx=%d", *pair, 64 << n))
                    .order;
        cr_expect(orders[1] >= 1.85 && 2 * orders[1] - orders[0] >= 1.95, "%s: %g, %g", *pair,
                  orders[0], orders[1]);
    }
}

Test(slow_manufactured, fixed_sides_keep_the_order_and_the_ledger)
{
    const char *sides = "boundary.all=fixed";
    for (int n = 0; n < 6; n++)
        sides = str("%s|boundary.%s.%c=1 + sin(2*pi*(x - t) + %d)/5", sides,
                    n / 3 ? "left" : "right", "uvw"[n % 3], n % 3);
    EACH (scheme, costly_schemes("cs-ebt2 imex-rk2"))
        for (int pair = 3; pair < 5; pair++) {
            const accuracy found = measure_accuracy(
                LAWS "manufactured.ini", str(LAWS "manufactured.c|scheme.name=%s|%s|%s|grid.nx=256",
                                             *scheme, time_pairs[pair], sides));
            cr_assert_geq(found.order, 1.8, "%s, %s: %g", *scheme, time_pairs[pair], found.order);
        }
}

Test(slow_manufactured, the_ledger_and_the_bits_hold_on_open_tiles)
{
    EACH (scheme, costly_schemes("ucs2 hancock")) {
        rfv_solver *runs[2];
        for (int n = 0; n < 2; n++) {
            omp_set_num_threads(1 + 2 * n);
            runs[n] =
                solve(LAWS "manufactured_2d.ini",
                      str(LAWS "manufactured_2d.c|scheme.name=%s|grid.nx=150|grid.ny=60|time.end=0."
                               "01|boundary.all=transmissive|boundary.top=fixed|model.tau2=1e-4",
                          *scheme));
        }
        assert_same_bits(runs[0], runs[1], *scheme);
        cr_assert_str_eq(rfv_solver_invariant(runs[0], 0)->name, "u+2*v+2*w");
        cr_assert_gt(fabs(rfv_solver_invariant(runs[0], 0)->inflow), 1e-8);
        cr_assert_lt(largest_relative_drift(runs[0]), 1e-14, "%s", *scheme);
        rfv_solver_destroy(runs[0]);
        rfv_solver_destroy(runs[1]);
    }
}

/* The amplitude of md's mode, for the system linearised about rg = rd = 1, by scaling and squaring.
 */
static double complex dusty_amplitude(double tau, double time)
{
    const long double complex ik = 2 * M_PI * I;
    const long double drag =
        1 / fmaxl(tau, 1e-9L); /* below that, nothing changes that could be seen */
    const long double complex rates[4][4] = {
        {0, -ik, 0, 0}, {-ik, -drag, 0, drag}, {0, 0, 0, -ik}, {0, drag, 0, -drag}};
    long double complex growth[4][4], square[4][4]; /* exp(M) - I */
    for (int n = 0; n < 16; n++)
        growth[n / 4][n % 4] = rates[n / 4][n % 4] * ldexpl(time, -70);
    for (int doubling = 0; doubling < 70; doubling++) {
        for (int n = 0; n < 16; n++) {
            square[n / 4][n % 4] = 2 * growth[n / 4][n % 4];
            for (int k = 0; k < 4; k++)
                square[n / 4][n % 4] += growth[n / 4][k] * growth[k][n % 4];
        }
        memcpy(growth, square, sizeof growth);
    }
    return (double complex)(1 + growth[3][0] + growth[3][1] + growth[3][2] + growth[3][3]);
}

static void assert_dusty_wave(const char *model)
{
    const double times[] = {1, 0.1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-10, 1e-14, 0}, size = 1e-7;
    EACH (scheme, costly_schemes("cs-ebt2 imex-weno5"))
        for (int n = 0; n < COUNT(times); n++) {
            rfv_solver *solver =
                solve("tests/data/released/dustywave.ini",
                      str("%s|scheme.name=%s|model.tau=%g|grid.nx=256|initial.sampling=point|"
                          "initial.mg=%g*sin(2*pi*x)|initial.md=mg|initial.rg=1+mg|initial.rd=rg",
                          model, *scheme, times[n], size));
            const double complex amplitude = dusty_amplitude(times[n], 1);
            for (int i = 0; i < 256; i++) {
                const double exact = cimag(amplitude * cexp(2 * M_PI * I * (i + 0.5) / 256));
                cr_assert_lt(fabs(field(solver, 3)[i] / size - exact), 5e-4, "%s, tau = %g",
                             *scheme, times[n]);
            }
            const rfv_invariant *momentum = rfv_solver_invariant(solver, 2);
            cr_assert_str_eq(momentum->name, "mg+md");
            cr_assert(fabs(momentum->total) < 1e-14 * size + 1e-16 &&
                      momentum->relative_drift < 1e-9);
            cr_assert_eq(rfv_solver_describe(solver)->fallbacks, 0);
            rfv_solver_destroy(solver);
        }
}

Test(slow_dust, the_wave_is_exact_with_dependent_residuals)
{
    assert_dusty_wave("tests/data/released/dusty.c");
}

Test(slow_dust, the_wave_is_exact_with_one_relaxation)
{
    assert_dusty_wave("examples/dusty.c|fields.K=1");
}

Test(fields, are_saved_unsmeared_and_resume_and_restart)
{
    const char *run = "$R run $ROOT/examples/dusty.ini --model-file $ROOT/examples/dusty.c "
                      "grid.nx=40 time.end=2 'fields.K=x<0.5?1:3'";
    EACH (scheme, costly_schemes("cs-ebt2 hancock")) {
        const outcome result =
            shell("rm -f *.nc; r() { %s scheme.name=%s \"$@\"; }; r -o whole.nc --json && r "
                  "time.end=1 -o parts.nc >&2 && cp parts.nc half.nc && ncks half.nc sorted.nc && "
                  "r -o parts.nc --resume >&2 && cmp whole.nc parts.nc && r -o sorted.nc --resume "
                  ">&2 && r fields.K= initial.file=half.nc time.end=1 -o again.nc >&2",
                  run, *scheme);
        cr_assert_eq(result.status, 0, "%s", result.err);
        cr_assert_lt(json_value(strstr(result.out, "mg+md"), "source"), -1);
        cr_assert_lt(json_value(strstr(result.out, "mg+md"), "relative_drift"), 1e-14);
        size_t count = 0;
        const double *whole = read_variable(scratch("whole.nc"), "md", &count) + 160;
        cr_assert_eq(
            max_difference(whole, read_variable(scratch("sorted.nc"), "md", &count) + 160, 40), 0);
        cr_assert_lt(
            max_difference(whole, read_variable(scratch("again.nc"), "md", &count) + 80, 40),
            1e-12);
        const double *drag = read_variable(scratch("again.nc"), "K", &count);
        cr_assert(count == 40 && drag[19] == 1 && drag[20] == 3);
    }
    assert_contains(shell("$R plot whole.nc --ledger -o l.svg && cat l.svg").out,
                    "source of mg+md");
    const outcome changed = shell("ncap2 -O -s 'K=2*K' half.nc half.nc; %s scheme.name=hancock "
                                  "fields.K= initial.file=half.nc -o again.nc --resume",
                                  run);
    assert_contains(changed.err, "no longer holds the fields");
}

Test(fields, stay_when_the_state_is_replaced)
{
    rfv_solver *solver = make_solver(DUSTY "|grid.nx=10|fields.K=1+x|initial.mg=K*rg");
    assert_near(field(solver, 3)[4] / field(solver, 2)[4], 1.45, 0.01); /* md is at equilibrium */
    double state[40];
    for (int n = 0; n < COUNT(state); n++)
        state[n] = 1;
    cr_assert_eq(rfv_solver_set_state(solver, state, NULL), RFV_OK);
    cr_assert_eq(rfv_solver_step(solver, 6, NULL), RFV_OK);
    assert_near(rfv_solver_field(solver, 0)[4], 1.45, 1e-14);
    cr_assert(rfv_solver_describe(solver)->fields == 1 && !rfv_solver_field(solver, 1));
    rfv_solver_destroy(solver);
}

Test(fields, mistakes_are_named)
{
    const char *table = write_scratch("data.csv", "x,rg,mg,rd,md\n0.25,1,0,1,0\n0.75,1,0,1,0\n");
    const char *const mistakes[][2] = {
        {"fields.K=", "fields.k: is missing"},
        {"fields.K=t", "'t'"},
        {"fields.K=2*rd", "cannot use the variable rd"},
        {"fields.K=sqrt(x-2)", "fields.k"},
        {"fields.J=1", "unknown key"},
        {"initial.mg=equilibrium", "not determined"},
        {str("grid.nx=2|fields.K=|initial.file=%s", table), "set fields.K"}};
    for (int n = 0; n < COUNT(mistakes); n++) {
        const char *message =
            refusal("examples/dusty.ini", str("examples/dusty.c|%s", mistakes[n][0]));
        cr_assert(strcasestr(message, mistakes[n][1]), "%s", message);
    }
    assert_contains(refusal("jin-xin-smooth", "fields.k=1"), "has no fields");
}

#define BLAST LAWS "gas.c|boundary.all=wall|initial.rho=1|initial.m=0|time.end=0.2|grid.nx=300"

Test(slow_gas, needs_no_tau_and_keeps_the_ledger_under_the_guard)
{
    assert_contains(refusal(NULL, BLAST "|initial.en=1|model.tau=1"), "no stiff source");
    EACH (scheme, all_schemes) {
        rfv_solver *solver =
            solve(NULL, str(BLAST "|scheme.name=%s|model.g=3|initial.m=x<0.5?-8:8|initial.en=33",
                            *scheme));
        const rfv_solver_info *info = rfv_solver_describe(solver);
        cr_assert(!info->has_tau && info->invariants == 3 && info->guarded_steps > 0, "%s",
                  *scheme);
        cr_assert_lt(largest_relative_drift(solver), 1e-13, "%s", *scheme);
        assert_near(rfv_solver_invariant(solver, 0)->total, 1, 1e-13);
        assert_near(rfv_solver_invariant(solver, 1)->source, -3 * 0.2, 1e-3);
        rfv_solver_destroy(solver);
    }
}

Test(slow_gas, a_fast_shock_tube_gets_no_warning)
{
    const outcome result = shell("cd $ROOT/tests/data; $R check released/toro5.ini --model-file "
                                 "laws/gas.c model.name=gas model.tau= initial.dummy=");
    cr_assert(result.status == 0 && !*result.err, "%s%s", result.out, result.err);
}

/* Sedov's radius is 1.033 (E t^2/rho)^(1/5) for gamma = 1.4. */
Test(slow_gas, a_spherical_blast_runs_from_the_axis)
{
    EACH (scheme, all_schemes) {
        rfv_solver *solver = solve(NULL, str(BLAST "|scheme.name=%s|model.shape=2|grid.nx=1200|"
                                                   "initial.en=x<0.05 ? 3/(4*pi*0.05^3) : 1e-3",
                                             *scheme));
        int peak = 0;
        for (int i = 0; i < 1200; i++)
            peak = field(solver, 0)[i] > field(solver, 0)[peak] ? i : peak;
        assert_near(peak / 1200.0, 1.033 * pow(0.04, 0.2), 0.015);
        rfv_solver_destroy(solver);
    }
}

Test(slow_river, friction_balances_a_slope_that_is_a_field)
{
    const char *river = LAWS "river.c|grid.nx=100|grid.xmax=1000|fields.bx=-0.01|initial.h=0.01|"
                             "initial.q=0|time.end=2000";
    EACH (scheme, all_schemes) {
        rfv_solver *solver = solve(NULL, str("%s|scheme.name=%s", river, *scheme));
        assert_near(field(solver, 1)[0], 4.641589e-4, 1e-10);
        rfv_solver_destroy(solver);
    }
}

/* Every stage starts 25 times too fast, so its root is far away; but it is the scheme's own. */
Test(slow_river, strong_friction_needs_no_fallback)
{
    const char *river = LAWS "river.c|grid.nx=100|grid.xmax=1000|fields.bx=-0.01|initial.h=0.01 + "
                             "0.003*cos(pi*x/500)|initial.q=h^(5/3)|time.end=500";
    EACH (scheme, all_schemes) {
        rfv_solver *solver = solve(NULL, str("%s|scheme.name=%s", river, *scheme));
        cr_assert_eq(rfv_solver_describe(solver)->fallbacks, 0, "%s", *scheme);
        assert_near(field(solver, 1)[9] / pow(field(solver, 0)[9], 5. / 3), 1, 2e-3);
        rfv_solver_destroy(solver);
    }
}

Test(slow_collisions, three_populations_need_no_other_variable)
{
    shell("sed '/f.3. = 0/d; s/{.name = \"dummy\"}//' $ROOT/tests/data/released/d1q3.c > m.c");
    const char *plain = str("%s|initial.dummy=|model.tau=1e-12", scratch("m.c"));
    EACH (scheme, costly_schemes("ucs2 hancock")) {
        rfv_solver *solver =
            solve("tests/data/released/d1q3.ini", str("%s|scheme.name=%s", plain, *scheme));
        const rfv_solver_info *info = rfv_solver_describe(solver);
        cr_assert(info->variables == 3 && info->invariants == 1 && !info->fallbacks &&
                  !info->retries);
        cr_assert_str_eq(rfv_solver_invariant(solver, 0)->name, "fm+f0+fp");
        assert_near(rfv_solver_invariant(solver, 0)->total, 0.5, 1e-14);
        for (int n = 0; rfv_solver_check(solver, n); n++)
            cr_assert_null(rfv_solver_check(solver, n)->failure);
        rfv_solver_destroy(solver);
    }
}

Test(slow_collisions, nine_populations_keep_three_moments_and_have_their_viscosity)
{
    EACH (scheme, costly_schemes("hancock")) {
        rfv_solver *solver = solve(
            LAWS "d2q9.ini", str(LAWS "d2q9.c|scheme.name=%s|initial.sampling=point", *scheme));
        cr_assert_eq(rfv_solver_describe(solver)->invariants, 3);
        cr_assert_str_eq(rfv_solver_invariant(solver, 1)->name, "f1-f3+f5-f6-f7+f8");
        cr_assert_lt(largest_relative_drift(solver), 1e-14);
        const int signs[] = {0, 1, 0, -1, 0, 1, -1, -1, 1};
        double momentum = 0;
        for (int k = 0; k < 9; k++)
            momentum += signs[k] * field(solver, k)[2 * 16];
        assert_near(momentum / 1e-3, exp(-4 * M_PI * M_PI * 0.01 / 3), 5e-3);
        for (int n = 0; rfv_solver_check(solver, n); n++)
            cr_assert_null(rfv_solver_check(solver, n)->failure);
        rfv_solver_destroy(solver);
    }
}

Test(slow_radiation, units_change_nothing)
{
    const char *slab = LAWS "radiation.c|grid.nx=100|fields.kappa=10+5*cos(2*pi*x)|initial.fr=0|"
                            "initial.er=equilibrium|initial.e=2+sin(2*pi*x)";
    EACH (scheme, costly_schemes("cs-ebt2 imex-rk2")) {
        rfv_solver *plain = solve(
                       NULL, str("%s|scheme.name=%s|model.c=3|model.a=0.0756|model.cv=1|time.end=1",
                                 slab, *scheme)),
                   *cgs = solve(
                       NULL, str("%s|scheme.name=%s|initial.e=1e11*(2+sin(2*pi*x))|time.end=1e-10",
                                 slab, *scheme));
        for (int i = 0; i < 100; i++)
            assert_near(field(cgs, 2)[i] / 1e11, field(plain, 2)[i], 1e-9);
        cr_assert_str_eq(rfv_solver_invariant(cgs, 0)->name, "er+e");
        for (int n = 0; rfv_solver_check(cgs, n); n++)
            cr_assert_null(rfv_solver_check(cgs, n)->failure, "%s",
                           rfv_solver_check(cgs, n)->failure);
        rfv_solver_destroy(plain);
        rfv_solver_destroy(cgs);
    }
}

static const char *random_stoichiometry(uint64_t *seed, bool whole)
{
    const char *settings = "";
    for (int n = 0; n < 8; n++) {
        const double value = (random_unit(seed) < 0.5 ? -1 : 1) * (1 + 2 * random_unit(seed));
        settings = str("%s|model.d%d=%.17g", settings, n,
                       whole ? round(value) + (n == 0   ? 4
                                               : n == 5 ? 7
                                                        : 0)
                             : value);
    }
    return settings;
}

static void assert_conservative_on_any_threads(const char *settings, int invariants)
{
    rfv_solver *runs[2];
    for (int n = 0; n < 2; n++) {
        omp_set_num_threads(1 + 2 * n);
        runs[n] = solve(NULL, settings);
    }
    assert_same_bits(runs[0], runs[1], settings);
    cr_assert_eq(rfv_solver_describe(runs[0])->fallbacks, rfv_solver_describe(runs[1])->fallbacks);
    cr_assert_eq(rfv_solver_describe(runs[0])->invariants, invariants, "%s", settings);
    cr_assert_lt(largest_relative_drift(runs[0]), 1e-13, "%s", settings);
    rfv_solver_destroy(runs[0]);
    rfv_solver_destroy(runs[1]);
}

static const char *random_setting(uint64_t *seed, int trial, int variables)
{
    const char *const sides[] = {"periodic", "transmissive", "fixed"};
    const char *settings = str("scheme.name=%s|boundary.all=%s|initial.sampling=point|model.tau=%g",
                               all_schemes[trial % 5], sides[trial % 3],
                               trial % 4 ? pow(10, -12 * random_unit(seed)) : 0);
    for (int k = 0; k < variables; k++)
        settings = str("%s|initial.%c=%g + %g*sin(2*pi*x + %d) + %g*(x > 0.5)", settings, 'a' + k,
                       random_unit(seed), random_unit(seed), k, random_unit(seed));
    return settings;
}

Test(slow_random_laws, dependent_residuals_keep_their_invariants)
{
    uint64_t seed = 12;
    for (int trial = 0; trial < 24; trial++)
        assert_conservative_on_any_threads(str(LAWS "mixing.c|grid.nx=3100|time.end=0.002|%s%s",
                                               random_setting(&seed, trial, 4),
                                               random_stoichiometry(&seed, trial % 2)),
                                           2);
}

/* Five species in the plane. The last reaction is the sum of the first two, in its direction and
 * not in its residual, so that three reactions leave three invariants. */
static const char *write_random_law(uint64_t *seed, int number)
{
    const char *rates = "", *terms = "";
    int d[3][5];
    for (int k = 0; k < 3; k++) {
        const char *affinity = "0", *direction = "";
        for (int j = 0; j < 5; j++) {
            d[k][j] = k == 2  ? d[0][j] + d[1][j]
                      : j < 2 ? 2 * (j == k)
                              : (int)(7 * random_unit(seed)) - 3;
            affinity = str("%s - (%d) * u[%d]", affinity, d[k][j], j);
            direction = str("%s%d, ", direction, d[k][j]);
        }
        rates = str("%s r[%d] = (1 + %g * u[%d] * u[%d]) * (%s);", rates, k, random_unit(seed), k,
                    k, affinity);
        terms = str("%s{\"r%d\", %s, {%s}}, ", terms, k, k == number ? "\"slow\"" : "0", direction);
    }
    return write_scratch(
        str("law%d.c", number),
        str("#include <relaxfv/model.h>\n"
            "static void flux(const double *p, int axis, const double *u, double *f) { for (int k "
            "= 0; k < 5; k++) f[k] = (k - 2 + axis) * u[k] / 3; }\n"
            "static double speed(const double *p, int axis, const double *u) { return 1; }\n"
            "static void residual(const double *p, const double *u, double *r) {%s}\n"
            "static void source(const double *p, const double *u, double *q) { q[0] = u[5] - u[1]; "
            "}\n"
            "RFV_MODEL = {.name = \"law\", .dimensions = 2, .variables = {{\"a\"}, {\"b\"}, "
            "{\"c\"}, {\"d\"}, {\"e\"}}, .fields = {{\"y\"}}, .parameters = {{\"slow\", 10}},\n"
            "    .relaxations = {%s}, .flux = flux, .speed = speed, .residual = residual, .source "
            "= source};\n",
            rates, terms));
}

Test(slow_random_laws, dependent_directions_keep_their_invariants)
{
    uint64_t seed = 5;
    for (int number = 0; number < 2; number++) {
        const char *model = write_random_law(&seed, 2 * number);
        EACH (scheme, costly_schemes(number ? "hancock" : "cs-ebt2"))
            for (int trial = 0; trial < 3; trial++)
                assert_conservative_on_any_threads(
                    str("%s|grid.nx=140|grid.ny=36|time.end=0.01|%s|scheme.name=%s", model,
                        random_setting(&seed, trial, 5), *scheme),
                    3);
    }
}
