/* Laws whose coefficients vary, and the algebra of typed equations, on manufactured solutions. */
#include "verify/core/stages.h"

#include <string.h>

typedef struct {
    double order; /* in L1, the least of any variable */
    double drift;
} study_result;

/* On `cells` cells across, and on twice as many. */
static study_result measure_law(harness *h, const char *name, const char *settings, int cells)
{
    rfv_study_level levels[2];
    if (!study_two_grids(h, words(h, "../verify/%s", name), settings,
                         (const int[]){cells, 2 * cells}, levels))
        return (study_result){NAN, NAN};
    study_result found = {INFINITY, levels[1].drift};
    for (int k = 0; levels[1].magnitude[k] > 0; k++)
        found.order = worst_low(found.order, levels[1].order[k][RFV_L1]);
    return found;
}

static void check_varying_law(harness *h, sheet *s, const char *scheme)
{
    /* Short steps leave imex-weno5 with the error of its cell and face averages. */
    const bool is_weno = strcmp(scheme, "imex-weno5") == 0;
    static const char *const taus[] = {"1", "0.03", "0"};
    for (int n = 0; n < COUNT_OF(taus); n++) {
        const study_result found = measure_law(h, "varying-2d",
                                               words(h, "scheme.name=%s|model.tau=%s|%s", scheme,
                                                     taus[n], is_weno ? "scheme.cfl=0.15" : ""),
                                               is_weno ? 32 : 64);
        const char *name = words(h, "%s, tau = %s", scheme, taus[n]);
        ADD_ROW(s, TEXT("x, y, t and a field"), TEXT(name), NUMBER(found.order));
        check(h, "varying coefficients: order", name, found.order, AT_LEAST, is_weno ? 2.8 : 1.85);
        check(h, "varying coefficients: drift", name, found.drift, AT_MOST, DRIFT_BOUND);
    }
}

static void check_derivatives(harness *h, sheet *s)
{
    const double order = measure_law(h, "functions", "scheme.name=imex-rk2", 256).order;
    ADD_ROW(s, TEXT("every function"), TEXT("imex-rk2"), NUMBER(order));
    check(h, "derivatives of formulas", "order", order, AT_LEAST, 1.85);
}

static void check_one(harness *h, const void *context, int index)
{
    sheet *s = *(sheet *const *)context;
    if (index == 0)
        check_derivatives(h, s);
    else
        check_varying_law(h, s, rfv_scheme_at(index - 1)->name);
}

void check_coefficients(harness *h)
{
    if (!has_gas(h))
        return;
    sheet *s = new_sheet(h, (sheet){"coefficients", "L1 orders of manufactured solutions",
                                    .columns = {{"law", "the law has", WORDS},
                                                {"scheme", "scheme", WORDS},
                                                {"order", "order", FIXED}}});
    run_jobs(h, 1 + scheme_count(), check_one, &s);
}
