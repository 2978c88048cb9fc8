/* A family in 1D as an image, over the position and its members' speeds. */
#ifndef PLOT_PHASE_SPACE_H
#define PLOT_PHASE_SPACE_H

#include "plot/canvas.h"
#include "plot/result_view.h"

/* `values` has a line for each member. If their speeds do not rise, the axis counts them. */
rfv_status map_phase_space(canvas *c, const result_view *view, const netcdf_field *family,
                           const double *values, panel *p, rfv_error *error);

#endif
