/* Dependence among long vectors of computed values, by least squares. */
#ifndef LAW_FITTED_DEPENDENCE_H
#define LAW_FITTED_DEPENDENCE_H

#include "law/dependence.h"

rfv_status fit_dependence(const vector_list *vectors, dependence *found, rfv_error *error);

#endif
