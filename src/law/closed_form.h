/* Whether the implicit stages of a reduced law are solved in closed form, or by Newton's method. */
#ifndef LAW_CLOSED_FORM_H
#define LAW_CLOSED_FORM_H

#include "law/derivatives.h"

/* Decides from the law's other properties, and from its source at trial states. */
bool may_have_closed_form(const balance_law *law);
/* Tests one point. A closed form gives one root, so it is valid only where the source has no
 * other. */
bool closed_form_holds_at(const balance_law *law, const double *u);

#endif
