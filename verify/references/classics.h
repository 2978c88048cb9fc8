/* Known solutions of the gallery's problems, worked out without the library. */
#ifndef VERIFY_REFERENCES_CLASSICS_H
#define VERIFY_REFERENCES_CLASSICS_H

#include <complex.h>

/* Two gases, the right one at rest, that part into a rarefaction on the left and a shock. */
typedef struct {
    double gamma, density[2], pressure[2];
    double left_velocity;
} shock_tube;

/* At x/t from the jump (Toro, 2009, chapter 4). */
double tube_density(const shock_tube *tube, double speed);
/* On [0, 1], with the jump in the middle. */
typedef struct {
    shock_tube tube;
    double end;
} timed_tube;

extern const timed_tube sods_tube, laxs_tube;
/* The L1 error of the density's cell averages at the end. */
double tube_error(const timed_tube *t, const double *density, int cells);

/* Like tube_density, for two depths of water at rest, with g = 1 (Stoker, 1957). */
double dam_break_depth(double left, double right, double speed);

enum { MAX_AMPLITUDES = 4 };
typedef double complex mode_matrix[MAX_AMPLITUDES][MAX_AMPLITUDES];

/* Advances amplitudes' = matrix amplitudes. */
void evolve_mode(const mode_matrix matrix, double time, double complex *amplitudes);

/* A detonation into gas at rest whose density and pressure are 1, with the rate
 * Y exp(-activation/T)/tau. */
typedef struct {
    double gamma, heat, activation, tau, overdrive;
} detonation;

double detonation_speed(const detonation *d);
/* Of the steady wave, at a distance behind its shock (Fickett and Davis, 1979). */
double detonation_density(const detonation *d, double distance);

#endif
