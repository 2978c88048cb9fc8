/* u_t + u_x = u(1-u)/tau */
#include <relaxfv/model.h>
static void flux(const double *p, int axis, const double *u, double *f)
{
    f[0] = u[0];
    f[1] = 0;
}
static double speed(const double *p, int axis, const double *u)
{
    return 1;
}
static void residual(const double *p, const double *u, double *r)
{
    r[0] = u[0] * (1 - u[0]);
}
RFV_MODEL = {.name = "logistic",
             .dimensions = 1,
             .variables = {{.name = "u", .role = RFV_RELAXED}, {.name = "dummy"}},
             .flux = flux,
             .speed = speed,
             .residual = residual};
