#include "bench/bench.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { SIZES = 3, MAX_SCHEMES = 8, ROUNDS = 5, LARGE_ROUNDS = 3 };

/* In cache, about 10^5 to 10^6 cells, and far beyond any cache. */
static const int sizes[2][SIZES] = {{4096, 262144, 10000000}, {128, 1024, 4096}};

/* From count_operations.sh; NaN if it could not count. */
static double operations_of(const char *model, const char *scheme)
{
    char line[128], key[64];
    double count = NAN;
    snprintf(key, sizeof key, "%s %s ", model, scheme);
    FILE *counts = fopen(BUILD_FOLDER "/bench/operations", "r");
    while (counts && fgets(line, sizeof line, counts))
        if (strncmp(line, key, strlen(key)) == 0)
            count = strtod(line + strlen(key), NULL);
    if (counts)
        fclose(counts);
    return count;
}

static void report(FILE *json, const machine_limits *limits, const rfv_model *model,
                   const char *scheme, int cells, const contestant pair[2])
{
    int variables = 0;
    while (model->variables[variables].name)
        variables++;
    /* A pass reads one state, and reads and writes the other; a staggered pass is two steps. */
    const double bytes = 3.0 * sizeof(double) * variables / (strstr(scheme, "imex") ? 1 : 2);
    const double operations = operations_of(model->name, scheme);
    printf("%-14s %-10s %8d%s %5.0f", model->name, scheme, cells,
           model->dimensions == 2 ? "^2" : "  ", operations);
    for (int all = 0; all < 2; all++) {
        const spread ns = time_of(&pair[all]);
        const double of_peak = operations / ns.median / limits->operations_per_ns[all],
                     of_triad = bytes / ns.median / limits->bytes_per_ns[all];
        printf("  %7.2f %4.0f%% %4.0f%% %5.0f%%", ns.median,
               100 * (ns.highest - ns.lowest) / ns.median, 100 * of_peak, 100 * of_triad);
        fprintf(json, "%s{\"model\": \"%s\", \"scheme\": \"%s\", \"nx\": %d, \"threads\": %d, ",
                all ? ",\n" : "", model->name, scheme, cells, pair[all].threads);
        print_spread(json, "ns_per_cell_step", ns);
        if (!isnan(operations))
            fprintf(json, ", \"flop_per_cell_step\": %.1f, \"share_of_peak\": %.3f", operations,
                    of_peak);
        fprintf(json, ", \"share_of_triad\": %.3f}", of_triad);
    }
    printf("  %6.2f\n", ratio_of(&pair[0], &pair[1]).median);
}

void survey_kernels(FILE *json, const machine_limits *limits)
{
    printf("\nns per cell per step (minmod), its spread, and the shares of the arithmetic peak and "
           "of the triad\n"
           "bandwidth that it amounts to. The larger share is the kernel's share of its roofline.\n"
           "%44s %-27s %d threads\n%-14s %-10s %10s %5s%s%s  %s\n",
           "", "1 thread", omp_get_max_threads(), "model", "scheme", "cells", "flop",
           "       ns spread peak triad", "       ns spread peak triad", "speed-up");
    const char *separator = ",\n\"kernels\": [\n";
    for (int m = 0; rfv_model_at(m); m++)
        for (int size = 0; size < SIZES; size++) {
            const rfv_model *model = rfv_model_at(m);
            const int cells = sizes[model->dimensions - 1][size];
            char shipped[64], settings[256];
            contestant all[MAX_SCHEMES][2];
            int count = 0;
            snprintf(shipped, sizeof shipped, "%s-smooth", model->name);
            for (; count < MAX_SCHEMES && rfv_scheme_at(count); count++) {
                snprintf(settings, sizeof settings,
                         "initial.sampling=point|scheme.limiter=minmod|scheme.name=%s|grid.nx=%d%s",
                         rfv_scheme_at(count)->name, cells,
                         model->dimensions == 2 ? "|grid.ny=" : "");
                all[count][0] = enter_solver(1, shipped, settings);
                all[count][1] = enter_solver(omp_get_max_threads(), shipped, settings);
            }
            hold_contest((contestant *)all, 2 * count, size == SIZES - 1 ? LARGE_ROUNDS : ROUNDS);
            for (int n = 0; n < count; n++, separator = ",\n") {
                fputs(separator, json);
                report(json, limits, model, rfv_scheme_at(n)->name, cells, all[n]);
            }
        }
    fputs("]", json);
}
