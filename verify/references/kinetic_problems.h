/* Known answers of the kinetic cases, worked out without the library. */
#ifndef VERIFY_REFERENCES_KINETIC_PROBLEMS_H
#define VERIFY_REFERENCES_KINETIC_PROBLEMS_H

#include <stdbool.h>

/* The density in bgk-sod without collisions. */
double free_flight_density(double x, double time);

enum { LATTICE_CELLS = 4000 };
/* The densities of bgk-sod at its end, for a tau of 0.01 or more. Returns false without memory. */
bool solve_lattice_tube(double tau, double *densities);

enum { SU_OLSON_PLACES = 13, SU_OLSON_TIMES = 3 };
/* The radiation's energy without scattering, as Su and Olson (1997) tabulate it. */
typedef struct {
    double places[SU_OLSON_PLACES], times[SU_OLSON_TIMES];
    double energies[SU_OLSON_TIMES][SU_OLSON_PLACES];
} energy_table;

extern const energy_table su_olson_table;

/* The steady mean intensity at a distance from the axis of glowing-rod, over all directions. */
double rod_intensity(double distance);

#endif
