/* relaxfv check */
#include "cli/figure_file.h"
#include "plot/dispersion_figure.h"

#include <stdio.h>
#include <stdlib.h>

enum { MODEL, JSON, OUTPUT };

static rfv_status plot_dispersion(rfv_solver *solver, const char *path, image_format format,
                                  rfv_error *error)
{
    const rfv_analysis *analysis = NULL;
    TRY(rfv_solver_analyse(solver, &analysis, error));
    if (analysis->points == 0)
        return REFUSE(error, "%s: without an equilibrium, there is no dispersion relation", path);
    text script = {0};
    rfv_status status =
        draw_dispersion(rfv_solver_describe(solver), analysis, format, &script, error);
    if (status == RFV_OK)
        status = save_figure(path, &script, error);
    free(script.chars);
    return status;
}

static rfv_status check(const arguments *given, bool *passed, rfv_error *error)
{
    const char *path = given->values[OUTPUT];
    image_format format = IMAGE_PNG;
    rfv_solver *solver = NULL;
    const char *report = NULL;
    if (path)
        TRY(choose_format(path, given, &format, error));
    TRY(load_solver(given, given->values[MODEL], &solver, error));
    rfv_status status = rfv_solver_explain(solver, given->values[JSON] ? RFV_AS_JSON : RFV_IN_WORDS,
                                           &report, passed, error);
    if (status == RFV_OK)
        fputs(report, stdout);
    fflush(stdout);
    if (status == RFV_OK && *passed)
        print_warnings(solver, 0);
    if (status == RFV_OK && path)
        status = plot_dispersion(solver, path, format, error);
    if (status == RFV_OK && path && !given->values[JSON])
        printf("wrote %s\n", path);
    rfv_solver_destroy(solver);
    return status;
}

const command check_command = {
    .name = "check",
    .synopsis = "CASE.ini [section.key=value ...]",
    .summary = "explain a model's invariants, speeds and stability, and test it",
    .examples = "  relaxfv check dusty-wave\n"
                "  relaxfv check jin-xin-smooth model.tau=0.1 model.a=1.2 -o dispersion.png\n"
                "  relaxfv check my.ini --model-file my_model.c --json\n",
    .options = {[MODEL] = MODEL_FILE_OPTION,
                [JSON] = {"--json", NULL, NULL, "print one JSON object"},
                [OUTPUT] = {"--output", "-o", "FIGURE",
                            "plot the dispersion relation: .png, .svg or .pdf"}},
    .run = check,
};
