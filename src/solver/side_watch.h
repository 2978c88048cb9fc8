/* What the formulas of fixed sides do during a pass. The schemes see a side at the two ends of a
 * pass and take it to change linearly in between, so a pass must end before that stops being true.
 */
#ifndef SOLVER_SIDE_WATCH_H
#define SOLVER_SIDE_WATCH_H

#include "solver/boundary.h"

/* A pass that is about to be taken. The boundaries must be set to its start. */
typedef struct {
    double start, span;
    double horizon; /* the time that the run is heading for */
} pass_window;

/* Sides are read this far inside a pass, so that a jump at one of its ends belongs to one pass. */
double side_instant(double horizon);

/* The longest span, up to the window's own, over which the sides are physical, nearly linear in
 * time, and slow enough for the CFL number. It ends on a jump if there is one. */
double longest_followed_span(boundaries *b, const pass_window *window);

/* Whether a side leaves the range between its values at the window's two ends. */
bool hides_side_event(boundaries *b, const pass_window *window);

#endif
