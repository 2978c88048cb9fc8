#include "plot/gauge_figure.h"

#include "base/memory.h"
#include "base/names.h"
#include "data/netcdf_packing.h"
#include "plot/canvas.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_DRAWN = 2 * RFV_MAX_VARIABLES };

typedef struct {
    const gauge_request *request;
    canvas *canvas;
    netcdf_input inputs[MAX_SERIES];
    rfv_error *error;
} gauge_drawing;

static bool is_series(const netcdf_variable *v)
{
    return holds_numbers(v) && v->rank == 2 && find_dimension(v, "time") >= 0 &&
           find_dimension(v, "gauge") >= 0;
}

static int list_series(const netcdf_input *in, netcdf_word *names)
{
    int count = 0;
    for (netcdf_variable v = variable_at(in, 0); v.id >= 0 && count < MAX_DRAWN;
         v = variable_at(in, v.id + 1))
        if (is_series(&v))
            memcpy(names[count++].chars, v.name, sizeof v.name);
    return count;
}

bool holds_gauges(const char *path)
{
    netcdf_input in;
    netcdf_word names[MAX_DRAWN];
    const bool found = open_netcdf_input(&in, path, REQUIRE_ALL_RECORDS, NULL) == RFV_OK &&
                       list_series(&in, names) > 0;
    close_netcdf_input(&in);
    return found;
}

static rfv_status find_series(const netcdf_input *in, const char *name, netcdf_variable *v,
                              rfv_error *error)
{
    netcdf_word words[MAX_DRAWN];
    const char *names[MAX_DRAWN];
    const int count = list_series(in, words);
    int index = 0;
    if (count == 0)
        return REFUSE(error, "it holds no gauges, so it cannot be drawn with a file that does");
    for (int n = 0; n < count; n++)
        names[n] = words[n].chars;
    TRY(choose_name("variable", name, names, count, &index, error));
    *v = find_variable(in, names[index]);
    return RFV_OK;
}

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
    const netcdf_variable time = find_variable(in, "time"), names = find_variable(in, "gauge");
    const int across = find_dimension(&v, "gauge");
    const size_t rows = v.lengths[1 - across];
    if (!holds_numbers(&time) || count_values(&time, -1) != (double)rows || rows == 0 ||
        v.lengths[across] == 0)
        return REFUSE(d->error, "it has no times, or no gauges");
    double *times = NULL;
    const rfv_status status = read_unpacked(in, &time, &times, d->error);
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
    netcdf_word all[MAX_DRAWN];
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
