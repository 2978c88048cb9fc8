#include "plot/gauge_figure.h"

#include "base/memory.h"
#include "plot/canvas.h"

#include <stdlib.h>

typedef struct {
    const gauge_request *request;
    canvas *canvas;
    netcdf_input inputs[MAX_SERIES];
    rfv_error *error;
} gauge_drawing;

/* A quantity goes on in a new panel when one is full. */
static panel *panel_for(canvas *c, const char *title)
{
    figure *f = &c->figure;
    const panel *last = f->count ? &f->panels[f->count - 1] : NULL;
    if (!last || last->title != title || last->line_count == MAX_SERIES) {
        if (f->count == MAX_PANELS)
            return NULL;
        f->panels[f->count++] = (panel){.title = title, .x_label = "t"};
    }
    return &f->panels[f->count - 1];
}

static rfv_status add_file(gauge_drawing *d, const netcdf_input *in, const char *quantity)
{
    netcdf_variable v;
    TRY(find_series(in, quantity, &v, d->error));
    const netcdf_variable names = find_variable(in, "gauge");
    const int across = find_dimension(&v, "gauge");
    const size_t rows = v.lengths[1 - across];
    double *times = NULL;
    const rfv_status status = read_series_times(in, &v, &times, d->error);
    own(d->canvas, times);
    TRY(status);
    for (size_t n = 0; n < v.lengths[across]; n++) {
        panel *p = panel_for(d->canvas, quantity);
        if (!p)
            return REFUSE(
                d->error,
                "its gauges make too many panels; pick fewer quantities with --variables");
        char name[NETCDF_NAME_SIZE];
        text label = {0};
        double *values = own(d->canvas, allocate_doubles(rows));
        if (!values)
            return OUT_OF_MEMORY(d->error);
        TRY(read_at_index(in, &v, across, n, values, d->error));
        read_label(in, &names, n, name, sizeof name);
        text_print(&label, d->request->path_count > 1 ? "%s, %s" : "%s", name, in->path);
        p->lines[p->line_count++] =
            (series){own_text(d->canvas, &label), times, values, rows, SOLID_LINE};
    }
    return RFV_OK;
}

static rfv_status add_files(gauge_drawing *d, netcdf_word *all)
{
    const gauge_request *r = d->request;
    const int count = r->variable_count ? r->variable_count : list_series(&d->inputs[0], all);
    for (int k = 0; k < count; k++)
        for (int n = 0; n < r->path_count; n++) {
            const rfv_status status =
                add_file(d, &d->inputs[n], r->variable_count ? r->variables[k] : all[k].chars);
            if (status != RFV_OK)
                locate_failure(d->error, "%s", r->paths[n]);
            TRY(status);
        }
    const int panels = d->canvas->figure.count;
    d->canvas->figure.columns = panels == 4 ? 2 : panels < 3 ? panels : 3;
    return RFV_OK;
}

rfv_status draw_gauges(const gauge_request *r, text *script, rfv_error *error)
{
    gauge_drawing d = {r, calloc(1, sizeof *d.canvas), .error = error};
    netcdf_word all[MAX_STORED_SERIES];
    if (!d.canvas)
        return OUT_OF_MEMORY(error);
    rfv_status status = RFV_OK;
    int opened = 0;
    for (; opened < r->path_count && status == RFV_OK; opened++)
        status = open_netcdf_input(&d.inputs[opened], r->paths[opened], REQUIRE_ALL_RECORDS, error);
    status = finish_canvas(d.canvas, status == RFV_OK ? add_files(&d, all) : status, r->format,
                           script, error);
    while (opened > 0)
        close_netcdf_input(&d.inputs[--opened]);
    return status;
}
