/* Solutions to measure against. They take the initial data and the parameters from the library,
 * and nothing else. */
#ifndef VERIFY_REFERENCES_REFERENCE_H
#define VERIFY_REFERENCES_REFERENCE_H

#include "verify/core/harness.h"

#include <complex.h>
#include <omp.h>

typedef enum { CELL_AVERAGES, CENTRE_VALUES } sampling;

/* amplitude exp(i k . x), of which the real part counts. */
typedef struct {
    int variable;
    double wavenumber[2];
    double complex amplitude;
} wave;

typedef struct known_solution known_solution;
struct known_solution {
    const char *method;
    /* Adds the solution at the solver's end time, on its grid, to a state of zeros. */
    void (*sample)(const known_solution *self, const rfv_solver *solver, sampling kind,
                   double *state);
    double error; /* an estimate of its own L1 error */
    const wave *waves;
    size_t wave_count;
};

typedef struct reference {
    const char *name, *settings, *form;
    double tau;
    known_solution solution;
    omp_lock_t lock; /* held while it is solved */
    struct reference *next;
} reference;

/* The reference for a periodic case. It is made once. */
const known_solution *find_reference(harness *h, const char *name, const char *settings);
/* Adds the sheet of all references that were made, and forgets them. */
void list_references(harness *h);
/* The caller frees the state. */
double *sample_solution(const known_solution *truth, const rfv_solver *solver, sampling kind);

known_solution spectral_solution(harness *h, const char *name, const char *settings);
/* For the shallow-water sine wave in the stiff limit, before and after it breaks. */
known_solution burgers_solution(const rfv_solver *solver);

typedef struct {
    double l1[RFV_MAX_VARIABLES]; /* NaN if the run failed */
    double drift;
    bool oscillates; /* its total variation is a tenth or more above the reference's */
    double seconds;
} run_errors;

run_errors measure_case(harness *h, const char *name, const char *settings,
                        const known_solution *truth);

/* The order between two grids; NaN, which fails any check, if the reference cannot resolve it. */
double resolved_order(double coarse_error, double fine_error, const known_solution *truth);

#endif
