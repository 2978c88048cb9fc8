/* Each scheme's error and number of steps, as the diffusive scaling's eps goes from 1 to 1e-8. */
#include "verify/core/stages.h"
#include "verify/references/diffusive_problems.h"

#include <stdlib.h>
#include <string.h>

enum { MAP_POINTS = 17 }; /* two for each decade */
static const char *const mapped_case = "../verify/goldstein-taylor";
static const double most_steps = 3e5;
/* A warning is due above the first error, and false below the second. Both are shares of the mean
 * size of the exact mode, and the warning's own threshold lies between them. */
static const double large_error = 0.05, small_error = 0.005;
/* On 32 cells, the worst error that a separate implementation has at any eps, times 1.5; and the
 * steps that explicit diffusion takes at a CFL number of 0.9. */
static const double uniform_error = 2.25e-3, diffusion_steps = 31;

typedef struct {
    double eps[MAP_POINTS], errors[MAP_POINTS], steps[MAP_POINTS];
} map_line;

typedef struct {
    sheet *rows;
    map_line *lines;
} map_work;

/* Returns whether the run warned before it took a step. */
static bool measure_point(harness *h, const char *scheme, map_line *line, int n, double *size)
{
    double complex amplitudes[2];
    line->eps[n] = pow(10, -n / 2.);
    rfv_solver *solver =
        start_case(h, mapped_case,
                   words(h, "grid.nx=32|scheme.name=%s|parameters.eps=%g", scheme, line->eps[n]));
    const rfv_solver_info *info = rfv_solver_describe(solver);
    const bool warns = rfv_solver_warning(solver, 0) != NULL;
    evolve_telegraph(&(telegraph_mode){line->eps[n], 0.5, 1}, info->end_time, amplitudes);
    *size = 2 / M_PI * cabs(amplitudes[0]);
    line->errors[n] = NAN;
    if (n > 0 && line->steps[n - 1] > most_steps / 4) {
        MUST(rfv_solver_step(solver, 2, &error));
        line->steps[n] = 2 * info->end_time / rfv_solver_describe(solver)->time;
    } else {
        MUST(rfv_solver_run(solver, NULL, &error));
        line->steps[n] = (double)rfv_solver_describe(solver)->steps;
        line->errors[n] = sine_error(solver, field_of(solver, 0), amplitudes[0], 1, 0);
    }
    rfv_solver_destroy(solver);
    return warns;
}

static void map_scheme(harness *h, const void *context, int index)
{
    const map_work *work = context;
    const char *scheme = rfv_scheme_at(index)->name;
    map_line *line = &work->lines[index];
    double unremarked = 0, least_remarked = NAN, worst = 0, steps = 0;
    for (int n = 0; n < MAP_POINTS; n++) {
        double size = 0;
        const bool warns = measure_point(h, scheme, line, n, &size);
        const double error = line->errors[n];
        ADD_ROW(work->rows, TEXT(scheme), NUMBER(line->eps[n]), NUMBER(error),
                NUMBER(line->steps[n]), TEXT(warns ? "yes" : "no"));
        unremarked = warns ? unremarked : fmax(unremarked, error / size);
        least_remarked = warns ? fmin(least_remarked, error / size) : least_remarked;
        worst = worst_high(worst, error);
        steps = fmax(steps, line->steps[n]);
    }
    check(h, "over eps: largest error without a warning", scheme, unremarked, AT_MOST, large_error);
    if (strcmp(scheme, "hancock") != 0 || isfinite(least_remarked)) {
        check(h, "over eps: least error with a warning", scheme, least_remarked, AT_LEAST,
              small_error);
        return;
    }
    check(h, "over eps: largest error", scheme, worst, AT_MOST, uniform_error);
    check(h, "over eps: most steps", scheme, steps, AT_MOST, 1.5 * diffusion_steps);
    check(h, "over eps: steps in the limit", scheme, line->steps[MAP_POINTS - 1], AT_MOST,
          diffusion_steps / 3);
}

void check_eps_map(harness *h)
{
    if (!has_gas(h))
        return;
    const map_work work = {new_sheet(h, (sheet){"eps_map", "Error and steps over eps",
                                                .columns = {{"scheme", "scheme", WORDS},
                                                            {"eps", "eps", PLAIN},
                                                            {"error", "mean error", SCIENTIFIC},
                                                            {"steps", "steps", PLAIN},
                                                            {"warns", "warns", WORDS}}}),
                           keep(h, calloc((size_t)scheme_count(), sizeof(map_line)))};
    run_jobs(h, scheme_count(), map_scheme, &work);
    figure *f = new_figure(h, "eps_map", 2,
                           "Goldstein and Taylor's model on 32 cells. An error's line ends where "
                           "the run would take too long.");
    for (int shows_steps = 0; shows_steps < 2; shows_steps++) {
        panel *p = add_panel(f, (panel){.title = shows_steps ? "steps" : "mean error of u",
                                        .x_label = "eps",
                                        .log_x = true,
                                        .log_y = true});
        for (int n = 0; n < scheme_count(); n++)
            add_line(h, p, rfv_scheme_at(n)->name, MARKED_LINE, work.lines[n].eps,
                     shows_steps ? work.lines[n].steps : work.lines[n].errors, MAP_POINTS);
    }
}
