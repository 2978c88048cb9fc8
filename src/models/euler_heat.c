/* The Euler equations of an ideal gas in a heat bath at temperature T0:
 *
 *     rho_t + m_x = 0,    m_t + (m u + p)_x = 0,    w_t + (u (w + p))_x = rho (T0 - T)/tau
 *
 * with u = m/rho, internal energy rho cv T = w - m u/2 and p = (gamma - 1) rho cv T. Quotients are
 * written as products with 1/rho, which the compiler then shares between the functions. */
#include <relaxfv/model.h>

enum { RHO, M, W };
enum { GAMMA, CV, T0 };

static double velocity(const double *u)
{
    return u[M] * (1 / u[RHO]);
}

static double internal_energy(const double *u)
{
    return u[W] - u[M] * velocity(u) / 2;
}

static double pressure(const double *p, const double *u)
{
    return (p[GAMMA] - 1) * internal_energy(u);
}

static double sound_speed(const double *p, const double *u)
{
    return sqrt(p[GAMMA] * pressure(p, u) * (1 / u[RHO]));
}

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[RHO] = u[M];
    f[M] = u[M] * velocity(u) + pressure(p, u);
    f[W] = velocity(u) * (u[W] + pressure(p, u));
}

static double speed(const double *p, int axis, const double *u)
{
    return fabs(velocity(u)) + sound_speed(p, u);
}

static int waves(const double *p, int axis, const double *u, double *l)
{
    l[0] = velocity(u) - sound_speed(p, u);
    l[1] = velocity(u);
    l[2] = velocity(u) + sound_speed(p, u);
    return 3;
}

static void flux_derivative(const double *p, int axis, const double *u, const double *d, double *df)
{
    const double v = velocity(u), rho_dv = d[M] - v * d[RHO];
    const double dp = (p[GAMMA] - 1) * (d[W] - v * (d[M] + rho_dv) / 2);
    df[RHO] = d[M];
    df[M] = v * (d[M] + rho_dv) + dp;
    df[W] = v * (d[W] + dp) + rho_dv * ((u[W] + pressure(p, u)) * (1 / u[RHO]));
}

static void residual(const double *p, const double *u, double *r)
{
    r[W] = u[RHO] * p[T0] - internal_energy(u) * (1 / p[CV]);
}

static void jacobian(const double *p, const double *u, double dr[][RFV_MAX_VARIABLES])
{
    dr[W][RHO] = p[T0] - velocity(u) * velocity(u) * (0.5 / p[CV]);
    dr[W][M] = velocity(u) * (1 / p[CV]);
    dr[W][W] = -1 / p[CV];
}

static double curvature(const double *p, const double *u, const double *d)
{
    return d[M] * d[M] * (0.5 / p[CV]) * (1 / u[RHO]);
}

static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[RHO];
    q[1] = pressure(p, u);
}

static void reflect(int axis, double *u)
{
    u[M] = -u[M];
}

RFV_MODEL = {
    .name = "euler-heat",
    .summary = "ideal gas in a heat bath",
    .dimensions = 1,
    .variables = {[RHO] = {.name = "rho", .meaning = "density"},
                  [M] = {.name = "m", .meaning = "momentum", .role = RFV_COUPLED},
                  [W] = {.name = "w", .meaning = "total energy", .role = RFV_RELAXED}},
    .parameters =
        {[GAMMA] = {.name = "gamma",
                    .value = 1.4,
                    .meaning = "ratio of specific heats",
                    .bounded = true,
                    .above = 1},
         [CV] = {.name = "cv", .value = 1, .meaning = "specific heat", .bounded = true},
         [T0] = {.name = "T0", .value = 1, .meaning = "bath temperature", .bounded = true}},
    .flux = flux,
    .speed = speed,
    .waves = waves,
    .flux_derivative = flux_derivative,
    .residual = residual,
    .positives = positives,
    .positive_names = {"density rho", "pressure"},
    .reflect = reflect,
    .jacobian = jacobian,
    .curvature = curvature,
};
