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
