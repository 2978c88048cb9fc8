/* A model explained: the numbers of an rfv_analysis. */
#ifndef ANALYSIS_MODEL_ANALYSIS_H
#define ANALYSIS_MODEL_ANALYSIS_H

#include "solver/problem.h"

enum { DISPERSION_POINTS = 241 };

typedef struct {
    rfv_analysis summary;
    char slow_names[MAX_VARIABLES][MAX_VARIABLES * 96]; /* room for each name, with a factor */
    double wavenumbers[DISPERSION_POINTS];
    double rates[MAX_VARIABLES * DISPERSION_POINTS], speeds[MAX_VARIABLES * DISPERSION_POINTS];
} model_analysis;

/* Fills the analysis, but for the formulas of typed equations. */
void analyse_model(const problem *p, const double *state, double time, model_analysis *found);

#endif
