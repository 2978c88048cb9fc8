/* How one of our values compares with a printed one. */
#ifndef VERIFY_VERDICT_H
#define VERIFY_VERDICT_H

enum { PAPER_TABLES = 15 };

#define PRINTED_SETTINGS "scheme.limiter=minmod|scheme.cfl=0.9"

/* Values agree within these factors. An invariant's change depends far less on unstated details. */
#define ERROR_FACTOR 1.5
#define INVARIANT_FACTOR 1.05

typedef enum { AGREES, SMALLER, DIFFERS, VERDICTS } verdict;

static const char *const verdict_names[VERDICTS] = {"agrees", "smaller", "differs"};

static inline verdict judge(double ours, double printed, double factor)
{
    return ours < printed / factor ? SMALLER : ours <= printed * factor ? AGREES : DIFFERS;
}

#endif
