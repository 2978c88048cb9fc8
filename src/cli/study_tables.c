#include "cli/study_tables.h"

#include "cli/json.h"

#include <stdio.h>

enum { NORMS = 3 };
static const char *const norm_names[NORMS] = {"l1", "l2", "max"};

void print_study(const rfv_solver_info *info, const rfv_study *study)
{
    printf("%s (%s form, tau = %g), %s, t = %g; errors against %s\n", info->model->name, info->form,
           info->tau, info->scheme, info->end_time,
           rfv_study_is_exact(study) ? "the exact solution"
                                     : "a grid twice as fine (self-convergence)");
    for (int k = 0; k < info->variables; k++) {
        printf("\n%-8s %7s %11s %6s %11s %6s %11s %6s %9s\n", info->model->variables[k].name, "nx",
               "L1", "order", "L2", "order", "max", "order", "drift");
        for (int n = 0; rfv_study_level_at(study, n); n++) {
            const rfv_study_level *level = rfv_study_level_at(study, n);
            printf("%16d", level->cells[0]);
            for (int norm = 0; norm < NORMS; norm++)
                printf(isnan(level->order[k][norm]) ? " %11.4e      -" : " %11.4e %6.2f",
                       level->error[k][norm], level->order[k][norm]);
            printf(" %9.1e\n", level->drift);
        }
    }
}

static void write_by_norm(json_writer *w, const char *key, const rfv_solver_info *info,
                          const double values[][NORMS])
{
    json_open(w, key, '{');
    for (int k = 0; k < info->variables; k++) {
        json_open(w, info->model->variables[k].name, '{');
        for (int norm = 0; norm < NORMS; norm++)
            json_number(w, norm_names[norm], values[k][norm]);
        json_close(w, '}');
    }
    json_close(w, '}');
}

void print_study_json(const rfv_solver_info *info, const rfv_study *study)
{
    json_writer w = {0};
    json_open(&w, NULL, '{');
    json_string(&w, "model", info->model->name);
    json_string(&w, "scheme", info->scheme);
    json_number(&w, "tau", info->tau);
    json_string(&w, "reference", rfv_study_is_exact(study) ? "exact" : "self");
    json_open(&w, "levels", '[');
    for (int n = 0; rfv_study_level_at(study, n); n++) {
        const rfv_study_level *level = rfv_study_level_at(study, n);
        json_open(&w, NULL, '{');
        json_number(&w, "nx", level->cells[0]);
        json_number(&w, "ny", level->cells[1]);
        json_number(&w, "relative_drift", level->drift);
        write_by_norm(&w, "error", info, level->error);
        write_by_norm(&w, "order", info, level->order);
        json_close(&w, '}');
    }
    json_close(&w, ']');
    json_close(&w, '}');
}
