/* The P1 model of radiation in matter, in cgs units: the flux fr is 10^10 times the energies.
 *
 *     er_t + fr_x = c kappa (a T^4 - er) = -e_t,    fr_t + c^2 er_x/3 = -c kappa fr,    e = cv T
 */
#include <relaxfv/model.h>

enum { ER, FR, E, KAPPA };
enum { C, A, CV };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[ER] = u[FR];
    f[FR] = p[C] * p[C] / 3 * u[ER];
    f[E] = 0;
}

static double speed(const double *p, int axis, const double *u)
{
    return p[C] / sqrt(3);
}

static void residual(const double *p, const double *u, double *r)
{
    const double square = u[E] * u[E] / (p[CV] * p[CV]);
    r[ER] = p[C] * u[KAPPA] * (p[A] * square * square - u[ER]);
    r[FR] = -p[C] * u[KAPPA] * u[FR];
    r[E] = -r[ER];
}

RFV_MODEL = {.name = "radiation",
             .dimensions = 1,
             .variables = {{.name = "er", .role = RFV_RELAXED},
                           {.name = "fr", .role = RFV_RELAXED},
                           {.name = "e", .role = RFV_RELAXED}},
             .fields = {{.name = "kappa"}},
             .parameters = {{"c", 3e10}, {"a", 7.56e-15}, {"cv", 1e5}, {"tau", 1}},
             .flux = flux,
             .speed = speed,
             .residual = residual};
