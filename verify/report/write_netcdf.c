/* Each sheet is a dimension, and each of its columns a variable named sheet_column. */
#include "verify/core/stages.h"

#include <netcdf.h>
#include <netcdf_mem.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    harness *h;
    const char *path;
    int file;
} netcdf_writer;

static void require(const netcdf_writer *w, int code)
{
    if (code != NC_NOERR)
        MUST(FAIL(&error, RFV_IO_FAILED, "%s: cannot write: %s", w->path, nc_strerror(code)));
}

static void describe(const netcdf_writer *w, int id, const char *name, const char *value)
{
    require(w, nc_put_att_text(w->file, id, name, strlen(value), value));
}

static int define_dimension(const netcdf_writer *w, const char *name, size_t length)
{
    int id = 0;
    require(w, nc_def_dim(w->file, name, length, &id));
    return id;
}

static void write_numbers(const netcdf_writer *w, const char *name, const char *meaning, int rank,
                          const int *shape, const double *values)
{
    int id = 0;
    require(w, nc_def_var(w->file, name, NC_DOUBLE, rank, shape, &id));
    describe(w, id, "long_name", meaning);
    require(w, nc_put_var_double(w->file, id, values));
}

static void write_sheet(const netcdf_writer *w, const sheet *s)
{
    const size_t rows = (size_t)s->rows;
    const int dimension = define_dimension(w, s->name, rows);
    double *numbers = kept_doubles(w->h, rows);
    const char **strings = keep(w->h, calloc(rows + 1, sizeof *strings));
    for (int n = 0; n < column_count(s); n++) {
        const char *name = words(w->h, "%s_%s", s->name, s->columns[n].name);
        const char *meaning = words(w->h, "%s: %s", s->title, s->columns[n].heading);
        for (size_t row = 0; row < rows; row++) {
            numbers[row] = s->cells[row][n].number;
            strings[row] = s->cells[row][n].words;
        }
        if (s->columns[n].format != WORDS) {
            write_numbers(w, name, meaning, 1, &dimension, numbers);
            continue;
        }
        int id = 0;
        require(w, nc_def_var(w->file, name, NC_STRING, 1, &dimension, &id));
        describe(w, id, "long_name", meaning);
        require(w, nc_put_var_string(w->file, id, strings));
    }
}

/* A figure's curves and maps are named figure_panel_curve, with _x for the abscissae. */
static void write_panel(const netcdf_writer *w, const exhibit *e, int index)
{
    const panel *p = &e->figure.panels[index];
    const char *stem = words(w->h, "%s_%d", e->name, index + 1);
    if (p->map.values) {
        const int shape[2] = {
            define_dimension(w, words(w->h, "%s_y", stem), (size_t)p->map.cells[1]),
            define_dimension(w, words(w->h, "%s_x", stem), (size_t)p->map.cells[0])};
        write_numbers(w, stem, p->title, 2, shape, p->map.values);
    }
    for (int n = 0; n < p->line_count; n++) {
        const series *s = &p->lines[n];
        const char *name = words(w->h, "%s_%d", stem, n + 1), *abscissa = words(w->h, "%s_x", name);
        const int dimension = define_dimension(w, abscissa, s->count);
        write_numbers(w, abscissa, p->x_label, 1, &dimension, s->x);
        write_numbers(w, name, words(w->h, "%s: %s", p->title, s->label), 1, &dimension, s->y);
    }
}

void write_netcdf(harness *h, const char *path)
{
    netcdf_writer w = {.h = h, .path = path};
    NC_memio image = {0};
    /* Built in memory, so that NetCDF never sees a path that it might take for a URL. */
    require(&w, nc_create_mem("verify.nc", NC_NETCDF4, 0, &w.file));
    const int format_version = 1;
    describe(&w, NC_GLOBAL, "relaxfv_version", rfv_version());
    describe(&w, NC_GLOBAL, "mode", h->options.quick ? "quick" : "full");
    require(&w,
            nc_put_att_int(w.file, NC_GLOBAL, "verify_format_version", NC_INT, 1, &format_version));
    for (int n = 0; n < h->sheet_count; n++)
        write_sheet(&w, h->sheets[n]);
    for (int n = 0; n < h->exhibit_count; n++)
        for (int index = 0; index < h->exhibits[n]->figure.count; index++)
            write_panel(&w, h->exhibits[n], index);
    require(&w, nc_close_memio(w.file, &image));
    FILE *file = create_file(path);
    fwrite(keep(h, image.memory), 1, image.size, file);
    finish_file(file, path);
}
