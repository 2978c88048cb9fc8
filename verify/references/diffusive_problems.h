/* Known solutions of problems in the diffusive scaling, worked out without the library. */
#ifndef VERIFY_REFERENCES_DIFFUSIVE_PROBLEMS_H
#define VERIFY_REFERENCES_DIFFUSIVE_PROBLEMS_H

#include <complex.h>

/* A mode exp(i k x) of u_t + v_x = 0, eps^2 v_t + u_x = a u - v. */
typedef struct {
    double eps, drift, wavenumber;
} telegraph_mode;

/* The rate of the mode that remains as eps goes to 0. */
double complex slow_rate(const telegraph_mode *mode);
/* The amplitudes of u and v, from u = 1 and v = a u - u_x. */
void evolve_telegraph(const telegraph_mode *mode, double time, double complex amplitudes[2]);

/* Of rho_t = (rho^2)_xx, from max(0, 1 - x^2/12) (Barenblatt, 1952). */
double barenblatt_density(double x, double time);
/* Of the shipped viscous shock (Becker, 1922). */
double becker_density(double x, double time);
/* Of (T + T^4)_t = (T^3 (T^4)_x)_x/3, with T = 1 at x = 0 and T = 0.01 at first. */
double thick_marshak_temperature(double x, double time);

#endif
