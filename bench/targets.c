#include "bench/bench.h"

#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define PLANE(n) "initial.sampling=point|scheme.limiter=minmod|grid.ny=|grid.nx=" #n
#define LINE(n) "initial.sampling=point|scheme.limiter=minmod|grid.nx=" #n
#define IMEX "|scheme.name=imex-rk2"

static const char *const plane = "jin-xin-2d-smooth", *const line = "jin-xin-smooth";

void judge(FILE *json, const char *what, spread ratio, goal kind, double target)
{
    const bool met = kind == AT_MOST ? ratio.median <= target : ratio.median >= target;
    printf("%-66s %6.2f (%.2f to %.2f)", what, ratio.median, ratio.lowest, ratio.highest);
    printf(kind == NO_TARGET ? "\n" : "  %s %g: %s\n", kind == AT_MOST ? "at most" : "at least",
           target, met ? "met" : "MISSED");
    fprintf(json, "{\"what\": \"%s\", ", what);
    print_spread(json, "value", ratio);
    fprintf(json, kind == NO_TARGET ? "},\n" : ", \"target\": %g, \"met\": %s},\n", target,
            met ? "true" : "false");
}

void duel(FILE *json, const char *what, contestant first, contestant second, goal kind,
          double target)
{
    contestant pair[2] = {first, second};
    hold_contest(pair, 2, MAX_ROUNDS);
    judge(json, what, ratio_of(&pair[0], &pair[1]), kind, target);
}

static void against_yardstick(FILE *json)
{
    contestant all[] = {enter_program("yardstick 1024 20 2>/dev/null"),
                        enter_solver(1, plane, PLANE(1024)),
                        enter_solver(1, "shallow-water-smooth", LINE(16384)),
                        enter_solver(1, "euler-heat-smooth", LINE(16384))};
    hold_contest(all, 4, MAX_ROUNDS);
    judge(json, "the yardstick, ns per cell per step", time_of(&all[0]), NO_TARGET, 0);
    judge(json, "2D Jin-Xin 1024^2, CS-EBT2: time over the yardstick's", ratio_of(&all[1], &all[0]),
          AT_MOST, 0.7);
    judge(json, "shallow water 16384, CS-EBT2: time over the yardstick's",
          ratio_of(&all[2], &all[0]), AT_MOST, 0.8);
    judge(json, "Euler 16384, CS-EBT2: time over the yardstick's", ratio_of(&all[3], &all[0]),
          AT_MOST, 0.8);
}

static void with_avx2_alone(FILE *json)
{
#ifdef VECTOR_KERNELS
    if (getenv("RELAXFV_ISA") || !__builtin_cpu_supports("avx2"))
        return;
    setenv("RELAXFV_ISA", "avx2", 1);
    const contestant ours = enter_solver(1, plane, PLANE(1024));
    unsetenv("RELAXFV_ISA");
    duel(json, "2D Jin-Xin 1024^2 with AVX2 alone: time over the yardstick's", ours,
         enter_program("yardstick 1024 20 2>/dev/null"), AT_MOST, 0.9);
#endif
}

static pid_t start_busy_program(void)
{
    const pid_t parent = getpid(), child = fork();
    if (child < 0)
        give_up("a busy program", "cannot start");
    if (child > 0)
        return child;
    while (getppid() == parent)
        for (volatile int n = 0; n < 1000000; n++)
            continue;
    _exit(0);
}

static void on_a_busy_machine(FILE *json)
{
    const char *const runs[][3] = {{"4096 cells", line, LINE(4096)},
                                   {"10^5 cells", line, LINE(100000)},
                                   {"1024^2", plane, PLANE(1024)}};
    const int cores = omp_get_num_procs(), loads[] = {cores - 1, cores, 2 * cores};
    pid_t *busy = calloc(2 * (size_t)cores, sizeof *busy);
    int started = 0;
    for (int load = 0; busy && load < 3; load++) {
        for (; started < loads[load]; started++)
            busy[started] = start_busy_program();
        for (int n = 0; n < 3; n++) {
            char what[96];
            snprintf(what, sizeof what, "%s beside %d busy: time on two threads over one",
                     runs[n][0], started);
            duel(json, what, enter_solver(2, runs[n][1], runs[n][2]),
                 enter_solver(1, runs[n][1], runs[n][2]), AT_MOST, 1.5);
        }
    }
    for (int n = 0; n < started; n++) {
        kill(busy[n], SIGKILL);
        waitpid(busy[n], NULL, 0);
    }
    free(busy);
}

static double our_error(const char *shipped, const char *grid, double time)
{
    char settings[128];
    snprintf(settings, sizeof settings, "%s|initial.sampling=average" IMEX, grid);
    rfv_solver *solver = make_solver(omp_get_max_threads(), shipped, settings);
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const size_t cells = (size_t)info->cells[0] * (size_t)info->cells[1];
    double *exact = calloc(cells * (size_t)info->variables, sizeof *exact), error = 0;
    if (!exact || rfv_solver_advance(solver, time, NULL) != RFV_OK ||
        rfv_solver_exact(solver, time, exact, NULL) != RFV_OK)
        give_up(shipped, "cannot measure its error");
    for (size_t at = 0; at < cells; at++)
        error += fabs(rfv_solver_state(solver)[at] - exact[at]) / (double)cells;
    free(exact);
    rfv_solver_destroy(solver);
    return error;
}

static void against_arkode(FILE *json, int dimensions, const char *grid, int cells, int steps)
{
    const int warm_up = 2;
    const char *shipped = dimensions == 2 ? plane : line;
    char command[64], settings[128], what[96];
    snprintf(command, sizeof command, "arkode %d %d %d", dimensions, cells, steps);
    snprintf(settings, sizeof settings, "%s" IMEX, grid);
    snprintf(what, sizeof what, "%dD Jin-Xin %d%s, IMEX-RK2: speed over tuned ARKODE's", dimensions,
             cells, dimensions == 2 ? "^2" : "");
    contestant pair[2] = {enter_program(command), enter_solver(1, shipped, settings)};
    hold_contest(pair, 2, 7);
    judge(json, what, ratio_of(&pair[0], &pair[1]), AT_LEAST, 5);
    const double ours = our_error(shipped, grid, (steps + warm_up) * 0.45 / cells);
    printf("    L1 error after %d steps: ARKODE %.3e, relaxfv %.3e\n", steps + warm_up,
           pair[0].error, ours);
    fprintf(json, "{\"what\": \"%dD L1 errors\", \"arkode\": %.4g, \"relaxfv\": %.4g},\n",
            dimensions, pair[0].error, ours);
}

static void over_threads(FILE *json)
{
    const int all = omp_get_max_threads();
    duel(json, "Jin-Xin 10^5 cells: speed-up on two threads", enter_solver(1, line, LINE(100000)),
         enter_solver(2, line, LINE(100000)), AT_LEAST, 1.8);
    duel(json, "Euler 10^5 cells: speed-up on two threads",
         enter_solver(1, "euler-heat-smooth", LINE(100000)),
         enter_solver(2, "euler-heat-smooth", LINE(100000)), AT_LEAST, 1.8);
    duel(json, "2D Jin-Xin 320^2: speed-up on two threads", enter_solver(1, plane, PLANE(320)),
         enter_solver(2, plane, PLANE(320)), AT_LEAST, 1.8);
    duel(json, "2D Jin-Xin 1024^2: speed-up on two threads", enter_solver(1, plane, PLANE(1024)),
         enter_solver(2, plane, PLANE(1024)), AT_LEAST, 1.8);
    /* The same code runs in both, so the allowance is for noise alone. */
    duel(json, "200 cells: time with threads on over one thread",
         enter_solver(all, line, LINE(200)), enter_solver(1, line, LINE(200)), AT_MOST, 1.03);
    duel(json, "2D Jin-Xin 1024^2: time on 8 threads a core over 1",
         enter_solver(8 * all, plane, PLANE(1024)), enter_solver(all, plane, PLANE(1024)),
         NO_TARGET, 0);
    duel(json, "Jin-Xin 10^5 cells: time on 8 threads a core over 1",
         enter_solver(8 * all, line, LINE(100000)), enter_solver(all, line, LINE(100000)),
         NO_TARGET, 0);
}

static void default_limiter(FILE *json)
{
    static const char *const cases[] = {"jin-xin-smooth", "shallow-water-smooth",
                                        "broadwell-smooth", "euler-heat-smooth",
                                        "jin-xin-2d-smooth"};
    for (size_t n = 0; n < sizeof cases / sizeof *cases; n++)
        for (int s = 0; strcmp(rfv_scheme_at(s)->name, "imex-weno5") != 0; s++) {
            char mc[160], smooth[192], what[96];
            snprintf(mc, sizeof mc, "%s|scheme.name=%s|scheme.limiter=mc",
                     strcmp(cases[n], plane) == 0 ? PLANE(1024) : LINE(16384),
                     rfv_scheme_at(s)->name);
            snprintf(smooth, sizeof smooth, "%s-smooth", mc);
            snprintf(what, sizeof what, "%s, %s: time with mc-smooth over mc", cases[n],
                     rfv_scheme_at(s)->name);
            duel(json, what, enter_solver(1, cases[n], smooth), enter_solver(1, cases[n], mc),
                 AT_MOST, 1.3);
        }
}

static void own_model(FILE *json)
{
    for (int n = 0; rfv_scheme_at(n); n++) {
        char built_in[128], own[192], what[96];
        snprintf(built_in, sizeof built_in, LINE(16384) "|scheme.name=%s", rfv_scheme_at(n)->name);
        snprintf(own, sizeof own, "%s|tests/data/broadwell_plain.c", built_in);
        snprintf(what, sizeof what, "Broadwell, %s: time with Newton over the closed form",
                 rfv_scheme_at(n)->name);
        duel(json, what, enter_solver(1, "broadwell-smooth", own),
             enter_solver(1, "broadwell-smooth", built_in), AT_MOST, 2);
    }
}

/* Dependent residuals make a matrix that is singular in the stiff limit, unless they are reduced.
 */
static void stiff_drag(FILE *json)
{
    for (int n = 0; rfv_scheme_at(n); n++) {
        char settings[2][192], what[96];
        for (int stiff = 0; stiff < 2; stiff++)
            snprintf(settings[stiff], sizeof *settings,
                     LINE(16384) "|tests/data/released/dusty.c|scheme.name=%s|model.tau=%s",
                     rfv_scheme_at(n)->name, stiff ? "1e-14" : "1e-2");
        snprintf(what, sizeof what, "dusty wave, %s: time at tau = 1e-14 over 1e-2",
                 rfv_scheme_at(n)->name);
        const char *wave = "tests/data/released/dustywave.ini";
        duel(json, what, enter_solver(1, wave, settings[1]), enter_solver(1, wave, settings[0]),
             AT_MOST, 1.5);
    }
}

static void typed_models(FILE *json)
{
    static const char *const models[] = {"jin-xin", "shallow-water", "broadwell", "euler-heat",
                                         "jin-xin-2d"};
    for (size_t n = 0; n < sizeof models / sizeof *models; n++)
        for (int s = 0; rfv_scheme_at(s); s++) {
            char typed[64], built_in[64], settings[128], what[96];
            snprintf(typed, sizeof typed, "data/verify/typed-%s.ini", models[n]);
            snprintf(built_in, sizeof built_in, "%s-smooth", models[n]);
            snprintf(settings, sizeof settings, "initial.sampling=point|%s|scheme.name=%s",
                     strcmp(built_in, plane) == 0 ? "grid.ny=|grid.nx=512" : "grid.nx=16384",
                     rfv_scheme_at(s)->name);
            snprintf(what, sizeof what, "%s, %s: time typed over built in", models[n],
                     rfv_scheme_at(s)->name);
            duel(json, what, enter_solver(1, typed, settings), enter_solver(1, built_in, settings),
                 AT_MOST, 1.15);
        }
    const char *const source = "equations.dt(z) + dx(z*u) = -z*%s/tau|grid.nx=16384";
    char settings[2][96];
    snprintf(settings[0], sizeof *settings, source, "exp(-Ta/T)");
    snprintf(settings[1], sizeof *settings, source, "T^2/(T^2 + Ta^2)");
    duel(json, "the ZND case: time with exp over a rational rate",
         enter_solver(1, "znd", settings[0]), enter_solver(1, "znd", settings[1]), NO_TARGET, 0);
}

static void first_runs(FILE *json)
{
    const struct {
        const char *name, *changes;
        double target;
    } cases[] = {{"dusty-wave", "parameters.c=2|model.tau=0|grid.nx=50|initial.d=3", 2},
                 {"d2q9-taylor-green", "model.tau=0|grid.nx=16|parameters.U=0.1", 8}};
    for (size_t n = 0; n < sizeof cases / sizeof *cases; n++) {
        char what[96];
        const start_times found = time_starts(cases[n].name, cases[n].changes);
        snprintf(what, sizeof what, "%s: seconds to start with an empty cache", cases[n].name);
        judge(json, what, found.first, AT_MOST, cases[n].target);
        snprintf(what, sizeof what, "%s: then with other parameters, grid and data, over that",
                 cases[n].name);
        judge(json, what, found.ratio, NO_TARGET, 0);
    }
}

static void remaining_targets(FILE *json)
{
    const double state = 3.0 * 4096 * 4096 * sizeof(double);
    const double peak = peak_memory(plane, PLANE(4096) IMEX "|time.end=3e-4|output.every=1e-4"),
                 copies = (peak - 50e6) / state;
    if (access(BUILD_FOLDER "/bench/arkode", X_OK) == 0) {
        against_arkode(json, 1, LINE(16384), 16384, 300);
        against_arkode(json, 2, PLANE(1024), 1024, 4);
    } else {
        puts("ARKODE is left out: it needs libsundials-dev, which `make bench-deps` installs");
    }
    duel(json, "2D Jin-Xin: time per cell at 4096^2 over 512^2",
         enter_solver(1, plane, PLANE(4096)), enter_solver(1, plane, PLANE(512)), AT_MOST, 1.2);
    duel(json, "a pulse on a zero background: time over smooth data",
         enter_solver(1, line, LINE(4096) "|initial.u=exp(-(60*(x-0.5))^2)"),
         enter_solver(1, line, LINE(4096)), AT_MOST, 1.1);
    default_limiter(json);
    own_model(json);
    stiff_drag(json);
    judge(json, "4096^2 with output: peak memory less 50 MB, in copies of the state",
          (spread){copies, copies, copies}, AT_MOST, 3);
    fprintf(json, "{\"what\": \"peak memory\", \"bytes\": %.0f},\n", peak);
}

void measure_targets(FILE *json, target_set wanted)
{
    fputs(",\n\"targets\": [\n", json);
    puts("\nOn one thread unless it says otherwise: the median of interleaved rounds, and their "
         "range");
    if (wanted == ALL_TARGETS || wanted == TYPED_TARGETS) {
        typed_models(json);
        first_runs(json);
    }
    if (wanted == ALL_TARGETS || wanted == MACHINE_TARGETS) {
        against_yardstick(json);
        with_avx2_alone(json);
    }
    if (wanted == ALL_TARGETS || wanted == MACHINE_TARGETS || wanted == THREAD_TARGETS) {
        over_threads(json);
        on_a_busy_machine(json);
    }
    if (wanted == ALL_TARGETS)
        remaining_targets(json);
    if (wanted == ALL_TARGETS || wanted == SIDE_TARGETS)
        time_sides_and_gauges(json);
    if (wanted == ALL_TARGETS || wanted == PATH_TARGETS)
        time_paths(json);
    if (wanted == ALL_TARGETS || wanted == FAMILY_TARGETS)
        time_families(json);
    if (wanted == ALL_TARGETS)
        duel(json, "Sod, imex-weno5: time per step, explicit over bhr553",
             enter_solver(1, "sod", "scheme.name=imex-weno5|grid.nx=16384"),
             enter_solver(1, "sod", "scheme.name=imex-weno5|grid.nx=16384|scheme.tableau=bhr553"),
             NO_TARGET, 0);
    fputs("{}]", json);
}
