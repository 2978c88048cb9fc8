/* Why mc-smooth is the default: the others stall on smooth data, and it is as sharp as mc. */
#include "verify/core/stages.h"
#include "verify/references/smooth.h"

enum { LEVELS = 5, COARSEST = 512, REFERENCE_REFINEMENT = 16 };

static const char *const sharp_cases[] = {"jin-xin-pulse",
                                          "jin-xin-pulse-tau-0.02",
                                          "jin-xin-pulse-tau-1",
                                          "shallow-water-pulse",
                                          "shallow-water-sine",
                                          "broadwell-riemann",
                                          "broadwell-riemann-tau-0.02",
                                          "broadwell-riemann-tau-1",
                                          "euler-heat-riemann",
                                          "euler-heat-riemann-tau-0.02",
                                          "euler-heat-riemann-tau-1"};

static const struct {
    int problem;
    const char *scheme;
    double cfl;
} stalling[] = {{SMOOTH_BROADWELL, "imex-rk2", 0.3},
                {SMOOTH_WATER, "cs-ebt2", 0.45},
                {SMOOTH_EULER, "cs-ebt2", 0.3}};

typedef struct {
    sheet *sharpness, *stalls;
    figure *curves;
} limiter_work;

static double shock_error(harness *h, const char *name, const char *scheme, const char *limiter,
                          const rfv_solver *fine)
{
    rfv_solver *solver =
        run_case(h, name, words(h, "scheme.name=%s|scheme.limiter=%s", scheme, limiter));
    const double error = solver && fine ? l1_distance_from_finer(solver, fine) : NAN;
    rfv_solver_destroy(solver);
    return error;
}

static void compare_sharpness(harness *h, sheet *s, const char *name)
{
    rfv_solver *start = start_case(h, name, "initial.sampling=point");
    rfv_solver *fine = run_case(h, name,
                                words(h, "scheme.name=ucs2|scheme.limiter=mc|grid.nx=%zu",
                                      REFERENCE_REFINEMENT * cell_count(start)));
    for (int n = 0; n < SECOND_ORDER_SCHEMES; n++) {
        const char *scheme = second_order_schemes[n];
        const double smooth = shock_error(h, name, scheme, "mc-smooth", fine),
                     mc = shock_error(h, name, scheme, "mc", fine);
        ADD_ROW(s, TEXT(name), TEXT(scheme), NUMBER(smooth), NUMBER(mc));
        check(h, "mc-smooth at shocks: error over mc's", words(h, "%s, %s", name, scheme),
              smooth / mc, AT_MOST, 1.03);
    }
    rfv_solver_destroy(start);
    rfv_solver_destroy(fine);
}

static void show_stalls(harness *h, const limiter_work *work, int index)
{
    const smooth_problem p = smooth_problem_at(h, stalling[index].problem, MILD);
    const known_solution *truth = find_reference(h, p.name, p.settings);
    const char *scheme = stalling[index].scheme;
    const double cfl = stalling[index].cfl;
    panel *plot = &work->curves->panels[index];
    *plot = convergence_panel(words(h, "%s, %s, CFL %g", p.model->name, scheme, cfl));
    for (int n = 0; rfv_limiter_at(n); n++) {
        double cells[LEVELS], errors[LEVELS];
        for (int level = 0; level < LEVELS; level++) {
            cells[level] = COARSEST << level;
            const char *settings =
                words(h, "%s|scheme.name=%s|scheme.limiter=%s|scheme.cfl=%g|grid.nx=%d", p.settings,
                      scheme, rfv_limiter_at(n), cfl, COARSEST << level);
            errors[level] = measure_case(h, p.name, settings, truth).l1[0];
        }
        add_line(h, plot, rfv_limiter_at(n), MARKED_LINE, cells, errors, LEVELS);
        ADD_ROW(work->stalls, TEXT(p.name), TEXT(scheme), NUMBER(cfl), TEXT(rfv_limiter_at(n)),
                NUMBER(errors[LEVELS - 1]), NUMBER(log2(errors[LEVELS - 2] / errors[LEVELS - 1])));
    }
}

static void limiter_job(harness *h, const void *context, int index)
{
    const limiter_work *work = context;
    const int stalls = work->curves ? COUNT_OF(stalling) : 0;
    if (work->curves && index < stalls)
        show_stalls(h, work, index);
    else
        compare_sharpness(h, work->sharpness, sharp_cases[index - stalls]);
}

void compare_limiters(harness *h)
{
    limiter_work work = {0};
    if (!h->options.quick) {
        work.curves = new_figure(h, "stalls", COUNT_OF(stalling),
                                 "L1 error of the first variable with each limiter, at tau = 1.");
        work.curves->count = COUNT_OF(stalling);
        work.stalls = new_sheet(h, (sheet){"stall_orders", "Each limiter on 8192 cells, at tau = 1",
                                           .columns = {{"case", "case", WORDS},
                                                       {"scheme", "scheme", WORDS},
                                                       {"cfl", "CFL", FIXED},
                                                       {"limiter", "limiter", WORDS},
                                                       {"l1", "L1 error", SCIENTIFIC},
                                                       {"order", "order", FIXED}}});
    }
    work.sharpness =
        new_sheet(h, (sheet){"sharpness", "L1 errors at shocks, summed over the variables",
                             .columns = {{"case", "case", WORDS},
                                         {"scheme", "scheme", WORDS},
                                         {"mc_smooth", "mc-smooth", SCIENTIFIC},
                                         {"mc", "mc", SCIENTIFIC}}});
    run_jobs(h, (work.curves ? COUNT_OF(stalling) : 0) + COUNT_OF(sharp_cases), limiter_job, &work);
}
