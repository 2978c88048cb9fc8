/* relaxfv converge */
#include "base/text.h"
#include "cli/cli.h"
#include "cli/progress.h"
#include "cli/study_tables.h"

#include <stdlib.h>
#include <string.h>

enum { LEVELS, GRIDS, JSON };
enum { MAX_GRIDS = 24 };

static rfv_status read_grids(const char *list, int *grids, int *count, rfv_error *error)
{
    char *copy = strdup(list), *rest = copy;
    rfv_status status = copy ? RFV_OK : OUT_OF_MEMORY(error);
    for (*count = 0; rest && status == RFV_OK; ++*count)
        status = *count < MAX_GRIDS
                     ? read_whole_number("--grids", trim(strsep(&rest, ",")), &grids[*count], error)
                     : REFUSE(error, "--grids takes at most %d grids", MAX_GRIDS);
    free(copy);
    return status;
}

static rfv_status converge(const arguments *given, bool *passed, rfv_error *error)
{
    int grids[MAX_GRIDS];
    progress_bar bar = progress_start("");
    rfv_study_options options = {
        .size = sizeof options, .progress = progress_update, .context = &bar};
    if (given->values[LEVELS] && given->values[GRIDS])
        return REFUSE(error, "give --levels or --grids, not both");
    if (given->values[LEVELS])
        TRY(read_whole_number("--levels", given->values[LEVELS], &options.levels, error));
    if (given->values[GRIDS]) {
        TRY(read_grids(given->values[GRIDS], grids, &options.levels, error));
        options.grids = grids;
    }
    rfv_case *c = NULL;
    rfv_solver *solver = NULL;
    rfv_study *study = NULL;
    rfv_status status = load_case(given, &c, error);
    if (status == RFV_OK)
        status = rfv_solver_create(c, &solver, error);
    if (status == RFV_OK) {
        print_warnings(solver);
        status = rfv_study_run(c, &options, &study, error);
        progress_clear(&bar);
    }
    if (status == RFV_OK)
        (given->values[JSON] ? print_study_json : print_study)(rfv_solver_describe(solver), study);
    rfv_study_destroy(study);
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
    return status;
}

const command converge_command = {
    .name = "converge",
    .synopsis = "CASE.ini [section.key=value ...]",
    .summary = "measure errors and orders of accuracy on finer and finer grids",
    .examples = "  relaxfv converge jin-xin-smooth grid.nx=32 --levels 6\n",
    .options = {[LEVELS] = {"--levels", NULL, "N",
                            "use the case's grid and N - 1 doublings (default 4; 2D: 3)"},
                [GRIDS] = {"--grids", NULL, "N1,N2,...", "use these values of nx instead"},
                [JSON] = {"--json", NULL, NULL, "print one JSON object"}},
    .run = converge,
};
