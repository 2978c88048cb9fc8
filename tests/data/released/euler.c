/* Plain 1D Euler equations, no source. */
#include <relaxfv/model.h>
enum { RHO, M, E, DUMMY };
static double pres(const double *p, const double *u)
{
    return (p[0] - 1) * (u[E] - 0.5 * u[M] * u[M] / u[RHO]);
}
static void flux(const double *p, int axis, const double *u, double *f)
{
    double v = u[M] / u[RHO], P = pres(p, u);
    f[RHO] = u[M];
    f[M] = u[M] * v + P;
    f[E] = v * (u[E] + P);
    f[DUMMY] = 0;
}
static double speed(const double *p, int axis, const double *u)
{
    return fabs(u[M] / u[RHO]) + sqrt(p[0] * pres(p, u) / u[RHO]);
}
static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[RHO];
    q[1] = pres(p, u);
}
static void reflect(int axis, double *u)
{
    u[M] = -u[M];
}
static void residual(const double *p, const double *u, double *r)
{
    r[DUMMY] = -u[DUMMY];
}
RFV_MODEL = {.name = "euler",
             .dimensions = 1,
             .variables = {{.name = "rho"},
                           {.name = "m"},
                           {.name = "en"},
                           {.name = "dummy", .role = RFV_RELAXED}},
             .parameters = {{.name = "gamma", .value = 1.4}},
             .flux = flux,
             .residual = residual,
             .speed = speed,
             .positives = positives,
             .positive_names = {"density", "pressure"},
             .reflect = reflect};
