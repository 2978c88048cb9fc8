/* The stages of the harness, each of which adds sheets, checks or figures, and its outputs. */
#ifndef VERIFY_CORE_STAGES_H
#define VERIFY_CORE_STAGES_H

#include "verify/core/harness.h"

/* The bound on |drift| over the integral of the invariant's magnitude. */
#define DRIFT_BOUND 1e-13

typedef struct {
    const char *name;
    void (*run)(harness *h);
    double weight;            /* roughly its share of the time */
    const char *introduction; /* for the report; it states no result */
} stage;

/* Ends at an entry without a name. */
extern const stage stages[];

void check_agreement(harness *h);
void check_orders(harness *h);
void compare_limiters(harness *h);
void check_open_sides(harness *h);
void compare_imposed_sides(harness *h);
void check_products(harness *h);
void check_jumps(harness *h);
void check_balance_at_rest(harness *h);
void check_dry_beds(harness *h);
void check_thick_cells(harness *h);
void check_eps_map(harness *h);
void check_walls(harness *h);
void check_compiled_model(harness *h);
void check_coefficients(harness *h);
void check_guard(harness *h);
void check_tau_map(harness *h);
void check_drift(harness *h);
void check_diffusive_limits(harness *h);
void check_shocks(harness *h);
void check_sharpness(harness *h);
void check_strong_jumps(harness *h);
void check_auto(harness *h);
void check_explanations(harness *h);
void check_gallery(harness *h);
void check_families(harness *h);
void check_high_order(harness *h);
void compare_tableaux(harness *h);
void check_ringing(harness *h);
void measure_efficiency(harness *h);
void compare_error_tables(harness *h);
void compare_invariant_tables(harness *h);
void check_paper_ratios(harness *h);
void measure_claims(harness *h);
void redraw_paper_figures(harness *h);

/* For the two stages on sides. A nominal order of 0 is recorded but not checked. */
sheet *new_side_sheet(harness *h, const char *name, const char *title);
void record_side_order(harness *h, sheet *s, const char *what, int dimensions, const char *scheme,
                       double order, int nominal_order);

/* Adds the sheets that sum up the others. */
void summarise(harness *h);

void write_netcdf(harness *h, const char *path);
void write_junit(const harness *h, const char *path);
/* `missing_figures` says why there are none, or is NULL. */
void write_report(const harness *h, const char *path, const char *missing_figures);

#endif
