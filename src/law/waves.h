/* Which waves the schemes may take a model's flux apart into. */
#ifndef LAW_WAVES_H
#define LAW_WAVES_H

#include "law/descriptor.h"

/* Sets shape->waves and shape->has_linear_flux, and law->waves for a linear flux that lists none.
 * An axis gets no waves if they are too many, or if at some probe they do not split the Jacobian:
 * either they are not its eigenvalues, or it is defective. */
void find_waves(const rfv_model *model, bool may_be_linear, law_shape *shape, law_constants *law);

/* What model->waves gives, with a count that an array can hold. */
int listed_waves(const rfv_model *model, const double *parameters, int axis, const double *u,
                 double *speeds);

#endif
