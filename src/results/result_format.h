/* The layout of a result file; docs/output.md describes it. These functions return NetCDF codes
 * and need its lock. */
#ifndef RESULTS_RESULT_FORMAT_H
#define RESULTS_RESULT_FORMAT_H

#include "case/settings.h"
#include "results/array_shapes.h"
#include "solver/ledger.h"

#include <stdint.h>

enum { RESULT_FORMAT_VERSION = 3 };

/* The variables of a record, apart from the state. */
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
    RECORD_TIME_COPY, /* for tools that take `time` for a date */
    RECORD_FALLBACKS,
    RECORD_SOURCE,
    RECORD_SOURCE_HIGH,
    RECORD_SOURCE_LOW,
    RECORD_CHECKSUM, /* last, and filled in by write_record */
    RECORD_ITEMS
} record_item;

typedef struct {
    const char *name, *meaning;
    bool per_invariant;
    int since; /* the first version that has it */
} record_item_info;

extern const record_item_info record_items[RECORD_ITEMS];

/* A model without invariants has no ledger. */
bool has_item(record_item item, int version, int invariants);

typedef struct {
    double items[RECORD_ITEMS][MAX_VARIABLES]; /* one value, or one for each invariant */
    const double *state;
    /* For writing: what the definitions in output.also are worked out from. */
    const settings *settings;
    const double *field_planes;
} result_record;

/* A record's checksum is the CRC-32 of the little-endian bytes of its fields, in the model's order,
 * and then of its items. */
uint32_t add_to_checksum(uint32_t checksum, const double *values, size_t count);
uint32_t finish_checksum(uint32_t of_fields, const result_record *record, int invariants,
                         int version);
uint32_t checksum_of_record(const result_record *record, size_t state_size, int invariants,
                            int version);

/* What a file says outside its records. */
typedef struct {
    const settings *settings;
    const ledger *accounts;
    int invariants;             /* how many of the accounts the file keeps */
    const double *field_planes; /* the planes of the model's fields */
    double sides_checksum;      /* of what the fixed sides hold at first; NaN if there are none */
} result_header;

typedef struct {
    int file, version;
    grid grid;
    int variables, planes, invariants; /* a family is one variable, with a plane for each member */
    int fields[MAX_VARIABLES], items[RECORD_ITEMS];
    bool has_added_variables; /* which need fill values in new records */
} result_layout;

/* The checksum of the planes of the model's fields. */
double checksum_of_fields(const result_header *header);

/* Defines a variable of doubles, and those of its dimensions that are new. */
int define_shaped(int file, const char *name, const array_shape *shape, int *id);
/* Writes all of a variable at one index of its first dimension, or with `written` NULL reads it. */
int access_row(int file, int id, size_t row, const double *written, double *read);

/* Defines a new file's contents. More may be defined until begin_records. */
int define_result(result_layout *layout, const result_header *header);
/* Writes all that is not in a record. */
int begin_records(const result_layout *layout, const result_header *header);
int choose_fill_mode(const result_layout *layout);
int write_record(const result_layout *layout, size_t index, const result_record *record);

/* Overwrites the case's text in place, since a longer header would move every record. The attribute
 * was written with room to spare. */
int replace_case_text(const result_layout *layout, const char *case_text);

#endif
