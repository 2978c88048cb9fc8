/* Aw-Rascle-Zhang traffic. Drivers relax to the speed 1 - rho, so the limit is the model of
 * Lighthill, Whitham and Richards. With q = rho (v + c rho), stable for c >= 1:
 *
 *     rho_t + (rho v)_x = 0,    q_t + (q v)_x = rho (1 - rho - v)/tau
 */
#include <relaxfv/model.h>

enum { RHO, Q };
enum { C };

static double velocity(const double *p, const double *u)
{
    return u[Q] / u[RHO] - p[C] * u[RHO];
}

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[RHO] = u[RHO] * velocity(p, u);
    f[Q] = u[Q] * velocity(p, u);
}

static double speed(const double *p, int axis, const double *u)
{
    /* The larger of |v| and |v - c rho|. */
    return fabs(velocity(p, u) - p[C] * u[RHO] / 2) + p[C] * u[RHO] / 2;
}

static void residual(const double *p, const double *u, double *r)
{
    r[Q] = u[RHO] * (1 - u[RHO] - velocity(p, u));
}

static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[RHO];
}

RFV_MODEL = {
    .name = "traffic",
    .dimensions = 1,
    .variables =
        {[RHO] = {.name = "rho", .role = RFV_COUPLED}, [Q] = {.name = "q", .role = RFV_RELAXED}},
    .parameters = {[C] = {.name = "c", .value = 1.5, .meaning = "anticipation", .bounded = true}},
    .flux = flux,
    .speed = speed,
    .residual = residual,
    .positives = positives,
    .positive_names = {"density rho"},
};
