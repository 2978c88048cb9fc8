/* BGK collisions of nine populations, each with its own residual, as they are usually written. */
#include <relaxfv/model.h>

enum { POPULATIONS = 9 };

static const double velocities[2][POPULATIONS] = {{0, 1, 0, -1, 0, 1, -1, -1, 1},
                                                  {0, 0, 1, 0, -1, 1, 1, -1, -1}};
static const double weights[POPULATIONS] = {4. / 9,  1. / 9,  1. / 9,  1. / 9, 1. / 9,
                                            1. / 36, 1. / 36, 1. / 36, 1. / 36};

static void flux(const double *p, int axis, const double *u, double *f)
{
#pragma GCC unroll 9
    for (int k = 0; k < POPULATIONS; k++)
        f[k] = velocities[axis][k] * u[k];
}

static double speed(const double *p, int axis, const double *u)
{
    return 1;
}

static void residual(const double *p, const double *u, double *r)
{
    double rho = 0, mx = 0, my = 0;
#pragma GCC unroll 9
    for (int k = 0; k < POPULATIONS; k++) {
        rho += u[k];
        mx += velocities[0][k] * u[k];
        my += velocities[1][k] * u[k];
    }
#pragma GCC unroll 9
    for (int k = 0; k < POPULATIONS; k++) {
        const double along = velocities[0][k] * mx + velocities[1][k] * my;
        r[k] = weights[k] *
                   (rho + 3 * along + (4.5 * along * along - 1.5 * (mx * mx + my * my)) / rho) -
               u[k];
    }
}

#define POPULATION(k)                                                                              \
    {                                                                                              \
        .name = "f" #k, .role = RFV_RELAXED                                                        \
    }

RFV_MODEL = {.name = "d2q9",
             .dimensions = 2,
             .variables = {POPULATION(0), POPULATION(1), POPULATION(2), POPULATION(3),
                           POPULATION(4), POPULATION(5), POPULATION(6), POPULATION(7),
                           POPULATION(8)},
             .flux = flux,
             .speed = speed,
             .residual = residual};
