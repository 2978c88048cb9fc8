/* The names of a result's invariants: a row of characters for each, padded with NUL.
 *
 * The first releases left the padding unwritten, so their files may have stray bytes right after a
 * name. */
#ifndef RESULTS_INVARIANT_NAMES_H
#define RESULTS_INVARIANT_NAMES_H

#include "results/stored_records.h"

/* Writes every byte of the rows. Returns a NetCDF code, and needs its lock. */
int write_invariant_names(const result_layout *layout, const ledger *accounts);

/* Whether a row holds its account's name, and then more than padding. */
bool has_stray_bytes(const stored_records *r, const ledger *accounts);

/* A name ends with one of the `count` variables. This cuts off what follows the last. */
void cut_stray_bytes(char *name, const netcdf_field *variables, int count);

#endif
