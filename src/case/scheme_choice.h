/* scheme.name = auto: the second-order setting that reaches an error soonest. docs/schemes.md gives
 * the rules, and bench/races.py measures them. */
#ifndef CASE_SCHEME_CHOICE_H
#define CASE_SCHEME_CHOICE_H

#include "case/settings.h"

#define AUTO_SCHEME "auto"
#define DEFAULT_SCHEME "cs-ebt2"

/* What the choice has to know of the initial state. */
typedef struct {
    double rate;        /* the largest speed over spacing */
    double source_rate; /* the largest rate of the stiff source */
    bool has_jumps;     /* in coefficients, which only some schemes treat */
    bool has_thick_cells, has_steep_source, has_timed_sides;
    bool is_not_convex; /* the flux, so that most limiters can pick a wrong shock */
} state_facts;

/* Whether the case says auto, and whether it names no scheme at all. */
bool asks_for_auto(const rfv_case *c);
bool lacks_scheme(const rfv_case *c);

/* Whether the law itself needs what cs-ebt2 lacks. */
bool needs_balance(const balance_law *law);

/* A guess from the law and the grid alone. If it leads to the right choice, only those kernels are
 * compiled. */
state_facts guess_facts(const settings *s);
scheme_choice choose_scheme(const settings *s, const state_facts *facts);
/* Says what auto chose and why; nothing if it did not. */
void describe_choice(const settings *s, text *note);

#endif
