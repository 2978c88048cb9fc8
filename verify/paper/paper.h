/* The entries of the paper's tables, as printed. */
#ifndef VERIFY_PAPER_PAPER_H
#define VERIFY_PAPER_PAPER_H

#include "verify/core/harness.h"

typedef struct {
    int table, cells;
    bool is_error; /* or else an invariant's change */
    const char *model, *quantity, *scheme;
    const char *digits;  /* of the value */
    double value, order; /* NaN where no order is printed */
} paper_entry;

typedef struct {
    paper_entry *entries;
    int count;
} paper_tables;

paper_tables read_paper_tables(harness *h);

/* The shipped case behind an entry. */
const char *case_of_entry(const paper_entry *entry);
/* Whether two entries have the same case, scheme and grid. */
bool is_same_run(const paper_entry *a, const paper_entry *b);

int variable_of_entry(const paper_entry *entry);
/* A quick run leaves out the large 2D grids. */
bool is_left_out(const harness *h, const paper_entry *entry);

/* Notes our value over the printed one under a reading, for check_paper_ratios. */
void note_ratio(harness *h, const paper_entry *entry, const char *reading, double ratio);
/* Makes the sheet that those go to. */
void open_ratios(harness *h);

#endif
