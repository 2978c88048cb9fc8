/* Solutions to measure against. None of them uses the library's schemes. */
#ifndef VERIFY_REFERENCE_H
#define VERIFY_REFERENCE_H

#include "verify/harness.h"

#include <complex.h>

enum { MAX_KNOWN_GRIDS = 24 };

typedef struct reference reference;
struct reference {
    const char *method;
    const char *key; /* the case and its settings */
    reference *next;
    /* Writes cell averages on the solver's grid at its end time. */
    void (*averages)(const reference *self, const rfv_solver *solver, double *state);
    double error; /* an estimate of the reference's own L1 error */

    int modes;                  /* of a spectral solution */
    double complex *amplitudes; /* [variable][mode] */

    struct {
        int cells;
        double *state;
    } known[MAX_KNOWN_GRIDS]; /* averages that have been worked out */
};

/* The reference for a periodic case. It is made once, and listed in the sheet of references. */
reference *find_reference(harness *h, const char *name, const char *settings);

reference spectral_reference(harness *h, const char *name, const char *settings);
/* For the shallow-water sine wave in the stiff limit, before and after it breaks. */
reference burgers_reference(const rfv_solver *solver);
extern const double burgers_breaking_time;

typedef struct {
    double l1[RFV_MAX_VARIABLES]; /* NaN if the run failed */
    double drift;
    bool oscillates; /* its total variation is a tenth or more above the reference's */
    double seconds;
} run_errors;

run_errors measure_case(harness *h, const char *name, const char *settings, reference *truth);

/* The order between two grids; NaN, which fails any check, if the reference cannot resolve it. */
double resolved_order(double coarse_error, double fine_error, const reference *truth);

#endif
