/* Shallow water with a discharge that relaxes to h^2/2, so that h tends to a solution of Burgers'
 * equation:
 *
 *     h_t + (hu)_x = 0,    (hu)_t + (hu^2/h + h^2/2)_x = (h^2/2 - hu)/tau
 */
#include <relaxfv/model.h>

enum { H, HU };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[H] = u[HU];
    f[HU] = u[HU] * (u[HU] / u[H]) + u[H] * u[H] / 2;
}

static double speed(const double *p, int axis, const double *u)
{
    return fabs(u[HU] / u[H]) + sqrt(u[H]);
}

static int waves(const double *p, int axis, const double *u, double *l)
{
    l[0] = u[HU] / u[H] - sqrt(u[H]);
    l[1] = u[HU] / u[H] + sqrt(u[H]);
    return 2;
}

static void flux_derivative(const double *p, int axis, const double *u, const double *d, double *df)
{
    const double velocity = u[HU] / u[H];
    df[H] = d[HU];
    df[HU] = velocity * (2 * d[HU] - velocity * d[H]) + u[H] * d[H];
}

static void residual(const double *p, const double *u, double *r)
{
    r[HU] = u[H] * u[H] / 2 - u[HU];
}

static void jacobian(const double *p, const double *u, double dr[][RFV_MAX_VARIABLES])
{
    dr[HU][H] = u[H];
    dr[HU][HU] = -1;
}

static double curvature(const double *p, const double *u, const double *d)
{
    return d[H] * d[H] / 2;
}

static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[H];
}

static void reflect(int axis, double *u)
{
    u[HU] = -u[HU];
}

RFV_MODEL = {
    .name = "shallow-water",
    .summary = "shallow water relaxing to Burgers' equation",
    .dimensions = 1,
    .variables = {[H] = {.name = "h", .meaning = "depth", .role = RFV_COUPLED},
                  [HU] = {.name = "hu", .meaning = "discharge", .role = RFV_RELAXED}},
    .flux = flux,
    .speed = speed,
    .waves = waves,
    .flux_derivative = flux_derivative,
    .residual = residual,
    .positives = positives,
    .positive_names = {"depth h"},
    .reflect = reflect,
    .jacobian = jacobian,
    .curvature = curvature,
};
