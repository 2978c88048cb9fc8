/* The pieces of `relaxfv check --json` that all kinds of model share. */
#ifndef EXPLAIN_JSON_PARTS_H
#define EXPLAIN_JSON_PARTS_H

#include "base/json.h"

/* For a json_writer whose context is a text. */
void add_to_text(void *out, const char *chars);

void write_row(json_writer *w, const char *key, const double *values, int count);
void write_by_axis(json_writer *w, const char *key, int dimensions,
                   const double (*values)[RFV_MAX_VARIABLES], int count);
void write_matrix(json_writer *w, const char *key, const double (*values)[RFV_MAX_VARIABLES],
                  int rows, int columns);
/* Writes the members that every object "chapman_enskog" has, for `count` slow quantities. */
void write_expansion(json_writer *w, int dimensions, double time, const char *const *names,
                     int count, const double (*wave_diffusions)[RFV_MAX_VARIABLES],
                     const double (*diffusion)[2][RFV_MAX_VARIABLES][RFV_MAX_VARIABLES]);
void write_test(json_writer *w, const rfv_check *test);

#endif
