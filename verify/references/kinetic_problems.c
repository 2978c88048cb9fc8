#include "verify/references/kinetic_problems.h"

#include <math.h>
#include <stdlib.h>

static const double tube_densities[] = {1, 0.125}, tube_temperatures[] = {1, 0.8};

double free_flight_density(double x, double time)
{
    const double speed = (x - 0.5) / time;
    return tube_densities[0] * erfc(speed / sqrt(2 * tube_temperatures[0])) / 2 +
           tube_densities[1] * erfc(-speed / sqrt(2 * tube_temperatures[1])) / 2;
}

/* Velocity k moves k - FASTEST cells in a step, so transport is exact. Strang's splitting puts the
 * exact relaxation between. The margins hold what moves in, and are never updated. */
enum { FASTEST = 24, VELOCITIES = 2 * FASTEST + 1, LATTICE_STEPS = 120 };
static const double lattice_step = 0.12 / LATTICE_STEPS,
                    velocity_step = LATTICE_STEPS / (0.12 * LATTICE_CELLS);
typedef double lattice_cell[VELOCITIES];

static double maxwellian(int k, double density, double velocity, double temperature)
{
    const double peculiar = (k - FASTEST) * velocity_step - velocity;
    return density / sqrt(2 * M_PI * temperature) * exp(-peculiar * peculiar / (2 * temperature));
}

/* Leaves the share `left` of the distance from equilibrium, and returns the density. */
static double relax_cell(double *f, double left)
{
    double sums[3] = {0};
    for (int k = 0; k < VELOCITIES; k++) {
        const double v = (k - FASTEST) * velocity_step;
        sums[0] += f[k];
        sums[1] += v * f[k];
        sums[2] += v * v * f[k];
    }
    const double density = velocity_step * sums[0], u = sums[1] / sums[0],
                 temperature = sums[2] / sums[0] - u * u;
    for (int k = 0; k < VELOCITIES; k++)
        f[k] = left * f[k] + (1 - left) * maxwellian(k, density, u, temperature);
    return density;
}

bool solve_lattice_tube(double tau, double *densities)
{
    enum { WIDTH = LATTICE_CELLS + 2 * FASTEST };
    lattice_cell(*f)[WIDTH] = malloc(2 * sizeof *f);
    if (!f)
        return false;
    for (int i = 0; i < WIDTH; i++)
        for (int k = 0, side = i >= WIDTH / 2; k < VELOCITIES; k++)
            f[0][i][k] = f[1][i][k] =
                maxwellian(k, tube_densities[side], 0, tube_temperatures[side]);
    /* The first half relaxation changes nothing, and the last one no density. */
    for (int step = 0; step < LATTICE_STEPS; step++)
        for (int i = FASTEST; i < WIDTH - FASTEST; i++) {
            double *next = f[1 - step % 2][i];
            for (int k = 0; k < VELOCITIES; k++)
                next[k] = f[step % 2][i - (k - FASTEST)][k];
            densities[i - FASTEST] = relax_cell(next, exp(-lattice_step / tau));
        }
    free(f);
    return true;
}

const energy_table su_olson_table = {
    {0.01, 0.1, 0.17783, 0.31623, 0.45, 0.5, 0.56234, 0.75, 1, 1.33352, 1.77828, 3.16228, 5.62341},
    {1, 10, 31.6228},
    {{0.64308, 0.63585, 0.61958, 0.56187, 0.44711, 0.35801, 0.25374, 0.11430, 0.03648, 0.00291, 0,
      0, 0},
     {2.23575, 2.21944, 2.18344, 2.06448, 1.86072, 1.73178, 1.57496, 1.27398, 0.98782, 0.70822,
      0.45016, 0.09673, 0.00375},
     {0.69020, 0.68974, 0.68878, 0.68569, 0.68111, 0.67908, 0.67619, 0.66548, 0.64691, 0.61538,
      0.56353, 0.36965, 0.10830}}};

/* By the midpoint rule, over the directions that look back into the rod. */
double rod_intensity(double distance)
{
    enum { AZIMUTHS = 48, COSINES = 16 };
    const double radius = 0.5, opacity = 4,
                 widest = distance > radius ? asin(radius / distance) : M_PI;
    double sum = 0;
    for (int j = 0; j < AZIMUTHS; j++) {
        const double azimuth = widest * (j + 0.5) / AZIMUTHS, nearest = distance * cos(azimuth),
                     half = sqrt(radius * radius - pow(distance * sin(azimuth), 2)),
                     chord = nearest + half - fmax(nearest - half, 0);
        for (int i = 0; i < COSINES; i++)
            sum += 1 - exp(-opacity * chord / sqrt(1 - pow((i + 0.5) / COSINES, 2)));
    }
    return sum / (AZIMUTHS * COSINES) * widest / M_PI;
}
