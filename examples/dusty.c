/* An isothermal gas and pressureless dust, with a drag that couples their velocities u and w:
 *
 *     rg_t + mg_x = 0,    mg_t + (mg u + cs^2 rg)_x = K (w - u)/tau - g rg
 *     rd_t + md_x = 0,    md_t + (md w)_x           = K (u - w)/tau - g rd
 *
 * The drag is one relaxation that moves both momenta. K is a field, and gravity is not stiff. */
#include <relaxfv/model.h>

enum { RG, MG, RD, MD, K };
enum { CS, G };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[RG] = u[MG];
    f[MG] = u[MG] * u[MG] / u[RG] + p[CS] * p[CS] * u[RG];
    f[RD] = u[MD];
    f[MD] = u[MD] * u[MD] / u[RD];
}

static double speed(const double *p, int axis, const double *u)
{
    const double gas = fabs(u[MG] / u[RG]) + p[CS], dust = fabs(u[MD] / u[RD]);
    return gas > dust ? gas : dust;
}

static void residual(const double *p, const double *u, double *r)
{
    r[0] = u[K] * (u[MD] / u[RD] - u[MG] / u[RG]);
}

static void source(const double *p, const double *u, double *q)
{
    q[MG] = -p[G] * u[RG];
    q[MD] = -p[G] * u[RD];
}

static void positives(const double *p, const double *u, double *q)
{
    q[0] = u[RG];
    q[1] = u[RD];
}

static void reflect(int axis, double *u)
{
    u[MG] = -u[MG];
    u[MD] = -u[MD];
}

RFV_MODEL = {
    .name = "dusty",
    .dimensions = 1,
    .variables = {[RG] = {.name = "rg", .meaning = "density of the gas"},
                  [MG] = {.name = "mg", .meaning = "momentum of the gas"},
                  [RD] = {.name = "rd", .meaning = "density of the dust"},
                  [MD] = {.name = "md", .meaning = "momentum of the dust"}},
    .fields = {{.name = "K", .meaning = "drag coefficient"}},
    .parameters = {[CS] = {.name = "cs", .value = 1}, [G] = {.name = "g"}},
    .relaxations = {{.name = "drag", .direction = {[MG] = 1, [MD] = -1}}},
    .flux = flux,
    .speed = speed,
    .residual = residual,
    .source = source,
    .positives = positives,
    .positive_names = {"gas density", "dust density"},
    .reflect = reflect,
};
