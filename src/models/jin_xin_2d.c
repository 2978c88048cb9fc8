/* Linear Jin-Xin relaxation in the plane, which tends to u_t + a u_x + b u_y = 0:
 *
 *     u_t + v_x + w_y = 0,    v_t + u_x = (a u - v)/tau,    w_t + u_y = (b u - w)/tau
 */
#include <relaxfv/model.h>

enum { U, V, W };
enum { A, B };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[U] = axis == 0 ? u[V] : u[W];
    f[V] = axis == 0 ? u[U] : 0;
    f[W] = axis == 0 ? 0 : u[U];
}

static double speed(const double *p, int axis, const double *u)
{
    return 1;
}

static int waves(const double *p, int axis, const double *u, double *l)
{
    l[0] = -1;
    l[1] = 0;
    l[2] = 1;
    return 3;
}

static void residual(const double *p, const double *u, double *r)
{
    r[V] = p[A] * u[U] - u[V];
    r[W] = p[B] * u[U] - u[W];
}

RFV_MODEL = {
    .name = "jin-xin-2d",
    .summary = "linear relaxation to advection in the plane",
    .dimensions = 2,
    .variables = {[U] = {.name = "u", .meaning = "advected quantity", .role = RFV_COUPLED},
                  [V] = {.name = "v", .meaning = "flux of u in x", .role = RFV_RELAXED},
                  [W] = {.name = "w", .meaning = "flux of u in y", .role = RFV_RELAXED}},
    .parameters = {[A] = {.name = "a", .value = 0.7, .meaning = "equilibrium velocity in x"},
                   [B] = {.name = "b", .value = 0.5, .meaning = "equilibrium velocity in y"}},
    .flux = flux,
    .speed = speed,
    .waves = waves,
    .residual = residual,
    .linear = true,
};
