/* Coefficients that jump, typed as products and inside a flux. */
#include "verify/checks/trials.h"
#include "verify/core/stages.h"
#include "verify/references/rest_problems.h"

static double mild_echo(double x, double time)
{
    return echo_pressure(&(two_media){-0.45, 2, 0.5}, x, time);
}

static double soft_echo(double x, double time)
{
    return echo_pressure(&(two_media){-0.45, 2.5e-4, 0.25}, x, time);
}

static double hard_echo(double x, double time)
{
    return echo_pressure(&(two_media){-0.45, 1000, 1}, x, time);
}

/* The first variable is a multiple of the pressure for x < 0, but for its value at the left side.
 * The trial's value is the impedance beyond. */
static double reflection_error(const trial_run *run)
{
    const double *echo = field_of(run->solver, 0), rest = run->initial[0];
    double sent = 0, returned = 0;
    for (int i = 0; cell_centre(run->solver, 0, i + 1) < 0; i++) {
        sent += run->initial[i] - rest;
        returned += echo[i] - rest;
    }
    return fabs(returned / sent - reflection_of(&(two_media){.impedance = run->trial->value}));
}

#define MEDIA                                                                                      \
    "parameters.rho1=1|parameters.c1=1|grid.xmax=1|initial.p=exp(-100*(x + 0.45)^2)|time.end=0.8|"
#define ARTERY "../verify/stent"

// clang-format off
static const trial trials[] = {
    {"sound, density 4", "layered-acoustics", MEDIA "parameters.rho2=4|parameters.c2=0.5",
     solution_error, mild_echo, 1, {100, 200, 400}, SEPARATE,
     {{1e-2, 2.8e-3, 1.1e-3}, {1.4e-2, 5.7e-3, 1.9e-3}, {8.8e-3, 2e-3, 4.2e-4}, {8.8e-3, 2e-3, 4.2e-4}}},
    {"sound, density 0.001", "layered-acoustics", MEDIA "parameters.rho2=1e-3|parameters.c2=0.25",
     solution_error, soft_echo, 1, {100, 200, 400}, SEPARATE, {{1.1e-3, 2.3e-4, 5.5e-5}, {1.2e-2, 3.5e-3, 8.9e-4}}},
    {"sound, density 1000", "layered-acoustics", MEDIA "parameters.rho2=1000|parameters.c2=1",
     solution_error, hard_echo, 1, {100, 200, 400}, SEPARATE, {{3e-3, 6.5e-4, 1.6e-4}, {3.7e-2, 1.1e-2, 2.8e-3}}},
    {"the echo from a density of 10000", "layered-acoustics", MEDIA "parameters.rho2=1e4|parameters.c2=1|time.end=0.9",
     reflection_error, NULL, 1e4, {400, 401}, STATED, {{1e-6, 1e-6}, {1e-6, 1e-6}}},
    {"the echo from a stent", ARTERY, "",
     reflection_error, NULL, 10, {400, 401}, STATED, {{1e-3, 1e-3}, {1e-3, 1e-3}}},
    /* The unit is the speed that this pressure would give a wave. */
    {"uniform pressure in a stent", ARTERY, "initial.p=1e5|initial.u=0",
     largest_change, NULL, 200, {200, 201}, STATED, {{1e-12, 1e-12}, {1e-12, 1e-12}}},
};
// clang-format on

void check_jumps(harness *h)
{
    run_trials(h, "jumps", "Errors where a coefficient jumps", "jumps", trials, COUNT_OF(trials));
}
