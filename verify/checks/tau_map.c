/* Order and error over tau from 1 to 1e-12, for the second-order schemes and for each tableau. */
#include "verify/core/stages.h"
#include "verify/references/smooth.h"

#include <stdlib.h>
#include <string.h>

enum { MAP_TAUS = 13, WENO_COARSENING = 16 };

typedef enum { ON_EQUILIBRIUM, OFF_EQUILIBRIUM } data_kind;

/* A range of dt/tau in which a method may lose order, down to `least_order`. */
typedef struct {
    double lowest, highest;
    double least_order; /* NaN where it is erratic; the error is bounded instead */
} dip;

typedef struct {
    const char *name;
    int order;
    dip dips[2]; /* by data_kind */
} method;

/* These are the ranges of docs/method.md, "Known losses of order", and nothing else is excused. */
static const method schemes[] = {{"cs-ebt2", 2, {{0.03, 3, NAN}, {0.01, 1e4, NAN}}},
                                 {"ucs2", 2, {{0, 0, 0}, {0.01, 1e4, NAN}}},
                                 {"imex-rk2", 2, {{0, 0, 0}, {0.1, INFINITY, NAN}}},
                                 {"hancock", 2, {{0, 0, 0}, {0.01, 1e4, NAN}}}};

static const method planar_hancock = {"hancock", 2, {{0.1, 30, 1.6}, {0.01, INFINITY, NAN}}};

static const method tableaux[] = {{"bhr553", 3, {{0.1, 10, 2}, {0.1, INFINITY, NAN}}},
                                  {"ars443", 3, {{0.1, 1e3, 1}, {0.1, INFINITY, NAN}}},
                                  {"ssp3-433", 3, {{0.1, INFINITY, 0.7}, {0.1, INFINITY, NAN}}},
                                  {"ars222", 2, {{0, 0, 0}, {0.1, INFINITY, NAN}}},
                                  {"ssp2-222", 2, {{0.1, INFINITY, 0.7}, {0.1, INFINITY, NAN}}}};

typedef struct {
    double tau, dt;
    double error, order; /* of the L1 errors' sum over the variables */
} map_point;

typedef struct {
    int count;
    map_point points[MAP_TAUS];
} map_row;

typedef struct {
    sheet *map;
    const method *methods;
    int method_count, models;
    map_row *rows; /* by job: method, then model, then data_kind */
} map_work;

/* A model without an exact solution is measured against itself on a finer grid. */
static map_point measure_point(harness *h, const smooth_problem *p, const char *settings,
                               double tau)
{
    rfv_study_level levels[2];
    if (!study_two_grids(h, p->name, words(h, "%s|%s|model.tau=%g", p->settings, settings, tau),
                         NULL, levels))
        return (map_point){tau, NAN, NAN, NAN};
    double sums[2] = {0, 0};
    for (int n = 0; n < 2; n++)
        for (int k = 0; p->model->variables[k].name; k++)
            sums[n] += levels[n].error[k][RFV_L1];
    return (map_point){tau, p->end_time / (double)levels[1].steps, sums[1],
                       log2(sums[0] / sums[1])};
}

/* Where the order is erratic, the error from equilibrium data must stay near its size in the stiff
 * limit, and an unresolved initial layer may leave one of first order. */
static void check_row(harness *h, const char *name, const method *m, data_kind data,
                      const map_row *row)
{
    const dip *excuse = &m->dips[data];
    double least_order = INFINITY, dip_order = INFINITY, dip_error = -1;
    for (const map_point *point = row->points; point < row->points + row->count; point++) {
        const double stiffness = point->dt / point->tau,
                     unit = data == OFF_EQUILIBRIUM ? point->dt : row->points[row->count - 1].error;
        if (!(stiffness > excuse->lowest && stiffness < excuse->highest))
            least_order = worst_low(least_order, point->order);
        else if (isnan(excuse->least_order))
            dip_error = worst_high(dip_error, point->error / unit);
        else
            dip_order = worst_low(dip_order, point->order);
    }
    check(h, m->order == 2 ? "order over tau" : "order over tau, third-order tableaux", name,
          least_order, AT_LEAST, m->order == 2 ? 1.85 : 2.8);
    if (!isinf(dip_order))
        check(h, "order in the dips", name, dip_order, AT_LEAST, excuse->least_order);
    if (!(dip_error < 0))
        check(h,
              data == OFF_EQUILIBRIUM ? "initial-layer dips: error over dt"
                                      : "CS-EBT2's dip: error over the stiff limit's",
              name, dip_error, AT_MOST, 10);
}

static void map_job(harness *h, const void *context, int index)
{
    const map_work *work = context;
    const data_kind data = (data_kind)(index % 2);
    const method *m = &work->methods[index / 2 / work->models];
    const smooth_problem p = smooth_problem_at(h, index / 2 % work->models, MILD);
    const bool is_tableau = work->methods == tableaux;
    const char *settings =
        words(h, "%s=%s|%s|%s|scheme.cfl=",
              is_tableau ? "scheme.name=imex-weno5|scheme.tableau" : "scheme.name", m->name,
              on_grid(h, p.name, p.finest / (is_tableau ? WENO_COARSENING : 4)),
              data == OFF_EQUILIBRIUM ? p.off_equilibrium : "");
    const char *problem =
        words(h, "%s, %s equilibrium", p.model->name, data == OFF_EQUILIBRIUM ? "off" : "on");
    map_row *row = &work->rows[index];
    for (int n = 0; n < MAP_TAUS; n += h->options.quick ? 3 : 1) {
        const map_point point = row->points[row->count++] =
            measure_point(h, &p, settings, pow(10, -n));
        ADD_ROW(work->map, TEXT(m->name), TEXT(problem), NUMBER(point.tau), NUMBER(point.error),
                NUMBER(point.order), NUMBER(m->order));
    }
    if (p.model->dimensions == 2 && strcmp(m->name, planar_hancock.name) == 0)
        m = &planar_hancock;
    check_row(h, words(h, "%s, %s", m->name, problem), m, data, row);
}

static void draw_map(harness *h, const char *name, map_work *work)
{
    work->map =
        new_sheet(h, (sheet){name, "Order and error over tau", .is_map = true,
                             .columns = {[MAP_SCHEME] = {"scheme", "scheme", WORDS},
                                         [MAP_PROBLEM] = {"problem", "problem", WORDS},
                                         [MAP_TAU] = {"tau", "tau", PLAIN},
                                         [MAP_ERROR] = {"error", "L1 error", SCIENTIFIC},
                                         [MAP_ORDER] = {"order", "order", FIXED},
                                         [MAP_NOMINAL] = {"nominal", "nominal order", WHOLE}}});
    const int jobs = work->method_count * work->models * 2;
    work->rows = keep(h, calloc((size_t)jobs, sizeof *work->rows));
    run_jobs(h, jobs, map_job, work);
}

void check_tau_map(harness *h)
{
    draw_map(h, "tau_map",
             &(map_work){
                 .methods = schemes, .method_count = COUNT_OF(schemes), .models = SMOOTH_MODELS});
}

static map_point worst_of_row(const map_row *row)
{
    map_point worst = {.order = INFINITY};
    for (const map_point *point = row->points; point < row->points + row->count; point++) {
        worst.order = worst_low(worst.order, point->order);
        worst.error = worst_high(worst.error, point->error);
    }
    return worst;
}

void compare_tableaux(harness *h)
{
    for (int t = 0; rfv_tableau_at(t); t++)
        if (t >= COUNT_OF(tableaux) || strcmp(tableaux[t].name, rfv_tableau_at(t)->name) != 0)
            MUST(REFUSE(&error, "the harness expects no order of %s", rfv_tableau_at(t)->name));
    sheet *s =
        new_sheet(h, (sheet){"tableaux", "Each tableau at its worst tau, from equilibrium data",
                             .columns = {{"tableau", "tableau", WORDS},
                                         {"model", "model", WORDS},
                                         {"order", "least order", FIXED},
                                         {"error", "largest error", SCIENTIFIC},
                                         {"over_default", "over the default's", PLAIN}}});
    map_work work = {.methods = tableaux,
                     .method_count = COUNT_OF(tableaux),
                     .models = h->options.quick ? 1 : SMOOTH_MODELS - 1};
    draw_map(h, "tableau_map", &work);
    for (ptrdiff_t n = 0; n < work.method_count * work.models; n++) {
        const map_point worst = worst_of_row(&work.rows[2 * n]),
                        of_default = worst_of_row(&work.rows[2 * (n % work.models)]);
        ADD_ROW(s, TEXT(tableaux[n / work.models].name),
                TEXT(smooth_problem_at(h, (int)(n % work.models), MILD).model->name),
                NUMBER(worst.order), NUMBER(worst.error), NUMBER(worst.error / of_default.error));
    }
}
