#include "verify/references/classics.h"

#include <math.h>

enum { BISECTIONS = 60, CELL_HALVINGS = 16, MODE_STEPS = 20000, DETONATION_STEPS = 200 };

double tube_density(const shock_tube *tube, double speed)
{
    const double g = tube->gamma, *rho = tube->density, *p = tube->pressure;
    const double sound = sqrt(g * p[0] / rho[0]), ratio = (g - 1) / (g + 1);
    double low = p[1], high = p[0], u = 0;
    for (int n = 0; n < BISECTIONS; n++) {
        const double star = (low + high) / 2;
        u = tube->left_velocity + 2 * sound / (g - 1) * (1 - pow(star / p[0], (g - 1) / (2 * g)));
        *(u > (star - p[1]) * sqrt(2 / ((g + 1) * rho[1] * (star + ratio * p[1]))) ? &low : &high) =
            star;
    }
    const double shocked = rho[1] * (low + ratio * p[1]) / (ratio * low + p[1]);
    if (speed > u)
        return speed < shocked * u / (shocked - rho[1]) ? shocked : rho[1];
    const double in_fan =
        fmin(fmax(2 / (g + 1) * (sound - tube->left_velocity + speed), 0), u - tube->left_velocity);
    return rho[0] * pow(1 - (g - 1) / 2 * in_fan / sound, 2 / (g - 1));
}

const timed_tube sods_tube = {{1.4, {1, 0.125}, {1, 0.1}, 0}, 0.2},
                 laxs_tube = {{1.4, {0.445, 0.5}, {3.528, 0.571}, 0.698}, 0.14};

/* The mean over [low, high], by halving wherever the density is not straight. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than `halvings`
static double mean_density(const timed_tube *t, double low, double high, int halvings)
{
    const double middle = (low + high) / 2, left = tube_density(&t->tube, (low - 0.5) / t->end),
                 centre = tube_density(&t->tube, (middle - 0.5) / t->end),
                 right = tube_density(&t->tube, (high - 0.5) / t->end);
    if (halvings == 0 || fabs(left - 2 * centre + right) < 1e-7)
        return centre;
    return (mean_density(t, low, middle, halvings - 1) +
            mean_density(t, middle, high, halvings - 1)) /
           2;
}

double tube_error(const timed_tube *t, const double *density, int cells)
{
    double sum = 0;
    for (int i = 0; i < cells; i++)
        sum +=
            fabs(density[i] - mean_density(t, (double)i / cells, (i + 1.0) / cells, CELL_HALVINGS));
    return sum / cells;
}

double dam_break_depth(double left, double right, double speed)
{
    double low = right, high = left, u = 0;
    for (int n = 0; n < BISECTIONS; n++) {
        const double h = (low + high) / 2;
        u = 2 * (sqrt(left) - sqrt(h));
        *(u > (h - right) * sqrt((h + right) / (2 * h * right)) ? &low : &high) = h;
    }
    if (speed > low * u / (low - right))
        return right;
    return pow(sqrt(left) - fmin(fmax(2 * (sqrt(left) + speed) / 3, 0), u) / 2, 2);
}

/* Taylor's series to fourth order, in short steps. */
void evolve_mode(const mode_matrix matrix, double time, double complex *amplitudes)
{
    for (int step = 0; step < MODE_STEPS; step++) {
        double complex sum[MAX_AMPLITUDES];
        for (int i = 0; i < MAX_AMPLITUDES; i++)
            sum[i] = amplitudes[i];
        for (int order = 4; order > 0; order--) {
            double complex next[MAX_AMPLITUDES] = {0};
            for (int i = 0; i < MAX_AMPLITUDES; i++)
                for (int j = 0; j < MAX_AMPLITUDES; j++)
                    next[i] += matrix[i][j] * sum[j];
            for (int i = 0; i < MAX_AMPLITUDES; i++)
                sum[i] = amplitudes[i] + time / MODE_STEPS / order * next[i];
        }
        for (int i = 0; i < MAX_AMPLITUDES; i++)
            amplitudes[i] = sum[i];
    }
}

double detonation_speed(const detonation *d)
{
    const double a = (d->gamma * d->gamma - 1) * d->heat;
    return sqrt(d->overdrive * (d->gamma + a + sqrt(a * (a + 2 * d->gamma))));
}

/* Where the Rayleigh line meets the Hugoniot curve of partly burnt gas. */
static double specific_volume(const detonation *d, double unburnt)
{
    const double flow = pow(detonation_speed(d), 2), k = d->gamma / (d->gamma - 1);
    const double a = flow * (k - 0.5), b = k * (1 + flow),
                 c = k + flow / 2 + d->heat * (1 - unburnt);
    return (b - sqrt(b * b - 4 * a * c)) / (2 * a);
}

/* Of the logarithm of the unburnt fraction, by the distance behind the shock. */
static double burning_slope(const detonation *d, double logarithm)
{
    const double speed = detonation_speed(d), v = specific_volume(d, exp(logarithm));
    const double temperature = v * (1 + speed * speed * (1 - v));
    return -exp(-d->activation / temperature) / (d->tau * speed * v);
}

double detonation_density(const detonation *d, double distance)
{
    const double step = distance / DETONATION_STEPS;
    double logarithm = 0;
    for (int n = 0; n < DETONATION_STEPS; n++)
        logarithm += step * burning_slope(d, logarithm + step / 2 * burning_slope(d, logarithm));
    return distance < 0 ? 1 : 1 / specific_volume(d, exp(logarithm));
}
