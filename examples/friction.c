/* An isothermal gas in the plane, dragged towards a steady wind W:
 *
 *     rho_t + div m = 0,    m_t + div(m m/rho) + c^2 grad rho = (rho W - m)/tau
 */
#include <relaxfv/model.h>

enum { RHO, MX, MY };
enum { C, WX, WY };

static void flux(const double *p, int axis, const double *u, double *f)
{
    const double velocity = u[MX + axis] / u[RHO];
    f[RHO] = u[MX + axis];
    f[MX] = u[MX] * velocity;
    f[MY] = u[MY] * velocity;
    f[MX + axis] += p[C] * p[C] * u[RHO];
}

static double speed(const double *p, int axis, const double *u)
{
    return fabs(u[MX + axis] / u[RHO]) + p[C];
}

static void residual(const double *p, const double *u, double *r)
{
    r[MX] = u[RHO] * p[WX] - u[MX];
    r[MY] = u[RHO] * p[WY] - u[MY];
}

static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[RHO];
}

static void reflect(int axis, double *u)
{
    u[MX + axis] = -u[MX + axis];
}

RFV_MODEL = {
    .name = "friction",
    .dimensions = 2,
    .variables = {[RHO] = {.name = "rho", .role = RFV_COUPLED},
                  [MX] = {.name = "mx", .role = RFV_RELAXED},
                  [MY] = {.name = "my", .role = RFV_RELAXED}},
    .parameters = {[C] = {.name = "c", .value = 1, .meaning = "speed of sound", .bounded = true},
                   [WX] = {.name = "wx"},
                   [WY] = {.name = "wy"}},
    .flux = flux,
    .speed = speed,
    .residual = residual,
    .positives = positives,
    .positive_names = {"density rho"},
    .reflect = reflect,
};
