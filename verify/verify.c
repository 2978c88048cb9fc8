#include "verify/stages.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *name;
    void (*run)(harness *h);
    double weight; /* roughly its share of the time */
} stages[] = {
    {"the paper's error tables", compare_error_tables, 6},
    {"orders of accuracy", check_orders, 10},
    {"drift", check_drift, 1},
};

static rfv_status prepare_folder(harness *h, rfv_error *error)
{
    char *path = keep(h, strdup(h->options.output_folder));
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0777); /* a failure shows below */
        *slash = '/';
    }
    if ((mkdir(path, 0777) != 0 && errno != EEXIST) || access(words(h, "%s/.", path), W_OK) != 0)
        return REFUSE(error, "%s: cannot write: %s", path, strerror(errno));
    return RFV_OK;
}

static void run_stages(harness *h)
{
    double total = 0;
    for (int n = 0; n < COUNT_OF(stages); n++)
        total += stages[n].weight;
    for (int n = 0; n < COUNT_OF(stages); n++) {
        h->stage = stages[n].name;
        h->stage_start += h->stage_share;
        h->stage_share = stages[n].weight / total;
        stages[n].run(h);
    }
    h->options.progress(h->options.context, NULL, 1);
}

static void print_findings(const harness *h)
{
    print_sheet(find_sheet(h, "error_tables"));
    print_sheet(find_sheet(h, "orders"));
    putchar('\n');
    for (int row = 0; row < h->checks->rows; row++) {
        const cell *c = h->checks->cells[row];
        if (!check_passed(h, row))
            printf("FAIL %s: %s: measured %.3g, must be %s %.3g\n", c[CHECK_GROUP].words,
                   c[CHECK_NAME].words, c[CHECK_MEASURED].number, c[CHECK_RELATION].words,
                   c[CHECK_BOUND].number);
    }
    printf("checks: %d passed, %d failed\n", h->checks->rows - failed_checks(h), failed_checks(h));
}

rfv_status run_verification(const verify_options *options, bool *passed, rfv_error *error)
{
    harness h = {.options = *options};
    const rfv_status status = prepare_folder(&h, error);
    if (status == RFV_OK) {
        run_stages(&h);
        write_netcdf(&h, words(&h, "%s/verify.nc", options->output_folder));
        print_findings(&h);
        *passed = failed_checks(&h) == 0;
    }
    harness_free(&h);
    return status;
}
