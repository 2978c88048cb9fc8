/* The jumps at which an upwind scheme needs hancock's shock sensor. */
#include "verify/core/stages.h"

/* four-shocks, with the limiter left to each check. */
#define GAS "scheme.limiter=|initial.sampling=point|"
#define STRIP "boundary.bottom=periodic|boundary.top=periodic|"

static const char *const planar_methods[] = {"scheme.name=hancock", "scheme.name=auto"};

static void record(harness *h, sheet *s, const char *what, const char *name, double value,
                   relation wanted, double bound)
{
    ADD_ROW(s, TEXT(name), TEXT(what), NUMBER(value), NUMBER(bound));
    check(h, what, name, value, wanted, bound);
}

/* Mach 6, along either axis, into a gas with one line of cells that differ by 1e-6. */
static void check_plane_shock(harness *h, sheet *s, const char *method, int axis)
{
    enum { LENGTH = 200, WIDTH = 8 };
    const char along = "xy"[axis], across = "yx"[axis];
    rfv_solver *solver = run_case(
        h, "four-shocks",
        words(h,
              GAS "%s|%s|grid.n%c=%d|grid.%cmax=%d|grid.n%c=%d|grid.%cmax=%d|time.end=28|"
                  "initial.rho=%c < 10 ? 302.4/41 : 1.4*(1 + (%c < 11)*1e-6*sin(pi*%c))|"
                  "initial.%c=%c < 10 ? 175/36 : 0|initial.%c=0|initial.p=%c < 10 ? 251/6 : 1",
              method, axis ? "boundary.left=periodic|boundary.right=periodic" : STRIP "grid.ymin=0",
              along, LENGTH, along, LENGTH, across, WIDTH, across, WIDTH, along, along, across,
              "uv"[axis], along, "vu"[axis], along));
    double spread = solver ? 0 : NAN;
    for (int n = 0; solver && n < LENGTH * WIDTH; n++) {
        const double *rho = field_of(solver, 0);
        spread = worst_high(spread, fabs(rho[n] - rho[axis ? n - n % WIDTH : n % LENGTH]));
    }
    record(h, s, "strong jumps: spread of the density",
           words(h, "a plane shock along %c, %s", along, method), spread, AT_MOST, 1e-5);
    rfv_solver_destroy(solver);
}

/* Noh (1987): between the shocks the density is 4, but for a dip where the streams met. */
static void check_noh(harness *h, sheet *s, const char *method)
{
    enum { CELLS = 800 };
    rfv_solver *solver = run_case(
        h, "euler-heat-riemann",
        words(h,
              "model.form=classical|model.tau=1e30|model.gamma=5/3|scheme.cfl=|%s|grid.nx=%d|"
              "initial.rho=1|initial.m=x < 0.5 ? 1 : -1|initial.w=0.5 + 1.5e-6|time.end=0.6",
              method, CELLS));
    double range[2] = {INFINITY, -INFINITY};
    if (solver)
        widen(field_of(solver, 0), CELLS * 32 / 100, CELLS * 47 / 100, range);
    record(h, s, "strong jumps: noise in %", words(h, "Noh's shock, %s", method),
           100 * fmax(fabs(range[0] / 4 - 1), fabs(range[1] / 4 - 1)), AT_MOST, 0.5);
    rfv_solver_destroy(solver);
}

/* The mean change of the density, over the slab's. The data are a steady solution. */
static double change_of_slab(harness *h, const char *method, int cells, const char *settings)
{
    const char *all = words(
        h,
        GAS "boundary.all=periodic|%s|grid.nx=%d|grid.ny=1|time.end=2|initial.u=0|initial.p=1|"
            "initial.rho=abs(x - 0.5) < 0.2 ? 1000 : 1|initial.v=abs(x - 0.5) < 0.2 ? 0.5 : -1|%s",
        method, cells, settings);
    rfv_solver *before = start_case(h, "four-shocks", all),
               *after = run_case(h, "four-shocks", all);
    const double change = after ? l1_distance(after, 0, field_of(before, 0)) / 1000 : NAN;
    rfv_solver_destroy(before);
    rfv_solver_destroy(after);
    return change;
}

static void check_slab(harness *h, sheet *s, const char *method)
{
    const char *name = words(h, "a dense slab that slides, %s", method),
               *mixed = "initial.sampling=average";
    record(h, s, "strong jumps: mean change", name, change_of_slab(h, method, 32, "initial.u=0"),
           AT_MOST, 1e-9);
    /* A cell that holds both gases has the wrong pressure, so that the edges of the slab move. */
    record(h, s, "strong jumps: order from mixed cells", name,
           log2(change_of_slab(h, method, 32, mixed) / change_of_slab(h, method, 512, mixed)) / 4,
           AT_LEAST, 0.6);
}

void check_strong_jumps(harness *h)
{
    if (!has_gas(h))
        return;
    sheet *s = new_sheet(h, (sheet){"strong_jumps", "Strong shocks and slips",
                                    .columns = {{"case", "case", WORDS},
                                                {"measure", "measure", WORDS},
                                                {"value", "value", PLAIN},
                                                {"bound", "bound", PLAIN}}});
    for (int n = 0; n < COUNT_OF(planar_methods); n++) {
        for (int axis = 0; axis < 2; axis++)
            check_plane_shock(h, s, planar_methods[n], axis);
        check_noh(h, s, planar_methods[n]);
        check_slab(h, s, planar_methods[n]);
    }
}
