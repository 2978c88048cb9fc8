/* A run that goes wrong says so, and one that goes right stays quiet. */
#include "support.h"

#define LAYERS                                                                                     \
    "fields.Z=x < 0 ? 1 : contrast|parameters.contrast=1|parameters.rate=0|parameters.drive=0|"    \
    "equations.dt(s) + dx(m/Z) = rate*s + drive*sign(x + 1)*(abs(x + 1) < 0.01)*sin(90*t)|"        \
    "equations.dt(m) + dx(Z*s) = rate*m|equations.speed=1|grid.nx=400|grid.xmin=-2|grid.xmax=2|"   \
    "boundary.all=transmissive|initial.s=1e-9*exp(-((x + 0.7)/0.15)^2)|initial.m=s|time.end=1.4|"  \
    "scheme.name=cs-ebt2|"
#define SULICIU                                                                                    \
    "model.tau=1e-8|equations.dt(v) - dx(u) = 0|equations.dt(u) + dx(P) = 0|"                      \
    "equations.dt(P) + a^2*dx(u) = (v^(-1.4) - P)/tau|equations.positive=v|grid.nx=100|"           \
    "grid.xmin=-1|boundary.all=transmissive|initial.v=1|initial.u=x < 0 ? 0.8 : -0.8|"             \
    "initial.P=equilibrium|time.end=0.3|"
#define WATER                                                                                      \
    "definitions.u=q/h|definitions.c=sqrt(9.81*h)|equations.dt(h) + dx(q) = 0|"                    \
    "equations.waves=u - c, u + c|equations.positive=h|grid.nx=100|grid.xmax=1000|"                \
    "boundary.all=transmissive|initial.h=x < 500 ? 5 : 1e-6|initial.q=0|time.end=10|"

/* The warnings, and then the message of a failure. */
static const char *complaints(const char *shipped, const char *settings)
{
    rfv_solver *solver = make_solver(shipped, settings);
    rfv_error error = {0};
    warnings_of(solver);
    rfv_solver_run(solver, NULL, &error);
    const char *all = str("%s%s", warnings_of(solver), error.message);
    rfv_solver_destroy(solver);
    return all;
}

static void assert_quiet(const char *shipped, const char *settings)
{
    const char *said = complaints(shipped, settings);
    cr_assert_str_empty(said, "%s: %s", settings, said);
}

Test(run_watch, an_unstable_scheme_never_ends_quietly)
{
    const char *const unstable[] = {"parameters.contrast=20", "parameters.contrast=0.01",
                                    "parameters.contrast=20|parameters.rate=-1", NULL};
    EACH (settings, unstable)
        assert_contains(complaints(NULL, str(LAYERS "%s", *settings)), "cs-ebt2 is unstable here");
    assert_contains(complaints(NULL, LAYERS "parameters.contrast=1e4"),
                    "The likely cause: Z jumps at cell 200");
    assert_contains(complaints("jin-xin-smooth", "model.tau=1|scheme.cfl=0.6|time.end=1"),
                    "oscillates from cell to cell");
    /* Explicit decay, in steps that are too long for it, stays smooth. */
    assert_contains(complaints(NULL, LAYERS "parameters.rate=-500|initial.s=1|time.end=0.5"),
                    "has grown to");
}

Test(run_watch, also_when_the_host_steps_by_hand)
{
    rfv_solver *solver = make_solver(NULL, LAYERS "parameters.contrast=20|time.end=100");
    for (int n = 0; n < 100; n++)
        cr_assert_eq(rfv_solver_step(solver, 2, NULL), RFV_OK);
    assert_contains(warnings_of(solver), "has grown to");
    rfv_solver_destroy(solver);
}

Test(run_watch, growth_from_the_model_a_source_or_a_side_is_no_fault)
{
    assert_quiet(NULL, LAYERS "parameters.contrast=1e4|scheme.name=hancock");
    assert_quiet(NULL, LAYERS "parameters.rate=30");
    assert_quiet(NULL, LAYERS "parameters.rate=20|initial.s=sin(100*x)|time.end=0.5");
    assert_quiet(NULL, LAYERS "parameters.drive=1e6");
    assert_quiet(
        NULL,
        LAYERS "boundary.left=fixed|boundary.left.m=s|boundary.left.s=(t > 0.5)*sin(80*(t - 0.5))");
}

/* Each starts from next to nothing: a chain of moments that a jump sets off, and a product that
 * forms when a pulse reaches the reactor. */
Test(slow_run_watch, a_variable_may_grow_from_the_others)
{
    assert_quiet(NULL,
                 "equations.dt(a) + dx(b) = 0|equations.dt(b) + dx(a + k*c) = 0|"
                 "equations.dt(c) + dx(k*b + d) = 0|equations.dt(d) + dx(c + e) = 0|"
                 "equations.dt(e) + dx(d) = 0|equations.dt(w) = (x > 0.9)*b^2|"
                 "parameters.k=1|grid.nx=200|boundary.all=transmissive|initial.a=x < 0.3|"
                 "initial.b=0|initial.c=1e-30|initial.d=1e-30|initial.e=1e-30|initial.w=1e-30|"
                 "time.end=1");
}

Test(run_watch, the_sub_characteristic_condition_is_tested_on_the_way)
{
    assert_quiet(NULL, SULICIU "parameters.a=3");
    assert_contains(complaints(NULL, SULICIU "parameters.a=1.25"),
                    "sub-characteristic condition is broken");
    const char *failure =
        strstr(complaints(NULL, SULICIU "parameters.a=1.25|time.dt=0.0075"), "the run failed");
    cr_assert(failure);
    assert_contains(failure, "The likely cause: at ");
    assert_contains(failure, "sub-characteristic");
    /* A built-in model, whose depth passes 4 only where two streams meet. */
    assert_contains(complaints("shallow-water-pulse",
                               "model.tau=0.05|initial.h=3.5|initial.hu=x < 0.3 ? 9 : 0"),
                    "sub-characteristic condition is broken: the equilibrium wave");
}

/* The shear between two layers grows, passes the limit, and is back below it at the end. */
Test(slow_run_watch, a_loss_of_hyperbolicity_that_passes_is_seen)
{
    const char *layers = "equations.dt(h) + dx(h*(1 - h)*u) = 0|"
                         "equations.dt(u) + dx((1/2 - h)*u^2 + h) = push*cos(t)|"
                         "equations.speed=1 + 2*abs(u)|grid.nx=50|initial.h=0.5|initial.u=0|"
                         "time.end=pi|parameters.push=";
    assert_quiet(NULL, str("%s0.9", layers));
    assert_contains(complaints(NULL, str("%s1.5", layers)), "not hyperbolic");
}

Test(slow_run_watch, one_warning_does_not_hide_another_in_a_run_or_a_study)
{
    const char *settings =
        "model.tau=1e-6|equations.dt(a) + dx(a) = (b - a)/tau|equations.dt(b) = (a - b)/tau|"
        "equations.dt(w) + dx(w) = (b*b - a*b)/tau|equations.dt(s) = -400*s|equations.speed=0.9|"
        "grid.nx=100|initial.a=2 + sin(2*pi*x)|initial.b=a|initial.w=1|initial.s=1|time.end=0.02";
    const char *const expected[] = {"one stiff term is another", "the non-stiff source acts within",
                                    "spectral radius", NULL};
    const char *of_run = complaints(NULL, settings), *of_study = "";
    rfv_case *c = make_case(NULL, settings);
    rfv_study *study = NULL;
    cr_assert_eq(rfv_study_run(c, &(rfv_study_options){sizeof(rfv_study_options), 1}, &study, NULL),
                 RFV_OK);
    for (int n = 0; rfv_study_warning(study, n); n++)
        of_study = str("%s%s", of_study, rfv_study_warning(study, n));
    EACH (words, expected) {
        assert_contains(of_run, *words);
        assert_contains(of_study, *words);
    }
    rfv_study_destroy(study);
    rfv_case_destroy(c);
}

/* At the edge of the porous medium's support, u rounds to -1e-13, where the speeds are complex. */
Test(slow_run_watch, round_off_below_zero_is_no_loss_of_hyperbolicity)
{
    assert_quiet(NULL,
                 "model.tau=1e-4|equations.dt(u) + dx(v) = 0|"
                 "equations.dt(v) + dx(u^2)/0.01^2 = -v/tau|equations.speed=sqrt(2*abs(u))/0.01|"
                 "grid.nx=120|grid.xmin=-6|grid.xmax=6|boundary.all=transmissive|time.end=2|"
                 "initial.u=max(1 - x^2/12, 0)|initial.v=u*x/3|scheme.name=imex-rk2");
}

Test(slow_run_watch, a_thin_film_on_a_slope_is_no_axis)
{
    const char *const slopes[] = {"0.1", "(x - 975)/1000", "abs(x - 900) < 95 ? 0.1 : 0", NULL};
    EACH (slope, slopes) {
        rfv_solver *solver = make_solver(
            NULL,
            str(WATER "equations.dt(q) + dx(q*u + c^2*h/2) = c^2*S|fields.S=%s|scheme.name=hancock",
                *slope));
        cr_assert_str_empty(warnings_of(solver), "%s", warnings_of(solver));
        rfv_solver_destroy(solver);
    }
}

Test(slow_run_watch, friction_neither_amplifies_itself_nor_bends_the_flux)
{
    const char *friction = WATER "equations.dt(q) + dx(q*u + c^2*h/2) = -(dry*h*sign(q) + "
                                 "wet*q*abs(q)/h^(7/3))/tau|parameters.dry=0|parameters.wet=0|";
    assert_quiet(NULL, str("%sparameters.dry=0.3|model.tau=1e-3", friction));
    assert_quiet(NULL, str("%sparameters.wet=0.01|model.tau=0|initial.h=5 + x/500|"
                           "initial.q=x < 500 ? 3 : -1",
                           friction));
}
