/* The waves that a stiff source leaves at a point, if they are far slower than the flux's own. A
 * scheme whose viscosity goes with the fastest speed can then swamp their diffusion. */
#ifndef ANALYSIS_SLOW_WAVES_H
#define ANALYSIS_SLOW_WAVES_H

#include "solver/state_samples.h"

typedef enum {
    NO_SLOW_WAVE,
    ALL_SLOW,          /* the cell is thick, and every wave is slow: the diffusive scaling */
    ONE_STANDS,        /* it is thick, and among fast waves one stands and diffuses */
    EXPLICIT_FRICTION, /* it is thick for the source Q, which no scheme takes as stiff */
    SLOW_DISPERSIVE    /* the source oscillates instead of damping, and a wave is slow */
} slow_kind;

typedef struct {
    slow_kind kind;
    double thickness;   /* the cell's width in the longest mean free path that fits in it, or 0 */
    double fastest;     /* of the flux's own waves */
    double drift;       /* the fastest of those that are left */
    double diffusivity; /* the least of any slow wave that has one; or 0 */
    double diffusive_speed; /* the largest diffusivity over the spacing */
    invariant_list sums;    /* those that the fast terms keep */
} slow_waves;

/* `span` is the length of the run. With the fluxes for thick cells, the scheme's viscosity goes
 * with the drift. Then this finds the waves that are slow beside that, through terms that the cells
 * are not thick for. */
slow_waves find_slow_waves(const problem *p, int axis, const double *u, double span);

/* The largest drift along an axis of the equilibria that a run may meet: those of the sides, those
 * that Q builds within `span`, and those between them and the state's extremes. */
double foresee_drift(boundaries *b, int axis, const double *state, double time, double span);
/* Judges waves that are all slow again, for a drift of at least this. */
void quicken_waves(slow_waves *waves, double drift);

/* Lists the samples of a state, and some more cells if the law reads the position. */
enum { MAX_PROBED_CELLS = MAX_SAMPLES + 256 };
int list_probed_cells(const problem *p, const double *state, double time, size_t *cells);

/* A scale counts if some cells are thick for it, and in all of those there are slow waves. The
 * first is that of the fastest waves, and each later one that of the drift that they leave. */
int count_thick_scales(const problem *p, const double *state, double time, double span);

#endif
