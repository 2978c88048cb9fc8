/* Speed yardstick: hancock with mc-smooth on periodic 1D BGK, with mass, momentum and energy kept,
 * written by hand for that one case. The velocities of a cell lie together, so each loop runs over
 * them in the first-level cache, and a step is one pass over memory. One thread. Prints ns per cell
 * per step, and the mean of the density's square.
 * Build: cc -O3 -march=native -ffast-math bgk_yardstick.c -lm      Run: ./a.out N CELLS STEPS */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST = 1024, GHOSTS = 3 };
static const double TAU = 1e-2, RANGE = 14, CFL = 0.9;

static int n;
static double weight;
static _Alignas(64) double v[MOST], gain[MOST], half[MOST], slope[MOST], early[2][MOST], edge[MOST],
    flux[MOST];

/* f becomes kept f + scaled (H - f), where H = f + span (M(H) - H)/tau. */
static void relax(double *restrict f, double span, double kept, double scaled)
{
    double rho = 0, m = 0, e = 0;
    for (int k = 0; k < n; k++) {
        rho += f[k];
        m += v[k] * f[k];
        e += v[k] * v[k] * f[k];
    }
    const double u = m / rho, T = e / rho - u * u, height = weight * rho / sqrt(2 * M_PI * T),
                 width = -1 / (2 * T);
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0;
    for (int k = 0; k < n; k++) {
        const double g = gain[k] = height * exp(width * (v[k] - u) * (v[k] - u)), vv = v[k] * v[k];
        s0 += g, s1 += g * v[k], s2 += g * vv, s3 += g * vv * v[k], s4 += g * vv * vv;
    }
    const double c0 = s2 * s4 - s3 * s3, c1 = s2 * s3 - s1 * s4, c2 = s1 * s3 - s2 * s2,
                 c3 = s0 * s4 - s2 * s2, c4 = s1 * s2 - s0 * s3, c5 = s0 * s2 - s1 * s1,
                 inverse = 1 / (s0 * c0 + s1 * c1 + s2 * c2), d0 = rho - s0, d1 = m - s1,
                 d2 = e - s2;
    const double a = 1 + inverse * (c0 * d0 + c1 * d1 + c2 * d2),
                 b = inverse * (c1 * d0 + c3 * d1 + c4 * d2),
                 c = inverse * (c2 * d0 + c4 * d1 + c5 * d2), share = scaled * span / (TAU + span);
    for (int k = 0; k < n; k++)
        f[k] = kept * f[k] + share * (gain[k] * (a + v[k] * (b + c * v[k])) - f[k]);
}

static void predict(const double *restrict f, double ratio, double dt, double *restrict third)
{
    for (int k = 0; k < n; k++) {
        const double far_behind = f[k - n] - f[k - 2 * n], behind = f[k] - f[k - n],
                     ahead = f[k + n] - f[k], far_ahead = f[k + 2 * n] - f[k + n];
        const double rise = ahead + behind, bend = fabs(ahead - behind),
                     twist = fmax(fabs(far_ahead + behind - 2 * ahead),
                                  fabs(far_behind + ahead - 2 * behind));
        slope[k] = copysign(
            fmin(fabs(rise) / 2, fmax(fmax(fabs(rise), bend) - bend, 2 * bend - 4 * twist)), rise);
        half[k] = f[k] - ratio / 2 * v[k] * slope[k];
        third[k] = f[k] - ratio / 3 * v[k] * slope[k];
    }
    relax(half, dt / 2, 1, 1);
    relax(third, dt / 3, 0, 9. / 4);
}

static void step(int cells, double ratio, double dt, const double *restrict f,
                 double *restrict next)
{
    for (long i = -1; i <= cells; i++) {
        predict(f + i * n, ratio, dt, early[i & 1]);
        const double *old = f + (i - 1) * n, *before = early[~i & 1];
        double *out = next + (i - 1) * n; /* a ghost at first */
        for (int k = 0; k < n; k++) {
            const double above = v[k] * (v[k] > 0 ? edge[k] : half[k] - slope[k] / 2);
            out[k] = old[k] + before[k] - ratio * (above - flux[k]);
            flux[k] = above;
            edge[k] = half[k] + slope[k] / 2;
        }
        if (i > 0)
            relax(out, dt / 4, 1, 1);
    }
}

int main(int argc, char **argv)
{
    if (argc != 4 || (n = atoi(argv[1])) > MOST)
        return 2;
    const int cells = atoi(argv[2]), steps = atoi(argv[3]);
    const size_t ghosts = (size_t)GHOSTS * (size_t)n, size = (size_t)cells * (size_t)n,
                 bytes = (2 * (size + 2 * ghosts) * sizeof(double) + 63) / 64 * 64;
    double *memory = aligned_alloc(64, bytes);
    if (!memory)
        return 1;
    memset(memory, 0, bytes);
    double *f = memory + ghosts, *next = f + size + 2 * ghosts;
    weight = RANGE / n;
    for (int k = 0; k < n; k++) {
        v[k] = weight * (k - (n - 1) / 2.0);
        for (long i = 0; i < cells; i++)
            f[i * n + k] = (1 + 0.2 * sin(2 * M_PI * ((double)i + 0.5) / cells)) *
                           exp(-v[k] * v[k] / 2) / sqrt(2 * M_PI);
    }
    const double ratio = CFL / v[n - 1];
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (int s = 0; s < steps; s++) {
        memcpy(f - ghosts, f + size - ghosts, ghosts * sizeof *f);
        memcpy(f + size, f, ghosts * sizeof *f);
        step(cells, ratio, ratio / cells, f, next);
        double *spare = f;
        f = next;
        next = spare;
    }
    clock_gettime(CLOCK_MONOTONIC, &end);
    double squares = 0;
    for (long i = 0; i < cells; i++) {
        double rho = 0;
        for (int k = 0; k < n; k++)
            rho += weight * f[i * n + k];
        squares += rho * rho / cells;
    }
    const double ns =
        (double)(end.tv_sec - start.tv_sec) * 1e9 + (double)(end.tv_nsec - start.tv_nsec);
    printf("%.3f %.15g\n", ns / cells / steps, squares);
    free(memory);
    return 0;
}
