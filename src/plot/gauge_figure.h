/* The figure of gauges' series. */
#ifndef PLOT_GAUGE_FIGURE_H
#define PLOT_GAUGE_FIGURE_H

#include "plot/figure.h"
#include "results/stored_gauges.h"

typedef struct {
    const char *const *paths;
    int path_count;
    const char *const *variables; /* with none, all of the first file's */
    int variable_count;
    image_format format;
} gauge_request;

/* Adds to a script a panel for each quantity, with a line for each gauge of each file. */
rfv_status draw_gauges(const gauge_request *r, text *script, rfv_error *error);

#endif
