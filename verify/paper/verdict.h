/* How one of our values compares with a printed one. */
#ifndef VERIFY_PAPER_VERDICT_H
#define VERIFY_PAPER_VERDICT_H

#include <stdbool.h>

enum { PAPER_TABLES = 15 };

#define PRINTED_SETTINGS "scheme.limiter=minmod|scheme.cfl=0.9"
/* The paper's limiter, at a CFL number at which it is stable. */
#define STABLE_SETTINGS "scheme.limiter=minmod|scheme.cfl=0.45"

/* Values agree within these factors. An invariant's change depends far less on unstated details. */
#define ERROR_FACTOR 1.5
#define INVARIANT_FACTOR 1.05

/* FITTED is a match under settings, parameters or steps that we chose because they match.
 * UNINFORMATIVE is round-off beside round-off. */
typedef enum { AGREES, FITTED, UNINFORMATIVE, SMALLER, DIFFERS, VERDICTS } verdict;

static const char *const verdict_names[VERDICTS] = {"agrees", "fitted", "uninformative", "smaller",
                                                    "differs"};

/* `ratio` is ours over the printed value. */
static inline bool matches(double ratio, double factor)
{
    return ratio >= 1 / factor && ratio <= factor;
}

static inline verdict judge_mismatch(double ratio)
{
    return ratio < 1 ? SMALLER : DIFFERS;
}

#endif
