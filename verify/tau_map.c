#include "verify/tau_map.h"

#include "verify/stages.h"

#include <string.h>

sheet *new_map(harness *h, const char *name, const char *title)
{
    return new_sheet(h, (sheet){name, title, .is_map = true,
                                .columns = {[MAP_SCHEME] = {"scheme", "scheme", WORDS},
                                            [MAP_PROBLEM] = {"problem", "problem", WORDS},
                                            [MAP_TAU] = {"tau", "tau", PLAIN},
                                            [MAP_ERROR] = {"error", "L1 error", SCIENTIFIC},
                                            [MAP_ORDER] = {"order", "order", FIXED},
                                            [MAP_NOMINAL] = {"nominal", "nominal order", WHOLE}}});
}

static map_point measure_point(harness *h, const smooth_problem *p, const char *settings, int cells,
                               double tau)
{
    rfv_case *c = shipped_case(
        h, p->name,
        words(h, "%s|%s|%s|model.tau=%g", p->settings, settings, on_grid(h, p->name, cells), tau));
    rfv_solver *start = NULL;
    MUST(rfv_solver_create(c, &start, &error));
    const double end = rfv_solver_describe(start)->end_time;
    rfv_solver_destroy(start);
    map_point point = {tau, NAN, NAN, NAN};
    rfv_study *study = NULL;
    if (rfv_study_run(c, &(rfv_study_options){.size = sizeof(rfv_study_options), .levels = 2},
                      &study, NULL) == RFV_OK) {
        double sums[2] = {0, 0};
        for (int n = 0; n < 2; n++)
            for (int k = 0; p->model->variables[k].name; k++)
                sums[n] += rfv_study_level_at(study, n)->error[k][RFV_L1];
        point = (map_point){tau, end / (double)rfv_study_level_at(study, 1)->steps, sums[1],
                            log2(sums[0] / sums[1])};
    }
    rfv_study_destroy(study);
    rfv_case_destroy(c);
    return point;
}

map_row measure_map_row(harness *h, sheet *map, const smooth_problem *p, bool off_equilibrium,
                        const char *label, const char *settings, int cells, int nominal_order)
{
    const char *problem =
        words(h, "%s, %s equilibrium", p->model->name, off_equilibrium ? "off" : "on");
    const char *data = words(h, "%s|%s", settings, off_equilibrium ? p->off_equilibrium : "");
    map_row row = {0};
    for (int n = 0; n < MAP_TAUS; n += h->options.quick ? 3 : 1) {
        const map_point point = row.points[row.count++] =
            measure_point(h, p, data, cells, pow(10, -n));
        ADD_ROW(map, TEXT(label), TEXT(problem), NUMBER(point.tau), NUMBER(point.error),
                NUMBER(point.order), NUMBER(nominal_order));
    }
    return row;
}

static bool in_known_dip(const char *scheme, bool off_equilibrium, const map_point *point)
{
    const double stiffness = point->dt / point->tau;
    const bool dt_near_tau = stiffness > 0.01 && stiffness < 1000;
    if (strcmp(scheme, "imex-rk2") == 0)
        return off_equilibrium && stiffness > 0.01;
    return dt_near_tau && (off_equilibrium || strcmp(scheme, "cs-ebt2") == 0);
}

/* In a dip the order is erratic, so the error is bounded instead. From equilibrium data it must
 * stay near its size in the stiff limit. An unresolved initial layer may leave a first-order error.
 */
static void check_row(harness *h, const char *name, const char *scheme, bool off_equilibrium,
                      const map_row *row)
{
    double least_order = INFINITY, dip_error = -1;
    for (const map_point *point = row->points; point < row->points + row->count; point++) {
        const double unit = off_equilibrium ? point->dt : row->points[row->count - 1].error;
        if (in_known_dip(scheme, off_equilibrium, point))
            dip_error = worst_high(dip_error, point->error / unit);
        else
            least_order = worst_low(least_order, point->order);
    }
    check(h, "order over tau", name, least_order, AT_LEAST, 1.75);
    if (!(dip_error < 0))
        check(h,
              off_equilibrium ? "initial-layer dips: error over dt"
                              : "CS-EBT2's dip: error over the stiff limit's",
              name, dip_error, AT_MOST, 10);
}

void check_tau_map(harness *h)
{
    sheet *map = new_map(h, "tau_map", "Order and error over tau");
    for (int s = 0; s < SECOND_ORDER_SCHEMES; s++)
        for (int n = 0; n < SMOOTH_MODELS; n++)
            for (int off = 0; off < 2; off++) {
                mark_progress(h, s * SMOOTH_MODELS + n, SECOND_ORDER_SCHEMES * SMOOTH_MODELS);
                const char *scheme = second_order_schemes[s];
                const smooth_problem p = smooth_problem_at(h, n, MILD);
                const map_row row = measure_map_row(
                    h, map, &p, off, scheme, words(h, "scheme.name=%s|scheme.limiter=none", scheme),
                    p.finest / 4, 2);
                check_row(
                    h,
                    words(h, "%s, %s, %s equilibrium", scheme, p.model->name, off ? "off" : "on"),
                    scheme, off, &row);
            }
}
