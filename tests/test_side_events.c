/* A step must not jump over what a side's formula does. */
#include "support.h"

#define FLOOD                                                                                      \
    "model.name=shallow-water|model.tau=0.01|grid.nx=200|grid.xmin=-1|boundary.left=fixed|"        \
    "boundary.right=transmissive|boundary.left.hu=equilibrium|initial.h=0.001|"                    \
    "initial.hu=equilibrium|time.end=1|"
#define SIGNAL                                                                                     \
    "model.name=jin-xin|model.tau=0|grid.nx=50|boundary.left=fixed|boundary.right=transmissive|"   \
    "boundary.left.v=a*u|initial.u=0|initial.v=0|time.end=1|"

typedef struct {
    double inflow;
    long long steps;
    const char *warning; /* the last, or "" */
} ending;

static ending run(const char *settings)
{
    rfv_solver *solver = solve(NULL, settings);
    ending found = {rfv_solver_invariant(solver, 0)->inflow, rfv_solver_describe(solver)->steps,
                    ""};
    for (int n = 0; rfv_solver_warning(solver, n); n++)
        found.warning = str("%s", rfv_solver_warning(solver, n));
    cr_assert_leq(largest_relative_drift(solver), 1e-13, "%s", settings);
    rfv_solver_destroy(solver);
    return found;
}

Test(side_events, a_flood_enters_a_nearly_dry_bed)
{
    const char *const floods[] = {"t > 0.2 && t < 0.3 ? 1 : 0.001", "0.001 + exp(-(20*t - 5)^2)",
                                  "0.001 + sin(pi*t)^2", "mod(t, 0.25) > 0.2 ? 1 : 0.001", NULL};
    EACH (flood, floods) {
        const char *settings = str(FLOOD "boundary.left.h=%s", *flood);
        const double fine =
            run(str("%s|scheme.name=imex-rk2|grid.nx=1600|time.dt=2e-4", settings)).inflow;
        cr_assert_gt(fine, 0.03);
        EACH (scheme, all_schemes) {
            const ending ours = run(str("%s|scheme.name=%s", settings, *scheme));
            cr_assert(fabs(ours.inflow / fine - 1) < 0.08 && ours.steps < 400 && !*ours.warning,
                      "%s, %s: %g, not %g, in %lld steps; %s", *flood, *scheme, ours.inflow, fine,
                      ours.steps, ours.warning);
        }
    }
}

/* The wave speed is the same throughout, so only the formula's shape gives these away. A pulse far
 * shorter than a cell's crossing meets an empty cell, and Rusanov's flux there is (a + 1)/2. */
Test(side_events, a_pulse_shorter_than_a_step_is_found)
{
    const struct {
        const char *formula;
        double integral;
    } pulses[] = {{"abs(t - 0.5) < 1e-9", 2e-9},
                  {"t > a - 1e-7 && t < a", 1e-7},
                  {"exp(-((t - 0.4321)/1e-6)^2)", 1.77245e-6},
                  {"abs(3*t - 1) < 1e-4", 2e-4 / 3},
                  {"t < 1e-8", 1e-8}};
    for (int n = 0; n < COUNT(pulses); n++) {
        const char *settings = str(SIGNAL "boundary.left.u=%s", pulses[n].formula);
        const ending ours = run(str("%s|scheme.name=imex-rk2", settings));
        cr_assert(ours.inflow > 0.6 * pulses[n].integral &&
                      ours.inflow < 0.9 * pulses[n].integral && ours.steps < 160,
                  "%s: %g in %lld steps", pulses[n].formula, ours.inflow, ours.steps);
        if (n + 1 == COUNT(pulses))
            continue; /* to a run that starts at 0, the last is a single jump */
        assert_contains(run(settings).warning, "faster than this grid can carry");
        assert_contains(run(str("%s|time.dt=0.005", settings)).warning, "jumped over");
    }
}

Test(side_events, pulses_of_any_width_let_in_their_integral)
{
    const char *const shapes[] = {"exp(-pi*((t - %.17g)/%.17g)^2)", "abs(t - %.17g) < %.17g/2",
                                  "max(0, 1 - abs(t - %.17g)/%.17g)"};
    uint64_t seed = 10;
    for (int trial = 0; trial < 90; trial++) {
        const double centre = 0.1 + 0.5 * random_unit(&seed),
                     width = pow(10, -2 - 7 * random_unit(&seed));
        const char *formula = str(shapes[trial % COUNT(shapes)], centre, width);
        const ending ours = run(str(SIGNAL "scheme.name=imex-rk2|boundary.left.u=%s", formula));
        cr_assert(ours.inflow > 0.6 * width && ours.inflow < 0.9 * width && ours.steps < 160,
                  "%s: %g in %lld steps", formula, ours.inflow, ours.steps);
    }
}

Test(side_events, a_pulse_at_a_narrow_inlet_is_found_on_every_side)
{
    const char *const sides[] = {"left", "right", "bottom", "top", NULL};
    EACH (side, sides) {
        const double inflow =
            run(str("model.name=jin-xin-2d|model.tau=1|model.form=classical|model.a=0|model.b=0|"
                    "grid.nx=40|scheme.name=imex-rk2|boundary.all=fixed|initial.u=0|initial.v=0|"
                    "initial.w=0|time.end=0.2|output.every=0.1003|"
                    "boundary.%s.u=abs(t - 0.1) < 1e-4 && abs(%s - 0.51) < 0.01",
                    *side, side - sides < 2 ? "y" : "x"))
                .inflow;
        cr_assert_gt(inflow, 0.1 * 2e-4 / 40, "%s: %g", *side, inflow);
    }
}

Test(side_events, a_smooth_side_costs_no_step_and_a_jump_few)
{
    const char *const smooth[] = {
        "sin(9*t)",     "t^2", "(t - 0.5)^3", "exp(-(10*t - 5)^2)", "1 + tanh(25*(t - 0.9))",
        "1 - cos(t^6)", "1",   NULL};
    EACH (scheme, all_schemes) {
        const char *settings =
            str(SIGNAL "scheme.name=%s|scheme.cfl=0.45|boundary.left.u=", *scheme);
        EACH (formula, smooth) {
            const ending ours = run(str("%s%s", settings, *formula));
            cr_assert(ours.steps == 112 && !*ours.warning, "%s: %lld %s", *formula, ours.steps,
                      ours.warning);
        }
        const ending jump = run(str("%st > 1/3", settings));
        cr_assert(jump.steps <= 114 && !*jump.warning, "%lld", jump.steps);
        cr_assert_str_empty(run(str("%st > 1/3|scheme.cfl=|time.dt=0.005", settings)).warning);
        cr_assert_eq(run(str("%st > 0.5|output.every=0.5", settings)).steps, 112);
        cr_assert_eq(run(str("%st >= 0.5|output.every=0.5", settings)).steps, 112);
    }
}

Test(side_events, are_followed_without_a_target_and_across_a_resumption)
{
    rfv_solver *solver = make_solver(NULL, FLOOD "boundary.left.h=t > 0.2 && t < 0.21 ? 1 : 0.001");
    cr_assert_eq(rfv_solver_step(solver, 2, NULL), RFV_OK);
    assert_near(rfv_solver_describe(solver)->time, 0.2, 1e-12);
    rfv_solver_destroy(solver);
    const char *command = str("$R run jin-xin-pulse boundary.left=fixed output.every=0.1 "
                              "'boundary.left.u=mod(t, 0.07) < 0.03'");
    cr_assert_eq(
        shell("%s time.end=0.2 -o parts.nc && %s -o parts.nc --resume && %s -o whole.nc && "
              "cmp parts.nc whole.nc",
              command, command, command)
            .status,
        0);
}

Test(side_events, the_program_reports_what_it_could_not_follow)
{
    const char *settings = "jin-xin-smooth grid.nx=50 boundary.all=fixed";
    const outcome noise = shell("$R run %s 'boundary.left.u=sin(1e9*t)'", settings);
    cr_assert_eq(noise.status, 3);
    assert_contains(noise.err, "a side's formula changes over 1000 times faster");
    const char *const commands[] = {"run", "converge --levels 1", NULL};
    EACH (command, commands)
        assert_contains(shell("$R %s %s time.dt=0.005 'boundary.left.u=abs(t - 0.123) < 1e-5'",
                              *command, settings)
                            .err,
                        "near t = 0.12 a step jumped over");
    const outcome hole = shell("$R run shallow-water-pulse boundary.all=fixed "
                               "'boundary.left.h=abs(t - 0.1) < 1e-6 ? -1 : 0.2'");
    cr_assert_eq(hole.status, 3);
    assert_contains(hole.err, "on the left side at t = 0.099999");
}
