/* Linear Jin-Xin relaxation (Jin and Xin, 1995), which tends to u_t + a u_x = 0:
 *
 *     u_t + v_x = 0,    v_t + u_x = (a u - v)/tau
 */
#include <relaxfv/model.h>

enum { U, V };
enum { A };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[U] = u[V];
    f[V] = u[U];
}

static double speed(const double *p, int axis, const double *u)
{
    return 1;
}

static int waves(const double *p, int axis, const double *u, double *l)
{
    l[0] = -1;
    l[1] = 1;
    return 2;
}

static void residual(const double *p, const double *u, double *r)
{
    r[V] = p[A] * u[U] - u[V];
}

RFV_MODEL = {
    .name = "jin-xin",
    .summary = "linear relaxation to advection",
    .dimensions = 1,
    .variables = {[U] = {.name = "u", .meaning = "advected quantity", .role = RFV_COUPLED},
                  [V] = {.name = "v", .meaning = "flux of u", .role = RFV_RELAXED}},
    .parameters = {[A] = {.name = "a", .value = 0.7, .meaning = "equilibrium velocity"}},
    .flux = flux,
    .speed = speed,
    .waves = waves,
    .residual = residual,
    .linear = true,
};
