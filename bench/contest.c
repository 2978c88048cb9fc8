#include "bench/contest.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static const double turn_seconds = 0.1;

static _Noreturn void give_up(const char *what, const char *why)
{
    fprintf(stderr, "bench: %s: %s\n", what, why);
    exit(3);
}

contestant enter_solver(const char *name, int threads, const char *shipped, const char *settings)
{
    contestant c = {.error = NAN};
    char path[256], list[1024], *rest = list;
    snprintf(c.name, sizeof c.name, "%s", name);
    snprintf(path, sizeof path, "data/cases/%s.ini", shipped);
    snprintf(list, sizeof list, "%s", settings);
    rfv_error error;
    rfv_case *setup = NULL;
    rfv_status status = rfv_case_read(path, &setup, &error);
    while (status == RFV_OK && rest)
        status = rfv_case_set(setup, strsep(&rest, "|"), &error);
    const int all_threads = omp_get_max_threads();
    omp_set_num_threads(threads);
    if (status != RFV_OK || rfv_solver_create(setup, &c.solver, &error) != RFV_OK)
        give_up(name, error.message);
    omp_set_num_threads(all_threads);
    rfv_case_destroy(setup);
    return c;
}

contestant enter_program(const char *name, const char *command)
{
    contestant c = {.error = NAN};
    snprintf(c.name, sizeof c.name, "%s", name);
    snprintf(c.command, sizeof c.command, BUILD_FOLDER "/bench/%s", command);
    return c;
}

typedef struct {
    const rfv_solver_info *info;
    double until;
} turn;

static bool has_time_left(void *context, double fraction)
{
    const turn *t = context;
    return t->info->seconds < t->until;
}

static double time_solver(const contestant *c)
{
    const rfv_solver_info *info = rfv_solver_describe(c->solver);
    const double seconds = info->seconds, steps = (double)info->steps;
    turn t = {info, seconds + turn_seconds};
    rfv_error error;
    rfv_solver_watch(c->solver, has_time_left, &t);
    if (rfv_solver_advance(c->solver, info->time + 1e4, &error) != RFV_CANCELLED)
        give_up(c->name, error.message);
    rfv_solver_watch(c->solver, NULL, NULL);
    return 1e9 * (info->seconds - seconds) /
           (((double)info->steps - steps) * info->cells[0] * info->cells[1]);
}

static double time_program(contestant *c)
{
    char line[128] = "", *end = NULL;
    FILE *output = popen(c->command, "r");
    const bool answered = output && fgets(line, sizeof line, output);
    if (!output || pclose(output) != 0 || !answered)
        give_up(c->command, "it failed");
    const double ns = strtod(line, &end);
    c->error = *end == ' ' ? strtod(end, NULL) : NAN;
    return ns;
}

void hold_contest(contestant *all, int count, int rounds)
{
    for (int round = 0; round < rounds; round++)
        for (contestant *c = all; c < all + count; c++)
            c->samples[c->rounds++] = c->solver ? time_solver(c) : time_program(c);
    for (contestant *c = all; c < all + count; c++) {
        rfv_solver_destroy(c->solver);
        c->solver = NULL;
    }
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

spread ratio_of(const contestant *a, const contestant *b)
{
    double values[MAX_ROUNDS] = {0};
    for (int round = 0; round < a->rounds; round++)
        values[round] = a->samples[round] / (b ? b->samples[round] : 1);
    qsort(values, (size_t)a->rounds, sizeof *values, compare);
    return (spread){values[a->rounds / 2], values[0], values[a->rounds - 1]};
}

spread time_of(const contestant *c)
{
    return ratio_of(c, NULL);
}

double peak_memory(const char *shipped, const char *settings)
{
    char list[1024], *rest = list;
    snprintf(list, sizeof list, "%s", settings);
    const char *output = BUILD_FOLDER "/bench/memory.nc";
    const char *program = BUILD_FOLDER "/relaxfv";
    const char *words[32] = {program, "run", shipped, "-o", output};
    for (int count = 5; rest && count < 31; count++)
        words[count] = strsep(&rest, "|");
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "w", stdout))
            execv(words[0], (char **)words);
        _exit(3);
    }
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0)
        give_up(words[0], "it failed");
    unlink(output);
    return 1024.0 * (double)usage.ru_maxrss;
}
