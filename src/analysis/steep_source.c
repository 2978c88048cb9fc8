#include "analysis/steep_source.h"

#include "analysis/linearise.h"
#include "analysis/state_samples.h"

static bool is_steep_at(const problem *p, const double *u)
{
    real_matrix source, product;
    differentiate(p, EXPLICIT_SOURCE, u, source);
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        const double speed = p->model->speed(p->law.constants.parameters, axis, u);
        differentiate(p, (model_part)axis, u, product);
        multiply(p->variables, product, source, product);
        if (bound_spectrum(p->variables, product).radius * grid_spacing(&p->grid, axis) >
            speed * speed)
            return true;
    }
    return false;
}

bool has_steep_source(const problem *p, const double *state, double time)
{
    if (!p->model->source)
        return false;
    const size_t size = grid_size(&p->grid), width = (size_t)p->grid.cells[0];
    const size_t corners[] = {0, width - 1, size - width, size - 1};
    for (size_t n = 0; n < sizeof corners / sizeof *corners; n++) {
        double u[RFV_MAX_VARIABLES] = {0};
        read_point(p, state, corners[n], time, u);
        if (is_steep_at(p, u))
            return true;
    }
    state_samples samples;
    sample_states(p, state, time, &samples);
    for (int n = 0; n < samples.count; n++)
        if (is_steep_at(p, samples.states[n]))
            return true;
    return false;
}
