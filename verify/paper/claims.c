/* The paper's two claims for CS-EBT2 over UCS2, measured. Nothing here passes or fails. */
#include "verify/core/stages.h"
#include "verify/references/smooth.h"

#include <omp.h>
#include <stdlib.h>

enum { ROUNDS = 9, LEAST_HUNDREDTHS = 45, MOST_HUNDREDTHS = 100 };

static bool stays_bounded(harness *h, const char *scheme, double tau, double cfl)
{
    rfv_solver *solver = run_case(h, "jin-xin-pulse",
                                  words(h,
                                        "scheme.limiter=minmod|initial.sampling=point|"
                                        "boundary.all=periodic|grid.nx=200|time.end=5|scheme.name=%"
                                        "s|model.tau=%g|scheme.cfl=%g",
                                        scheme, tau, cfl));
    bool bounded = solver != NULL;
    for (size_t at = 0; bounded && at < cell_count(solver); at++)
        bounded = fabs(field_of(solver, 0)[at] - 1.5) <= 1;
    rfv_solver_destroy(solver);
    return bounded;
}

static double largest_stable_cfl(harness *h, const char *scheme, double tau)
{
    int hundredths = LEAST_HUNDREDTHS;
    while (hundredths <= MOST_HUNDREDTHS && stays_bounded(h, scheme, tau, hundredths / 100.0))
        hundredths++;
    return hundredths > LEAST_HUNDREDTHS ? (hundredths - 1) / 100.0 : NAN;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Writes each scheme's median ns per cell per step, and returns the median of their ratio. */
static double race(harness *h, const smooth_problem *p, double *ns)
{
    const bool planar = p->model->dimensions == 2;
    rfv_solver *solvers[2];
    double samples[3][ROUNDS];
    /* On a busy machine, threads that wait for each other would swamp the difference. */
    const int threads = omp_get_max_threads();
    omp_set_num_threads(1);
    for (int n = 0; n < 2; n++)
        solvers[n] =
            start_case(h, p->name,
                       words(h, "%s|scheme.limiter=minmod|scheme.name=%s|%s", p->settings,
                             second_order_schemes[n], on_grid(h, p->name, planar ? 160 : 4000)));
    omp_set_num_threads(threads);
    for (int round = 0; round < ROUNDS; round++) {
        for (int n = 0; n < 2; n++) {
            const rfv_solver_info *info = rfv_solver_describe(solvers[n]);
            const double seconds = info->seconds, steps = (double)info->steps;
            const bool done = rfv_solver_advance(solvers[n], info->end_time * (round + 1) / ROUNDS,
                                                 NULL) == RFV_OK;
            samples[n][round] =
                done ? 1e9 * (info->seconds - seconds) /
                           (((double)info->steps - steps) * (double)cell_count(solvers[n]))
                     : NAN;
        }
        samples[2][round] = samples[0][round] / samples[1][round];
    }
    for (int n = 0; n < 3; n++)
        qsort(samples[n], ROUNDS, sizeof(double), compare);
    for (int n = 0; n < 2; n++) {
        ns[n] = samples[n][ROUNDS / 2];
        rfv_solver_destroy(solvers[n]);
    }
    return samples[2][ROUNDS / 2];
}

static const char *finding(double advantage, double noise)
{
    return isnan(advantage)     ? "not measured"
           : advantage > noise  ? "holds"
           : advantage < -noise ? "reversed"
                                : "no difference";
}

void measure_claims(harness *h)
{
    static const double taus[] = {1e-10, 1e-4, 1e-3, 0.02, 1};
    sheet *s = new_sheet(h, (sheet){"claims", "CS-EBT2 beside UCS2",
                                    .columns = {{"claim", "claim", WORDS},
                                                {"where", "measured on", WORDS},
                                                {"cs_ebt2", "CS-EBT2", FIXED},
                                                {"ucs2", "UCS2", FIXED},
                                                {"ratio", "ratio", FIXED},
                                                {"finding", "finding", WORDS}}});
    for (int n = 0; n < COUNT_OF(taus); n++) {
        mark_progress(h, n, COUNT_OF(taus));
        const double first = largest_stable_cfl(h, "cs-ebt2", taus[n]),
                     second = largest_stable_cfl(h, "ucs2", taus[n]);
        ADD_ROW(s, TEXT("larger stable CFL"), TEXT(words(h, "tau = %g", taus[n])), NUMBER(first),
                NUMBER(second), NUMBER(first / second), TEXT(finding(first - second, 0.005)));
    }
    for (int n = 0; n < SMOOTH_MODELS; n++) {
        const smooth_problem p = smooth_problem_at(h, n, STIFF);
        double ns[2];
        const double ratio = race(h, &p, ns);
        ADD_ROW(s, TEXT("fewer ns per cell per step"), TEXT(p.model->name), NUMBER(ns[0]),
                NUMBER(ns[1]), NUMBER(ratio), TEXT(finding(1 - ratio, 0.05)));
    }
}
