/* Two species, of which the one that starts ahead drives out the other, in the plane. */
#include <relaxfv/model.h>

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[0] = u[0];
    f[1] = u[1];
}

static double speed(const double *p, int axis, const double *u)
{
    return 1;
}

static void residual(const double *p, const double *u, double *r)
{
    r[0] = u[0] * (1 - u[0] - 2 * u[1]);
    r[1] = u[1] * (1 - u[1] - 2 * u[0]);
}

RFV_MODEL = {.name = "rivals",
             .dimensions = 2,
             .variables = {{.name = "a", .role = RFV_RELAXED}, {.name = "b", .role = RFV_RELAXED}},
             .flux = flux,
             .speed = speed,
             .residual = residual};
