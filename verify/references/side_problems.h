/* Known solutions of problems that their sides drive, worked out without the library. Each gives
 * the first variable at a place and a time. */
#ifndef VERIFY_REFERENCES_SIDE_PROBLEMS_H
#define VERIFY_REFERENCES_SIDE_PROBLEMS_H

/* The head in the shipped water hammer, by characteristics. */
double hammer_head(double x, double time);
/* The radiation's energy in the shipped Marshak wave, by Laplace's transform. */
double marshak_energy(double x, double time);

/* The steady depths over the bump of data/verify/channel.ini, from Bernoulli's law: with q = 4.42
 * and h = 2 downstream, and with q = 1.53 and critical flow at the crest. */
double subcritical_depth(double x, double time);
double transcritical_depth(double x, double time);
/* With q = 0.18 and h = 0.33 downstream, the flow turns back through a shock at x = 11.67. */
double shocked_depth(double x, double time);
/* Water of depth 1 starts to flow over the weir q = 0.5 h^1.5 at x = 1000: a centred fan. */
double weir_depth(double x, double time);

/* The temperature in data/verify/cattaneo.ini. */
double cattaneo_temperature(double tau, double x, double time);

enum { ORDINATES = 4 }; /* in each direction */
extern const double ordinate_weights[ORDINATES];

/* The steady mean intensity in data/verify/slab.ini is linear in x, but for three layers at each
 * side. */
typedef struct {
    double tau, slope, widths[ORDINATES - 1], heights[ORDINATES - 1];
} steady_slab;

steady_slab solve_slab(double tau);
double slab_intensity(const steady_slab *slab, double x);

#endif
