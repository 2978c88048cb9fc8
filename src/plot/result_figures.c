#include "plot/result_figures.h"

#include "base/memory.h"
#include "plot/canvas.h"
#include "plot/phase_space.h"
#include "results/invariant_names.h"

#include <stdlib.h>
#include <string.h>

enum { CONTOUR_LEVELS = 30 };

static rfv_status add_field(canvas *c, const plot_request *r, const result_view *view,
                            size_t record, int k, line_style style, rfv_error *error)
{
    const grid *g = &view->grid;
    double *values = own(c, allocate_doubles(size_of_field(view, r->variables[k])));
    if (!values)
        return OUT_OF_MEMORY(error);
    TRY(read_field(view, r->variables[k], record, values, error));
    text label = {0};
    const netcdf_field *family = find_family(view, r->variables[k]);
    if (g->dimensions == 2 || family)
        text_print(&label, "%s", r->variables[k]);
    if (r->view_count > 1)
        text_print(&label, "%s%s", label.length ? ", " : "", view->label);
    if (view->has_times || view->records > 1)
        text_print(&label, view->has_times ? "%st = %g" : "%srecord %g", label.length ? ", " : "",
                   view->times[record]);
    if (g->dimensions == 2) {
        c->figure.panels[c->figure.count++] = (panel){.title = own_text(c, &label),
                                                      .x_label = "x",
                                                      .y_label = "y",
                                                      .map = {values,
                                                              {g->cells[0], g->cells[1]},
                                                              {g->lower[0], g->lower[1]},
                                                              {g->upper[0], g->upper[1]},
                                                              r->contours ? CONTOUR_LEVELS : 0}};
        return RFV_OK;
    }
    panel *p = &c->figure.panels[k];
    c->figure.count = k + 1 > c->figure.count ? k + 1 : c->figure.count;
    p->title = family ? own_text(c, &label) : r->variables[k];
    p->x_label = view->axis_name;
    if (family)
        return map_phase_space(c, view, family, values, p, error);
    p->x_range[0] = p->line_count ? fmin(p->x_range[0], g->lower[0]) : g->lower[0];
    p->x_range[1] = p->line_count ? fmax(p->x_range[1], g->upper[0]) : g->upper[0];
    p->lines[p->line_count++] =
        (series){own_text(c, &label), view->centres, values, grid_size(g), style};
    return RFV_OK;
}

/* `ranges` has one for each variable, or is NULL. */
static rfv_status draw_moment(const plot_request *r, double time, double (*ranges)[2], text *script,
                              rfv_error *error)
{
    canvas *c = calloc(1, sizeof *c);
    if (!c)
        return OUT_OF_MEMORY(error);
    const bool planar = r->views[0].grid.dimensions == 2;
    c->figure.columns = r->variable_count == 4 && r->view_count == 1 ? 2
                        : r->variable_count <= 4                     ? r->variable_count
                                                                     : 3;
    if (planar && r->variable_count == 1)
        c->figure.columns = 3;
    rfv_status status = RFV_OK;
    for (const result_view *view = r->views; view < r->views + r->view_count; view++) {
        const size_t record = isnan(time) ? view->records - 1 : nearest_record(view, time);
        for (int k = 0; k < r->variable_count && status == RFV_OK; k++) {
            if (!planar && r->view_count == 1 && (record > 0 || ranges) &&
                !find_family(view, r->variables[k]))
                status = add_field(c, r, view, 0, k, FAINT_LINE, error);
            if (status == RFV_OK)
                status = add_field(c, r, view, record, k, SOLID_LINE, error);
        }
    }
    for (int n = 0; n < c->figure.count && ranges; n++)
        memcpy(c->figure.panels[n].value_range, ranges[n % r->variable_count], sizeof *ranges);
    return finish_canvas(c, status, r->format, script, error);
}

rfv_status draw_fields(const plot_request *r, text *script, rfv_error *error)
{
    return draw_moment(r, r->time, NULL, script, error);
}

static size_t frame_count(const plot_request *r)
{
    return r->views[0].records < MAX_FRAMES ? r->views[0].records : MAX_FRAMES;
}

static double frame_time(const plot_request *r, size_t frame)
{
    return r->views[0].times[frame ? frame * (r->views[0].records - 1) / (frame_count(r) - 1) : 0];
}

static rfv_status widen_range(const plot_request *r, const result_view *view, int k, double *range,
                              rfv_error *error)
{
    const size_t size = size_of_field(view, r->variables[k]);
    double *values = allocate_doubles(size);
    rfv_status status = values ? RFV_OK : OUT_OF_MEMORY(error);
    for (size_t frame = 0; frame < frame_count(r) && status == RFV_OK; frame++) {
        status = read_field(view, r->variables[k], nearest_record(view, frame_time(r, frame)),
                            values, error);
        for (size_t at = 0; at < size && status == RFV_OK; at++) {
            range[0] = fmin(range[0], values[at]);
            range[1] = fmax(range[1], values[at]);
        }
    }
    free(values);
    return status;
}

rfv_status draw_animation(const plot_request *r, text *script, rfv_error *error)
{
    double ranges[RFV_MAX_VARIABLES][2];
    for (int k = 0; k < r->variable_count; k++) {
        ranges[k][0] = INFINITY;
        ranges[k][1] = -INFINITY;
        for (int n = 0; n < r->view_count; n++)
            TRY(widen_range(r, &r->views[n], k, ranges[k], error));
    }
    for (size_t frame = 0; frame < frame_count(r); frame++)
        TRY(draw_moment(r, frame_time(r, frame), ranges, script, error));
    return RFV_OK;
}

/* Whether every result books a source, and one of them some that is not zero. */
static rfv_status find_source(const plot_request *r, bool *found, rfv_error *error)
{
    *found = false;
    for (const result_view *view = r->views; view < r->views + r->view_count; view++) {
        const netcdf_variable v = find_variable(&view->input, "invariant_source");
        if (!holds_numbers(&v)) {
            *found = false;
            return RFV_OK;
        }
        double *values = NULL;
        const rfv_status status = read_unpacked(&view->input, &v, &values, error);
        for (size_t n = 0; status == RFV_OK && (double)n < count_values(&v, -1); n++)
            *found |= values[n] != 0;
        free(values);
        TRY(status);
    }
    return RFV_OK;
}

/* One row of panels for each invariant: total, inflow, drift and, with a fourth column, source. */
static rfv_status add_accounts(canvas *c, const plot_request *r, const result_view *view,
                               rfv_error *error)
{
    static const char *const parts[] = {"invariant_total", "invariant_inflow", "invariant_drift",
                                        "invariant_source"};
    const int columns = c->figure.columns;
    const netcdf_variable names = find_variable(&view->input, "invariant_name");
    for (size_t record = 0; record < view->records; record++)
        if (check_record(view->checked, record, error) != RFV_OK)
            return REFUSE(error, "%s: %s", view->input.path, error->message);
    for (int part = 0; part < columns; part++) {
        const netcdf_variable v = find_variable(&view->input, parts[part]);
        const int time = find_dimension(&v, "time");
        const double invariants = count_values(&v, time);
        if (!holds_numbers(&v) || invariants < 1 || invariants > RFV_MAX_VARIABLES ||
            (time < 0 ? 1 : v.lengths[time]) != view->records)
            return REFUSE(error, "%s has no ledger", view->input.path);
        if (c->figure.count && c->figure.count != columns * (int)invariants)
            return REFUSE(error, "%s has other invariants than %s", view->input.path,
                          r->views[0].input.path);
        c->figure.count = columns * (int)invariants;
        double *all = NULL;
        const rfv_status status = read_unpacked(&view->input, &v, &all, error);
        own(c, all);
        TRY(status);
        for (size_t n = 0; n < (size_t)invariants; n++) {
            char name[128];
            text title = {0};
            read_label(&view->input, &names, n, name, sizeof name);
            if (view->checked)
                cut_stray_bytes(name, view->checked->fields, view->checked->variables);
            else
                cut_stray_bytes(name, view->fields, view->field_count);
            text_print(&title, "%s of %s", strchr(parts[part], '_') + 1, name);
            panel *p = &c->figure.panels[(size_t)columns * n + (size_t)part];
            p->title = own_text(c, &title);
            p->x_label = view->has_times ? "t" : "record";
            double *values = own(c, allocate_doubles(view->records));
            if (!values)
                return OUT_OF_MEMORY(error);
            for (size_t record = 0; record < view->records; record++)
                values[record] =
                    all[time == 0 ? record * (size_t)invariants + n : n * view->records + record];
            p->lines[p->line_count++] = (series){view->label, view->times, values, view->records,
                                                 view->records < 60 ? MARKED_LINE : SOLID_LINE};
        }
    }
    return RFV_OK;
}

rfv_status draw_ledger(const plot_request *r, text *script, rfv_error *error)
{
    canvas *c = calloc(1, sizeof *c);
    if (!c)
        return OUT_OF_MEMORY(error);
    bool has_source = false;
    rfv_status status = find_source(r, &has_source, error);
    c->figure.columns = 3 + has_source;
    for (int n = 0; n < r->view_count && status == RFV_OK; n++)
        status = add_accounts(c, r, &r->views[n], error);
    return finish_canvas(c, status, r->format, script, error);
}
