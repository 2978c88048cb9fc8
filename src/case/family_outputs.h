/* What a case with families writes beside its state. */
#ifndef CASE_FAMILY_OUTPUTS_H
#define CASE_FAMILY_OUTPUTS_H

#include "case/derived_outputs.h"
#include "case/typed_model.h"

/* Reads output.also. Without that key it lists the moments: the definitions of the state that take
 * no index. `constants` gets those that depend on their indices alone, such as the velocities. */
rfv_status read_family_outputs(key_reader *r, const typed_model *m, derived_list *derived,
                               derived_list *constants);

/* A program of the stored planes, x, y and t. It gives the first `planes` of them, and then each
 * member of `count` outputs. */
rfv_status write_outputs(const typed_model *m, int planes, const derived_output *outputs, int count,
                         slot_program **written, rfv_error *error);

/* As evaluate_derived, with a plane for each member. */
rfv_status evaluate_family_output(const typed_model *m, const problem *p,
                                  const derived_output *output, const double *state,
                                  const double *fields, double time, double *planes,
                                  rfv_error *error);
/* One value for each member of a constant. */
rfv_status tabulate_constant(const typed_model *m, const derived_output *constant, double *values,
                             rfv_error *error);

#endif
