/* Cell averages of a state at rest are not at rest by themselves: the average of a product is not
 * the product of the averages. These make cells that fit their stored fields. */
#ifndef RUN_REST_IN_CELLS_H
#define RUN_REST_IN_CELLS_H

#include "case/state_formulas.h"

/* If the law's primitives read a field or a coordinate, replaces the averages of the variables in
 * `state` by the states that have the averages of the primitives. `stored` has the fields, after
 * the planes of the variables. */
rfv_status average_primitives(const state_formulas *f, const grid *g, double time,
                              const double *stored, double *state, rfv_error *error);

/* A mixture of two media is neither. So each cell in which a coefficient jumps takes the fields and
 * the variables at its centre. `state` has all the stored planes. */
rfv_status unmix_cells(const state_formulas *f, const grid *g, double *state, rfv_error *error);

#endif
