/* Reactive Euler, one-step Arrhenius kinetics (or an ignition step if ea = 0); rate 1/tau. */
#include <relaxfv/model.h>
enum { RHO, M, E, Z };
enum { G, Q, EA, TI };
static double pres(const double *p, const double *u)
{
    return (p[G] - 1) * (u[E] - 0.5 * u[M] * u[M] / u[RHO] - p[Q] * u[Z]);
}
static void flux(const double *p, int axis, const double *u, double *f)
{
    double v = u[M] / u[RHO], P = pres(p, u);
    f[RHO] = u[M];
    f[M] = u[M] * v + P;
    f[E] = v * (u[E] + P);
    f[Z] = v * u[Z];
}
static double speed(const double *p, int axis, const double *u)
{
    return fabs(u[M] / u[RHO]) + sqrt(p[G] * pres(p, u) / u[RHO]);
}
static void residual(const double *p, const double *u, double *r)
{
    double T = pres(p, u) / u[RHO];
    r[Z] = -u[Z] * (p[EA] > 0 ? exp(-p[EA] / T) : T > p[TI] ? 1 : 0);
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
RFV_MODEL = {.name = "znd",
             .dimensions = 1,
             .variables = {{.name = "rho"},
                           {.name = "m"},
                           {.name = "en"},
                           {.name = "z", .role = RFV_RELAXED}},
             .parameters = {{.name = "gamma", .value = 1.2},
                            {.name = "q", .value = 50},
                            {.name = "ea", .value = 50},
                            {.name = "tign", .value = 2}},
             .flux = flux,
             .speed = speed,
             .residual = residual,
             .positives = positives,
             .positive_names = {"density", "pressure"},
             .reflect = reflect};
