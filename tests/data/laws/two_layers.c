/* data/verify/two-layers.ini, as a model in C. */
#include <relaxfv/model.h>

enum { H1, Q1, H2, Q2, BED };
enum { G, RATIO };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[H1] = u[Q1];
    f[Q1] = u[Q1] * u[Q1] / u[H1] + p[G] * u[H1] * u[H1] / 2;
    f[H2] = u[Q2];
    f[Q2] = u[Q2] * u[Q2] / u[H2] + p[G] * u[H2] * u[H2] / 2;
}

static void product(const double *p, int axis, const double *u, const double *from,
                    const double *to, double *out)
{
    const double rise = to[BED] - from[BED];
    out[Q1] = p[G] * u[H1] * (to[H2] - from[H2] + rise);
    out[Q2] = p[G] * u[H2] * (p[RATIO] * (to[H1] - from[H1]) + rise);
}

static double speed(const double *p, int axis, const double *u)
{
    const double upper = fabs(u[Q1] / u[H1]), lower = fabs(u[Q2] / u[H2]);
    return (upper > lower ? upper : lower) + sqrt(p[G] * (u[H1] + u[H2]));
}

RFV_MODEL = {
    .name = "two-layers",
    .dimensions = 1,
    .variables = {{"h1"}, {"q1"}, {"h2"}, {"q2"}},
    .parameters = {{"g", 9.81}, {"r", 0.98}},
    .fields = {{"b"}},
    .flux = flux,
    .speed = speed,
    .product = product,
};
