/* u_t + u_x = r(u)/tau, with a parameter that picks r. */
#include <relaxfv/model.h>

enum { LOGISTIC, BISTABLE, WELLS, SWITCH, QUENCH, SQUARE, DRY_FRICTION, GROWTH };

static void flux(const double *p, int axis, const double *u, double *f)
{
    f[0] = u[0];
}

static double speed(const double *p, int axis, const double *u)
{
    return 1;
}

static void residual(const double *p, const double *u, double *r)
{
    const double v = u[0];
    const double kinds[] = {[LOGISTIC] = v * (1 - v),
                            [BISTABLE] = -v * (v - 1) * (v - 0.5),
                            [WELLS] = -sin(v),
                            [SWITCH] = (v > 0.5) - v,
                            [QUENCH] = v > 0.25 ? -v : 0,
                            [SQUARE] = 1 - v * fabs(v),
                            [DRY_FRICTION] = (v < 1) - (v > 1),
                            [GROWTH] = v};
    r[0] = kinds[(int)p[0]];
}

RFV_MODEL = {.name = "scalar",
             .dimensions = 1,
             .variables = {{.name = "u", .role = RFV_RELAXED}},
             .parameters = {{.name = "kind"}},
             .flux = flux,
             .speed = speed,
             .residual = residual};
