/* Four advected species with two reactions, written species by species. The stoichiometry is in the
 * parameters, so the residuals depend on each other in a way that only they show. */
#include <relaxfv/model.h>

enum { SPECIES = 4, REACTIONS = 2 };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[0] = u[0];
    f[1] = -0.5 * u[1];
    f[2] = 0.25 * u[2];
    f[3] = 0;
}

static double speed(const double *p, int axis, const double *u)
{
    return 1;
}

static double potential(double u)
{
    return u + 0.3 * u * u * u;
}

static double rate(const double *d, const double *u)
{
    return -(d[0] * potential(u[0]) + d[1] * potential(u[1]) + d[2] * potential(u[2]) +
             d[3] * potential(u[3]));
}

static void residual(const double *p, const double *u, double *r)
{
    const double first = rate(p, u), second = rate(p + SPECIES, u);
    for (int j = 0; j < SPECIES; j++)
        r[j] = p[j] * first + p[SPECIES + j] * second;
}

RFV_MODEL = {
    .name = "mixing",
    .dimensions = 1,
    .variables = {{.name = "a", .role = RFV_RELAXED},
                  {.name = "b", .role = RFV_RELAXED},
                  {.name = "c", .role = RFV_RELAXED},
                  {.name = "d", .role = RFV_RELAXED}},
    .parameters =
        {{"d0", 1}, {"d1", 2}, {"d2", -3}, {"d3", 1}, {"d4", 1}, {"d5", -1}, {"d6", 2}, {"d7", 3}},
    .flux = flux,
    .speed = speed,
    .residual = residual};
