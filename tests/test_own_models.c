/* Users' models: compiling, the Newton iteration, the examples and relaxfv check. */
#include "support.h"

Test(own_models, broadwell_without_overrides_matches_the_built_in)
{
    const char *const taus[] = {"0", "1e-8", "1", NULL}, *const cases[] = {"broadwell-smooth",
                                                                           "broadwell-riemann",
                                                                           NULL};
    EACH (name, cases)
        EACH (scheme, costly_schemes("ucs2 imex-weno5"))
            EACH (tau, taus) {
                const char *settings =
                    str("scheme.name=%s|model.tau=%s|grid.nx=100", *scheme, *tau);
                rfv_solver *built_in = solve(*name, settings),
                           *own = solve(*name, str("%s|tests/data/broadwell_plain.c", settings));
                cr_assert_null(rfv_solver_describe(own)->model->jacobian);
                const double difference =
                    max_difference(field(own, 0), field(built_in, 0), state_size(own));
                /* Behind a shock, WENO's weights turn one ulp in the data into more than 1e-11. */
                const bool is_sensitive = strstr(*scheme, "weno") && strstr(*name, "riemann") &&
                                          **tau == '1' && !(*tau)[1];
                cr_assert_leq(difference, is_sensitive ? 1e-8 : 1e-11, "%s %s: %g", *name, settings,
                              difference);
                rfv_solver_destroy(built_in);
                rfv_solver_destroy(own);
            }
}

Test(slow_own_models, twelve_variables_relax_to_the_same_limit_as_jin_xin)
{
    const char *common = "grid.nx=16|grid.ny=12|model.tau=0|time.end=0.1",
               *wave = "1+sin(2*pi*x)*cos(2*pi*y)", *data = "";
    for (int n = 0; n < 4; n++)
        data = str("%s|initial.u%d=%s|initial.v%d=equilibrium|initial.w%d=equilibrium", data, n,
                   wave, n, n);
    EACH (scheme, costly_schemes("imex-rk2")) {
        if (strcmp(*scheme, "imex-weno5") == 0)
            continue; /* which averages a model that is not marked linear otherwise */
        rfv_solver *chain =
            solve(NULL, str("%s|%s|scheme.name=%s|tests/data/chain.c", common, data, *scheme));
        rfv_solver *single = solve(NULL, str("%s|model.name=jin-xin-2d|initial.u=%s|initial.v="
                                             "equilibrium|initial.w=equilibrium|scheme.name=%s",
                                             common, wave, *scheme));
        for (int n = 0; n < 4; n++)
            cr_assert_lt(max_difference(field(chain, 3 * n), field(single, 0), state_size(single)),
                         1e-12, "%s, copy %d", *scheme, n);
        rfv_solver_destroy(chain);
        rfv_solver_destroy(single);
    }
    EACH (scheme, costly_schemes("imex-rk2")) {
        rfv_solver *chain =
            solve(NULL, str("%s|%s|scheme.name=%s|tests/data/"
                            "chain.c|model.tau=0.01|initial.v1=2|boundary.all=transmissive",
                            common, data, *scheme));
        cr_assert_leq(largest_relative_drift(chain), 1e-13);
        rfv_solver_destroy(chain);
    }
}

Test(examples, burgers_and_traffic_converge_to_their_riemann_solutions)
{
    const char *const names[] = {"burgers", "traffic", NULL};
    EACH (name, names)
        EACH (scheme, costly_schemes("hancock")) {
            const accuracy found =
                measure_accuracy(str("examples/%s.ini", *name),
                                 str("examples/%s.c|scheme.name=%s|grid.nx=200", *name, *scheme));
            cr_assert(found.error < 4e-3 && found.order > 0.8, "%s %s: %g, %g", *name, *scheme,
                      found.error, found.order);
        }
}

Test(slow_examples, the_schemes_are_second_order_on_a_nonlinear_2d_system)
{
    const char *waves = "exact.rho=|exact.mx=|exact.my=|initial.rho=1+0.3*sin(2*pi*x)*cos(2*pi*y)|"
                        "time.end=0.1|model.form=murthy";
    EACH (scheme, costly_schemes("cs-ebt2 hancock")) {
        const char *settings = str("examples/friction.c|scheme.name=%s|grid.nx=%s", *scheme,
                                   strstr(*scheme, "weno") ? "32|scheme.limiter=" : "80");
        const char *const flows[] = {
            "", waves, str("%s|model.tau=0|initial.mx=equilibrium|initial.my=equilibrium", waves),
            NULL};
        /* hancock's error in mx is (2.2 - 65/N)/N^2 on the first, and so nears order 2 slowly. */
        const double least = strcmp(*scheme, "hancock") == 0 ? 1.6 : 1.85;
        EACH (flow, flows) {
            const accuracy found =
                measure_accuracy("examples/friction-shear.ini", str("%s|%s", settings, *flow));
            cr_assert_geq(found.order, least, "%s, %s: %g", *scheme, *flow, found.order);
        }
    }
}

Test(examples, a_closed_box_keeps_its_mass)
{
    EACH (scheme, costly_schemes("cs-ebt2 hancock")) {
        rfv_solver *solver =
            solve("examples/friction.ini", str("examples/"
                                               "friction.c|scheme.name=%s|grid.nx=20|model.wx=0.3|"
                                               "time.end=1|initial.sampling=point",
                                               *scheme));
        cr_assert(largest_relative_drift(solver) < 1e-14 &&
                      fabs(rfv_solver_invariant(solver, 0)->inflow) < 1e-15,
                  "%s", *scheme);
        rfv_solver_destroy(solver);
    }
}

/* One model, with a parameter that picks a residual or a fault. */
static const char *const moody =
    "#include <relaxfv/model.h>\n"
    "static void flux(const double *p, int axis, const double *u, double *f) { f[0] = u[1]; f[1] = "
    "p[0] == 2 ? -u[0] : u[0]; }\n"
    "static double speed(const double *p, int axis, const double *u) { return p[0] == 1 ? 0.9 : 1; "
    "}\n"
    "static void residual(const double *p, const double *u, double *r) {\n"
    "    const double gap = (p[0] == 4 ? 1.5 : 0.5) * u[0] - u[1];\n"
    "    r[1] = p[0] == 3 ? -gap : p[0] == 5 ? 1 + gap * gap : p[0] == 6 ? atan(20 * gap) : p[0] "
    "== 7 ? gap * fabs(gap) : p[0] == 8 ? expm1(gap) : gap; }\n"
    "static void reflect(int axis, double *u) { u[1] = -u[1]; }\n"
    "RFV_MODEL = {.name = \"jin-xin\", .dimensions = 1, .variables = {{\"u\"}, {\"v\", 0, "
    "RFV_RELAXED}}, .parameters = {{\"a\"}},\n"
    "    .flux = flux, .speed = speed, .residual = residual, .reflect = reflect};\n";

Test(newton, survives_stiff_data_and_reports_when_there_is_no_root)
{
    const char *model = write_scratch("moody.c", moody);
    EACH (scheme, costly_schemes("cs-ebt2 imex-rk2"))
        for (int residual = 6; residual <= 8; residual++) {
            rfv_solver *solver = solve(
                "jin-xin-smooth", str("%s|model.form=classical|model.tau=0|model.a=%d|scheme.name=%"
                                      "s|grid.nx=4|initial.u=2|initial.v=-8|time.end=0.2",
                                      model, residual, *scheme));
            assert_near(field(solver, 1)[0], 1, residual == 7 ? 1e-6 : 1e-13);
            rfv_solver_destroy(solver);
        }
    const outcome result = shell("$R run jin-xin-smooth --model-file moody.c model.form=classical "
                                 "model.tau=0 model.a=5 initial.v=0 grid.nx=8");
    cr_assert_eq(result.status, 3);
    assert_contains(result.err, "runs away");
    assert_contains(refusal("jin-xin-smooth", str("%s|model.form=classical|model.a=5", model)),
                    "finds no equilibrium");
    assert_contains(refusal("jin-xin-smooth", model), "needs a coupled variable");
}

Test(check, explains_each_fault)
{
    const char *const faults[] = {
        "ok    reflect", "below the flux Jacobian's spectral radius 1", "complex eigenvalues",
        "repels",        "sub-characteristic condition is broken",      "finds no equilibrium"};
    write_scratch("moody.c", moody);
    for (int n = 0; n < COUNT(faults); n++) {
        const outcome result = shell("$R check jin-xin-smooth --model-file moody.c "
                                     "model.form=classical initial.v=0 model.a=%d",
                                     n);
        cr_assert_eq(result.status, n > 0, "%d: %s%s", n, result.out, result.err);
        assert_contains(result.out, faults[n]);
    }
    cr_assert_eq(shell("$R check euler-heat-riemann-tau-1 && $R check shallow-water-pulse").status,
                 0);
}

Test(check, finds_overrides_that_disagree)
{
    const outcome wrong =
        shell("sed 's/dr.HU..H. = u.H./dr[HU][H] = 1/; s|d.H. . d.H. / 2|d[H] * d[H]|; s/u.HU. = "
              "-u.HU./u[H] = -u[H]/' $ROOT/src/models/shallow_water.c > m.c; "
              "$R check shallow-water-smooth --model-file m.c");
    assert_contains(wrong.out, "the jacobian override disagrees");
    assert_contains(wrong.out, "the curvature override disagrees");
    assert_contains(wrong.out, "a wall would leak");
    assert_contains(shell("sed 's/.flux = flux/.linear = true, &/' $ROOT/examples/burgers.c > m.c; "
                          "$R check $ROOT/examples/burgers.ini --model-file m.c")
                        .out,
                    "which is not linear");
}

Test(slow_model_files, mistakes_are_named)
{
    const char *const mistakes[][2] = {
        {"s/return p.C.;/return p[C]/", "odd \"$(name).c:18:"},
        {"s/f.V. = .*//", "does not set f[1]"},
        {"s/\"v\"/\"Time\"/", "'Time' is taken"},
        {"s/\"v\"/\"U\"/", "used twice"},
        {"s/\"v\"/\"v`x`\"/", "must be a letter"},
        {"s/r.V. =/r[U] = r[V] =/", "u is not RFV_RELAXED"},
        {"/.speed = /d", ".speed is missing"},
        {"s/RFV_RELAXED/RFV_CONSERVED/", ".residual needs a variable"},
        {"s/\"burgers\"/\"other\"/", "add model.name=other"},
        {"/^RFV_MODEL/,$d", "must end with RFV_MODEL"}};
    for (int n = 0; n < COUNT(mistakes); n++) {
        const outcome result = shell("sed '%s' $ROOT/examples/burgers.c > 'odd \"$(name).c'; $R "
                                     "run $ROOT/examples/burgers.ini --model-file odd*.c",
                                     mistakes[n][0]);
        cr_assert_eq(result.status, 2, "%s: %s", mistakes[n][0], result.err);
        assert_contains(result.err, mistakes[n][1]);
    }
    assert_contains(
        shell(
            "CC=no-such-cc $R run $ROOT/examples/burgers.ini --model-file $ROOT/examples/burgers.c")
            .err,
        "needs a C compiler");
    assert_contains(shell("$R run $ROOT/examples/burgers.ini").err, "needs --model-file");
}

Test(model_files, are_cached_until_a_header_changes)
{
    const char *run =
        "XDG_CACHE_HOME=$PWD/cache $R run $ROOT/examples/burgers.ini --model-file own/m.c --json";
    shell("mkdir own; sed 's/.value = 1.2/.value = SPEED/; 1i #include \"speed.h\"' "
          "$ROOT/examples/burgers.c > own/m.c; echo '#define SPEED 1.2' > own/speed.h");
    const double steps = json_value(shell("%s", run).out, "steps");
    const char *cached = shell("ls -i cache/relaxfv").out;
    cr_assert_str_eq(shell("%s >/dev/null; ls -i cache/relaxfv", run).out, cached);
    assert_near(json_value(shell("echo '#define SPEED 2.4' > own/speed.h; %s", run).out, "steps"),
                2 * steps, 2);
    cr_assert_str_eq(shell("ls cache/relaxfv | wc -l").out, "4\n");
}

Test(slow_manual, the_tutorial_works)
{
    const outcome result =
        shell("export PATH=$(dirname $R):$PATH; for page in own-model c-models; do "
              "sh $ROOT/tests/from_docs.sh $ROOT/docs/$page.md || exit 1; done; "
              "test -s column.png && test -s dispersion.png && "
              "relaxfv converge $ROOT/examples/burgers-typed.ini --expect-order 2");
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
    cr_assert_str_empty(result.err);
    assert_contains(result.out, "their diffusions    0.088388 tau");
}
