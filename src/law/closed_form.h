/* Whether the implicit stages of a reduced law are solved in closed form, or by Newton's method. */
#ifndef LAW_CLOSED_FORM_H
#define LAW_CLOSED_FORM_H

#include "law/derivatives.h"

/* From the law's other properties, and from trial states. */
bool may_have_closed_form(const balance_law *law);
/* A closed form knows one root, so a source must not offer a choice of roots at any state of a run.
 */
bool closed_form_holds_at(const balance_law *law, const double *u);

#endif
