/* The first variable of a 1D run, as a curve. */
#include "verify/core/harness.h"

void widen(const double *values, int first, int end, double *range)
{
    for (int i = first; i < end; i++) {
        range[0] = fmin(range[0], values[i]);
        range[1] = fmax(range[1], values[i]);
    }
}

double overshoot(const rfv_solver *solver, const rfv_solver *fine)
{
    double ours[2] = {INFINITY, -INFINITY}, theirs[2] = {INFINITY, -INFINITY};
    widen(field_of(solver, 0), 0, (int)cell_count(solver), ours);
    widen(field_of(fine, 0), 0, (int)cell_count(fine), theirs);
    return fmax(0, fmax(ours[1] - theirs[1], theirs[0] - ours[0])) / (theirs[1] - theirs[0]);
}

void add_profile(harness *h, panel *p, const rfv_solver *solver, const char *label,
                 line_style style)
{
    double *x = kept_doubles(h, cell_count(solver));
    for (int i = 0; i < (int)cell_count(solver); i++)
        x[i] = cell_centre(solver, 0, i);
    add_line(h, p, label, style, x, field_of(solver, 0), (int)cell_count(solver));
}

double mean_error(const rfv_solver *solver, const double *computed, profile *known,
                  const void *context, double end)
{
    enum { PARTS = 512 }; /* enough for a layer of a fiftieth of a cell */
    double sum = 0;
    int i = 0;
    for (; i < (int)cell_count(solver) && cell_centre(solver, 0, i) < end; i++) {
        double mean = 0;
        for (int part = 0; part < PARTS; part++)
            mean += known(context, cell_centre(solver, 0, i) +
                                       ((part + 0.5) / PARTS - 0.5) * cell_width(solver, 0));
        sum += fabs(computed[i] - mean / PARTS);
    }
    return sum / i;
}

/* The factor by which a cell's average of a wave falls short of its value at the centre. */
static double averaging(double wavenumber, double width)
{
    return wavenumber == 0 ? 1 : sin(wavenumber * width / 2) / (wavenumber * width / 2);
}

double sine_error(const rfv_solver *solver, const double *computed, double complex amplitude,
                  double kx, double ky)
{
    const int nx = rfv_solver_describe(solver)->cells[0], count = (int)cell_count(solver);
    const double factor =
        averaging(kx, cell_width(solver, 0)) * averaging(ky, cell_width(solver, 1));
    double sum = 0;
    for (int at = 0; at < count; at++) {
        const double phase =
            kx * cell_centre(solver, 0, at % nx) + ky * cell_centre(solver, 1, at / nx);
        sum += fabs(computed[at] - factor * cimag(amplitude * cexp(I * phase)));
    }
    return sum / count;
}
