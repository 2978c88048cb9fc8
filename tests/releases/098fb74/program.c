/* Calls the functions that this release adds, and reads the members that it adds, through its own
 * headers. Usage: program CASE MODEL RESULT */
#include <relaxfv/relaxfv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static rfv_error failure;
static rfv_error *const error = &failure;

static void need(rfv_status status)
{
    if (status == RFV_OK)
        return;
    printf("failed: %s\n", error->message);
    exit(1);
}

static void print_explanation(rfv_solver *solver)
{
    const rfv_analysis *a = NULL;
    const char *report = NULL;
    bool passed = false;
    need(rfv_solver_analyse(solver, &a, error));
    printf("typed %d, stable %d%d%d, slow %d %s, speeds %.6g %.6g, diffusion %.6g, growth %g, "
           "plotted %d\n",
           a->is_typed, a->is_stable, a->has_equilibrium, a->has_limit, a->slow, a->slow_names[0],
           a->frozen_speeds[0][1], a->equilibrium_speeds[0][0], a->diffusion[0][0][0][0],
           a->growth_rate, a->points > 1 && a->wavenumbers[1] > a->wavenumbers[0]);
    const rfv_check *test = rfv_solver_check(solver, 0);
    printf("tested %d%d%d\n", *test->subject != '\0', !test->failure, test->states > 0);
    need(rfv_solver_explain(solver, RFV_AS_JSON, &report, &passed, error));
    printf("%.20s, passed %d\n", report, passed);
}

static void print_result(const rfv_result *result)
{
    const rfv_array *a = NULL;
    const rfv_attribute *b = NULL;
    for (int n = 0; (a = rfv_result_array(result, n)); n++)
        if (strcmp(a->name, "u") == 0)
            printf("%s: rank %d, %s %zu, %s %zu, %.8g\n", a->meaning, a->rank, a->dimensions[0],
                   a->lengths[0], a->dimensions[1], a->lengths[1], a->values[5]);
    for (int n = 0; (b = rfv_result_attribute(result, n)); n++)
        if (strcmp(b->name, "tau") == 0 || strcmp(b->name, "model") == 0)
            printf("%s = %s %g %d\n", b->name, b->text ? b->text : "-", b->number, b->is_integer);
}

static void run_in_memory(void)
{
    const char *text = "[model]\nname=jin-xin\ntau=0.5\n[grid]\nnx=4\n[initial]\nfile=lost.csv\n"
                       "[time]\nend=0.5\n";
    FILE *data = fopen("copy.csv", "w");
    if (!data || fputs("v\n1\n0\n0\n1\n", data) < 0 || fclose(data) != 0)
        exit(1);
    char path[32];
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_result *result = NULL;
    rfv_monitor monitor = {0};
    need(rfv_case_parse(text, strlen(text), "/far/case.ini", &c, error));
    puts(rfv_case_data_file(c, path, sizeof path) ? path : "no file");
    need(rfv_case_use_data_copy(c, "copy.csv", error));
    need(rfv_case_use_array(c, "initial.u", (double[]){1, 2, 3, 4}, 1, (size_t[]){4}, error));
    need(rfv_solver_create(c, &solver, error));
    print_explanation(solver);
    need(rfv_result_create(solver, &result, error));
    rfv_solver_watch(solver, rfv_monitor_update, &monitor);
    need(rfv_solver_record(solver, NULL, result, error));
    monitor.cancel = true;
    printf("done %g, ", monitor.fraction);
    printf("cancelled with %d\n", rfv_solver_step(solver, 100, error));
    need(rfv_result_append(result, solver, error));
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const rfv_invariant *line = rfv_solver_invariant(solver, 0);
    printf("tau %d, fields %d %d, fallbacks %lld, source %g, kept %d\n", info->has_tau,
           info->fields, rfv_solver_field(solver, 0) != NULL, info->fallbacks, line->source,
           line->relative_drift < 1e-13);
    rfv_solver_destroy(solver);
    print_result(result);
    rfv_result_destroy(result);
    rfv_case_destroy(c);
}

static void resume(const char *case_path, const char *model_path, const char *result)
{
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_output *output = NULL;
    need(rfv_case_read(case_path, &c, error));
    need(rfv_case_use_model_file(c, model_path, NULL, NULL, error));
    need(rfv_case_set(c, "time.end=0.4", error));
    need(rfv_solver_create(c, &solver, error));
    need(rfv_output_resume(result, solver, &output, error));
    need(rfv_solver_record(solver, output, NULL, error));
    need(rfv_output_close(output, error));
    printf("resumed to %.8g\n",
           rfv_solver_state(solver)[rfv_solver_describe(solver)->cells[0] / 2]);
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    run_in_memory();
    resume(argv[1], argv[2], argv[3]);
    return 0;
}
