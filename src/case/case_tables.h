/* [tables]: measured series and curves, from files or from arrays. */
#ifndef CASE_CASE_TABLES_H
#define CASE_CASE_TABLES_H

#include "case/key_reader.h"
#include "data/series_file.h"
#include "formula/tables.h"

typedef struct {
    table_set set;
    measured_series read[MAX_TABLES]; /* those from files */
    const case_entry *unused;         /* a table that no formula calls; or NULL */
    rfv_error warning;
} case_tables;

/* Reads the section, and lets the case's formulas call its tables. Without one, `read` is NULL.
 * Call free_case_tables whether or not this succeeds. */
rfv_status read_tables(key_reader *r, case_tables **read);
void free_case_tables(case_tables *tables);

/* The entry of a table that comes from a file, by its index among those; NULL after the last. */
const case_entry *table_file_entry(const rfv_case *c, int index);
/* That file, without the columns that may follow it; empty if the path is too long. */
path_text path_of_table(const rfv_case *c, const case_entry *entry);

#endif
