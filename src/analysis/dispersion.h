/* How Fourier modes exp(i k x + lambda t) evolve about a point. Fields are taken as constant there.
 */
#ifndef ANALYSIS_DISPERSION_H
#define ANALYSIS_DISPERSION_H

#include "analysis/linearise.h"

/* Rates and wavenumbers here are multiplied by `unit`. */
typedef struct {
    linearisation l;
    real_matrix source;      /* dS/dU */
    double unit;             /* the longest time; if that is 0, it is taken as 1 in the rates */
    double slowest, fastest; /* of the source's rates; 0 without any */
} dispersion;

/* `with_q` adds the source that is not stiff. */
dispersion find_dispersion(const problem *whole, const double *u, bool with_q);

/* The wavenumbers to look at: from far below to far above those at which transport and
 * source balance. Fails if they never do. */
bool wavenumber_range(const dispersion *d, double angle, double range[2]);

/* Every mode's lambda; NaN if they cannot be found. */
void mode_rates(const dispersion *d, double angle, double wavenumber, double complex *rates);
/* The largest real part of any mode's lambda, or 0 if the Jacobians' error could explain it. */
double mode_growth(const dispersion *d, double angle, double wavenumber);

typedef struct {
    double rate, angle, wavenumber;
} growing_mode;

/* The fastest growing mode, over all wavenumbers and directions. Its rate is 0 if none grows. */
growing_mode fastest_mode(const problem *p, const dispersion *d);

#endif
