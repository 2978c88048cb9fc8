/* relaxfv verify */
#include "verify/core/verify.h"
#include "cli/cli.h"
#include "cli/progress.h"
#include "cli/shipped.h"

enum { QUICK, FAIL_FAST, OUTPUT };

static bool show_progress(void *bar, const char *stage, double fraction)
{
    ((progress_bar *)bar)->label = stage;
    if (!stage)
        progress_clear(bar);
    return !stage || progress_update(bar, fraction);
}

static rfv_status verify(const arguments *given, bool *passed, rfv_error *error)
{
    if (given->count > 0)
        return REFUSE(error, "verify takes only options, but got '%.80s'", given->words[0]);
    path_text data;
    TRY(find_data_folder(&data, error));
    progress_bar bar = progress_start("");
    const verify_options options = {.data_folder = data.chars,
                                    .output_folder = given->values[OUTPUT] ? given->values[OUTPUT]
                                                                           : "relaxfv-verify",
                                    .quick = given->values[QUICK] != NULL,
                                    .fail_fast = given->values[FAIL_FAST] != NULL,
                                    .progress = show_progress,
                                    .context = &bar};
    return run_verification(&options, passed, error);
}

const command verify_command = {
    .name = "verify",
    .synopsis = "",
    .summary = "check every model and scheme, and compare with the paper",
    .examples = "  relaxfv verify --quick -o results\n",
    .options = {[QUICK] = {"--quick", NULL, NULL, "use fewer grids, settings and figures"},
                [FAIL_FAST] = {"--fail-fast", NULL, NULL,
                               "stop after the first stage with a failed check"},
                [OUTPUT] = {"--output", "-o", "DIR",
                            "write the results here (default relaxfv-verify)"}},
    .run = verify,
};
