/* Time to a given error at shocks. Errors wander with a shock's place in its cell, so each scheme's
 * grid comes from a power law through several; whole runs on those grids then take turns. */
#include "bench/bench.h"
#include "verify/references/classics.h"

enum { RUNGS = 9, REFERENCE_CELLS = 25200, ROUNDS = 9 };

#define UCS2 "scheme.name=ucs2|scheme.limiter=mc|scheme.cfl=0.5"
#define HANCOCK "scheme.name=hancock|scheme.limiter=superbee|scheme.cfl=0.9"
#define LAX                                                                                        \
    "initial.rho=x < 0.5 ? 0.445 : 0.5|initial.u=x < 0.5 ? 0.698 : 0|"                             \
    "initial.p=x < 0.5 ? 3.528 : 0.571|time.end=0.14|"

typedef struct {
    const char *title, *shipped, *settings;
    const timed_tube *tube; /* or NULL, for a finer run of UCS2 */
    double error, target;
} race;

static const race races[] = {
    {"Sod", "sod", "", &sods_tube, 1e-4, 0.25},
    {"Lax", "sod", LAX, &laxs_tube, 1e-3, 0.167},
    {"Jin-Xin pulse, tau 0.02", "jin-xin-pulse-tau-0.02", "", NULL, 1e-4, 0.5},
    {"Broadwell, tau 0.02", "broadwell-riemann-tau-0.02", "", NULL, 2e-5, 0.5},
    {"Euler with heat, tau 0.02", "euler-heat-riemann-tau-0.02", "", NULL, 5e-5, 0.5}};

/* They divide the reference's cells, and each jump lies on a face. */
static const int ladder[RUNGS] = {600, 720, 840, 1200, 1400, 1680, 1800, 2520, 3600};

static rfv_solver *run_to_end(const race *r, const char *method, int cells)
{
    char settings[256];
    rfv_error error;
    snprintf(settings, sizeof settings, "%s%s|grid.nx=%d", r->settings, method, cells);
    rfv_solver *solver = make_solver(1, r->shipped, settings);
    if (rfv_solver_run(solver, NULL, &error) != RFV_OK)
        give_up(r->shipped, error.message);
    return solver;
}

static double distance_from(const double *reference, const double *ours, int cells)
{
    const int factor = REFERENCE_CELLS / cells;
    double sum = 0;
    for (int i = 0; i < cells; i++) {
        double mean = 0;
        for (int part = 0; part < factor; part++)
            mean += reference[i * factor + part] / factor;
        sum += fabs(ours[i] - mean) / cells;
    }
    return sum;
}

static int cells_for_error(const race *r, const char *method, const rfv_solver *reference)
{
    double x = 0, y = 0, xx = 0, xy = 0; /* means, of the logarithms of cells and errors */
    for (const int *cells = ladder; cells < ladder + RUNGS; cells++) {
        rfv_solver *solver = run_to_end(r, method, *cells);
        const double *ours = rfv_solver_state(solver);
        const double error = r->tube ? tube_error(r->tube, ours, *cells)
                                     : distance_from(rfv_solver_state(reference), ours, *cells);
        rfv_solver_destroy(solver);
        x += log(*cells) / RUNGS;
        y += log(error) / RUNGS;
        xx += log(*cells) * log(*cells) / RUNGS;
        xy += log(*cells) * log(error) / RUNGS;
    }
    return (int)round(exp(x + (log(r->error) - y) * (xx - x * x) / (xy - x * y)));
}

void race_to_errors(FILE *json)
{
    static const char *const methods[] = {HANCOCK, UCS2};
    puts("\nTime to an L1 error: hancock with superbee, over UCS2 with mc at CFL 0.5");
    for (const race *r = races; r < races + sizeof races / sizeof *races; r++) {
        rfv_solver *reference = r->tube ? NULL : run_to_end(r, UCS2, REFERENCE_CELLS);
        const int cells[] = {cells_for_error(r, methods[0], reference),
                             cells_for_error(r, methods[1], reference)};
        contestant pair[2] = {{.rounds = ROUNDS}, {.rounds = ROUNDS}};
        for (int turn = 0; turn < 2 * ROUNDS; turn++) {
            rfv_solver *solver = run_to_end(r, methods[turn % 2], cells[turn % 2]);
            pair[turn % 2].samples[turn / 2] = rfv_solver_describe(solver)->seconds;
            rfv_solver_destroy(solver);
        }
        char what[128];
        snprintf(what, sizeof what, "%s, to %.0e: %d and %d cells, %.1f ms", r->title, r->error,
                 cells[0], cells[1], 1e3 * time_of(&pair[0]).median);
        judge(json, what, ratio_of(&pair[0], &pair[1]), AT_MOST, r->target);
        rfv_solver_destroy(reference);
    }
    duel(json, "Sod, imex-weno5: time per step, explicit over bhr553",
         enter_solver(1, "sod", "scheme.name=imex-weno5|grid.nx=16384"),
         enter_solver(1, "sod", "scheme.name=imex-weno5|grid.nx=16384|scheme.tableau=bhr553"),
         AT_MOST, 0.5);
}
