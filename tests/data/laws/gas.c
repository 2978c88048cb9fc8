/* Euler's equations with gravity along the axis, and a cross-section that grows like x^shape. There
 * is no stiff source. */
#include <relaxfv/model.h>

enum { RHO, M, EN, X };
enum { GAMMA, G, POWER };

static double pressure(const double *p, const double *u)
{
    return (p[GAMMA] - 1) * (u[EN] - u[M] * u[M] / (2 * u[RHO]));
}

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[RHO] = u[M];
    f[M] = u[M] * u[M] / u[RHO] + pressure(p, u);
    f[EN] = u[M] / u[RHO] * (u[EN] + pressure(p, u));
}

static double speed(const double *p, int axis, const double *u)
{
    return fabs(u[M] / u[RHO]) + sqrt(p[GAMMA] * pressure(p, u) / u[RHO]);
}

static int waves(const double *p, int axis, const double *u, double *l)
{
    const double sound = sqrt(p[GAMMA] * pressure(p, u) / u[RHO]);
    l[0] = u[M] / u[RHO] - sound;
    l[1] = u[M] / u[RHO];
    l[2] = u[M] / u[RHO] + sound;
    return 3;
}

static void source(const double *p, const double *u, double *q)
{
    const double spreading = p[POWER] * u[M] / (u[RHO] * u[X]);
    q[RHO] = -spreading * u[RHO];
    q[M] = -spreading * u[M] - p[G] * u[RHO];
    q[EN] = -spreading * (u[EN] + pressure(p, u)) - p[G] * u[M];
}

static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[RHO];
    q[1] = pressure(p, u);
}

static void reflect(int axis, double *u)
{
    u[M] = -u[M];
}

RFV_MODEL = {.name = "gas",
             .dimensions = 1,
             .variables = {{.name = "rho"}, {.name = "m"}, {.name = "en"}},
             .fields = {{.name = "x"}},
             .parameters = {{.name = "gamma", .value = 1.4}, {.name = "g"}, {.name = "shape"}},
             .flux = flux,
             .speed = speed,
             .waves = waves,
             .source = source,
             .positives = positives,
             .positive_names = {"density", "pressure"},
             .reflect = reflect};
