/* What `relaxfv check` says of a model. It reads the solver through the public functions alone. */
#ifndef EXPLAIN_EXPLANATION_H
#define EXPLAIN_EXPLANATION_H

#include "base/text.h"
#include "law/c_model.h"

/* What the public functions do not show. */
typedef struct {
    int ranges[4][2]; /* the least and the most conditions that each side needs, by 2 axis + side */
    /* Formulas of typed equations; NULL where there is none. */
    const char *products[RFV_MAX_VARIABLES];
    const char *directions[RFV_MAX_VARIABLES][RFV_MAX_VARIABLES]; /* the entries that vary */
    const char *advice;
} case_notes;

/* These run the model's tests too, and return whether all of them pass. */
bool explain_in_words(text *out, rfv_solver *solver, const rfv_analysis *a,
                      const case_notes *notes);
bool explain_as_json(text *out, rfv_solver *solver, const rfv_analysis *a, const case_notes *notes);

/* A family counts as one. */
int count_named_variables(const rfv_solver_info *info);
/* Its name, and the form and tau if it has them. */
void tell_model(text *out, const rfv_solver_info *info, double tau);
/* Of a variable, or of a field after them; NULL after the last. */
const char *name_in_point(const rfv_solver_info *info, int index);

#endif
