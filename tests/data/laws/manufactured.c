/* A law with everything at once: a field in the flux and in both sources, two reactions with times
 * of their own, and forcing that makes
 *
 *     U_k = 1 + sin(2 pi (x + y - t) + k)/5,    k = 0, 1, 2,
 *
 * a solution if the field is 1 + 0.3 cos(2 pi (x + y)). Each reaction then runs at a rate of order
 * 1, whatever its time. */
#include <relaxfv/model.h>

#ifndef DIMENSIONS
#define DIMENSIONS 1
#endif

enum { U, V, W, K, X, T, Y };
enum { TAU1, TAU2 };

typedef struct {
    double u[K + 1], slope[K + 1]; /* by x, as by y; and for the variables by -t */
    double rates[2];
} wave;

static wave exact_at(const double *u)
{
    const double pi = 3.14159265358979323846,
                 place = 2 * pi * (u[X] + (DIMENSIONS == 2 ? u[Y] : 0));
    const double s = sin(place - 2 * pi * u[T]), c = cos(place - 2 * pi * u[T]);
    wave w = {
        .u[K] = 1 + 0.3 * cos(place), .slope[K] = -0.6 * pi * sin(place), .rates = {s, c / 2}};
    for (int k = U; k <= W; k++) {
        w.u[k] = 1 + (s * cos(k) + c * sin(k)) / 5;
        w.slope[k] = 2 * pi * (c * cos(k) - s * sin(k)) / 5;
    }
    return w;
}

static void flux(const double *p, int axis, const double *u, double *f)
{
    const double share = axis == 0 ? 1 : 0.5;
    f[U] = share * u[K] * u[U];
    f[V] = share * u[V] * u[V] / 4;
    f[W] = share * -u[W] / 2;
}

static double speed(const double *p, int axis, const double *u)
{
    return (axis == 0 ? 1 : 0.5) * (u[K] + fabs(u[V]) / 10);
}

static void residual(const double *p, const double *u, double *r)
{
    const wave w = exact_at(u);
    r[0] = (u[K] * u[V] - u[U] * u[U]) - (w.u[K] * w.u[V] - w.u[U] * w.u[U]) + p[TAU1] * w.rates[0];
    r[1] = (u[V] - u[W]) - (w.u[V] - w.u[W]) + p[TAU2] * w.rates[1];
}

static void source(const double *p, const double *u, double *q)
{
    const wave w = exact_at(u);
    const double axes = DIMENSIONS == 2 ? 1.5 : 1;
    q[U] = -w.slope[U] + axes * (w.u[K] * w.slope[U] + w.slope[K] * w.u[U]) - 2 * w.rates[0];
    q[V] = -w.slope[V] + axes * w.u[V] * w.slope[V] / 2 + w.rates[0] + w.rates[1];
    q[W] = -w.slope[W] - axes * w.slope[W] / 2 - w.rates[1];
    q[W] += w.u[K] * w.u[U] * w.u[W] - u[K] * u[U] * u[W];
}

RFV_MODEL = {
    .name = "manufactured",
    .dimensions = DIMENSIONS,
    .variables = {{.name = "u"}, {.name = "v"}, {.name = "w"}},
    .fields = {{.name = "k"}, {.name = "x"}, {.name = "t"}, {.name = DIMENSIONS == 2 ? "y" : 0}},
    .parameters = {{.name = "tau1", .value = 1}, {.name = "tau2", .value = 0.5}},
    .relaxations = {{.name = "splitting", .time = "tau1", .direction = {2, -1, 0}},
                    {.name = "exchange", .time = "tau2", .direction = {0, -1, 1}}},
    .flux = flux,
    .speed = speed,
    .residual = residual,
    .source = source};
