/* Broadwell's discrete-velocity gas (Broadwell, 1964), in moments:
 *
 *     rho_t + m_x = 0,    m_t + z_x = 0,    z_t + m_x = ((rho^2 + m^2)/2 - rho z)/tau
 */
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

static int waves(const double *p, int axis, const double *u, double *l)
{
    l[0] = -1;
    l[1] = 0;
    l[2] = 1;
    return 3;
}

static void residual(const double *p, const double *u, double *r)
{
    r[Z] = (u[RHO] * u[RHO] + u[M] * u[M]) / 2 - u[RHO] * u[Z];
}

static void jacobian(const double *p, const double *u, double dr[][RFV_MAX_VARIABLES])
{
    dr[Z][RHO] = u[RHO] - u[Z];
    dr[Z][M] = u[M];
    dr[Z][Z] = -u[RHO];
}

static double curvature(const double *p, const double *u, const double *d)
{
    return d[M] * d[M] / 2;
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
    .waves = waves,
    .residual = residual,
    .positives = positives,
    .positive_names = {"density rho"},
    .reflect = reflect,
    .jacobian = jacobian,
    .curvature = curvature,
};
