/* Whether the conditions of an imposed side make a well-posed problem. With G their gradients and
 * R(k) the modes of solver/side_modes.h, det(G R(k)) must stay away from 0 for every k > 0. At a
 * root, a mode that meets the conditions grows like exp(t/k). */
#ifndef ANALYSIS_SIDE_POSEDNESS_H
#define ANALYSIS_SIDE_POSEDNESS_H

#include "solver/imposed_side.h"

typedef enum {
    WELL_POSED,
    LEAVES_WAVE_FREE, /* the conditions do not determine the entering waves */
    FEEDS_GROWING_MODE,
    FORCES_THIN_LAYER /* only a layer of height 1/tau can meet them */
} side_posedness;

/* Judges the conditions at the point u of a face. In 2D it considers normal incidence alone. */
side_posedness judge_conditions(const side_face *f, const double *u);

/* The least and the most conditions that the faces of a side need, where the cells beside them have
 * this state. */
void count_needed(const side_of_grid *s, const double *state, double time, int range[2]);
/* Whether the waves at a point of a side are the same at other states and times. */
bool has_steady_waves(const side_of_grid *s, const double *u, double span);

#endif
