/* What an initial state takes from its file besides the variables and the fields: definitions that
 * stand for variables which it lacks, and any column that a formula names. Each gets a spare column
 * of the state's formulas. */
#ifndef CASE_FILE_COLUMNS_H
#define CASE_FILE_COLUMNS_H

#include "case/state_formulas.h"
#include "data/data_file.h"

/* Does that, and checks the formulas. */
rfv_status settle_file_columns(state_formulas *f, const case_entry *file, const char *path,
                               rfv_error *error);

/* The request for all that the formulas leave to the file. Its names are the variables and the
 * fields, and then the spare columns in rising order. A name that has a twin among those
 * `declared`, which may be NULL, must match in letter case. */
data_request request_columns(const state_formulas *f, const scope *declared, const char *path);

#endif
