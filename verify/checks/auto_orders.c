/* Whatever auto chooses has to be of second order on smooth data. */
#include "verify/core/stages.h"
#include "verify/references/smooth.h"

static void check_study(harness *h, sheet *s, const char *what, const char *name,
                        const char *settings, int finest)
{
    rfv_study_level levels[2];
    double least = study_two_grids(h, name, settings, (const int[]){finest / 2, finest}, levels)
                       ? INFINITY
                       : NAN;
    for (int k = 0; model_of_case(h, name)->variables[k].name && !isnan(least); k++)
        least = worst_low(least, levels[1].order[k][RFV_L1]);
    ADD_ROW(s, TEXT(what), NUMBER(finest), NUMBER(least));
    check(h, "auto: least order", words(h, "%s, %d cells", what, finest), least, AT_LEAST, 1.9);
}

static void study_auto(harness *h, const void *context, int index)
{
    sheet *s = *(sheet *const *)context;
    const int line = h->options.quick ? 1024 : 8192;
    if (index < SMOOTH_MODELS * REGIMES) {
        const smooth_problem p = smooth_problem_at(h, index / REGIMES, (regime)(index % REGIMES));
        check_study(h, s, words(h, "%s, %s, tau = %g", p.name, p.form, p.tau), p.name,
                    words(h, "%s|scheme.name=auto|scheme.limiter=|scheme.cfl=", p.settings),
                    p.model->dimensions == 1 ? line : 2 * p.finest);
    } else if (index == SMOOTH_MODELS * REGIMES) {
        check_study(h, s, "a vortex, split by dimension", "euler-vortex",
                    "scheme.name=auto|initial.sampling=point|time.end=1", 256);
    } else {
        check_study(
            h, s, "sound and a contact in a gas", "sod",
            "scheme.name=auto|boundary.all=periodic|initial.rho=1 + 0.2*sin(2*pi*x)|initial.u=1|"
            "initial.p=1 + 0.1*cos(2*pi*x)|time.end=0.25",
            line);
    }
}

void check_auto(harness *h)
{
    sheet *s = new_sheet(h, (sheet){"auto", "Orders of accuracy with scheme.name = auto",
                                    .columns = {{"case", "case", WORDS},
                                                {"n", "N", WHOLE},
                                                {"order", "least L1 order", FIXED}}});
    run_jobs(h, SMOOTH_MODELS * REGIMES + (has_gas(h) ? 2 : 0), study_auto, &s);
}
