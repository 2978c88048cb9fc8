/* What a case means: every key checked, every default filled in. */
#ifndef CASE_SETTINGS_H
#define CASE_SETTINGS_H

#include "base/path.h"
#include "case/case_tables.h"
#include "case/derived_outputs.h"
#include "case/point_quantities.h"
#include "case/side_conditions.h"
#include "case/typed_model.h"
#include "solver/built_in_kernels.h"

typedef struct {
    const char *name;
    double place[2];
} gauge;

/* The scheme that treats all that the paper's cs-ebt2 does not. */
#define BALANCED_SCHEME "hancock"

/* This points into itself, so it must not be moved or copied. */
typedef struct {
    rfv_case *source;    /* a copy */
    case_tables *tables; /* NULL without [tables] */
    typed_model *typed;  /* NULL without [equations] */
    problem problem;
    const rfv_model *model; /* the law as the public interface shows it */
    int scheme;             /* its index */
    scheme_choice choice;
    instruction_set isa;
    state_formulas fields; /* which every other set of formulas starts from */
    state_formulas initial;
    const case_entry *data_file; /* gives the variables and fields without a formula; or NULL */
    path_text data_path;
    bool resamples;                  /* whether that file and the arrays may lie on other grids */
    state_formulas sides[2][2];      /* all zero but for a fixed side with formulas */
    condition_list conditions[2][2]; /* of the imposed sides */
    state_formulas exact;            /* if has_exact */
    bool has_exact;
    bool point_values;
    double end;
    double every; /* 0 for the first and last states alone */
    derived_list derived;
    derived_list member_constants; /* which a result holds beside its indices */
    gauge *gauges;
    int gauge_count;
    char *text; /* a case file that spells all of this out */
} settings;

/* Reads the whole case, but compiles no kernels. Call settings_free whether or not this
 * succeeds. */
rfv_status settings_resolve(settings *s, const rfv_case *c, rfv_error *error);
void settings_free(settings *s);
/* Adds to the problem what follows from its reduced law: its invariants, and its growth. */
rfv_status complete_problem(settings *s, rfv_error *error);
/* Takes the kernels that suit the law, scheme and limiter; they are compiled if need be. */
rfv_status fit_kernels(settings *s, rfv_error *error);

static inline bool is_manufactured(const settings *s)
{
    return s->typed && s->typed->is_manufactured;
}

/* An entry that gives initial values for this grid's cells alone: a file or an array; or NULL. */
const case_entry *find_cell_data(const settings *s);

/* Lists what gauges record: the variables, and then output.also. Returns their number. */
int list_gauged(const settings *s, const char **names);
const char *meaning_of_gauged(const settings *s, int index);
subscripts subscripts_of_gauged(const settings *s, int index);

/* Fills a plane for each member of an entry of output.also. Without planes, it only refuses an
 * argument outside a table. */
rfv_status evaluate_output(const settings *s, int index, const double *state, const double *fields,
                           double time, double *planes, rfv_error *error);

/* The first output time after `time`; the end time is the last. */
double next_output_time(const settings *s, double time);

#endif
