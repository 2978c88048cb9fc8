/* What limiting wave by wave has to achieve at jumps, in hancock and in imex-weno5. */
#include "verify/core/stages.h"
#include "verify/references/classics.h"

enum { CELLS = 400, REFERENCE_REFINEMENT = 16 };

static const char *const gas = "euler-heat-riemann";

typedef struct {
    sheet *rows;
    figure *plots;
} findings;

static void record(harness *h, const findings *f, const char *what, const char *name, double value,
                   double bound)
{
    ADD_ROW(f->rows, TEXT(name), TEXT(what), NUMBER(value), NUMBER(bound));
    check(h, words(h, "wave by wave: %s", what), name, value, AT_MOST, bound);
}

static void draw(harness *h, const findings *f, const char *title, const rfv_solver *solver,
                 const rfv_solver *fine)
{
    panel *p = add_panel(f->plots, (panel){.title = title, .x_label = "x"});
    if (solver)
        add_profile(h, p, solver, rfv_solver_describe(solver)->scheme, SOLID_LINE);
    if (fine)
        add_profile(h, p, fine, "reference", REFERENCE_LINE);
}

/* Without its heat bath. */
static rfv_solver *run_tube(harness *h, const timed_tube *t, double jump, const char *settings)
{
    const shock_tube *s = &t->tube;
    return run_case(h, gas,
                    words(h,
                          "model.form=classical|model.tau=1e30|time.end=%g|%s|"
                          "initial.rho=x < %g ? %g : %g|initial.m=x < %g ? rho*%g : 0|"
                          "initial.w=2.5*(x < %g ? %g : %g) + m^2/(2*rho)",
                          t->end, settings, jump, s->density[0], s->density[1], jump,
                          s->left_velocity, jump, s->pressure[0], s->pressure[1]));
}

static void check_tube(harness *h, const findings *f, const char *name, const timed_tube *t,
                       const char *limiter, int cells, double bound)
{
    rfv_solver *solver = run_tube(
        h, t, 0.5,
        words(h, "scheme.name=hancock|scheme.cfl=|scheme.limiter=%s|grid.nx=%d", limiter, cells));
    record(h, f, "L1 error", name, solver ? tube_error(t, field_of(solver, 0), cells) : NAN, bound);
    if (solver && t == &laxs_tube &&
        cells == CELLS) { /* whose extremes are the two sides of the contact */
        double exact[CELLS], ours[2] = {INFINITY, -INFINITY}, theirs[2] = {INFINITY, -INFINITY};
        for (int i = 0; i < CELLS; i++)
            exact[i] = tube_density(&t->tube, (cell_centre(solver, 0, i) - 0.5) / t->end);
        widen(exact, 0, CELLS, theirs);
        widen(field_of(solver, 0), 0, CELLS, ours);
        record(h, f, "overshoot in %", name,
               100 * fmax(ours[1] - theirs[1], theirs[0] - ours[0]) / (theirs[1] - theirs[0]), 0.3);
    }
    draw(h, f, name, solver, NULL);
    rfv_solver_destroy(solver);
}

static void check_contact_at_rest(harness *h, const findings *f)
{
    timed_tube contact = {{1.4, {7, 0.03}, {1.3, 1.3}, 0}, 0};
    const char *settings = "scheme.name=hancock|scheme.cfl=|grid.nx=100";
    rfv_solver *before = run_tube(h, &contact, 0.5, settings);
    contact.end = 1;
    rfv_solver *after = run_tube(h, &contact, 0.5, settings);
    record(h, f, "largest change", "a contact at rest",
           before && after ? largest_gap(field_of(before, 0), field_of(after, 0), 100) : NAN,
           1e-11);
    rfv_solver_destroy(before);
    rfv_solver_destroy(after);
}

/* The start leaves a dip in the gas at rest there, with any scheme. */
static void check_slow_shock(harness *h, const findings *f, const char *scheme)
{
    const double start = 0.8, speed = -0.5323 * 1.206 / (1.5 - 0.5323);
    const timed_tube shock = {{1.4, {0.5323, 1.5}, {0.3, 1.5}, 1.206}, 0.8};
    const char *name = words(h, "a slow shock, %s", scheme);
    rfv_solver *solver =
        run_tube(h, &shock, start, words(h, "scheme.name=%s|scheme.cfl=|grid.nx=100", scheme));
    double range[2] = {INFINITY, -INFINITY};
    if (solver)
        widen(field_of(solver, 0), (int)(100 * (start + speed * shock.end)) + 4, 70, range);
    record(h, f, "ringing in %", name,
           100 * fmax(fabs(range[0] / 1.5 - 1), fabs(range[1] / 1.5 - 1)), 0.5);
    draw(h, f, name, solver, NULL);
    rfv_solver_destroy(solver);
}

static void check_stiff_jumps(harness *h, const findings *f, const char *name)
{
    const int cells = h->options.quick ? CELLS / 4 : CELLS;
    rfv_solver *ours =
                   run_case(h, name, words(h, "scheme.name=hancock|scheme.cfl=|grid.nx=%d", cells)),
               *central = run_case(h, name, words(h, "scheme.name=cs-ebt2|grid.nx=%d", cells)),
               *fine = run_case(h, name,
                                words(h, "scheme.name=ucs2|scheme.limiter=minmod|grid.nx=%d",
                                      REFERENCE_REFINEMENT * cells));
    const bool ran = ours && central && fine;
    record(h, f, "L1 error over CS-EBT2's", name,
           ran ? l1_distance_from_finer(ours, fine) / l1_distance_from_finer(central, fine) : NAN,
           1.1);
    record(h, f, "overshoot in %", name, ran ? 100 * overshoot(ours, fine) : NAN, 1);
    draw(h, f, name, ours, fine);
    rfv_solver_destroy(ours);
    rfv_solver_destroy(central);
    rfv_solver_destroy(fine);
}

void check_sharpness(harness *h)
{
    const findings f = {
        new_sheet(h, (sheet){"waves", "Jumps, with hancock unless it says otherwise",
                             .columns = {{"case", "case", WORDS},
                                         {"measure", "measure", WORDS},
                                         {"value", "value", PLAIN},
                                         {"bound", "bound", PLAIN}}}),
        new_figure(h, "wave_by_wave", 3, "The first variable of each.")};
    check_tube(h, &f, "Sod's tube, superbee", &sods_tube, "superbee", CELLS, 8e-4);
    check_tube(h, &f, "Sod's tube, sharp", &sods_tube, "sharp", CELLS, 8e-4);
    check_tube(h, &f, "Lax's tube, superbee", &laxs_tube, "superbee", CELLS, 2.1e-3);
    check_tube(h, &f, "Lax's tube, sharp", &laxs_tube, "sharp", CELLS, 2.1e-3);
    /* Ripples behind the shock would hold the order under 0.8. */
    check_tube(h, &f, "Lax's tube, 1600 cells", &laxs_tube, "superbee", 4 * CELLS, 6.5e-4);
    check_contact_at_rest(h, &f);
    check_stiff_jumps(h, &f, "jin-xin-pulse");
    check_stiff_jumps(h, &f, "broadwell-riemann");
    check_stiff_jumps(h, &f, gas);
    check_slow_shock(h, &f, "hancock");
    check_slow_shock(h, &f, "imex-weno5");
}
