#include "verify/core/stages.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const double drawing_weight = 6;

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

static void enter_stage(harness *h, const char *name, double weight)
{
    double total = drawing_weight;
    for (const stage *s = stages; s->name; s++)
        total += s->weight;
    h->stage = name;
    h->stage_start += h->stage_share;
    h->stage_share = weight / total;
    mark_progress(h, 0, 1);
}

/* Returns why figures are missing, or NULL. The checks stand without them. */
static const char *draw_exhibits(harness *h)
{
    rfv_error failure = {0};
    int done = 0;
#pragma omp parallel for schedule(dynamic) num_threads(rfv_usable_threads())
    for (int n = h->exhibit_count - 1; n >= 0; n--) { /* the last takes longest */
        exhibit *e = h->exhibits[n];
        text script = {0};
        rfv_error error = {0};
        if (e->figure.count > 0) {
            draw_figure(&script, &e->figure, IMAGE_PNG);
            render_script(&script, &e->image, &error);
        }
#pragma omp critical(relaxfv_drawing)
        {
            if (error.status != RFV_OK) {
                failure = error;
                e->image.length = 0;
            }
            mark_progress(h, ++done, h->exhibit_count);
        }
    }
    return failure.status == RFV_OK ? NULL : words(h, "%s", failure.message);
}

static void print_findings(const harness *h)
{
    static const char *const shown[] = {"error_tables", "paper", "claims", "summary"};
    for (int n = 0; n < COUNT_OF(shown); n++)
        if (find_sheet(h, shown[n]))
            print_sheet(find_sheet(h, shown[n]));
    putchar('\n');
    for (int row = 0; row < h->checks->rows; row++) {
        const cell *c = h->checks->cells[row];
        if (!check_passed(h, row))
            printf("FAIL %s: %s: measured %.3g, must be %s %.3g\n", c[CHECK_GROUP].words,
                   c[CHECK_NAME].words, c[CHECK_MEASURED].number, c[CHECK_RELATION].words,
                   c[CHECK_BOUND].number);
    }
    printf("wrote %s/report.html, verify.nc and junit.xml\n", h->options.output_folder);
    printf("checks: %d passed, %d failed\n", h->checks->rows - failed_checks(h), failed_checks(h));
}

static bool conduct(harness *h)
{
    const char *folder = h->options.output_folder;
    open_checks(h);
    for (const stage *s = stages; s->name && !(h->options.fail_fast && failed_checks(h)); s++) {
        enter_stage(h, s->name, s->weight);
        s->run(h);
        h->stages_run++;
    }
    enter_stage(h, "Drawing", drawing_weight);
    summarise(h);
    const char *missing_figures = draw_exhibits(h);
    h->options.progress(h->options.context, NULL, 1);
    if (missing_figures)
        fprintf(stderr, "relaxfv: warning: %s\n", missing_figures);
    if (h->gas.omission)
        fprintf(stderr, "relaxfv: warning: %s\n", h->gas.omission);
    write_netcdf(h, words(h, "%s/verify.nc", folder));
    write_junit(h, words(h, "%s/junit.xml", folder));
    write_report(h, words(h, "%s/report.html", folder), missing_figures);
    print_findings(h);
    return failed_checks(h) == 0;
}

rfv_status run_verification(const verify_options *options, bool *passed, rfv_error *error)
{
    harness h = {.options = *options};
    const rfv_status status = prepare_folder(&h, error);
    if (status == RFV_OK)
        *passed = conduct(&h);
    harness_free(&h);
    return status;
}
