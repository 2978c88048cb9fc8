/* `make bench`, run from the project's root. Usage: bench [targets | typed | threads |
 * machine | sides | paths | families] */
#include "bench/bench.h"

#include <ftw.h>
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

/* `relaxfv run`; settings are separated by '|'. Returns its seconds. */
static double run_program(const char *shipped, const char *settings, struct rusage *usage)
{
    char list[1024], *rest = list;
    snprintf(list, sizeof list, "%s", settings);
    const char *program = BUILD_FOLDER "/relaxfv", *output = BUILD_FOLDER "/bench/scratch.nc";
    const char *words[32] = {program, "run", shipped, "-o", output};
    for (int count = 5; rest && count < 31; count++)
        words[count] = strsep(&rest, "|");
    fflush(NULL);
    const double start = omp_get_wtime();
    const pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "w", stdout))
            execv(program, (char **)words);
        _exit(3);
    }
    int status = 0;
    if (child < 0 || wait4(child, &status, 0, usage) != child || status != 0)
        give_up(program, "it failed");
    unlink(output);
    return omp_get_wtime() - start;
}

double peak_memory(const char *shipped, const char *settings)
{
    struct rusage usage;
    run_program(shipped, settings, &usage);
    return 1024.0 * (double)usage.ru_maxrss;
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    return remove(path);
}

start_times time_starts(const char *shipped, const char *changes)
{
    enum { ROUNDS = 5 };
    contestant first = {.rounds = ROUNDS}, second = {.rounds = ROUNDS};
    const char *usual = getenv("XDG_CACHE_HOME");
    char settings[256], before[4096];
    snprintf(before, sizeof before, "%s", usual ? usual : "");
    snprintf(settings, sizeof settings, "time.end=0|%s", changes);
    for (int round = 0; round < ROUNDS; round++) {
        char cache[] = "/tmp/relaxfv-bench-XXXXXX";
        if (!mkdtemp(cache) || setenv("XDG_CACHE_HOME", cache, 1) != 0)
            give_up(cache, "cannot make it");
        first.samples[round] = run_program(shipped, "time.end=0", NULL);
        second.samples[round] = run_program(shipped, settings, NULL);
        nftw(cache, remove_one, 4, FTW_DEPTH | FTW_PHYS);
    }
    setenv("XDG_CACHE_HOME", before, 1);
    return (start_times){time_of(&first), ratio_of(&second, &first)};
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
    static const char *const sets[] = {
        [ALL_TARGETS] = "targets",     [TYPED_TARGETS] = "typed", [THREAD_TARGETS] = "threads",
        [MACHINE_TARGETS] = "machine", [SIDE_TARGETS] = "sides",  [PATH_TARGETS] = "paths",
        [FAMILY_TARGETS] = "families"};
    int wanted = ALL_TARGETS;
    while (argc > 1 && strcmp(argv[1], sets[wanted]) != 0)
        if (++wanted > FAMILY_TARGETS)
            give_up(argv[1],
                    "is none of targets, typed, threads, machine, sides, paths and families");
    const char *path = BUILD_FOLDER "/bench/bench.json";
    FILE *json = fopen(path, "w");
    if (!json)
        give_up(path, "cannot write");
    setvbuf(stdout, NULL, _IOLBF, 0);
    fprintf(json, "{\"version\": \"%s\",\n", rfv_version());
    const machine_limits limits = measure_machine(json);
    measure_targets(json, (target_set)wanted);
    if (argc < 2)
        survey_kernels(json, &limits);
    fputs("}\n", json);
    if (fclose(json) != 0)
        give_up(path, "cannot write");
    printf("\nwrote %s\n", path);
    return 0;
}
