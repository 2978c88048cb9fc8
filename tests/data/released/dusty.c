/* Isothermal gas and pressureless dust with linear drag K = 1/tau, in the variables of the
 * literature. */
#include <relaxfv/model.h>
enum { RG, MG, RD, MD };
static void flux(const double *p, int axis, const double *u, double *f)
{
    f[RG] = u[MG];
    f[MG] = u[MG] * u[MG] / u[RG] + p[0] * p[0] * u[RG];
    f[RD] = u[MD];
    f[MD] = u[MD] * u[MD] / u[RD];
}
static double speed(const double *p, int axis, const double *u)
{
    double a = fabs(u[MG] / u[RG]) + p[0], b = fabs(u[MD] / u[RD]);
    return a > b ? a : b;
}
static void residual(const double *p, const double *u, double *r)
{
    double d = u[MD] / u[RD] - u[MG] / u[RG];
    r[MG] = d;
    r[MD] = -d;
}
static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[RG];
    q[1] = u[RD];
}
RFV_MODEL = {.name = "dusty",
             .dimensions = 1,
             .variables = {{.name = "rg"},
                           {.name = "mg", .role = RFV_RELAXED},
                           {.name = "rd"},
                           {.name = "md", .role = RFV_RELAXED}},
             .parameters = {{.name = "cs", .value = 1}},
             .flux = flux,
             .speed = speed,
             .residual = residual,
             .positives = positives,
             .positive_names = {"gas density", "dust density"}};
