/* Shallow water with a bed slope and friction: (hu)_t + ... = -g h bx - cf u|u| - g n^2
 * q|q|/h^(7/3). Use tau = 1. The slope bx is carried as a variable without flux. */
#include <relaxfv/model.h>
enum { H, Q, BX };
enum { G, CF, N };
static void flux(const double *p, int axis, const double *u, double *f)
{
    f[H] = u[Q];
    f[Q] = u[Q] * u[Q] / u[H] + 0.5 * p[G] * u[H] * u[H];
    f[BX] = 0;
}
static double speed(const double *p, int axis, const double *u)
{
    return fabs(u[Q] / u[H]) + sqrt(p[G] * u[H]);
}
static void residual(const double *p, const double *u, double *r)
{
    double v = u[Q] / u[H];
    r[Q] = -p[G] * u[H] * u[BX] - v * fabs(v) * (p[CF] + p[G] * p[N] * p[N] / cbrt(u[H]));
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
RFV_MODEL = {.name = "swe",
             .dimensions = 1,
             .variables = {{.name = "h"}, {.name = "q", .role = RFV_RELAXED}, {.name = "bx"}},
             .parameters = {{.name = "g", .value = 9.81}, {.name = "cf"}, {.name = "n"}},
             .flux = flux,
             .speed = speed,
             .residual = residual,
             .positives = positives,
             .positive_names = {"depth"},
             .reflect = reflect};
