/* The readers of a case's sections, in the order in which they run. */
#ifndef CASE_SECTIONS_H
#define CASE_SECTIONS_H

#include "case/key_reader.h"
#include "case/settings.h"

rfv_status read_model_section(key_reader *r, settings *s);
rfv_status read_grid_section(key_reader *r, settings *s);
rfv_status read_fields_section(key_reader *r, settings *s);
rfv_status read_boundary_section(key_reader *r, settings *s);
rfv_status read_initial_section(key_reader *r, settings *s);
rfv_status read_scheme_section(key_reader *r, settings *s);
rfv_status read_time_section(key_reader *r, settings *s);
rfv_status read_output_section(key_reader *r, settings *s);

rfv_status read_exact_section(key_reader *r, settings *s);

#endif
