/* Figures as data. gnuplot draws them. */
#ifndef PLOT_FIGURE_H
#define PLOT_FIGURE_H

#include "base/text.h"

enum { MAX_SERIES = 12, MAX_PANELS = 64 };

typedef enum { SOLID_LINE, MARKED_LINE, REFERENCE_LINE, FAINT_LINE } line_style;

typedef struct {
    const char *label;
    const double *x, *y; /* a NaN leaves a gap */
    size_t count;
    line_style style;
} series;

typedef struct {
    const double *values; /* x fastest; NULL in a panel of lines */
    int cells[2];
    double lower[2], upper[2];
    int contours;     /* how many levels; 0 for a colour map */
    bool fills_panel; /* if not, its axes have the same scale */
} field_map;

typedef struct {
    const char *title, *x_label, *y_label;
    bool log_x, log_y;
    double x_range[2], value_range[2]; /* automatic while both ends are equal */
    series lines[MAX_SERIES];
    int line_count;
    field_map map;
} panel;

typedef struct {
    const char *title;
    int columns, count;
    panel panels[MAX_PANELS];
} figure;

typedef enum { IMAGE_PNG, IMAGE_SVG, IMAGE_PDF, IMAGE_GIF, IMAGE_FORMATS } image_format;

extern const char *const image_extensions[IMAGE_FORMATS];

/* Adds a figure to a script. Each further one is another frame of a GIF, or page of a PDF. */
void draw_figure(text *script, const figure *f, image_format format);

/* Runs a script, and frees it. Returns RFV_UNAVAILABLE without gnuplot. */
rfv_status render_script(text *script, text *image, rfv_error *error);

#endif
