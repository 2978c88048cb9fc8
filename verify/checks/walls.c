/* Walls: no mass passes, and a walled run is one part of the periodic run on its mirror images. */
#include "verify/core/stages.h"
#include "verify/references/reference.h"

#include <string.h>

/* Each is its own mirror image in x = 0, and in y = 0. `part` cuts the domain down to those. */
typedef struct {
    const char *name, *data;
    const char *rough_data; /* with jumps, and flow into the walls */
    const char *part;
    int cells; /* across the part, where the order is measured */
} mirrored_problem;

#define LINE "model.form=classical|model.tau=0.5|time.end=0.3|grid.xmin=-1|"

static const mirrored_problem problems[] = {
    {GAS_CASE, "",
     "initial.rho=abs(x) + 2*abs(y) < 0.61 ? 3 : 1|initial.mx=x/2 - sign(x)/5|"
     "initial.my=(abs(x) - 0.3)*sign(y)|time.end=0.3",
     "grid.xmin=0|grid.ymin=0", 64},
    {"broadwell-smooth",
     LINE "initial.rho=1.2 + 0.3*cos(pi*x)|initial.m=0.3*sin(pi*x)|initial.z=equilibrium",
     "initial.rho=abs(x) < 0.21 ? 2 : 1|initial.m=x/2 - sign(x)/5", "grid.xmin=0", 128},
    {"euler-heat-smooth",
     LINE "model.gamma=1.67|model.cv=0.72|model.T0=1.3|initial.rho=1.2 + 0.3*cos(pi*x)|"
          "initial.m=0.2*sin(pi*x)",
     "initial.rho=abs(x) < 0.21 ? 2 : 1|initial.m=x/2 - sign(x)/5", "grid.xmin=0", 128}};

enum { TWIN_CELLS = 24, TWIN_STEPS = 80 };

static const char *walled(harness *h, const mirrored_problem *p, const char *settings, int cells)
{
    return words(h, "%s|%s|%s|boundary.all=wall|%s", p->data, settings, p->part,
                 on_grid(h, p->name, cells));
}

static double gap_from_twin(harness *h, const mirrored_problem *p, const char *scheme)
{
    const char *common = words(h, "%s|scheme.name=%s|initial.sampling=point|time.dt=0.3/%d",
                               p->rough_data, scheme, TWIN_STEPS);
    rfv_solver *part = run_case(h, p->name, walled(h, p, common, TWIN_CELLS)),
               *whole = run_case(
                   h, p->name,
                   words(h, "%s|%s|%s", p->data, common, on_grid(h, p->name, 2 * TWIN_CELLS)));
    double gap = part && whole ? 0 : NAN;
    for (int k = 0; part && whole && k < rfv_solver_describe(part)->variables; k++) {
        const int rows = rfv_solver_describe(part)->cells[1], skipped = rows > 1 ? rows : 0;
        for (ptrdiff_t j = 0; j < rows; j++) {
            const double *twin_row = field_of(whole, k) + (j + skipped) * 2 * TWIN_CELLS;
            gap = worst_high(gap, largest_gap(field_of(part, k) + j * TWIN_CELLS,
                                              twin_row + TWIN_CELLS, TWIN_CELLS));
        }
    }
    rfv_solver_destroy(part);
    rfv_solver_destroy(whole);
    return gap;
}

/* From the state: the ledger would book a leak as inflow. */
static double change_of_mass(harness *h, const mirrored_problem *p, const char *settings)
{
    rfv_solver *solver =
        start_case(h, p->name,
                   walled(h, p, words(h, "%s|%s|initial.sampling=point", p->rough_data, settings),
                          TWIN_CELLS));
    const double before = integral_of(solver, 0);
    const double change =
        rfv_solver_run(solver, NULL, NULL) == RFV_OK ? integral_of(solver, 0) / before - 1 : NAN;
    rfv_solver_destroy(solver);
    return fabs(change);
}

static double wall_order(harness *h, const mirrored_problem *p, const char *scheme)
{
    const known_solution *truth = find_reference(h, p->name, p->data);
    /* On finer grids imex-weno5 is better than the reference. */
    const int cells = strcmp(scheme, "imex-weno5") == 0 ? p->cells / 8 : p->cells;
    run_errors errors[2];
    for (int level = 0; level < 2; level++)
        errors[level] = measure_case(
            h, p->name, walled(h, p, words(h, "scheme.name=%s", scheme), cells << level), truth);
    double order = INFINITY;
    const rfv_model *model = model_of_case(h, p->name);
    for (int k = 0; model->variables[k].name; k++)
        order = worst_low(order, resolved_order(errors[0].l1[k], errors[1].l1[k], truth));
    return order;
}

static void check_wall(harness *h, const void *context, int index)
{
    const mirrored_problem *p = &problems[index % COUNT_OF(problems)];
    if (strcmp(p->name, GAS_CASE) == 0 && !has_gas(h))
        return;
    const rfv_model *model = model_of_case(h, p->name);
    const char *scheme = rfv_scheme_at(index / COUNT_OF(problems))->name,
               *name = words(h, "%s, %s", model->name, scheme);
    check(h, "a wall is a mirror", name, gap_from_twin(h, p, scheme), AT_MOST, 1e-10);
    double leak = change_of_mass(h, p, words(h, "scheme.name=%s", scheme));
    if (model->variables[0].role != RFV_COUPLED) /* or else Murthy's form gives mass a source */
        leak = worst_high(
            leak, change_of_mass(h, p, words(h, "scheme.name=%s|model.form=murthy", scheme)));
    if (model->dimensions == 2) /* a force across both pairs of walls has no mirror image */
        leak = worst_high(
            leak,
            change_of_mass(h, p, words(h, "scheme.name=%s|model.wx=0.4|model.wy=-0.7", scheme)));
    check(h, "mass through a wall", name, leak, AT_MOST, DRIFT_BOUND);
    record_side_order(h, *(sheet *const *)context, words(h, "wall, %s", model->name),
                      model->dimensions, scheme, wall_order(h, p, scheme), 2);
}

/* Shallow water has no twin: its equilibrium flows one way. */
static void check_walled_water(harness *h)
{
    const mirrored_problem water = {"shallow-water-pulse", "model.form=classical|model.tau=0.3",
                                    "initial.hu=h/3", "", 0};
    for (int n = 0; rfv_scheme_at(n); n++) {
        const char *scheme = rfv_scheme_at(n)->name;
        check(h, "mass through a wall", words(h, "shallow-water, %s", scheme),
              change_of_mass(h, &water, words(h, "scheme.name=%s", scheme)), AT_MOST, DRIFT_BOUND);
    }
}

/* The largest difference of density between the shock tube and its mirror image, mirrored back. */
static double asymmetry(harness *h, const char *form)
{
    const char *name = "euler-heat-riemann-tau-0.02",
               *settings = words(h, "model.form=%s|grid.nx=800", form);
    rfv_solver *tube = run_case(h, name, settings),
               *image = run_case(h, name, words(h, "%s|initial.rho=x >= 0.5 ? 1 : 1/8", settings));
    double gap = tube && image ? 0 : NAN;
    for (size_t at = 0; tube && image && at < cell_count(tube); at++)
        gap = worst_high(
            gap, fabs(field_of(tube, 0)[at] - field_of(image, 0)[cell_count(tube) - 1 - at]));
    rfv_solver_destroy(tube);
    rfv_solver_destroy(image);
    return gap;
}

void check_walls(harness *h)
{
    sheet *s = new_side_sheet(h, "walls", "L1 orders between walls");
    run_jobs(h, scheme_count() * COUNT_OF(problems), check_wall, &s);
    check_walled_water(h);
    sheet *forms = new_sheet(
        h, (sheet){"symmetry", "The shock tube at tau = 0.02 on 800 cells, beside its mirror image",
                   .columns = {{"form", "form", WORDS},
                               {"gap", "largest difference of density", PLAIN}}});
    const double classical = asymmetry(h, "classical");
    ADD_ROW(forms, TEXT("classical"), NUMBER(classical));
    ADD_ROW(forms, TEXT("murthy"), NUMBER(asymmetry(h, "murthy")));
    check(h, "a wall is a mirror", "the classical form has mirror symmetry", classical, AT_MOST,
          1e-10);
}
