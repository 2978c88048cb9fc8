/* imex-weno5 on the paper's non-smooth cases: no ringing, and positive far from equilibrium. */
#include "verify/core/stages.h"

enum { REFERENCE_REFINEMENT = 8 };

static const struct {
    const char *name, *settings, *remark;
} problems[] = {
    {"jin-xin-pulse", "", ""},
    {"jin-xin-pulse-tau-1", "", ""},
    {"shallow-water-pulse", "", ""},
    {"broadwell-riemann", "", ""},
    {"broadwell-riemann-tau-1", "", ""},
    {"euler-heat-riemann", "", ""},
    {"euler-heat-riemann-tau-1", "", ""},
    {"euler-heat-riemann", "initial.w=20*rho", ", 20 times too hot"},
    {"shallow-water-pulse", "initial.h=x > 0 && x < 0.2 ? 1 : 0.02|initial.hu=-h", ", shallower"},
};

void check_ringing(harness *h)
{
    figure *f = new_figure(
        h, "weno_shocks", 3,
        "The first variable with imex-weno5, over UCS2 with minmod on eight times as many cells.");
    sheet *s = new_sheet(h, (sheet){"ringing", "Overshoot and positivity of imex-weno5",
                                    .columns = {{"case", "case", WORDS},
                                                {"overshoot", "overshoot, %", FIXED},
                                                {"least", "least value", PLAIN},
                                                {"guarded", "guarded steps", WHOLE},
                                                {"drift", "relative drift", PLAIN}}});
    for (int n = 0; n < COUNT_OF(problems); n++) {
        const char *title = words(h, "%s%s", problems[n].name, problems[n].remark);
        rfv_solver *solver = run_case(h, problems[n].name,
                                      words(h, "%s|scheme.name=imex-weno5", problems[n].settings));
        rfv_solver *fine =
            solver
                ? run_case(h, problems[n].name,
                           words(h, "%s|scheme.name=ucs2|scheme.limiter=minmod|grid.nx=%zu",
                                 problems[n].settings, REFERENCE_REFINEMENT * cell_count(solver)))
                : NULL;
        double range[2] = {INFINITY, -INFINITY};
        if (solver)
            widen(field_of(solver, 0), 0, (int)cell_count(solver), range);
        const double percent = fine ? 100 * overshoot(solver, fine) : NAN;
        ADD_ROW(s, TEXT(title), NUMBER(percent), NUMBER(solver ? range[0] : NAN),
                NUMBER(fine ? (double)rfv_solver_describe(solver)->guarded_steps : NAN),
                NUMBER(relative_drift(solver)));
        check(h, "imex-weno5: overshoot in % of the range", title, percent, AT_MOST, 1);
        check(h, "drift", words(h, "%s, imex-weno5", title), relative_drift(solver), AT_MOST,
              DRIFT_BOUND);
        if (fine) {
            panel *p = add_panel(f, (panel){.title = title, .x_label = "x"});
            add_profile(h, p, solver, "imex-weno5", SOLID_LINE);
            add_profile(h, p, fine, "reference", REFERENCE_LINE);
        }
        rfv_solver_destroy(solver);
        rfv_solver_destroy(fine);
    }
}
