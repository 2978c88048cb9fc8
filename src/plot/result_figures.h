/* Figures of result files. */
#ifndef PLOT_RESULT_FIGURES_H
#define PLOT_RESULT_FIGURES_H

#include "plot/figure.h"
#include "plot/result_view.h"

enum { MAX_FRAMES = 200 };

typedef struct {
    const result_view *views;
    int view_count;
    const char *variables[RFV_MAX_VARIABLES];
    int variable_count;
    double time; /* NaN for each file's last */
    bool contours;
    image_format format;
} plot_request;

/* Each adds to a script. */
rfv_status draw_fields(const plot_request *r, text *script, rfv_error *error);
/* Follows the first file's records, or MAX_FRAMES of them, on fixed scales. */
rfv_status draw_animation(const plot_request *r, text *script, rfv_error *error);
rfv_status draw_ledger(const plot_request *r, text *script, rfv_error *error);

#endif
