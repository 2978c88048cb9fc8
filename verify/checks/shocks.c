/* Discontinuities in the stiff limit against the equilibrium systems' Riemann solutions. */
#include "verify/core/stages.h"

/* The rightmost jump of the first variable, at the case's end. */
typedef struct {
    const char *name, *settings;
    double position, behind, ahead;
} jump;

static jump advected_pulse(void)
{
    return (jump){"jin-xin-pulse", "", 0.5 + 0.7 * 0.35, 2, 1};
}

/* Burgers' equation, before the rarefaction behind catches up at t = 0.5. */
static jump burgers_shock(void)
{
    return (jump){"shallow-water-pulse", "time.end=0.3", 0.2 + (1 + 0.2) / 2 * 0.3, 1, 0.2};
}

/* The paper's two states satisfy the Rankine-Hugoniot conditions, so there is a single shock. */
static jump broadwell_shock(void)
{
    return (jump){"broadwell-riemann", "", 0.2 + (1 - 0.13962) / (2 - 1) * 0.5, 2, 1};
}

/* Isothermal gas: a rarefaction and a shock must give the gas between them one velocity. */
static jump isothermal_shock(void)
{
    const double left = 1, right = 0.125, sound = sqrt(1.4 - 1);
    double low = right, high = left;
    for (int n = 0; n < 60; n++) {
        const double middle = (low + high) / 2;
        *(log(left / middle) > (middle - right) / sqrt(middle * right) ? &low : &high) = middle;
    }
    return (jump){"euler-heat-riemann", "", 0.5 + sound * sqrt(low / right) * 0.3, low, right};
}

/* The two states of a shock at rest, of Mach number 2, with the gas flowing from the dense one to
 * the thin one. In the fan that opens, the gas at the place of the jump moves at the speed of
 * sound. Returns the relative error of the density in the two cells there. */
static double sonic_point_error(harness *h, const char *scheme)
{
    enum { CELLS = 400 };
    const double dense = 8. / 3, pressure = 4.5, mass_flux = 2 * sqrt(1.4);
    const double sound = sqrt(1.4 * pressure / dense),
                 sonic = dense * pow((sound + 0.2 * mass_flux / dense) / (1.2 * sound), 5);
    rfv_solver *solver =
        run_case(h, "euler-heat-riemann",
                 words(h,
                       "model.form=classical|model.tau=1e30|time.end=0.1|scheme.name=%s|grid.nx=%d|"
                       "initial.rho=x < 0.5 ? 8/3 : 1|initial.m=%.17g|"
                       "initial.w=2.5*(x < 0.5 ? %g : 1) + m^2/(2*rho)",
                       scheme, CELLS, mass_flux, pressure));
    const double error = solver ? largest_gap(field_of(solver, 0) + CELLS / 2 - 1,
                                              (const double[]){sonic, sonic}, 2) /
                                      sonic
                                : NAN;
    rfv_solver_destroy(solver);
    return error;
}

/* The largest error of Burgers' fan u = x/t, in its middle half. */
static double burgers_fan_error(harness *h, const char *scheme)
{
    rfv_solver *solver = run_case(h, "../verify/sonic-fan", words(h, "scheme.name=%s", scheme));
    double error = solver ? 0 : NAN;
    for (int i = 0; solver && i < (int)cell_count(solver); i++) {
        const double exact = cell_centre(solver, 0, i) / rfv_solver_describe(solver)->time;
        error = worst_high(error, fabs(exact) < 0.5 ? fabs(field_of(solver, 0)[i] - exact) : 0);
    }
    rfv_solver_destroy(solver);
    return error;
}

/* The bound is the change of either fan over a few cells. A jump that stays gives 0.45 or more. */
static void check_sonic_points(harness *h, const void *context, int index)
{
    const char *scheme = rfv_scheme_at(index)->name, *group = "error at a sonic point";
    check(h, group, words(h, "%s, Euler", scheme), sonic_point_error(h, scheme), AT_MOST, 0.03);
    if (has_gas(h))
        check(h, group, words(h, "%s, Burgers", scheme), burgers_fan_error(h, scheme), AT_MOST,
              0.03);
}

void check_shocks(harness *h)
{
    run_jobs(h, scheme_count(), check_sonic_points, NULL);
    const jump jumps[] = {advected_pulse(), burgers_shock(), broadwell_shock(), isothermal_shock()};
    sheet *s = new_sheet(h, (sheet){"shocks", "Positions of discontinuities on 800 cells",
                                    .columns = {{"case", "case", WORDS},
                                                {"scheme", "scheme", WORDS},
                                                {"exact", "exact", SCIENTIFIC},
                                                {"computed", "computed", SCIENTIFIC},
                                                {"offset", "offset in cells", FIXED}}});
    for (const jump *j = jumps; j < jumps + COUNT_OF(jumps); j++)
        for (int n = 0; rfv_scheme_at(n); n++) {
            const char *scheme = rfv_scheme_at(n)->name;
            rfv_solver *solver = run_case(
                h, j->name, words(h, "%s|grid.nx=800|scheme.name=%s", j->settings, scheme));
            const double found = solver ? find_front(solver, (j->behind + j->ahead) / 2) : NAN;
            const double offset = solver ? (found - j->position) / cell_width(solver, 0) : NAN;
            ADD_ROW(s, TEXT(j->name), TEXT(scheme), NUMBER(j->position), NUMBER(found),
                    NUMBER(offset));
            check(h, "shock offset in cells", words(h, "%s, %s", j->name, scheme), fabs(offset),
                  AT_MOST, 1);
            rfv_solver_destroy(solver);
        }
}
