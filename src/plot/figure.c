#include "plot/figure.h"

#include "base/names.h"
#include "base/process.h"

#include <stdlib.h>

/* As much detail as a panel can show. */
enum { MAX_LINE_POINTS = 8000, MAX_MAP_CELLS = 600, MAX_CONTOURED_CELLS = 200 };

const char *const image_extensions[IMAGE_FORMATS] = {"png", "svg", "pdf", "gif"};

/* After Okabe and Ito: distinct in the common kinds of colour blindness. */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73",
                                      "#CC79A7", "#E69F00", "#56B4E9"};
static const int markers[] = {6, 2, 8, 4, 12, 1};

/* gnuplot 6 takes no data inside a multiplot, so they come first, as numbered blocks. */
typedef struct {
    text *data, commands;
    int blocks;
} drawing;

/* Text goes in single quotes, where gnuplot expands neither backticks nor macros. It must stay on
 * its line and inside the quotes, so an apostrophe becomes a typographic one. */
static void add_quoted(text *script, const char *before, const char *chars, const char *after)
{
    text_print(script, "%s'", before);
    for (; chars && *chars; chars++) {
        if (*chars == '\'')
            text_print(script, "\u2019");
        else
            text_add(script, (unsigned char)*chars < ' ' ? " " : chars, 1);
    }
    text_print(script, "'%s", after);
}

static void add_range(text *script, const char *axis, const double *range)
{
    if (range[0] < range[1])
        text_print(script, "set %srange [%.17g:%.17g]\n", axis, range[0], range[1]);
}

static void add_point(text *script, const series *s, size_t at)
{
    text_print(script, "%.12g %.12g\n", s->x[at], isfinite(s->y[at]) ? s->y[at] : NAN);
}

/* A long line keeps each stretch's lowest and highest point, so that no spike is lost. */
static void add_points(text *script, const series *s, int block)
{
    text_print(script, "$data%d << END\n", block);
    const size_t stretch = s->count / MAX_LINE_POINTS + 1;
    for (size_t start = 0; start < s->count; start += stretch) {
        size_t low = start, high = start;
        for (size_t at = start; at < start + stretch && at < s->count; at++) {
            low = s->y[at] < s->y[low] ? at : low;
            high = s->y[at] > s->y[high] ? at : high;
        }
        add_point(script, s, low < high ? low : high);
        if (low != high)
            add_point(script, s, low < high ? high : low);
    }
    text_print(script, "END\n");
}

static void draw_lines(drawing *d, const panel *p)
{
    text *script = &d->commands;
    const series *first = &p->lines[0];
    if (p->log_x)
        text_print(script, "set logscale x\nset format x '%%g'\n");
    /* A short logarithmic axis would have at most one tic, so it gets one at each point. */
    if (p->log_x && first->x[first->count - 1] > first->x[0] &&
        first->x[first->count - 1] < 40 * first->x[0] && first->x[0] >= 1)
        for (size_t at = 0; at < first->count; at++)
            text_print(script, "set xtics %s(%g)\n", at ? "add " : "", first->x[at]);
    /* On a long one, a label at each decade would touch the next. */
    if (p->log_x && fabs(log10(first->x[first->count - 1] / first->x[0])) > 7)
        text_print(script, "set xtics 100\n");
    if (p->log_y)
        text_print(script, "set logscale y\nset format y '%%.0e'\n");
    else
        text_print(script, "set offsets 0, 0, graph 0.05, graph 0.05\nset autoscale yfix\n");
    add_range(script, "x", p->x_range);
    const double margin = p->log_y ? 0 : (p->value_range[1] - p->value_range[0]) / 20;
    add_range(script, "y", (double[]){p->value_range[0] - margin, p->value_range[1] + margin});
    text_print(script, "set autoscale xfix\nset grid lc rgb '#dddddd' lt 1\nset key below samplen "
                       "2 font ',9' reverse Left\nplot ");
    int coloured = 0;
    for (int n = 0; n < p->line_count; n++) {
        const series *s = &p->lines[n];
        const int slot = coloured % COUNT_OF(colours), dashes = 1 + coloured / COUNT_OF(colours);
        add_points(d->data, s, ++d->blocks);
        text_print(script, "%s$data%d", n ? ", " : "", d->blocks);
        add_quoted(script, " title ", s->label, " with ");
        if (s->style == REFERENCE_LINE || s->style == FAINT_LINE)
            text_print(script, s->style == FAINT_LINE ? "lines lc rgb '#999999' dt 2"
                                                      : "lines lc rgb 'black' lw 1.2");
        else if (s->style == MARKED_LINE || s->count == 1)
            text_print(script, "linespoints lc rgb '%s' dt %d pt %d ps 0.7", colours[slot], dashes,
                       markers[slot]);
        else /* lines that coincide still show, as each is thinner than the one before */
            text_print(script, "lines lc rgb '%s' dt %d lw %g", colours[slot], dashes,
                       fmax(1.2, 2.8 - 0.8 * coloured));
        coloured += s->style == SOLID_LINE || s->style == MARKED_LINE;
    }
    text_print(script, "\n");
}

/* The map at a point, given in units of its whole extent, by bilinear interpolation. */
static double map_value(const field_map *m, double x, double y)
{
    const double place[2] = {x * m->cells[0] - 0.5, y * m->cells[1] - 0.5};
    double value = 0;
    for (int corner = 0; corner < 4; corner++) {
        double weight = 1;
        ptrdiff_t index[2];
        for (int axis = 0; axis < 2; axis++) {
            const double node = floor(place[axis]) + (corner >> axis & 1);
            weight *= 1 - fabs(place[axis] - node);
            index[axis] = (ptrdiff_t)fmax(0, fmin(node, m->cells[axis] - 1));
        }
        value += weight * m->values[index[1] * m->cells[0] + index[0]];
    }
    return value;
}

/* Writes the map, resampled to `shown` cells, as a data block, and finds its range. */
static void add_matrix(text *script, const field_map *m, const int *shown, int block, double *range)
{
    text_print(script, "$data%d << END\n", block);
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (int j = 0; j < shown[1]; j++)
        for (int i = 0; i < shown[0]; i++) {
            const double value = map_value(m, (i + 0.5) / shown[0], (j + 0.5) / shown[1]);
            range[0] = fmin(range[0], value);
            range[1] = fmax(range[1], value);
            text_print(script, i + 1 < shown[0] ? "%.8g " : "%.8g\n", value);
        }
    text_print(script, "END\n");
}

static void draw_map(drawing *d, const panel *p)
{
    text *script = &d->commands;
    const field_map *m = &p->map;
    int shown[2];
    double step[2], range[2];
    for (int axis = 0; axis < 2; axis++) {
        shown[axis] =
            (int)fmax(2, fmin(m->cells[axis], m->contours ? MAX_CONTOURED_CELLS : MAX_MAP_CELLS));
        step[axis] = (m->upper[axis] - m->lower[axis]) / shown[axis];
        add_range(script, axis ? "y" : "x", (double[]){m->lower[axis], m->upper[axis]});
    }
    add_matrix(d->data, m, shown, ++d->blocks, range);
    for (int end = 0; end < 2 && p->value_range[0] < p->value_range[1]; end++)
        range[end] = p->value_range[end];
    const double middle = (range[0] + range[1]) / 2,
                 aspect = step[1] * shown[1] / (step[0] * shown[0]);
    const bool is_flat = range[1] - range[0] <= 1e-6 * fabs(middle);
    for (int end = 0; end < 2 && is_flat; end++)
        range[end] = middle + (end - 0.5) * fmax(0.1 * fabs(middle), 1e-3);
    add_range(script, "cb", range);
    text_print(script,
               "set size ratio %g\nunset key\nset palette defined (0 '#440154', 1 '#3b528b', 2 "
               "'#21918c', 3 '#5ec962', 4 '#e8d21d')\n",
               m->fills_panel ? 0 : fmax(0.2, fmin(aspect, 5)));
    const bool contours = m->contours > 0 && !is_flat;
    const double gap = (range[1] - range[0]) / (m->contours + 1);
    /* Only splot finds contours, but it loses the x label. So they go through a table to plot. */
    if (contours)
        text_print(
            script,
            "set contour base\nunset surface\nset cntrparam levels incremental %.17g, %.17g, "
            "%.17g\nset format '%%.12g'\nset table $contours\n",
            range[0] + gap, gap, range[1] - gap / 2);
    text_print(script, "%s $data%d matrix using (%.17g + $1*%.17g):(%.17g + $2*%.17g):3 with %s\n",
               contours ? "splot" : "plot", d->blocks, m->lower[0] + step[0] / 2, step[0],
               m->lower[1] + step[1] / 2, step[1], contours ? "lines" : "image");
    if (contours)
        text_print(script, "unset table\nset format\nset format x '%%.10g'\n"
                           "plot $contours using 1:2:3 with lines lc palette\n");
}

static void start_script(text *script, image_format format, int width, int height)
{
    const double dots_per_inch = 96;
    text_print(script, "set encoding utf8\nset terminal ");
    if (format == IMAGE_PDF)
        text_print(script, "pdfcairo size %gin,%gin font 'sans,12'", width / dots_per_inch,
                   height / dots_per_inch);
    else if (format == IMAGE_GIF)
        text_print(script, "gif animate delay 8 size %d,%d font 'sans,10'", width, height);
    else if (format == IMAGE_SVG)
        text_print(script, "svg background 'white' size %d,%d font 'sans-serif,12'", width, height);
    else /* larger, for screens of high resolution */
        text_print(script,
                   "pngcairo size %d,%d font 'sans,10' fontscale 1.4 linewidth 1.4 pointscale 1.4",
                   width * 7 / 5, height * 7 / 5);
    text_print(script, " noenhanced\n");
}

void draw_figure(text *script, const figure *f, image_format format)
{
    const int columns = f->columns < f->count ? f->columns : f->count,
              rows = (f->count + columns - 1) / columns;
    const int panel_width = columns == 1 ? 640 : 440, panel_height = columns == 1 ? 440 : 360;
    if (script->length == 0)
        start_script(script, format, columns * panel_width,
                     rows * panel_height + (f->title ? 24 : 0));
    drawing d = {.data = script};
    text_print(&d.commands, "reset\nset multiplot layout %d,%d", rows, columns);
    if (f->title)
        add_quoted(&d.commands, " title ", f->title, "");
    text_print(&d.commands, "\n");
    for (const panel *p = f->panels; p < f->panels + f->count; p++) {
        /* `reset` would also undo the layout. */
        text_print(&d.commands,
                   "unset logscale\nset xtics autofreq\nset format\nunset offsets\nset "
                   "autoscale\nunset grid\nunset "
                   "contour\nset surface\nset size noratio\nset tics out nomirror scale 0.5\n");
        /* By default, an axis that starts just above 0 gets labels so long that they overlap. */
        text_print(&d.commands, "set format x '%%.10g'\n");
        add_quoted(&d.commands, "set title ", p->title, " offset 0,-0.6\n");
        add_quoted(&d.commands, "set xlabel ", p->x_label, " offset 0,0.5\n");
        add_quoted(&d.commands, "set ylabel ", p->y_label, "\n");
        (p->map.values ? draw_map : draw_lines)(&d, p);
    }
    text_print(&d.commands, "unset multiplot\n");
    script->failed |= d.commands.failed;
    text_add(script, d.commands.chars, d.commands.length);
    free(d.commands.chars);
}

rfv_status render_script(text *script, text *image, rfv_error *error)
{
    /* Named as a file, the script is read in blocks rather than byte by byte. */
    static const char *const words[] = {"gnuplot", "--default-settings", "/dev/stdin", NULL};
    text messages = {0};
    bool succeeded = false;
    rfv_status status = run_process(words, script, image, &messages, NULL, &succeeded, error);
    if (status == RFV_UNAVAILABLE)
        describe_failure(error, status,
                         "figures need gnuplot, which is not installed; on Debian or Ubuntu: "
                         "apt-get install gnuplot-nox");
    else if (status == RFV_OK && (!succeeded || image->length == 0))
        status = FAIL(error, RFV_IO_FAILED, "gnuplot failed: %s", messages.chars);
    free(messages.chars);
    free(text_take(script));
    return status;
}
