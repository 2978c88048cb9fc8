/* Burgers' equation for h = 1 + A sin(k x), by characteristics. In a frame that moves with the mean
 * the wave is odd, so its shocks stay at odd multiples of pi/k, and integrals of h and h^2/2 up to
 * any point have closed forms in the foot of its characteristic. */
#include "verify/references/reference.h"

#define AMPLITUDE 0.2
#define WAVENUMBER (8 * M_PI)

static const double burgers_breaking_time = 1 / (AMPLITUDE * WAVENUMBER);

/* The foot, in [0, pi], of the characteristic that is at `phase`, in [0, pi]. */
static double foot_of(double phase, double steepness)
{
    double low = 0, high = steepness > 1 ? acos(-1 / steepness) : M_PI;
    for (int n = 0; n < 60; n++) {
        const double middle = (low + high) / 2;
        *(middle + steepness * sin(middle) < phase ? &low : &high) = middle;
    }
    return low;
}

/* The integrals over the phase, from 0, of w and of w^2, where w = (h - 1)/A. */
static void integrals_within_period(double phase, double steepness, double *out)
{
    const double foot = copysign(foot_of(fabs(phase), steepness), phase), s = sin(foot),
                 c = cos(foot);
    out[0] = 1 - c + steepness * s * s / 2;
    out[1] = (foot - s * c) / 2 + steepness * s * s * s / 3;
}

static void integrals(double x, double time, double *out)
{
    const double steepness = time / burgers_breaking_time, phase = WAVENUMBER * (x - time);
    const double periods = round(phase / (2 * M_PI));
    double half_period[2];
    integrals_within_period(M_PI, steepness, half_period);
    integrals_within_period(phase - 2 * M_PI * periods, steepness, out);
    out[1] += 2 * periods * half_period[1];
}

static double depth_at(double x, double time)
{
    const double phase = remainder(WAVENUMBER * (x - time), 2 * M_PI);
    return 1 + AMPLITUDE * copysign(sin(foot_of(fabs(phase), time / burgers_breaking_time)), phase);
}

static void sample_burgers(const known_solution *self, const rfv_solver *solver, sampling kind,
                           double *state)
{
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const double width = cell_width(solver, 0);
    for (int i = 0; i < info->cells[0]; i++) {
        if (kind == CENTRE_VALUES) {
            state[i] = depth_at(cell_centre(solver, 0, i), info->end_time);
            state[info->cells[0] + i] = state[i] * state[i] / 2;
            continue;
        }
        double left[2], right[2];
        integrals(cell_centre(solver, 0, i) - width / 2, info->end_time, left);
        integrals(cell_centre(solver, 0, i) + width / 2, info->end_time, right);
        const double swell = AMPLITUDE * (right[0] - left[0]) / (WAVENUMBER * width);
        const double square = AMPLITUDE * AMPLITUDE * (right[1] - left[1]) / (WAVENUMBER * width);
        state[i] = 1 + swell;
        state[info->cells[0] + i] = 0.5 + swell + square / 2;
    }
}

known_solution burgers_solution(const rfv_solver *solver)
{
    /* All that it neglects is the relaxation's viscosity, which is below tau. */
    const rfv_solver_info *info = rfv_solver_describe(solver);
    return (known_solution){.method = "Burgers' equation, by characteristics",
                            .sample = sample_burgers,
                            .error =
                                info->tau * AMPLITUDE * WAVENUMBER * WAVENUMBER * info->end_time};
}
