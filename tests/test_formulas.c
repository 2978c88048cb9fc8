/* Formulas, and their cell averages. */
#include "support.h"

static double first_cell(const char *settings)
{
    rfv_solver *solver = make_solver("jin-xin-smooth", settings);
    const double value = field(solver, 0)[0];
    rfv_solver_destroy(solver);
    return value;
}

Test(formulas, mean_what_a_mathematician_would)
{
    const struct {
        const char *text;
        double value;
    } formulas[] = {{"pi", M_PI},
                    {"-x^2", -0.25},
                    {"2^3^2", 512},
                    {"2**-1", 0.5},
                    {"1d-1 + 1E+1", 10.1},
                    {"1/8", 0.125},
                    {"log(exp(2))", 2},
                    {"SIN (PI*X)", 1},
                    {"max(0, x, -3)", 0.5},
                    {"mod(-1, 3)", 2},
                    {"\u2212x", -0.5},
                    {"x > 0 and x < 1 ? a : 7", 0.7},
                    {"x == 1 or x != 0.5", 0},
                    {"a && 1", 1},
                    {"0 or -0.2", 1},
                    {"(a and 0.1) + (0 or 0)", 1},
                    {"x&&a&&-a", 1},
                    {"1 or 0 && 0", 1},
                    {"1e10 && 2^32", 1},
                    {"tau*1e10", 1},
                    {"x<0 ? 1 : x<1 ? 2 : 3", 2},
                    {"(x<1)*(x>0)", 1},
                    {"2*-x", -1},
                    {"5. + .5", 5.5}};
    for (int n = 0; n < COUNT(formulas); n++)
        assert_near(
            first_cell(str("grid.nx=1|initial.sampling=point|initial.u=%s", formulas[n].text)),
            formulas[n].value, 1e-15);
}

Test(formulas, mistakes_are_named)
{
    const char *const mistakes[][2] = {{"0,5", "decimals with a point"},
                                       {"sin(0,5)", "too many arguments"},
                                       {"x=3 ? 1 : 0", "'=='"},
                                       {"0<x<1", "chained"},
                                       {"sin(x", "never closed"},
                                       {"x)", "no '('"},
                                       {"sinn(x)", "did you mean 'sin'"},
                                       {"Heaviside(x-0.5)", "as (x > a)"},
                                       {"where(x<0.5,1,0)", "condition ? a : b"},
                                       {"If[x<0.5,1,0]", "condition ? a : b"},
                                       {"1 if x<0.5 else 0", "condition ? a : b"},
                                       {"if x<0.5 then 1 else 0", "condition ? a : b"},
                                       {"sech(x)", "1/cosh(x)"},
                                       {"np.sin(x)", "without a module"},
                                       {"e^x", "exp(x)"},
                                       {"y", "unknown name 'y'"},
                                       {"2x", "missing or misplaced"},
                                       {"1+", "ends too soon"},
                                       {"x ? 1", "condition ?"},
                                       {"sin x", "parentheses"},
                                       {"1.2.3", "not a finite number"},
                                       {"1e999", "not a finite number"},
                                       {"x $ 2", "unexpected character"},
                                       {"pow(2)", "too few"},
                                       {"sqrt(x-0.5)", "not a finite number at x"},
                                       {"1/x", "singular"},
                                       {"v", "at equilibrium"},
                                       {"u", "circle"},
                                       {"equilibrium", "not a relaxed variable"}};
    for (int n = 0; n < COUNT(mistakes); n++) {
        const char *message = refusal("jin-xin-smooth", str("initial.u=%s", mistakes[n][0]));
        assert_contains(message, mistakes[n][1]);
        assert_contains(message, "initial.u");
    }
}

Test(formulas, eulers_number_is_not_taken_for_a_capital_e)
{
    const char *const powers[] = {"e^(-x)", "2*e ** x", "pow(e, x)", "(e)^x", NULL};
    EACH (power, powers)
        assert_contains(refusal(NULL, str("equations.dt(E) + dx(E) = %s", *power)),
                        "write exp(...)");
    /* Each of these gets as far as a later mistake. */
    const char *const energies[] = {"E^2 - e", "sin(e)^2", "max(e, 2)^2", "2^e", NULL};
    EACH (energy, energies)
        assert_contains(refusal(NULL, str("equations.dt(E) + dx(E) = %s|model.form=x", *energy)),
                        "model.form");
}

Test(averages, of_smooth_data_are_exact)
{
    const int sizes[] = {1, 7, 5000};
    for (int n = 0; n < COUNT(sizes); n++) {
        rfv_solver *solver =
            make_solver("jin-xin-smooth", str("grid.nx=%d|initial.u=sin(9*x)", sizes[n]));
        const double half = 4.5 / sizes[n];
        for (int i = 0; i < sizes[n]; i++)
            assert_near(field(solver, 0)[i], sin((2 * i + 1) * half) * sin(half) / half, 1e-14);
        rfv_solver_destroy(solver);
    }
}

Test(averages, see_jumps_kinks_and_narrow_pulses_inside_a_cell)
{
    assert_near(first_cell("grid.nx=10|initial.u=x < 0.0137 ? 3 : 1"), 1 + 2 * 0.137, 1e-13);
    assert_near(first_cell("grid.nx=10|initial.u=x < 1e-9 ? 3 : 1"), 1 + 2e-8, 1e-13);
    assert_near(first_cell("grid.nx=10|initial.u=abs(x - 0.0333) < 0.0002"), 0.004, 1e-13);
    assert_near(first_cell("grid.nx=1|initial.u=abs(x - 0.3)"), 0.29, 1e-13);
    assert_near(first_cell("grid.nx=1|initial.u=sqrt(x)"), 2.0 / 3, 1e-12);
    assert_near(first_cell("grid.nx=1|grid.xmin=-1|initial.u=sin(x)/x"), 0.946083070367183, 1e-13);
    cr_assert_eq(first_cell("grid.nx=10|initial.u=x < 0.1 ? 3 : 1"), 3);
}

Test(averages, give_the_area_of_a_disc)
{
    rfv_solver *solver = make_solver(
        "jin-xin-2d-smooth",
        "model.form=classical|grid.nx=9|grid.ny=7|initial.u=(x-0.4)^2 + (y-0.5)^2 < 0.0025");
    /* Only the slivers at its top and bottom, narrower than the nodes are apart, go unseen. */
    assert_near(rfv_solver_invariant(solver, 0)->total, M_PI * 0.0025, 1e-7);
    rfv_solver_destroy(solver);
}

Test(averages, of_an_equilibrium_are_averages_of_point_equilibria)
{
    rfv_solver *solver = make_solver("shallow-water-smooth", "grid.nx=1|grid.xmin=0|initial.h=1+x");
    assert_near(field(solver, 1)[0], 7.0 / 6, 1e-14);
    rfv_solver_destroy(solver);
}
