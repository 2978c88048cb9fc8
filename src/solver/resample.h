/* Cell averages from one uniform grid onto another. They are those of a limited linear
 * reconstruction, so the integral is kept, the order is two, and no new extremum arises but at an
 * end. */
#ifndef SOLVER_RESAMPLE_H
#define SOLVER_RESAMPLE_H

#include "base/error.h"
#include "solver/grid.h"

/* Refuses a grid `from` that does not cover `to`. Without slopes the order is one, but each new
 * state is a mean of old ones, and so is physical. A NaN reaches only the cells that it overlaps.
 */
rfv_status resample_plane(const grid *from, const double *values, const grid *to, bool with_slopes,
                          double *resampled, rfv_error *error);

#endif
