#include "solver/side_modes.h"

#include "law/levels.h"

/* Shares of the fastest speed. A constant A is exact; any other may come from differences. */
static const double constant_noise = 1e-12, varying_noise = 1e-8;
/* Stands in for the endless crossing time of a state whose waves all stand. */
static const double longest_crossing = 1e100;
/* Likewise for a thick cell with no diffusion, as a share of the fastest speed. */
static const double least_slowness = 1e-40;

void linearise_inwards(const side_of_grid *s, const double *u, double k, real_matrix flux,
                       real_matrix relaxed)
{
    const problem *p = s->problem;
    step_plan plan = {.law = &p->law.constants, .dt = k, .thick = problem_thick_mode(p)};
    plan.spacing[s->axis] = grid_spacing(&p->grid, s->axis);
    p->kernels->linearise(&plan, s->axis, s->side ? -1 : 1, u, flux, relaxed);
}

static bool modes_of(const problem *p, real_matrix matrix, int first, int count, mode_set *modes)
{
    return find_modes(p->variables, matrix, p->law.constants.sizes.variables, first, count, modes);
}

void inward_jacobian(const side_of_grid *s, const double *u, real_matrix flux)
{
    linearise_inwards(s, u, 0, flux, NULL);
}

bool find_waves(const side_of_grid *s, const double *u, int first, int count, mode_set *waves)
{
    real_matrix flux;
    inward_jacobian(s, u, flux);
    return modes_of(s->problem, flux, first, count, waves);
}

bool find_decaying_modes(const side_of_grid *s, const double *u, double k, int count,
                         mode_set *modes)
{
    real_matrix flux, relaxed;
    linearise_inwards(s, u, k, flux, relaxed);
    return modes_of(s->problem, relaxed, 0, count, modes);
}

double crossing_time(const side_of_grid *s, const double *u)
{
    const problem *p = s->problem;
    const double speed =
        fmax(problem_speeds(p, s->axis, u).own, least_slowness * wave_speed(&p->law, s->axis, u));
    return fmin(grid_spacing(&p->grid, s->axis) / (2 * speed), longest_crossing);
}

bool find_crossing_modes(const side_of_grid *s, const double *u, int count, mode_set *modes)
{
    return find_decaying_modes(s, u, crossing_time(s, u), count, modes);
}

double standing_speed(const side_of_grid *s, const double *u)
{
    const balance_law *law = &s->problem->law;
    return (law->properties.has_linear_flux ? constant_noise : varying_noise) *
           wave_speed(law, s->axis, u);
}

int count_entering(const side_of_grid *s, const double *u)
{
    mode_set waves;
    if (is_dry_point(&s->problem->law, u, FILM_DEPTH) || !find_waves(s, u, 0, 0, &waves))
        return -1;
    int count = 0;
    while (count < s->problem->variables && waves.values[count] > standing_speed(s, u))
        count++;
    return count;
}
