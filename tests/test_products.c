/* Non-conservative products, and stiff terms whose direction varies. The harness has their errors
 * on standard problems. */
#include "support.h"

#define LAYERS "data/verify/two-layers.ini"
#define PLANE "tests/data/laws/products-2d.ini"
#define STILL "grid.nx=4|time.dt=0.01|time.end=0.04|"
#define FRICTION                                                                                   \
    STILL "model.tau=0|definitions.u=m/rho|equations.dt(rho) = 0|equations.dt(m) = -m/tau|"        \
          "initial.rho=2|initial.m=3|initial.E=10|"

static const char *ledger_names(rfv_solver *solver)
{
    const char *names = "";
    for (int n = 0; n < rfv_solver_describe(solver)->invariants; n++)
        names = str("%s%s ", names, rfv_solver_invariant(solver, n)->name);
    return names;
}

Test(products, what_does_not_combine_is_refused_by_name)
{
    assert_contains(refusal(LAYERS, "scheme.name=imex-weno5"),
                    "imex-weno5 cannot treat non-conservative products; take hancock");
    assert_contains(refusal("two-temperatures", "equations.coupled=rho"),
                    "Murthy's form has no invariant with non-conservative products");
    assert_contains(refusal(LAYERS, "equations.dt(h1) + dx(q1)*dx(h1) = 0"),
                    "a factor that has no derivative in it");
    assert_contains(refusal(LAYERS, "equations.dt(h1) + h1*dx(q1)/(r - 0.98) = 0"),
                    "its flux is not finite");
}

Test(products, a_factor_may_stand_on_either_side_and_before_dt)
{
    const char *const forms[] = {"dt(p) + K*dx(u) = 0", "dt(p) = -dx(u)*K", "dt(p)/K + dx(u) = 0",
                                 "dt(p) + dx(u) = (1 - K)*dx(u)"};
    rfv_solver *first = NULL;
    for (int n = 0; n < COUNT(forms); n++) {
        rfv_solver *solver =
            solve(NULL, str("fields.K=2 + sin(2*pi*x)|equations.%s|equations.dt(u) + dx(p) = 0|"
                            "equations.speed=sqrt(K)|grid.nx=32|initial.p=cos(2*pi*x)|initial.u=0|"
                            "time.end=0.3",
                            forms[n]));
        first = first ? first : solver;
        cr_assert_lt(max_difference(field(first, 0), field(solver, 0), state_size(solver)), 1e-14);
        cr_assert_str_eq(ledger_names(solver), "u ");
        if (solver != first)
            rfv_solver_destroy(solver);
    }
    rfv_solver_destroy(first);
}

Test(products, check_lists_them_with_their_speeds_and_directions)
{
    const outcome told = shell("$R check two-temperatures");
    cr_assert_eq(told.status, 0, "%s", told.out);
    assert_contains(told.out, "Ee gains u/2*dx(pe) - u/2*dx(pion)");
    assert_contains(told.out, "Invariants: rho, m, Ee+Ei");
    assert_contains(told.out, "ok    the waves are those eigenvalues");
    assert_contains(shell("$R check two-temperatures --json").out, "\"products\"");
}

Test(products, a_shock_that_depends_on_the_path_gets_a_warning)
{
    for (int is_stiff = 0; is_stiff < 2; is_stiff++) {
        rfv_solver *solver = solve("two-temperatures", is_stiff ? "" : "model.tau=1");
        if (is_stiff) /* the two pressures are equal, so the products cancel */
            cr_assert_str_empty(warnings_of(solver));
        else
            assert_contains(warnings_of(solver), "acts on a shock");
        cr_assert_lt(largest_relative_drift(solver), 1e-14);
        rfv_solver_destroy(solver);
    }
}

/* Friction that stops a gas at once must take exactly its kinetic energy, 9/4. */
Test(products, the_work_of_a_friction_is_a_direction)
{
    const char *const works[] = {"-u*m/tau", "-rho*u^2/tau"};
    for (int n = 0; n < COUNT(works); n++) {
        rfv_solver *solver = solve(NULL, str(FRICTION "equations.dt(E) = %s", works[n]));
        assert_near(field(solver, 2)[0], 10 - 2.25, 1e-12);
        rfv_solver_destroy(solver);
    }
}

Test(products, drag_on_velocities_keeps_the_momentum_at_a_time_of_0)
{
    rfv_solver *solver =
        solve(NULL, STILL
              "scheme.name=hancock|model.tau=0|fields.a=1 + x|fields.b=3|initial.u=1|initial.w=0|"
              "equations.dt(u) = b*(w - u)/tau|equations.dt(w) = a*(u - w)/tau");
    for (int i = 0; i < 4; i++) {
        const double a = 1 + (i + 0.5) / 4;
        assert_near(field(solver, 0)[i], a / (a + 3), 1e-14);
        assert_near(field(solver, 1)[i], a / (a + 3), 1e-14);
    }
    rfv_solver_destroy(solver);
}

/* A shared collision frequency is no residual, and a rate a b has to stay implicit in b. */
Test(products, terms_that_only_share_a_factor_stay_apart)
{
    const char *const sources[][2] = {{"(a + b)*(1 - a)", "(a + b)*(2 - b)"}, {"-a", "-a*b"}};
    for (int n = 0; n < COUNT(sources); n++) {
        rfv_solver *solver =
            make_solver(NULL, str(STILL "model.tau=1e-3|initial.a=3|initial.b=1|equations.dt(a) = "
                                        "%s/tau|equations.dt(b) = %s/tau",
                                  sources[n][0], sources[n][1]));
        cr_assert_not_null(rfv_solver_describe(solver)->model->relaxations[1].name, "%d", n);
        rfv_solver_destroy(solver);
    }
}

Test(slow_products, a_model_in_c_gives_the_result_of_typed_equations)
{
    EACH (scheme, costly_schemes("hancock cs-ebt2")) {
        if (strcmp(*scheme, "imex-weno5") == 0)
            continue;
        rfv_solver *typed = solve(LAYERS, str("scheme.name=%s", *scheme));
        rfv_solver *in_c =
            solve(NULL, str("tests/data/laws/two_layers.c|scheme.name=%s|fields.b=0.1*sin(2*pi*x)|"
                            "grid.nx=100|initial.h1=1 + b|initial.h2=1 - 2*b + 0.05*cos(2*pi*x)|"
                            "initial.q1=0|initial.q2=0|time.end=0.1",
                            *scheme));
        cr_assert_lt(max_difference(field(typed, 0), field(in_c, 0), state_size(typed)), 1e-12);
        cr_assert_str_eq(ledger_names(in_c), "h1 h2 ");
        cr_assert_str_empty(warnings_of(in_c));
        rfv_solver_destroy(typed);
        rfv_solver_destroy(in_c);
    }
}

Test(slow_products, a_manufactured_solution_has_second_order_in_2d_at_a_time_of_0)
{
    EACH (scheme, costly_schemes("hancock ucs2"))
        if (strcmp(*scheme, "imex-weno5") != 0)
            cr_assert_gt(measure_accuracy(PLANE, str("scheme.name=%s", *scheme)).order, 1.85, "%s",
                         *scheme);
}

/* Sound that one side drives and the other reflects, in a medium that varies. */
Test(slow_products, imposed_sides_keep_second_order)
{
    EACH (scheme, costly_schemes("hancock imex-rk2 cs-ebt2")) {
        if (strcmp(*scheme, "imex-weno5") == 0)
            continue;
        const accuracy found = measure_accuracy(
            NULL, str("model.manufactured=yes|fields.K=2 + x|equations.dt(p) + K*dx(u) = 0|"
                      "equations.dt(u) + dx(p)/(2 + p) = 0|equations.speed=sqrt(K/(2 + p))|"
                      "grid.nx=100|boundary.all=imposed|boundary.left.p=0|boundary.right.u=0|"
                      "exact.p=0.3*sin(3*x - 2*t)|exact.u=0.2*cos(4*x + t)|time.end=1|"
                      "scheme.name=%s",
                      *scheme));
        cr_assert_gt(found.order, 1.8, "%s", *scheme);
    }
}

/* With no limiter, traces at an interface need the guard, whose faces must fit the others. If they
 * do not, the velocity is off by 1. The traces amplify rounding errors too, to as much as 4e-4. */
Test(slow_products, a_guarded_step_keeps_a_uniform_pressure)
{
    rfv_solver *solver =
        solve("water-air", "parameters.pi1=2|boundary.all=periodic|time.end=0.05|grid.nx=100|"
                           "initial.alpha=abs(x - 0.5) < 0.2 ? 1 - 1e-4 : 1e-4|initial.p1=1|"
                           "initial.u1=10|initial.u2=10|initial.rho1=10|initial.rho2=1|"
                           "model.tau=1|scheme.limiter=none");
    cr_assert_gt(rfv_solver_describe(solver)->guarded_steps, 0);
    for (size_t i = 0; i < cell_count(solver); i++)
        assert_near(field(solver, 5)[i] / field(solver, 4)[i], 10, 1e-2);
    rfv_solver_destroy(solver);
}
