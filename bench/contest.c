#include "bench/contest.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double turn_seconds = 0.06;

void give_up(const char *what, const char *why)
{
    fprintf(stderr, "bench: %s: %s\n", what, why);
    exit(3);
}

rfv_solver *make_solver(int threads, const char *shipped, const char *settings)
{
    rfv_solver *solver = NULL;
    char path[256], list[1024], *rest = list;
    snprintf(path, sizeof path, strchr(shipped, '/') ? "%s" : "data/cases/%s.ini", shipped);
    snprintf(list, sizeof list, "%s", settings);
    rfv_error error;
    rfv_case *setup = NULL;
    rfv_status status = rfv_case_read(path, &setup, &error);
    while (status == RFV_OK && rest) {
        const char *setting = strsep(&rest, "|");
        status = strchr(setting, '=') ? rfv_case_set(setup, setting, &error)
                                      : rfv_case_use_model_file(setup, setting, NULL, NULL, &error);
    }
    const int all_threads = omp_get_max_threads();
    omp_set_num_threads(threads);
    if (status != RFV_OK || rfv_solver_create(setup, &solver, &error) != RFV_OK)
        give_up(shipped, error.message);
    omp_set_num_threads(all_threads);
    rfv_case_destroy(setup);
    return solver;
}

contestant enter_solver(int threads, const char *shipped, const char *settings)
{
    contestant c = {.error = NAN, .solver = make_solver(threads, shipped, settings)};
    c.threads = rfv_solver_describe(c.solver)->threads;
    rfv_error error;
    if (rfv_solver_step(c.solver, 1, &error) !=
        RFV_OK) /* brings both copies of the state into memory */
        give_up(shipped, error.message);
    return c;
}

contestant enter_program(const char *command)
{
    contestant c = {.error = NAN};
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
    if (rfv_solver_step(c->solver, 1LL << 40, &error) != RFV_CANCELLED)
        give_up(info->model->name, error.message);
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
