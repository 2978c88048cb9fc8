/* The harness's model of its own. No built-in one has walls or a positive density in the plane, or
 * needs Newton's method. An isothermal gas with a cubic drag, driven by a force W:
 *
 *     rho_t + div m = 0,    m_t + div(m m/rho) + c^2 grad rho = (rho W - (1 + k |m/rho|^2) m)/tau
 */
#include <relaxfv/model.h>

enum { RHO, MX, MY };
enum { C, K, WX, WY };

static void flux(const double *p, int axis, const double *u, double *f)
{
    const double velocity = u[MX + axis] / u[RHO], pressure = p[C] * p[C] * u[RHO];
    f[RHO] = u[MX + axis];
    f[MX] = u[MX] * velocity + (axis == 0 ? pressure : 0);
    f[MY] = u[MY] * velocity + (axis == 1 ? pressure : 0);
}

static double speed(const double *p, int axis, const double *u)
{
    return p[C] + fabs(u[MX + axis] / u[RHO]);
}

static void residual(const double *p, const double *u, double *r)
{
    const double drag = 1 + p[K] * (u[MX] * u[MX] + u[MY] * u[MY]) / (u[RHO] * u[RHO]);
    r[MX] = u[RHO] * p[WX] - drag * u[MX];
    r[MY] = u[RHO] * p[WY] - drag * u[MY];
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
    .name = "gas-2d",
    .dimensions = 2,
    .variables = {{"rho", .role = RFV_COUPLED},
                  {"mx", .role = RFV_RELAXED},
                  {"my", .role = RFV_RELAXED}},
    .parameters = {{"c", .value = 0.8}, {"k", .value = 0.6}, {.name = "wx"}, {.name = "wy"}},
    .flux = flux,
    .speed = speed,
    .residual = residual,
    .positives = positives,
    .positive_names = {"density"},
    .reflect = reflect,
};
