/* States at rest, their small disturbances, and beds that fall dry. */
#include "verify/checks/trials.h"
#include "verify/core/stages.h"
#include "verify/references/rest_problems.h"
#include "verify/references/side_problems.h"

static const double gravity = 9.81;

static double energy_over_cliff(const rfv_solver *solver, const double *state)
{
    const int cells = (int)cell_count(solver);
    double sum = 0;
    for (int i = 0; i < cells; i++) {
        const double depth = state[i], discharge = state[cells + i];
        const double bed = cell_centre(solver, 0, i) < 0.5;
        sum += (depth > 0 ? discharge * discharge / depth / 2 : 0) +
               gravity * depth * (depth / 2 + bed);
    }
    return sum;
}

/* A false dam at the edge would keep nearly all of the energy. */
static double energy_left_error(const trial_run *run)
{
    return fabs(energy_over_cliff(run->solver, field_of(run->solver, 0)) /
                    energy_over_cliff(run->solver, run->initial) -
                run->trial->value);
}

static double volume_error(const trial_run *run)
{
    return fabs(integral_of(run->solver, 0) / run->trial->value - 1);
}

/* How far the film's discharge is from Manning's. The slope of its own surface accounts for 1e-4.
 */
static double imbalance(const trial_run *run)
{
    const double *depth = field_of(run->solver, 0), *discharge = field_of(run->solver, 1);
    double largest = 0;
    for (size_t i = 0; i < cell_count(run->solver); i++)
        largest = fmax(largest, fabs(discharge[i] / film_discharge(depth[i]) - 1));
    return largest;
}

static double atmosphere_at_end(const void *context, double x)
{
    return atmosphere_momentum(x, *(const double *)context);
}

static double momentum_error(const trial_run *run)
{
    return mean_error(run->solver, field_of(run->solver, 1), atmosphere_at_end,
                      &rfv_solver_describe(run->solver)->time, INFINITY) /
           run->trial->value;
}

#define SHORE "../verify/shore"
#define FILM "../verify/film"
#define PILE "../verify/pile"
#define HILLS "fields.b=0.8*exp(-100*(x - 0.3)^2) + 0.5*(x > 0.7)|"
/* A bed that is as good as random from cell to cell, and a ripple of 1e-10 for it. */
#define ROUGH "initial.sampling=point|fields.b=mod(4e4*sin(1234*x), 1)|"
#define RIPPLED "*(1 + 1e-10*sin(7777*x))|"
#define PONDS ROUGH "grid.xmax=60|time.end=6|"
#define SLOPE                                                                                      \
    "parameters.rain=1e-5|boundary.all=outflow|boundary.left=wall|initial.h=0|initial.q=0|"
#define RIVER "initial.sampling=point|time.end=200|"

// clang-format off
static const trial at_rest[] = {
    {"an immersed lake", SHORE, HILLS "initial.h=1 - b", largest_change, NULL, 1, {100}, STATED, {{1e-13}, {1e-13}}},
    {"an emerged lake", SHORE, HILLS "initial.h=max(0, 0.4 - b)", largest_change, NULL, 1, {101}, STATED, {{1e-13}, {1e-13}}},
    {"a lake with outflow sides", SHORE, "fields.b=0.3*x + 0.2*sin(5*x)|boundary.all=outflow",
     largest_change, NULL, 1, {100}, STATED, {{1e-13}, {1e-13}}},
    {"a ripple on shallow ponds", SHORE, PONDS "initial.h=max(0, 0.3 - b)" RIPPLED, largest_change, NULL, 1, {6000}, STATED, {{2e-10}, {2e-10}}},
    {"a ripple on deep ponds", SHORE, PONDS "initial.h=max(0, 0.6 - b)" RIPPLED, largest_change, NULL, 1, {6000}, STATED, {{2e-10}, {2e-10}}},
    {"a ripple between cliffs", SHORE, "fields.b=2*(abs(x - 0.5) > 0.1)|time.end=10|initial.h=max(0, 1 - b)" RIPPLED,
     largest_change, NULL, 1, {100}, STATED, {{2e-10}, {2e-10}}},
    /* The separate code's reference for the next two is on 3200 and 1600 cells, as here. */
    {"a pulse of 1e-6 on a lake", SHORE, "grid.xmax=2|time.end=0.2|fields.b=abs(x - 1.5) < 0.1 ? (1 + cos(10*pi*(x - 1.5)))/4 : 0|"
     "initial.h=1 + 1e-6*exp(-400*(x - 1.15)^2) - b", first_from_finer, NULL, 1e-6, {100, 200, 400}, SEPARATE,
     {{5.4e-3, 1.3e-3, 2.6e-4}, {1.7e-2, 8e-3, 2.9e-3}}},
    {"a smooth flow over a bed", SHORE, "boundary.all=periodic|time.end=0.1|fields.b=sin(pi*x)^2|initial.h=5 + exp(cos(2*pi*x))|"
     "initial.q=sin(cos(2*pi*x))", first_from_finer, NULL, 1, {50, 100, 200}, SEPARATE,
     {{1.8e-3, 4.3e-4, 1.2e-4}, {1.3e-2, 4.5e-3, 1.3e-3}}},
    {"an atmosphere", "atmosphere", "parameters.eta=0|time.end=2", largest_change, NULL, 1, {100}, STATED, {{1e-13}, {1e-13}}},
    {"a ripple in an atmosphere", "atmosphere", "time.end=10|initial.sampling=point|initial.p=exp(-x)" RIPPLED,
     largest_change, NULL, 2.5, {100}, STATED, {{2e-10}, {2e-10}}},
    {"a pulse of 1e-6 in an atmosphere", "atmosphere", "", momentum_error, NULL, 1e-6, {50, 100, 200}, STATED,
     {{1.6e-3, 4e-4, 1e-4}, {1.2e-2, 3e-3, 7.5e-4}}},
    {"a subcritical bump", "bump", RIVER "parameters.qin=4.42|parameters.hout=2", solution_error, subcritical_depth, 1, {100, 200}, SEPARATE, {{2.1e-4, 5.3e-5}}},
    /* A separate code, whose standing jump no sensor widens, has the errors 1.6e-3 and 5.5e-4. */
    {"a bump with a shock", "bump", RIVER "time.end=600", solution_error, shocked_depth, 1, {100, 200}, STATED, {{2.4e-3, 1.1e-3}}},
    {"a ripple in two layers", "../verify/two-layers", "equations.reconstruct=h1, u1, h2 + b, u2|" ROUGH
     "time.end=2|initial.h1=1|initial.h2=(1.2 - b)" RIPPLED, largest_change, NULL, 1, {100}, STATED, {{5e-10}, {5e-10}}},
    {"a ripple on a lake in 2D", "thacker-bowl", "initial.sampling=point|fields.b=mod(4e4*sin(1e3*x + 77*y), 1)|initial.v=0|"
     "initial.h=max(0, 0.5 - b)" RIPPLED, largest_change, NULL, 1, {40}, STATED, {{2e-10}, {2e-10}}},
};

static const trial drying[] = {
    /* For imex-rk2 two separate codes disagree. These errors are from one with Rusanov's flux, as the
     * scheme has. The other has 3.2e-3, 1.6e-3 and 7.7e-4; Roe's flux takes the first to within 15% of that. */
    {"Ritter's dam break", SHORE, "grid.xmin=-1|time.end=0.12|initial.h=x < 0", solution_error, ritter_depth, 1, {100, 200, 400}, SEPARATE,
     {{6.1e-3, 3e-3, 1.5e-3}, {4.95e-3, 2.45e-3, 1.22e-3}}},
    {"Thacker's bowl", SHORE, "grid.xmin=-2|grid.xmax=2|time.end=2*pi/sqrt(g)|fields.b=(x^2 - 1)/2|initial.h=max(0, 1 - (x + 0.5)^2)/2",
     mean_change, NULL, 1, {100, 200, 400}, SEPARATE, {{7.9e-4, 3.3e-4, 9.9e-5}, {1.1e-3, 4.5e-4, 1.4e-4}}},
    {"the energy left below a cliff", SHORE, "fields.b=x < 0.5|initial.h=0.2*(x < 0.3)|time.end=0.8", energy_left_error, NULL, 0.358, {100}, STATED,
     {{0.01}, {0.01}}},
    {"a film under friction", FILM, "", solution_error, film_depth, 1e-3, {25, 50, 100}, SEPARATE, {{6.4e-4, 1.4e-4, 5.6e-5}}},
    /* The separate code is of first order here: 9.3e-3, 4.8e-3 and 2.1e-3. */
    {"a film under friction", FILM, "", solution_error, film_depth, 1e-3, {25, 50, 100}, STATED, {{0}, {4.8e-3, 1.2e-3, 3e-4}}},
    {"the balance of a film", FILM, "", imbalance, NULL, 1, {25}, STATED, {{2e-4}, {2e-4}}},
    {"rain on a dry slope", FILM, SLOPE "time.end=100", solution_error, runoff_depth, 1e-3, {100, 200}, STATED, {{4e-3, 2e-3}, {4e-3, 2e-3}}},
    {"a flood into a dry channel", FILM, "parameters.slope=1e-3|grid.xmax=5000|boundary.all=outflow|boundary.left=imposed|"
     "boundary.left.q=min(max(t - 100, 0)/1000, 1)|initial.h=0|initial.q=0|time.end=3000", volume_error, NULL, 2400, {100}, STATED, {{1e-5}, {1e-5}}},
    {"a pile at rest", PILE, "parameters.th=0.1|initial.h=max(0, 20 - 0.2*abs(x))|time.end=200", largest_change, NULL, 20, {400}, STATED,
     {{1e-13}, {1e-13}}},
    {"a dam break that slides", PILE, "", solution_error, sliding_depth, 20, {200, 400}, STATED, {{4e-3, 2e-3}, {4e-3, 2e-3}}},
    {"Thacker's bowl in 2D", "thacker-bowl", "", mean_change, NULL, 1, {25, 50, 100}, SEPARATE,
     {{9.5e-4, 2.6e-4, 8.7e-5}, {9.5e-4, 2.6e-4, 8.7e-5}}},
};
// clang-format on

void check_balance_at_rest(harness *h)
{
    run_trials(h, "at_rest", "Errors at rest and near it", "at rest", at_rest, COUNT_OF(at_rest));
}

void check_dry_beds(harness *h)
{
    run_trials(h, "dry_beds", "Errors with dry cells and friction", "dry beds", drying,
               COUNT_OF(drying));
}
