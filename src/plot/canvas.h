/* A figure, with the memory that it points to. */
#ifndef PLOT_CANVAS_H
#define PLOT_CANVAS_H

#include "plot/figure.h"

/* A line has at most a label and two arrays. */
enum { MAX_OWNED = 3 * MAX_PANELS * (MAX_SERIES + 1) };

typedef struct {
    figure figure;
    void *owned[MAX_OWNED];
    int count;
    bool failed;
} canvas;

/* These return what the canvas has taken over. It remembers a NULL as a lack of memory. */
void *own(canvas *c, void *allocated);
const char *own_text(canvas *c, text *t);
/* Draws the canvas unless something has failed, and frees it. */
rfv_status finish_canvas(canvas *c, rfv_status status, image_format format, text *script,
                         rfv_error *error);

#endif
