/* Jin and Xin's relaxation of Burgers' equation. It is stable while |u| < c.
 *
 *     u_t + v_x = 0,    v_t + c^2 u_x = (u^2/2 - v)/tau
 */
#include <relaxfv/model.h>

enum { U, V };
enum { C };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[U] = u[V];
    f[V] = p[C] * p[C] * u[U];
}

static double speed(const double *p, int axis, const double *u)
{
    return p[C];
}

static void residual(const double *p, const double *u, double *r)
{
    r[V] = u[U] * u[U] / 2 - u[V];
}

RFV_MODEL = {
    .name = "burgers",
    .dimensions = 1,
    .variables =
        {[U] = {.name = "u", .role = RFV_COUPLED}, [V] = {.name = "v", .role = RFV_RELAXED}},
    .parameters = {[C] = {.name = "c", .value = 1.2, .bounded = true}},
    .flux = flux,
    .speed = speed,
    .residual = residual,
};
