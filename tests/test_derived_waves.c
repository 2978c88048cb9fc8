/* The speeds that algebra finds for typed equations, against eigenvalues from the textbooks. These
 * only read a case, and so compile no scheme. */
#include "case/settings.h"
#include "support.h"

#define REST "|grid.nx=4|time.end=0|initial."

typedef struct {
    int count;
    double speeds[MAX_VARIABLES], bound;
} found_waves;

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static found_waves derive(const char *shipped, const char *given, int axis, const double *u)
{
    rfv_case *c = make_case(shipped, given);
    settings *s = calloc(1, sizeof *s);
    rfv_error error;
    cr_assert_eq(settings_resolve(s, c, &error), RFV_OK, "%s", error.message);
    const balance_law *law = &s->problem.law;
    found_waves found = {.bound = wave_speed(law, axis, u)};
    if (law->properties.waves[axis])
        found.count = law->functions.waves(law->constants.parameters, axis, u, found.speeds);
    qsort(found.speeds, found.count, sizeof *found.speeds, compare_numbers);
    settings_free(s);
    free(s);
    rfv_case_destroy(c);
    return found;
}

static void expect_waves(found_waves found, int count, const double *speeds)
{
    cr_assert_eq(found.count, count);
    for (int n = 0; n < count; n++)
        assert_near(found.speeds[n], speeds[n], 1e-13 * found.bound);
    assert_near(found.bound, fmax(-speeds[0], speeds[count - 1]), 1e-13 * found.bound);
}

Test(derived_waves, of_a_gas_in_2d_and_in_si_units)
{
    const double rho = 1.2, u = 50, v = -600, p = 1e5, c = sqrt(1.4 * p / rho);
    const double state[] = {rho, rho * u, rho * v, p / 0.4 + rho * (u * u + v * v) / 2};
    const char *bare = "equations.waves.x=|equations.waves.y=";
    expect_waves(derive("four-shocks", bare, 0, state), 3, (double[]){u - c, u, u + c});
    expect_waves(derive("four-shocks", bare, 1, state), 3, (double[]){v - c, v, v + c});
}

/* Aw and Rascle (2000), with the pressure rho^2. Neither speed is a square root. */
Test(derived_waves, of_traffic)
{
    const char *traffic = "definitions.u=w/rho - rho^2|equations.dt(rho) + dx(rho*u) = "
                          "0|equations.dt(w) + dx(w*u) = 0" REST "rho=1|initial.w=2";
    expect_waves(derive(NULL, traffic, 0, (double[]){0.5, 1}), 2, (double[]){1.25, 1.75});
}

Test(derived_waves, of_products_in_primitive_variables)
{
    const char *gas =
        "equations.dt(rho) + u*dx(rho) + rho*dx(u) = 0|equations.dt(u) + u*dx(u) + dx(p)/rho = 0|"
        "equations.dt(p) + u*dx(p) + 3*p*dx(u) = 0" REST "rho=1|initial.u=0|initial.p=1";
    expect_waves(derive(NULL, gas, 0, (double[]){3, 0.5, 4}), 3, (double[]){-1.5, 0.5, 2.5});
}

/* At rest, two layers of water have l^2 = g (h1 + h2 +- sqrt((h1 - h2)^2 + 4 r h1 h2))/2. */
Test(derived_waves, are_only_bounded_where_four_remain)
{
    const char *layers = "equations.dt(a) + dx(m) = 0|equations.dt(m) + dx(m^2/a + a^2/2) + "
                         "a*dx(b) = 0|equations.dt(b) + dx(n) = 0|"
                         "equations.dt(n) + dx(n^2/b + b^2/2) + 0.9*b*dx(a) = 0" REST
                         "a=1|initial.m=0|initial.b=1|initial.n=0";
    const found_waves found = derive(NULL, layers, 0, (double[]){1, 0, 2, 0});
    const double fastest = sqrt((3 + sqrt(1 + 8 * 0.9)) / 2);
    cr_expect_eq(found.count, 0);
    cr_expect(found.bound > fastest && found.bound < 1.3 * fastest, "%g", found.bound);
}

Test(derived_waves, give_way_to_the_user)
{
    const double state[] = {1, 0, 2.5}, c = sqrt(1.4);
    const found_waves bounded = derive("sod", "equations.waves=|equations.speed=7", 0, state),
                      plain = derive("sod", "equations.waves=none", 0, state);
    cr_expect(bounded.count == 3 && bounded.bound == 7);
    cr_expect_eq(plain.count, 0);
    assert_near(plain.bound, c, 1e-14);
}

Test(derived_waves, are_refused_for_a_flux_that_may_jump)
{
    assert_contains(refusal(NULL, "equations.dt(u) + dx(u > 1 ? 2*u : u) = 0" REST "u=1"),
                    "equations.speed: is missing, and cannot be derived");
}
