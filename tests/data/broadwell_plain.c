/* The built-in Broadwell model as a user would write it, with no override, so that the Newton
 * iteration can be compared with the closed form. */
#include <relaxfv/model.h>

enum { RHO, M, Z };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[RHO] = u[M];
    f[M] = u[Z];
    f[Z] = u[M];
}

static double speed(const double *p, int axis, const double *u)
{
    return 1;
}

static void residual(const double *p, const double *u, double *r)
{
    r[Z] = (u[RHO] * u[RHO] + u[M] * u[M]) / 2 - u[RHO] * u[Z];
}

static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[RHO];
}

static void reflect(int axis, double *u)
{
    u[M] = -u[M];
}

RFV_MODEL = {
    .name = "broadwell",
    .summary = "discrete-velocity gas",
    .dimensions = 1,
    .variables = {[RHO] = {.name = "rho", .meaning = "density"},
                  [M] = {.name = "m", .meaning = "momentum", .role = RFV_COUPLED},
                  [Z] = {.name = "z", .meaning = "momentum flux", .role = RFV_RELAXED}},
    .flux = flux,
    .speed = speed,
    .residual = residual,
    .positives = positives,
    .positive_names = {"density rho"},
    .reflect = reflect,
};
