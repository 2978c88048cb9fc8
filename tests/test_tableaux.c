/* IMEX pairs: their order conditions, and users' own. */
#include "support.h"

static double row_sum(const double *a, int stages, int i)
{
    double sum = 0;
    for (int j = 0; j < stages; j++)
        sum += a[i * stages + j];
    return sum;
}

/* The highest order, up to 3, whose conditions hold for every mix of the two tableaux. */
static int coupled_order(const rfv_tableau *t)
{
    const double *a[2] = {t->explicit_a, t->implicit_a}, *b[2] = {t->explicit_b, t->implicit_b};
    const double exact[4] = {1, 1. / 2, 1. / 3, 1. / 6};
    const int order_of[4] = {1, 2, 3, 3}, s = t->stages;
    int order = 3;
    for (int mix = 0; mix < 8; mix++) {
        const double *weights = b[mix & 1], *p = a[mix >> 1 & 1], *q = a[mix >> 2];
        double sums[4] = {0};
        for (int i = 0; i < s; i++) {
            sums[0] += weights[i];
            sums[1] += weights[i] * row_sum(p, s, i);
            sums[2] += weights[i] * row_sum(p, s, i) * row_sum(q, s, i);
            for (int j = 0; j < s; j++)
                sums[3] += weights[i] * p[i * s + j] * row_sum(q, s, j);
        }
        for (int n = 0; n < 4; n++)
            if (fabs(sums[n] - exact[n]) > 1e-11 && order_of[n] <= order)
                order = order_of[n] - 1;
    }
    return order;
}

Test(tableaux, meet_their_order_conditions)
{
    const char *found = "";
    for (int n = 0; rfv_tableau_at(n); n++)
        found = str("%s%s:%d ", found, rfv_tableau_at(n)->name, coupled_order(rfv_tableau_at(n)));
    cr_assert_str_eq(found, "bhr553:3 ars443:3 ssp3-433:3 ars222:2 ssp2-222:2 ");
}

Test(tableaux, reach_their_order_on_a_nonlinear_model)
{
    for (int n = 0; rfv_tableau_at(n); n++) {
        const rfv_tableau *t = rfv_tableau_at(n);
        const accuracy found = measure_accuracy(
            "euler-heat-smooth",
            str("scheme.name=imex-weno5|scheme.tableau=%s|model.tau=0.2|grid.nx=128", t->name));
        cr_assert_geq(found.order, coupled_order(t) - 0.1, "%s: %g", t->name, found.order);
    }
}

Test(slow_tableaux, third_order_survives_a_nonlinear_flux_in_the_plane)
{
    const accuracy found = measure_accuracy(
        "examples/friction-shear.ini",
        "examples/friction.c|scheme.name=imex-weno5|grid.nx=64|exact.rho=|exact.mx=|exact.my=|"
        "initial.rho=1+0.3*sin(2*pi*x)*cos(2*pi*y)|time.end=0.03");
    cr_assert_geq(found.order, 2.8, "%g", found.order);
}

Test(tableaux, a_copy_passed_by_a_user_gives_the_same_bits)
{
    rfv_case *c = make_case("broadwell-riemann", "grid.nx=30");
    rfv_solver *own = NULL,
               *built_in = solve("broadwell-riemann", "grid.nx=30|scheme.name=imex-weno5");
    cr_assert(rfv_case_use_tableau(c, rfv_tableau_at(0), NULL) == RFV_OK &&
              rfv_solver_create(c, &own, NULL) == RFV_OK &&
              rfv_solver_run(own, NULL, NULL) == RFV_OK);
    cr_assert_str_eq(rfv_solver_describe(own)->tableau, "custom");
    assert_same_bits(own, built_in, "custom");
    rfv_solver_destroy(own);
    rfv_solver_destroy(built_in);
    rfv_case_destroy(c);
}

static const char *const trapezoid =
    "scheme.name=imex-weno5|scheme.tableau=custom|scheme.explicit_a=0,0,1,0|scheme.explicit_b=1/"
    "2,1/2|scheme.implicit_a=0,0,1/2,1/2|scheme.implicit_b=1/2,1/2";

Test(tableaux, one_with_an_explicit_source_is_second_order_too)
{
    const char *heun = str("%s|scheme.implicit_a=0,0,0,1", trapezoid);
    assert_near(
        measure_accuracy("jin-xin-smooth", str("%s|grid.nx=64|model.tau=0.1|initial.v=0", heun))
            .order,
        2, 0.1);
    assert_contains(refusal("jin-xin-smooth", str("%s|model.tau=0", heun)), "needs tau > 0");
}

Test(tableaux, mistakes_are_named)
{
    const char *const mistakes[][2] = {
        {"scheme.explicit_a=1,0,1,0", "strictly lower"},
        {"scheme.implicit_a=0,1,0,1", "lower triangular"},
        {"scheme.implicit_b=1,1", "sum to 2"},
        {"scheme.implicit_b=1", "call for 2"},
        {"scheme.implicit_b=", "is missing"},
        {"scheme.implicit_a=1,0,1,0", "zero on the implicit diagonal"},
        {"scheme.implicit_a=-1,0,0,1", "negative"},
        {"scheme.explicit_b=1,x", "not a number"},
        {"scheme.tableau=ars442", "did you mean 'ars443'"}};
    for (int n = 0; n < COUNT(mistakes); n++)
        assert_contains(refusal("jin-xin-smooth", str("%s|%s", trapezoid, mistakes[n][0])),
                        mistakes[n][1]);
    assert_contains(refusal("jin-xin-smooth", "scheme.explicit_b=1"),
                    "needs scheme.tableau = custom");
    assert_contains(shell("$R run jin-xin-smooth scheme.tableau=ars443").err,
                    "no effect on cs-ebt2");
    cr_assert_str_empty(shell("$R run jin-xin-smooth scheme.name=imex-weno5").err);
}
