#include "verify/references/side_problems.h"

#include <complex.h>
#include <lapacke.h>
#include <math.h>

static const double gravity = 9.81;
enum { BISECTIONS = 60 };

/* H - 100 + (a/g) V, which moves right at the speed a, as it leaves the reservoir. Each earlier
 * round trip was reflected at the valve, and then at the reservoir with its sign changed. */
static double leaving_reservoir(double time, double crossing)
{
    double sum = 0, sign = 1;
    for (int trip = 0; (2 * trip + 1) * crossing < time; trip++) {
        sum += sign * 2 * fmax(0, 1 - 2 * (time - (2 * trip + 1) * crossing));
        sign = -sign;
    }
    return sum + sign;
}

double hammer_head(double x, double time)
{
    const double speed = 1200, crossing = 1000 / speed;
    return 100 + speed / gravity / 2 *
                     (leaving_reservoir(time - x / speed, crossing) -
                      leaving_reservoir(time + x / speed, crossing));
}

/* The transform of E, without the delay exp(-sqrt(3) x s) of its front. */
static double complex marshak_transform(double x, double complex s)
{
    const double complex decay = sqrt(3) * csqrt(s) * csqrt(s + 2);
    return cexp((sqrt(3) * s - decay) * x) / (s * (1 + 2 * decay / (3 * (s + 1))));
}

/* Talbot's contour, with the parameters of Abate and Valko (2004); it gives about ten digits. */
double marshak_energy(double x, double time)
{
    enum { NODES = 24 };
    const double since = time - sqrt(3) * x, radius = 0.4 * NODES / since;
    if (since <= 0)
        return 0;
    double sum = creal(marshak_transform(x, radius)) * exp(radius * since) / 2;
    for (int n = 1; n < NODES; n++) {
        const double angle = M_PI * n / NODES, cot = 1 / tan(angle);
        const double complex s = radius * angle * (cot + I);
        sum += creal(cexp(since * s) * marshak_transform(x, s) *
                     (1 + I * (angle + (angle * cot - 1) * cot)));
    }
    return radius / NODES * sum;
}

static double critical_depth(double discharge)
{
    return cbrt(discharge * discharge / gravity);
}

/* The depth between `slack`, where the head is too low, and `ample`. */
static double depth_over_bump(double discharge, double head, double x, double ample)
{
    const double bed = fmax(0, 0.2 - 0.05 * (x - 10) * (x - 10));
    double slack = critical_depth(discharge);
    for (int n = 0; n < BISECTIONS; n++) {
        const double h = (slack + ample) / 2;
        *(bed + h + pow(discharge / h, 2) / (2 * gravity) < head ? &slack : &ample) = h;
    }
    return slack;
}

double subcritical_depth(double x, double time)
{
    return depth_over_bump(4.42, 2 + 2.21 * 2.21 / (2 * gravity), x, 3);
}

double transcritical_depth(double x, double time)
{
    return depth_over_bump(1.53, 0.2 + 1.5 * critical_depth(1.53), x, x < 10 ? 3 : 0.01);
}

/* The shock stands where both branches carry the same momentum; before it, the fast one has more.
 */
double shocked_depth(double x, double time)
{
    const double q = 0.18, crest = 0.2 + 1.5 * critical_depth(q);
    const double upper = depth_over_bump(q, crest, x, x < 10 ? 3 : 0.001),
                 lower = depth_over_bump(q, 0.33 + pow(q / 0.33, 2) / (2 * gravity), x, 3);
    const double excess =
        q * q * (1 / upper - 1 / lower) + gravity * (upper * upper - lower * lower) / 2;
    return x < 10 || excess > 0 ? upper : lower;
}

/* u + 2 c is 2 sqrt(g) everywhere, and u - c is x/t in the fan. */
double weir_depth(double x, double time)
{
    const double still = sqrt(gravity), at_weir = 2 * gravity / (0.5 + 2 * still);
    return pow(fmin(fmax((2 * still - (x - 1000) / time) / 3, at_weir), still), 2) / gravity;
}

/* The sine's amplitude solves tau a'' + a' + (pi/2)^2 a = 0, from a = 1 at rest. */
double cattaneo_temperature(double tau, double x, double time)
{
    const double k = M_PI / 2;
    const double complex root = csqrt(1 - 4 * tau * k * k), slow = -2 * k * k / (1 + root),
                         fast = -(1 + root) / (2 * tau);
    return 1 - x / 2 +
           creal((fast * cexp(slow * time) - slow * cexp(fast * time)) / (fast - slow)) *
               sin(k * x);
}

static const double ordinates[ORDINATES] = {0.18343464249564978, 0.52553240991632899,
                                            0.79666647741362673, 0.96028985649753618};
const double ordinate_weights[ORDINATES] = {0.18134189168918088, 0.15685332293894352,
                                            0.11119051722668717, 0.050614268145188344};

/* The layer exp(-x/(nu tau)) has the intensities nu/(nu - mu), whose mean must be 1. There is one
 * such nu between each two ordinates. */
static double layer_width(double low, double high)
{
    for (int n = 0; n < BISECTIONS; n++) {
        const double nu = (low + high) / 2;
        double mean = 0;
        for (int k = 0; k < ORDINATES; k++)
            mean += 2 * ordinate_weights[k] * nu * nu / (nu * nu - ordinates[k] * ordinates[k]);
        *(mean > 1 ? &low : &high) = nu;
    }
    return low;
}

/* The solution less 1/2 is odd about the middle, so the left side's conditions fix it. */
steady_slab solve_slab(double tau)
{
    steady_slab slab = {.tau = tau};
    double columns[ORDINATES][ORDINATES], amounts[ORDINATES];
    for (int k = 0; k < ORDINATES; k++) {
        amounts[k] = 0.5;
        columns[0][k] = -0.5 - tau * ordinates[k];
    }
    for (int n = 0; n < ORDINATES - 1; n++) {
        const double nu = slab.widths[n] = layer_width(ordinates[n], ordinates[n + 1]);
        for (int k = 0; k < ORDINATES; k++)
            columns[n + 1][k] =
                nu / (nu - ordinates[k]) - exp(-1 / (nu * tau)) * nu / (nu + ordinates[k]);
    }
    lapack_int pivots[ORDINATES];
    LAPACKE_dgesv(LAPACK_COL_MAJOR, ORDINATES, 1, columns[0], ORDINATES, pivots, amounts,
                  ORDINATES);
    slab.slope = amounts[0];
    for (int n = 0; n < ORDINATES - 1; n++)
        slab.heights[n] = amounts[n + 1];
    return slab;
}

double slab_intensity(const steady_slab *slab, double x)
{
    double sum = 0.5 + slab->slope * (x - 0.5);
    for (int n = 0; n < ORDINATES - 1; n++) {
        const double width = slab->widths[n] * slab->tau;
        sum += slab->heights[n] * (exp(-x / width) - exp((x - 1) / width));
    }
    return sum;
}
