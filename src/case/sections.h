/* The readers of a case's sections, in the order in which they run. */
#ifndef CASE_SECTIONS_H
#define CASE_SECTIONS_H

#include "case/key_reader.h"
#include "case/settings.h"

rfv_status read_model_section(key_reader *r, settings *s);
rfv_status read_grid_section(key_reader *r, settings *s);
rfv_status average_source_parts(key_reader *r, settings *s);
rfv_status read_fields_section(key_reader *r, settings *s);
/* If the case asks for it, reads [exact], and sets the forcing and initial data from it. */
rfv_status manufacture_solution(key_reader *r, settings *s);
rfv_status read_boundary_section(key_reader *r, settings *s);
rfv_status read_initial_section(key_reader *r, settings *s);
/* True too if the case names no scheme that exists. */
bool named_scheme_takes_paths(const rfv_case *c);
rfv_status read_scheme_section(key_reader *r, settings *s);
rfv_status read_time_section(key_reader *r, settings *s);
rfv_status read_output_section(key_reader *r, settings *s);
rfv_status read_exact_section(key_reader *r, settings *s);
rfv_status read_gauges_section(key_reader *r, settings *s);

/* For a model that is typed, read_model_section leaves the work to these. */
rfv_status read_typed_model(key_reader *r, settings *s);
rfv_status declare_names(key_reader *r, typed_model *m);
rfv_status read_equations_section(key_reader *r, typed_model *m);

/* Reads `stiff`, and settles which parameters are written out in stiff sources. */
rfv_status read_stiff_names(const key_reader *r, typed_model *m);
/* Refuses a relaxation time that is negative or not finite. */
rfv_status check_time(const key_reader *r, typed_model *m, node formula);
/* Sets the counts of the law's shape. */
rfv_status count_columns(const key_reader *r, typed_model *m);
/* Writes, compiles and completes the law of the equations as they now stand. */
rfv_status build_typed_law(key_reader *r, settings *s);
/* Finds whether a manufactured solution is periodic along an axis. */
rfv_status test_solution_period(key_reader *r, settings *s, int axis, bool *repeats);

/* A case with [indices] has these readers in place of those of the same sections. */
rfv_status read_family_fields(key_reader *r, settings *s);
rfv_status read_family_initial(key_reader *r, settings *s);
rfv_status read_family_boundary(key_reader *r, settings *s);
rfv_status read_family_exact(key_reader *r, settings *s);
/* What those share with the others. `values` are the keys of [boundary] such as "left.u". */
rfv_status read_sampling(key_reader *r, settings *s);
rfv_status enter_boundary_section(key_reader *r, const problem *p, const char *const *values,
                                  int count);
rfv_status read_side_kinds(key_reader *r, problem *p, int axis);

/* Its model is read in these steps. The first needs the parameters, and the last all the keys of
 * [equations] that plain variables have too. */
rfv_status lay_out_families(key_reader *r, typed_model *m);
rfv_status read_family_equations(key_reader *r, typed_model *m);
rfv_status complete_families(key_reader *r, typed_model *m);
rfv_status read_index_ranges(key_reader *r, typed_model *m);
extern const index_rules rules_of_indices;

/* What a state can be given by: the variables, and the definitions. Returns their count. */
int list_quantities(const key_reader *r, const problem *p, const char **names);
/* Finds and records the definitions that are given, under keys with this prefix. */
rfv_status read_given_definitions(key_reader *r, const char *prefix, bool overrides_only,
                                  state_formulas *f);

#endif
