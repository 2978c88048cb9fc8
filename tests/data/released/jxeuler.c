/* Jin-Xin relaxation of the 1D Euler equations. */
#include <relaxfv/model.h>
static double pres(const double *u)
{
    return 0.4 * (u[2] - 0.5 * u[1] * u[1] / u[0]);
}
static void flux(const double *p, int axis, const double *u, double *f)
{
    for (int k = 0; k < 3; k++) {
        f[k] = u[3 + k];
        f[3 + k] = p[k] * u[k];
    }
}
static double speed(const double *p, int axis, const double *u)
{
    double a = p[0] > p[1] ? p[0] : p[1];
    return sqrt(a > p[2] ? a : p[2]);
}
static void residual(const double *p, const double *u, double *r)
{
    double v = u[1] / u[0], P = pres(u);
    r[3] = u[1] - u[3];
    r[4] = u[1] * v + P - u[4];
    r[5] = v * (u[2] + P) - u[5];
}
static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[0];
    q[1] = pres(u);
}
RFV_MODEL = {.name = "jxeuler",
             .dimensions = 1,
             .variables = {{.name = "rho"},
                           {.name = "m"},
                           {.name = "en"},
                           {.name = "v1", .role = RFV_RELAXED},
                           {.name = "v2", .role = RFV_RELAXED},
                           {.name = "v3", .role = RFV_RELAXED}},
             .parameters = {{.name = "a1", .value = 1},
                            {.name = "a2", .value = 1.68},
                            {.name = "a3", .value = 5.045}},
             .flux = flux,
             .speed = speed,
             .residual = residual,
             .positives = positives,
             .positive_names = {"density", "pressure"}};
