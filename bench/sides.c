#include "bench/bench.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#define SCRATCH BUILD_FOLDER "/bench/scratch"

enum { GAUGES = 100, TABLE_ROWS = 1000000 };

static void must(rfv_status status, const rfv_error *error)
{
    if (status != RFV_OK)
        give_up("sides and gauges", error->message);
}

/* The seconds of a whole run on one thread, with its files. */
static double time_run(const rfv_case *c)
{
    rfv_error error;
    rfv_solver *solver = NULL;
    rfv_output *output = NULL;
    must(rfv_solver_create(c, &solver, &error), &error);
    must(rfv_output_create(SCRATCH ".nc", solver, &output, &error), &error);
    const double start = omp_get_wtime();
    must(rfv_solver_run(solver, output, &error), &error);
    must(rfv_output_close(output, &error), &error);
    const double seconds = omp_get_wtime() - start;
    rfv_solver_destroy(solver);
    return seconds;
}

static void time_gauges(FILE *json)
{
    rfv_error error;
    rfv_case *plain = NULL, *gauged = NULL;
    must(rfv_case_read("data/cases/jin-xin-smooth.ini", &plain, &error), &error);
    must(rfv_case_set(plain, "grid.nx=100000", &error), &error);
    must(rfv_case_set(plain, "time.end=0.01", &error), &error);
    must(rfv_case_copy(plain, &gauged, &error), &error);
    for (int n = 0; n < GAUGES; n++) {
        char setting[64];
        snprintf(setting, sizeof setting, "gauges.g%d=%d/%d", n, n, GAUGES);
        must(rfv_case_set(gauged, setting, &error), &error);
    }
    const int threads = omp_get_max_threads();
    contestant with = {0}, without = {0};
    omp_set_num_threads(1);
    while (with.rounds < MAX_ROUNDS) {
        with.samples[with.rounds++] = time_run(gauged);
        without.samples[without.rounds++] = time_run(plain);
    }
    omp_set_num_threads(threads);
    judge(json, "Jin-Xin on 10^5 cells: time with 100 gauges over none", ratio_of(&with, &without),
          AT_MOST, 1.05);
    rfv_case_destroy(plain);
    rfv_case_destroy(gauged);
    remove(SCRATCH ".nc");
    remove(SCRATCH ".gauges.nc");
}

static void time_long_table(FILE *json)
{
    FILE *file = fopen(SCRATCH ".csv", "w");
    for (int row = 0; file && row < TABLE_ROWS; row++)
        fprintf(file, "2024-01-%02d %02d:%02d:%02d,%.6f\n", 1 + row / 86400, row / 3600 % 24,
                row / 60 % 60, row % 60, 20 + sin(row));
    if (!file || fclose(file) != 0)
        give_up(SCRATCH ".csv", "cannot write");
    contestant loads = {0};
    while (loads.rounds < 5) {
        const double start = omp_get_wtime();
        rfv_solver_destroy(make_solver(1, "flood-wave", "tables.flow=" SCRATCH ".csv"));
        loads.samples[loads.rounds++] = omp_get_wtime() - start;
    }
    judge(json, "seconds to start with a table of a million dated rows", time_of(&loads), AT_MOST,
          1.5);
    remove(SCRATCH ".csv");
}

#define RIVER "tables.flow.outside=hold|grid.nx=200"
#define VORTEX "initial.sampling=point|parameters.strength=1|grid.nx=512|boundary.all="
#define ENTRY(side) "|boundary." side ".u=1|boundary." side ".v=1|boundary." side ".rho=1"

void time_sides_and_gauges(FILE *json)
{
    duel(json, "flood wave, 200 cells: time with imposed sides over fixed, outflow",
         enter_solver(1, "flood-wave", RIVER),
         enter_solver(1, "flood-wave",
                      RIVER "|boundary.left=fixed|boundary.right=outflow|boundary.right.q="),
         NO_TARGET, 0);
    duel(json, "2D Euler 512^2: time with four imposed sides over transmissive",
         enter_solver(1, "euler-vortex",
                      VORTEX "imposed" ENTRY("left")
                          ENTRY("bottom") "|boundary.right.p=1|boundary.top.p=1"),
         enter_solver(1, "euler-vortex", VORTEX "transmissive"), NO_TARGET, 0);
    time_long_table(json);
    time_gauges(json);
}
