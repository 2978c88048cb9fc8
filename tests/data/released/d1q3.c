/* Three-velocity BGK model of Burgers' equation, in populations. */
#include <relaxfv/model.h>
static void flux(const double *p, int axis, const double *u, double *f)
{
    f[0] = -p[0] * u[0];
    f[1] = 0;
    f[3] = 0;
    f[2] = p[0] * u[2];
}
static double speed(const double *p, int axis, const double *u)
{
    return p[0];
}
static void residual(const double *p, const double *u, double *r)
{
    double s = u[0] + u[1] + u[2], F = 0.5 * s * s / p[0];
    r[0] = s / 3 - F / 2 - u[0];
    r[1] = s / 3 - u[1];
    r[2] = s / 3 + F / 2 - u[2];
}
RFV_MODEL = {.name = "d1q3",
             .dimensions = 1,
             .variables = {{.name = "fm", .role = RFV_RELAXED},
                           {.name = "f0", .role = RFV_RELAXED},
                           {.name = "fp", .role = RFV_RELAXED},
                           {.name = "dummy"}},
             .parameters = {{.name = "lam", .value = 2}},
             .flux = flux,
             .speed = speed,
             .residual = residual};
