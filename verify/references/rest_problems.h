/* Known solutions of problems with beds, gravity, layers and two phases, worked out without the
 * library. Each gives the first variable at a place and a time, unless it says otherwise. */
#ifndef VERIFY_REFERENCES_REST_PROBLEMS_H
#define VERIFY_REFERENCES_REST_PROBLEMS_H

/* Water of depth 1 for x < 0 runs onto a dry bed (Ritter, 1892). */
double ritter_depth(double x, double time);
/* The dam break of data/verify/pile.ini, which slides everywhere (Mangeney, Heinrich and Roche,
 * 2000). */
double sliding_depth(double x, double time);
/* The kinematic wave of data/verify/film.ini, before it breaks. */
double film_depth(double x, double time);
/* Manning's discharge on that slope. */
double film_discharge(double depth);
/* The same slope, dry at first, under a rain of 1e-5 from x = 0 on. */
double runoff_depth(double x, double time);

/* A pulse exp(-100 (x - start)^2) that goes right at the speed 1, and meets another medium at
 * x = 0. The impedance and the speed are those of that medium, over the first one's. */
typedef struct {
    double start, impedance, speed;
} two_media;

double reflection_of(const two_media *media);
double echo_pressure(const two_media *media, double x, double time);

/* The momentum in the shipped atmosphere, by the modes of the linearised equations. */
double atmosphere_momentum(double x, double time);
/* The speed of the contact in the shipped tube of water and air, from its Riemann problem. */
double water_air_speed(void);

#endif
