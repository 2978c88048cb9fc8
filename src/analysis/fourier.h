/* Evolving periodic data of a linear model exactly, through FFTW. */
#ifndef ANALYSIS_FOURIER_H
#define ANALYSIS_FOURIER_H

#include "base/error.h"
#include "solver/problem.h"

/* Advances `state`, on the periodic grid `g`, by `time`. Cell averages stay cell averages, and
 * point values point values. With `resolved` given, first finds out whether the upper third of the
 * spectrum is mere round-off, and leaves the state as it is if not. */
rfv_status fourier_evolve(const problem *p, const grid *g, double time, double *state,
                          bool *resolved, rfv_error *error);

/* The least size from `size` on that FFTW transforms quickly. */
int fourier_size(int size);

#endif
