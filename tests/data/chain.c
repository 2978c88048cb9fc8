/* Twelve variables, eight of them relaxed: four copies of 2D Jin-Xin. The residuals are mixed and
 * made nonlinear in a way that keeps the equilibrium, and the first has no diagonal term. The
 * file's own names are ones that the kernels use too. */
#include <relaxfv/model.h>

#define KERNEL 4
enum { PITCH, LANES };
static const int scheme = 3, box = 1, patch = 2;

static void physics(const double *p, int axis, const double *u, double *f)
{
#pragma GCC unroll 4
    for (int n = 0; n < KERNEL * scheme; n += scheme) {
        f[n] = u[n + box + axis];
        f[n + box] = axis == 0 ? u[n] : 0;
        f[n + patch] = axis == 1 ? u[n] : 0;
    }
}

static double greater(const double *p, int axis, const double *u)
{
    return 1;
}

static void minmod(const double *p, const double *u, double *r)
{
#pragma GCC unroll 4
    for (int n = 0; n < KERNEL * scheme; n += scheme) {
        const double v = p[PITCH] * u[n] - u[n + box], w = p[LANES] * u[n] - u[n + patch];
        r[n + box] = n == 0 ? -w : v + v * v * v;
        r[n + patch] = n == 0 ? v + 2 * w : w + v / 10;
    }
}

#define COPY(n, kind)                                                                              \
    {.name = "u" #n, .role = (kind)}, {.name = "v" #n, .role = RFV_RELAXED},                       \
    {                                                                                              \
        .name = "w" #n, .role = RFV_RELAXED                                                        \
    }

RFV_MODEL = {
    .name = "chain",
    .dimensions = 2,
    .variables = {COPY(0, RFV_CONSERVED), COPY(1, RFV_COUPLED), COPY(2, RFV_CONSERVED),
                  COPY(3, RFV_CONSERVED)},
    .parameters = {{.name = "a", .value = 0.7}, {.name = "b", .value = 0.5}},
    .flux = physics,
    .speed = greater,
    .residual = minmod,
};
