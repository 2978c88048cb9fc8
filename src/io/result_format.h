/* The layout of a result file; docs/output.md describes it. These functions return NetCDF codes
 * and need its lock. */
#ifndef IO_RESULT_FORMAT_H
#define IO_RESULT_FORMAT_H

#include "io/settings.h"
#include "solver/ledger.h"

enum { RESULT_FORMAT_VERSION = 1 };

/* The variables of a record, apart from the fields. */
typedef enum {
    RECORD_TIME,
    RECORD_STEPS,
    RECORD_GUARDED_STEPS,
    RECORD_RETRIES,
    RECORD_STOPPED,
    RECORD_TOTAL,
    RECORD_INFLOW,
    RECORD_DRIFT,
    RECORD_INFLOW_HIGH,
    RECORD_INFLOW_LOW,
    RECORD_CHECKSUM, /* last, and filled in by write_record */
    RECORD_ITEMS
} record_item;

typedef struct {
    const char *name, *meaning;
    bool per_invariant;
} record_item_info;

extern const record_item_info record_items[RECORD_ITEMS];

typedef struct {
    double items[RECORD_ITEMS][RFV_MAX_VARIABLES]; /* one value, or one for each invariant */
    const double *state;
} result_record;

typedef struct {
    int file;
    grid grid;
    int variables, invariants;
    int fields[RFV_MAX_VARIABLES], items[RECORD_ITEMS];
} result_layout;

/* Defines a new file's contents, and writes all that is not in a record. */
int define_result(result_layout *layout, const settings *s, const ledger *accounts);
int write_record(const result_layout *layout, size_t index, const result_record *record);

/* In place: the attribute has room for other end and output times. */
int replace_case_text(const result_layout *layout, const char *case_text);

#endif
