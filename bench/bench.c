/* `make bench`, run from the project's root. Usage: bench [targets] */
#include "bench/bench.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

void print_spread(FILE *json, const char *key, spread s)
{
    fprintf(json, "\"%s\": {\"median\": %.4g, \"lowest\": %.4g, \"highest\": %.4g}", key, s.median,
            s.lowest, s.highest);
}

double peak_memory(const char *shipped, const char *settings)
{
    char list[1024], *rest = list;
    snprintf(list, sizeof list, "%s", settings);
    const char *program = BUILD_FOLDER "/relaxfv", *output = BUILD_FOLDER "/bench/memory.nc";
    const char *words[32] = {program, "run", shipped, "-o", output};
    for (int count = 5; rest && count < 31; count++)
        words[count] = strsep(&rest, "|");
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "w", stdout))
            execv(program, (char **)words);
        _exit(3);
    }
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0)
        give_up(program, "it failed");
    unlink(output);
    return 1024.0 * (double)usage.ru_maxrss;
}

static machine_limits measure_machine(FILE *json)
{
    machine_limits limits;
    for (int all = 0; all < 2; all++) {
        const int threads = all ? omp_get_max_threads() : 1;
        char command[64];
        snprintf(command, sizeof command, "machine %d", threads);
        contestant probe = enter_program(command);
        hold_contest(&probe, 1, 1);
        limits.bytes_per_ns[all] = probe.samples[0];
        limits.operations_per_ns[all] = probe.error;
        printf("%d thread%s: triad %.1f GB/s, arithmetic peak %.1f Gflop/s\n", threads,
               threads > 1 ? "s" : "", probe.samples[0], probe.error);
        fprintf(json, "%s{\"threads\": %d, \"triad_gb_per_s\": %.4g, \"peak_gflop_per_s\": %.4g}",
                all ? ", " : "\"machine\": [", threads, probe.samples[0], probe.error);
    }
    fputs("]", json);
    return limits;
}

int main(int argc, char **argv)
{
    const char *path = BUILD_FOLDER "/bench/bench.json";
    FILE *json = fopen(path, "w");
    if (!json)
        give_up(path, "cannot write");
    setvbuf(stdout, NULL, _IOLBF, 0);
    fprintf(json, "{\"version\": \"%s\",\n", rfv_version());
    const machine_limits limits = measure_machine(json);
    measure_targets(json);
    if (argc < 2 || strcmp(argv[1], "targets") != 0)
        survey_kernels(json, &limits);
    fputs("}\n", json);
    if (fclose(json) != 0)
        give_up(path, "cannot write");
    printf("\nwrote %s\n", path);
    return 0;
}
