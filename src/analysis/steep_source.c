#include "analysis/steep_source.h"

#include "analysis/linearise.h"
#include "solver/state_samples.h"

/* From the cell at an axis to the next two, 1/r falls to 1/3 and 1/5. A source that is steep enough
 * to matter is within two cells of its axis, so its first ratio is below this. */
static const double largest_first_ratio = 0.75;

/* The spectral radius of A dQ/dU, times dx/speed^2. */
static double steepness(const problem *p, int axis, const double *u)
{
    real_matrix source, product;
    const double speed = wave_speed(&p->law, axis, u);
    differentiate(&p->law, EXPLICIT_SOURCE, u, source);
    differentiate(&p->law, (law_part)axis, u, product);
    multiply(p->variables, product, source, product);
    return bound_spectrum(p->variables, product).radius * grid_spacing(&p->grid, axis) /
           (speed * speed);
}

/* Returns whether the steepness exceeds 1 in a cell, and falls like a power of the distance in the
 * next two, with the same variables. A power's ratios rise towards 1; those of a jump do not. */
static bool falls_off(const problem *p, const double *state, size_t cell, double time, int axis,
                      int direction)
{
    const ptrdiff_t stride = axis ? p->grid.cells[0] : 1;
    const ptrdiff_t last = (ptrdiff_t)cell / stride % p->grid.cells[axis] + 2 * direction;
    double values[3];
    if (last < 0 || last >= p->grid.cells[axis])
        return false;
    for (int n = 0; n < 3; n++) {
        double u[MAX_VARIABLES] = {0};
        read_point(p, state, (size_t)((ptrdiff_t)cell + n * direction * stride), time, u);
        gather_cell(state + cell, (ptrdiff_t)grid_size(&p->grid), p->variables, u);
        values[n] = steepness(p, axis, u);
        if (!(values[0] > 1))
            return false;
    }
    const double first = values[1] / values[0], second = values[2] / values[1];
    return first < largest_first_ratio && second > first && second < (1 + largest_first_ratio) / 2;
}

static bool is_at_axis(const problem *p, const double *state, size_t cell, double time)
{
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        if (falls_off(p, state, cell, time, axis, 1) || falls_off(p, state, cell, time, axis, -1))
            return true;
    return false;
}

bool has_steep_source(const problem *p, const double *state, double time)
{
    if (!p->law.functions.source || p->law.shape.columns == p->variables)
        return false;
    const size_t size = grid_size(&p->grid), width = (size_t)p->grid.cells[0];
    const size_t corners[] = {0, width - 1, size - width, size - 1};
    for (size_t n = 0; n < sizeof corners / sizeof *corners; n++)
        if (is_at_axis(p, state, corners[n], time))
            return true;
    state_samples samples;
    sample_states(p, state, time, &samples);
    for (int n = 0; n < samples.count; n++)
        if (is_at_axis(p, state, samples.cells[n], time))
            return true;
    return false;
}
