#include "models.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

static double unit_speed(const double *p, int axis, plain_state u)
{
    return 1;
}

static plain_state unit_waves(const double *p, int axis, plain_state u)
{
    return (plain_state){{1, -1, 0}};
}

static bool always(const double *p, plain_state u)
{
    return true;
}

static bool first_is_positive(const double *p, plain_state u)
{
    return u.of[0] > 0;
}

/* Jin-Xin: u, v, and in the plane w. */

static plain_state jin_xin_flux(const double *p, int axis, plain_state s)
{
    const double u = s.of[0], v = s.of[1], w = s.of[2];
    return axis == 0 ? (plain_state){{v, u, 0}} : (plain_state){{w, 0, u}};
}

static plain_relaxation jin_xin_relaxation(const double *p, plain_state s)
{
    const double a = p[0], u = s.of[0], v = s.of[1];
    return (plain_relaxation){{{a * u - v}}, {{{a, -1}}}};
}

static plain_relaxation jin_xin_2d_relaxation(const double *p, plain_state s)
{
    const double a = p[0], b = p[1], u = s.of[0], v = s.of[1], w = s.of[2];
    return (plain_relaxation){{{a * u - v, b * u - w}}, {{{a, -1, 0}}, {{b, 0, -1}}}};
}

/* Shallow water: h, q = hu. */

static plain_state water_flux(const double *p, int axis, plain_state s)
{
    const double h = s.of[0], q = s.of[1];
    return (plain_state){{q, q * q / h + h * h / 2}};
}

static double water_speed(const double *p, int axis, plain_state s)
{
    return fabs(s.of[1]) / s.of[0] + sqrt(s.of[0]);
}

static plain_state water_waves(const double *p, int axis, plain_state s)
{
    const double u = s.of[1] / s.of[0], c = sqrt(s.of[0]);
    return (plain_state){{u + c, u - c}};
}

static plain_relaxation water_relaxation(const double *p, plain_state s)
{
    const double h = s.of[0], q = s.of[1];
    return (plain_relaxation){{{h * h / 2 - q}}, {{{h, -1}}}};
}

/* Broadwell: rho, m, z. */

static plain_state broadwell_flux(const double *p, int axis, plain_state s)
{
    const double m = s.of[1], z = s.of[2];
    return (plain_state){{m, z, m}};
}

static plain_relaxation broadwell_relaxation(const double *p, plain_state s)
{
    const double rho = s.of[0], m = s.of[1], z = s.of[2];
    return (plain_relaxation){{{(rho * rho + m * m - 2 * rho * z) / 2}}, {{{rho - z, m, -rho}}}};
}

/* Euler with heat transfer: rho, m, w, by way of the temperature. */

static double temperature(const double *p, plain_state s)
{
    const double cv = p[1], rho = s.of[0], u = s.of[1] / rho, w = s.of[2];
    return (w / rho - u * u / 2) / cv;
}

static plain_state euler_flux(const double *p, int axis, plain_state s)
{
    const double gamma = p[0], cv = p[1], rho = s.of[0], u = s.of[1] / rho, w = s.of[2];
    const double pressure = (gamma - 1) * rho * cv * temperature(p, s);
    return (plain_state){{rho * u, rho * u * u + pressure, u * (w + pressure)}};
}

static double euler_speed(const double *p, int axis, plain_state s)
{
    const double gamma = p[0], cv = p[1];
    return fabs(s.of[1]) / s.of[0] + sqrt(gamma * (gamma - 1) * cv * temperature(p, s));
}

static plain_state euler_waves(const double *p, int axis, plain_state s)
{
    const double u = s.of[1] / s.of[0], c = euler_speed(p, axis, s) - fabs(u);
    return (plain_state){{u + c, u - c, u}};
}

static plain_relaxation euler_relaxation(const double *p, plain_state s)
{
    const double cv = p[1], bath = p[2], rho = s.of[0], u = s.of[1] / rho;
    return (plain_relaxation){{{rho * (bath - temperature(p, s))}},
                              {{{bath - u * u / (2 * cv), u / cv, -1 / cv}}}};
}

static bool euler_is_physical(const double *p, plain_state s)
{
    return s.of[0] > 0 && temperature(p, s) > 0;
}

/* The harness's own gas in the plane: rho, mx, my. Its residual is rho (W - (1 + k |u|^2) u). */

static plain_state gas_flux(const double *p, int axis, plain_state s)
{
    const double c = p[0], rho = s.of[0], u = s.of[1] / rho, v = s.of[2] / rho;
    return axis == 0 ? (plain_state){{rho * u, rho * (u * u + c * c), rho * u * v}}
                     : (plain_state){{rho * v, rho * u * v, rho * (v * v + c * c)}};
}

static double gas_speed(const double *p, int axis, plain_state s)
{
    return fabs(s.of[1 + axis]) / s.of[0] + p[0];
}

static plain_relaxation gas_relaxation(const double *p, plain_state s)
{
    const double k = p[1], wx = p[2], wy = p[3], rho = s.of[0], u = s.of[1] / rho,
                 v = s.of[2] / rho, extra = k * (u * u + v * v);
    return (plain_relaxation){{{rho * (wx - (1 + extra) * u), rho * (wy - (1 + extra) * v)}},
                              {{{wx + 2 * extra * u, -1 - extra - 2 * k * u * u, -2 * k * u * v}},
                               {{wy + 2 * extra * v, -2 * k * u * v, -1 - extra - 2 * k * v * v}}}};
}

// clang-format off
static const plain_model models[] = {
    {.name = "jin-xin", .dimensions = 1, .variables = 2, .residuals = 1, .coupled = 0,
     .parameter_names = {"a"}, .defaults = {0.7},
     jin_xin_flux, unit_speed, jin_xin_relaxation, always, unit_waves},
    {.name = "jin-xin-2d", .dimensions = 2, .variables = 3, .residuals = 2, .coupled = 0,
     .parameter_names = {"a", "b"}, .defaults = {0.7, 0.5},
     jin_xin_flux, unit_speed, jin_xin_2d_relaxation, always, unit_waves},
    {.name = "shallow-water", .dimensions = 1, .variables = 2, .residuals = 1, .coupled = 0,
     .flux = water_flux, water_speed, water_relaxation, first_is_positive, water_waves},
    {.name = "broadwell", .dimensions = 1, .variables = 3, .residuals = 1, .coupled = 1,
     .flux = broadwell_flux, unit_speed, broadwell_relaxation, first_is_positive, unit_waves},
    {.name = "euler-heat", .dimensions = 1, .variables = 3, .residuals = 1, .coupled = 1,
     .parameter_names = {"gamma", "cv", "T0"}, .defaults = {1.4, 1, 1},
     euler_flux, euler_speed, euler_relaxation, euler_is_physical, euler_waves},
    {.name = "gas-2d", .dimensions = 2, .variables = 3, .residuals = 2, .coupled = 0,
     .parameter_names = {"c", "k", "wx", "wy"}, .defaults = {0.8, 0.6, 0, 0},
     gas_flux, gas_speed, gas_relaxation, first_is_positive, NULL}};
// clang-format on

const plain_model *plain_model_named(const char *name)
{
    for (size_t n = 0; n < sizeof models / sizeof *models; n++)
        if (strcmp(models[n].name, name) == 0)
            return &models[n];
    return NULL;
}
