/* What a case means: every key checked, every default filled in. */
#ifndef CASE_SETTINGS_H
#define CASE_SETTINGS_H

#include "base/path.h"
#include "case/state_formulas.h"
#include "solver/registry.h"

/* Refers to itself, so it must stay where it was resolved. */
typedef struct {
    rfv_case *source; /* a copy */
    problem problem;
    instruction_set isa;
    state_formulas fields; /* which every other set of formulas starts from */
    state_formulas initial;
    const case_entry *data_file; /* gives the variables and fields without a formula; or NULL */
    path_text data_path;
    state_formulas sides[2][2]; /* all zero for a side without formulas */
    state_formulas exact;       /* if has_exact */
    bool has_exact;
    bool point_values;
    double end;
    double every; /* 0 for the first and last states alone */
    char *text;   /* a case file that spells all of this out */
} settings;

/* Call settings_free whether or not this succeeds. */
rfv_status settings_resolve(settings *s, const rfv_case *c, rfv_error *error);
void settings_free(settings *s);
/* Changes the limiter, and the text with it. */
rfv_status settings_use_limiter(settings *s, limiter_kind limiter, rfv_error *error);

/* The first output time after `time`; the end time is the last. */
double next_output_time(const settings *s, double time);

#endif
