#include "plot/canvas.h"

#include <stdlib.h>

void *own(canvas *c, void *allocated)
{
    c->failed |= !allocated;
    return c->owned[c->count++] = allocated;
}

const char *own_text(canvas *c, text *t)
{
    return own(c, text_take(t));
}

rfv_status finish_canvas(canvas *c, rfv_status status, image_format format, text *script,
                         rfv_error *error)
{
    if (status == RFV_OK && c->failed)
        status = OUT_OF_MEMORY(error);
    if (status == RFV_OK)
        draw_figure(script, &c->figure, format);
    for (int n = 0; n < c->count; n++)
        free(c->owned[n]);
    free(c);
    return status;
}
