/* Shallow water on a bed of slope bx, with Manning's friction:
 *
 *     h_t + q_x = 0,    q_t + (q^2/h + g h^2/2)_x = -g h bx - g n^2 q |q|/(h^(7/3) tau)
 *
 * Friction is stiff where the water is shallow. tau = 1 gives the physical law, and is the default
 * because the model has a parameter of that name. */
#include <relaxfv/model.h>

enum { H, Q, BX };
enum { G, N, TAU };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[H] = u[Q];
    f[Q] = u[Q] * u[Q] / u[H] + p[G] * u[H] * u[H] / 2;
}

static double speed(const double *p, int axis, const double *u)
{
    return fabs(u[Q] / u[H]) + sqrt(p[G] * u[H]);
}

static void residual(const double *p, const double *u, double *r)
{
    const double velocity = u[Q] / u[H];
    r[Q] = -p[G] * p[N] * p[N] * velocity * fabs(velocity) / cbrt(u[H]);
}

static void source(const double *p, const double *u, double *q)
{
    q[Q] = -p[G] * u[H] * u[BX];
}

static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[H];
}

static void reflect(int axis, double *u)
{
    u[Q] = -u[Q];
    u[BX] = -u[BX];
}

RFV_MODEL = {
    .name = "river",
    .dimensions = 1,
    .variables = {[H] = {.name = "h"}, [Q] = {.name = "q", .role = RFV_RELAXED}},
    .fields = {{.name = "bx", .meaning = "slope of the bed"}},
    .parameters = {[G] = {.name = "g", .value = 9.81},
                   [N] = {.name = "n", .value = 0.1},
                   [TAU] = {.name = "tau", .value = 1}},
    .flux = flux,
    .speed = speed,
    .residual = residual,
    .source = source,
    .positives = positives,
    .positive_names = {"depth"},
    .reflect = reflect,
};
