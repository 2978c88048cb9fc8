/* What `relaxfv check` says of a model. It reads the solver through the public functions alone. */
#ifndef EXPLAIN_EXPLANATION_H
#define EXPLAIN_EXPLANATION_H

#include "base/text.h"
#include "law/c_model.h"

/* The least and the most conditions that the faces of each side need, by 2 axis + side. */
typedef struct {
    int ranges[4][2];
} side_needs;

/* These run the model's tests too, and return whether all of them pass. */
bool explain_in_words(text *out, rfv_solver *solver, const rfv_analysis *a,
                      const side_needs *needs);
bool explain_as_json(text *out, rfv_solver *solver, const rfv_analysis *a, const side_needs *needs);

/* Its name, and the form and tau if it has them. */
void tell_model(text *out, const rfv_solver_info *info, double tau);
/* Of a variable, or of a field after them; NULL after the last. */
const char *name_in_point(const rfv_solver_info *info, int index);

#endif
