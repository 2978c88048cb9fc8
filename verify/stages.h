/* The stages of the harness. Each adds sheets, checks or figures. */
#ifndef VERIFY_STAGES_H
#define VERIFY_STAGES_H

#include "verify/harness.h"

void compare_error_tables(harness *h);
void check_orders(harness *h);
void check_drift(harness *h);

/* The bound on |drift| over the integral of the invariant's magnitude. */
#define DRIFT_BOUND 1e-13

void write_netcdf(harness *h, const char *path);

#endif
