/* Non-conservative products, and stiff terms whose direction varies. */
#include "verify/checks/trials.h"
#include "verify/core/stages.h"
#include "verify/references/rest_problems.h"

typedef struct {
    double density, velocity, pressure;
} phase;

/* Of the case water-air with MILD_PHASES. Its variables are alpha, and three for each phase. */
static phase phase_in(const rfv_solver *solver, int index, size_t at)
{
    const double alpha = field_of(solver, 0)[at], share = index ? 1 - alpha : alpha;
    const double mass = field_of(solver, 1 + 3 * index)[at],
                 momentum = field_of(solver, 2 + 3 * index)[at];
    const double inner =
        (field_of(solver, 3 + 3 * index)[at] - momentum * momentum / mass / 2) / share;
    return (phase){mass / share, momentum / mass, index ? 0.4 * inner : 3.4 * inner - 4.4 * 2};
}

static double interface_error(const trial_run *run)
{
    double worst = 0;
    for (size_t n = 0; n < 2 * cell_count(run->solver); n++) {
        const phase own = phase_in(run->solver, (int)(n % 2), n / 2);
        worst = worst_high(worst, worst_high(fabs(own.pressure - 1), fabs(own.velocity - 1)));
    }
    return worst;
}

/* The variables hide a wrong direction on coarse grids, but a phase's entropy shows it. */
static double entropy_error(const trial_run *run)
{
    double sum = 0;
    for (size_t at = 0; at < cell_count(run->solver); at++) {
        const phase air = phase_in(run->solver, 1, at);
        sum += fabs(air.pressure / pow(air.density, 1.4) - 1);
    }
    return sum / (double)cell_count(run->solver);
}

/* The mean velocity of the water on [0.6, 0.7]. */
static double contact_error(const trial_run *run)
{
    const int cells = (int)cell_count(run->solver);
    double sum = 0;
    for (int i = 6 * cells / 10; i < 7 * cells / 10; i++)
        sum += field_of(run->solver, 2)[i] / field_of(run->solver, 1)[i];
    return fabs(10 * sum / cells / water_air_speed() - 1);
}

/* With equal velocities only the pressures relax. The trial's value is where their ODE ends. */
static double relaxed_share_error(const trial_run *run)
{
    return fabs(field_of(run->solver, 0)[0] - run->trial->value);
}

#define MILD_PHASES "parameters.pi1=2|boundary.all=periodic|time.end=0.1|"
#define INTERFACE                                                                                  \
    MILD_PHASES "initial.alpha=abs(x - 0.5) < 0.2 ? 0.999 : 0.001|initial.p1=1|initial.u1=1|"      \
                "initial.u2=1|initial.rho1=10 + 2*sin(2*pi*x)|initial.rho2=1 + 0.5*(x > 0.4)|"
#define SMOOTH                                                                                     \
    MILD_PHASES "initial.alpha=0.5 + 0.2*cos(2*pi*x)|initial.u1=alpha|initial.u2=alpha|"           \
                "initial.p1=1 + 0.3*sin(2*pi*x)|initial.rho1=2*((p1 + 2)/3)^(1/4.4)|"              \
                "initial.rho2=p1^(1/1.4)|"
#define UNEQUAL                                                                                    \
    MILD_PHASES "initial.alpha=0.5|initial.rho1=2|initial.p1=3|initial.rho2=1|initial.p2=1"

/* The separate code has no cs-ebt2, which is held to the figures of ucs2. */
// clang-format off
static const trial trials[] = {
    {"two layers", "../verify/two-layers", "", all_from_finer, NULL, 1, {50, 100, 200}, SEPARATE,
     {{2e-4, 3.8e-5, 8.2e-6}, {8.5e-4, 1.9e-4, 4.7e-5}, {2.2e-4, 5.8e-5, 1.5e-5}, {2.2e-4, 5.8e-5, 1.5e-5}}},
    {"a moving interface, tau = 0", "water-air", INTERFACE "model.tau=0", interface_error, NULL, 1, {100}, STATED,
     {{1e-12}, {1e-12}, {1e-12}, {1e-12}}},
    {"a moving interface, tau = 1", "water-air", INTERFACE "model.tau=1", interface_error, NULL, 1, {100}, STATED,
     {{1e-12}, {1e-12}, {1e-12}, {1e-12}}},
    {"two smooth phases, tau = 0", "water-air", SMOOTH "model.tau=0", all_from_twice, NULL, 1, {32, 64, 128}, SEPARATE,
     {{1.9e-3, 3.2e-4, 6.6e-5}, {3.9e-3, 7.3e-4, 1.6e-4}, {1.6e-3, 2.8e-4, 5.9e-5}, {1.6e-3, 2.8e-4, 5.9e-5}}},
    {"two smooth phases, tau = 0.01", "water-air", SMOOTH "model.tau=0.01", all_from_twice, NULL, 1, {32, 64, 128}, SEPARATE,
     {{1.9e-3, 3.2e-4, 6.6e-5}, {3.9e-3, 7.3e-4, 1.6e-4}, {1.6e-3, 2.8e-4, 5.9e-5}, {1.6e-3, 2.8e-4, 5.9e-5}}},
    {"the entropy of a phase", "water-air", SMOOTH "model.tau=0", entropy_error, NULL, 1, {64, 128, 256}, SEPARATE,
     {{4e-5, 8.5e-6, 1.9e-6}, {3.5e-5, 5.9e-6, 1.2e-6}, {2.6e-5, 4.9e-6, 1e-6}, {2.6e-5, 4.9e-6, 1e-6}}},
    {"unequal pressures", "water-air", UNEQUAL, relaxed_share_error, NULL, 0.557829, {8}, STATED,
     {{1e-4}, {1e-4}, {1e-4}, {1e-4}}},
    {"the speed of water into air", "water-air", "", contact_error, NULL, 1, {200, 800}, STATED,
     {{0.01, 0.002}, {0.01, 0.002}, {0.01, 0.002}, {0.01, 0.002}}},
};
// clang-format on

void check_products(harness *h)
{
    run_trials(h, "products", "Errors with products and varying directions", "products", trials,
               COUNT_OF(trials));
}
