/* relaxfv plot */
#include "base/names.h"
#include "base/path.h"
#include "cli/figure_file.h"
#include "plot/gauge_figure.h"
#include "plot/result_figures.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OUTPUT, VARIABLES, TIME, CONTOUR, LEDGER, ANIMATE };

static rfv_status choose_output(const arguments *given, path_text *path, image_format *format,
                                rfv_error *error)
{
    const char *first = given->words[0], *dot = strrchr(first, '.');
    const int stem = dot && !strchr(dot, '/') ? (int)(dot - first) : (int)strlen(first);
    *path = given->values[OUTPUT]
                ? format_path("%s", given->values[OUTPUT])
                : format_path("%.*s.%s", stem, first, given->values[ANIMATE] ? "gif" : "png");
    TRY(choose_format(path->chars, given, format, error));
    if (given->values[ANIMATE] && *format != IMAGE_GIF && *format != IMAGE_PDF)
        return REFUSE(error, "%s: an animation is a .gif, or a .pdf with a page for each frame",
                      path->chars);
    return RFV_OK;
}

static rfv_status check_time(const plot_request *r, rfv_error *error)
{
    for (const result_view *view = r->views; view < r->views + r->view_count && !isnan(r->time);
         view++) {
        if (!view->has_times)
            return REFUSE(error, "%s has no times to choose from", view->input.path);
        const double nearest = view->times[nearest_record(view, r->time)];
        if (fabs(nearest - r->time) > 1e-5 * r->time)
            return REFUSE(error, "%s has no record at t = %g; the nearest is at %g",
                          view->input.path, r->time, nearest);
    }
    return RFV_OK;
}

/* Several results are drawn over each other, which the images of families cannot be. */
static rfv_status choose_variables(plot_request *r, const item_list *chosen, rfv_error *error)
{
    const int count = chosen->count ? chosen->count : r->views[0].field_count;
    for (int k = 0; k < count && count <= RFV_MAX_VARIABLES; k++) {
        const char *name = chosen->count ? chosen->items[k] : r->views[0].fields[k].variable.name;
        bool is_image = false;
        for (int n = 0; n < r->view_count && r->view_count > 1; n++)
            is_image |= find_family(&r->views[n], name) != NULL;
        if (is_image && (chosen->count || count == 1))
            return REFUSE(error, "%s is a family, which is drawn for one result at a time", name);
        if (!is_image)
            r->variables[r->variable_count++] = name;
    }
    if (r->variable_count == 0 ||
        (r->views[0].grid.dimensions == 2 && r->variable_count * r->view_count > MAX_PANELS))
        return REFUSE(error, "that makes too many panels; pick fewer with --variables");
    return RFV_OK;
}

/* `chosen` holds the names that `r` then points to. */
static rfv_status compose(const arguments *given, plot_request *r, item_list *chosen, text *script,
                          rfv_error *error)
{
    const char *const *values = given->values;
    const bool animate =
        values[ANIMATE] || (r->format == IMAGE_GIF && !values[TIME] && !values[LEDGER]);
    if (values[LEDGER] && (values[VARIABLES] || values[TIME] || values[CONTOUR] || animate))
        return REFUSE(
            error, "--ledger draws every invariant over all times, and goes with no option but -o");
    if (values[LEDGER])
        return draw_ledger(r, script, error);
    if (animate && values[TIME])
        return REFUSE(error, "give --time or --animate, not both");
    const int dimensions = r->views[0].grid.dimensions;
    if (values[CONTOUR] && dimensions == 1)
        return REFUSE(error, "--contour needs a 2D result, and %s is 1D", given->words[0]);
    for (int n = 1; n < r->view_count; n++) {
        if (r->views[n].grid.dimensions != dimensions)
            return REFUSE(error, "one of %s and %s is 1D and the other 2D", given->words[0],
                          given->words[n]);
        if (strcmp(r->views[n].axis_name, r->views[0].axis_name) != 0)
            return REFUSE(error, "%s runs along %s, but %s along %s", given->words[0],
                          r->views[0].axis_name, given->words[n], r->views[n].axis_name);
    }
    if (values[VARIABLES])
        TRY(read_list("--variables", values[VARIABLES], chosen, error));
    TRY(choose_variables(r, chosen, error));
    if (values[TIME])
        TRY(read_real_number("--time", values[TIME], &r->time, error));
    TRY(check_time(r, error));
    if (animate && r->views[0].records > MAX_FRAMES)
        fprintf(stderr, "relaxfv: warning: the animation shows %d of the %zu records\n", MAX_FRAMES,
                r->views[0].records);
    return (animate ? draw_animation : draw_fields)(r, script, error);
}

static rfv_status draw_results(const arguments *given, image_format format, text *script,
                               rfv_error *error)
{
    result_view views[MAX_SERIES];
    plot_request request = {
        .views = views, .time = NAN, .contours = given->values[CONTOUR] != NULL, .format = format};
    item_list chosen = {0};
    rfv_status status = RFV_OK;
    for (; status == RFV_OK && request.view_count < given->count; request.view_count++)
        status =
            open_result_view(&views[request.view_count], given->words[request.view_count], error);
    /* Files of one name are told apart by their folders. */
    for (int n = 0; n < request.view_count; n++)
        for (int other = 0; other < n; other++)
            if (strcmp(basename(given->words[n]), basename(given->words[other])) == 0) {
                views[n].label = given->words[n];
                views[other].label = given->words[other];
            }
    if (status == RFV_OK)
        status = compose(given, &request, &chosen, script, error);
    for (int n = 0; n < request.view_count && status == RFV_OK; n++)
        if (views[n].checked && *views[n].checked->warning.message)
            print_warning(views[n].checked->warning.message);
    for (int n = 0; n < request.view_count; n++)
        close_result_view(&views[n]);
    return status;
}

static rfv_status draw_series(const arguments *given, image_format format, text *script,
                              rfv_error *error)
{
    const char *const *values = given->values;
    const char *names[COUNT_OF((item_list){0}.items)];
    item_list chosen = {0};
    if (values[TIME] || values[CONTOUR] || values[LEDGER] || values[ANIMATE])
        return REFUSE(error,
                      "gauges are drawn over all times, with no option but -o and --variables");
    if (values[VARIABLES])
        TRY(read_list("--variables", values[VARIABLES], &chosen, error));
    for (int k = 0; k < chosen.count; k++)
        names[k] = chosen.items[k];
    return draw_gauges(&(gauge_request){(const char *const *)given->words, given->count, names,
                                        chosen.count, format},
                       script, error);
}

static rfv_status plot(const arguments *given, bool *passed, rfv_error *error)
{
    if (given->count < 1 || given->count > MAX_SERIES)
        return REFUSE(error, "name 1 to %d result files to plot", MAX_SERIES);
    path_text path;
    image_format format = IMAGE_PNG;
    text script = {0};
    TRY(choose_output(given, &path, &format, error));
    rfv_status status =
        (holds_gauges(given->words[0]) ? draw_series : draw_results)(given, format, &script, error);
    if (status == RFV_OK)
        status = save_figure(path.chars, &script, error);
    if (status == RFV_OK)
        printf("wrote %s\n", path.chars);
    free(script.chars);
    return status;
}

const command plot_command = {
    .name = "plot",
    .synopsis = "OUT.nc [OTHER.nc ...]",
    .summary = "draw results, through gnuplot",
    .examples = "  relaxfv plot pulse.nc -o pulse.png\n"
                "  relaxfv plot coarse.nc fine.nc --variables rho --time 0.2 -o overlay.pdf\n"
                "  relaxfv plot plane.nc --contour -o plane.svg\n"
                "  relaxfv plot pulse.nc --ledger -o ledger.png\n"
                "  relaxfv plot river.gauges.nc --variables Q\n"
                "  relaxfv plot pulse.nc -o pulse.gif\n",
    .options =
        {[OUTPUT] = {"--output", "-o", "FIGURE", ".png, .svg, .pdf or .gif (default: OUT.png)"},
         [VARIABLES] = {"--variables", NULL, "A,B,...", "draw only these (default: all)"},
         [TIME] = {"--time", NULL, "T", "draw the record at this time (default: the last)"},
         [CONTOUR] = {"--contour", NULL, NULL, "in 2D, draw contours instead of colour maps"},
         [LEDGER] = {"--ledger", NULL, NULL, "draw each invariant's total, inflow and drift"},
         [ANIMATE] = {"--animate", NULL, NULL,
                      "draw every record: a .gif does so anyway, a .pdf gets pages"}},
    .run = plot,
};
