#include "analysis/dispersion.h"

enum { OCTAVES = 8, PLANE_DIRECTIONS = 24 };

/* A relative bound on the error of the Jacobians, with a wide margin. */
static const double tolerance = 1e-6;
/* Growth below this share of the source's fastest rate is lost in rounding. */
static const double unseen_rate = 1e-9;

/* An entry of the direction of one of the law's own terms, with Murthy's coupling if that
 * applies. */
static double direction_of(const balance_law *law, int term, int variable)
{
    double entry = law->terms[term].direction[variable];
    for (int j = 0;
         j < law->shape.variables && law->form == FORM_MURTHY && variable == law->shape.coupled;
         j++)
        entry -= law->terms[term].time * law->terms[term].direction[j];
    return entry;
}

dispersion find_dispersion(const problem *whole, const double *u, bool with_q)
{
    const problem near = problem_near(whole, u), *p = &near;
    dispersion d = {.l = linearise(p, u)};
    double times[MAX_VARIABLES];
    real_matrix dr;
    differentiate(&p->law, OWN_RESIDUALS, u, dr);
    d.unit = own_relative_times(&p->law, LEAST_TIME, times);
    const spectrum_bounds stiff = source_rates(&p->law, &p->law.constants, d.l.residual);
    d.fastest = stiff.radius;
    d.slowest = fmax(stiff.least_size, unseen_rate * stiff.radius);
    if (with_q)
        differentiate(&p->law, EXPLICIT_SOURCE, u, d.source);
    const double scale = d.unit > 0 ? d.unit : 1,
                 mild = with_q ? scale * bound_spectrum(d.l.size, d.source).radius : 0;
    if (mild > 0) {
        d.fastest = fmax(d.fastest, mild);
        d.slowest = fmax(d.slowest > 0 ? fmin(d.slowest, mild) : mild, unseen_rate * d.fastest);
    }
    for (int i = 0; i < d.l.size; i++)
        for (int j = 0; j < d.l.size; j++) {
            d.source[i][j] *= scale;
            /* This uses the law's own terms: the reduced ones are wrong once a time of 0 is
             * replaced. */
            for (int k = 0; k < MAX_VARIABLES; k++)
                d.source[i][j] +=
                    p->law.terms[k].name ? direction_of(&p->law, k, i) * dr[k][j] / times[k] : 0;
        }
    return d;
}

bool wavenumber_range(const dispersion *d, double angle, double range[2])
{
    const double radius = frozen_speeds(&d->l, angle).radius, speed = radius > 0 ? radius : 1;
    range[0] = ldexp(d->slowest, -OCTAVES) / speed;
    range[1] = ldexp(d->fastest, OCTAVES) / speed;
    return range[0] > 0 && range[1] < INFINITY;
}

void mode_rates(const dispersion *d, double angle, double wavenumber, double complex *rates)
{
    real_matrix along;
    complex_matrix symbol;
    flux_along(&d->l, angle, along);
    for (int i = 0; i < d->l.size; i++)
        for (int j = 0; j < d->l.size; j++)
            symbol[i][j] = d->source[i][j] - I * wavenumber * along[i][j];
    if (eigenvalues(d->l.size, symbol, rates))
        return;
    for (int k = 0; k < d->l.size; k++)
        rates[k] = NAN;
}

double mode_growth(const dispersion *d, double angle, double wavenumber)
{
    double complex rates[MAX_VARIABLES];
    double largest = 0, frequency = 0;
    mode_rates(d, angle, wavenumber, rates);
    for (int k = 0; k < d->l.size; k++) {
        largest = fmax(largest, creal(rates[k]));
        frequency = fmax(frequency, fabs(cimag(rates[k])));
    }
    return largest > tolerance * (d->slowest + frequency) + unseen_rate * d->fastest ? largest : 0;
}

growing_mode fastest_mode(const problem *p, const dispersion *d)
{
    growing_mode fastest = {0};
    const int directions = p->grid.dimensions == 2 ? PLANE_DIRECTIONS : 1;
    for (int n = 0; n < directions; n++) {
        double range[2];
        const double angle = M_PI * n / directions;
        const int octaves = wavenumber_range(d, angle, range) ? ilogb(range[1] / range[0]) : -1;
        for (int octave = 0; octave <= octaves; octave++) {
            const double wavenumber = ldexp(range[0], octave),
                         rate = mode_growth(d, angle, wavenumber);
            if (rate > fastest.rate)
                fastest = (growing_mode){rate, angle, wavenumber};
        }
    }
    return fastest;
}
