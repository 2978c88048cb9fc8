/* The records of a result file, as relaxfv wrote them or as another tool has copied them: sorted,
 * turned, compressed or cut in time. */
#ifndef RESULTS_STORED_RECORDS_H
#define RESULTS_STORED_RECORDS_H

#include "data/netcdf_field.h"
#include "results/result_format.h"

/* A printf format that takes a record's index. */
#define WRONG_CHECKSUM                                                                             \
    "record %zu is damaged or edited: its checksum is wrong (after a deliberate edit, remove the " \
    "variable 'checksum')"

typedef struct {
    const netcdf_input *input;
    int version, dimensions, variables, planes, invariants;
    size_t cells[2], count; /* of the records that the file claims */
    netcdf_field fields[MAX_VARIABLES];
    netcdf_variable items[RECORD_ITEMS]; /* the checksum's id is -1 if it has been removed */
    /* Whether the variables lie as relaxfv lays them out, so that it can append in place. */
    bool is_as_written;
    bool is_untouched; /* and no editing tool has left its mark */
    bool has_added_variables;
    char *given_names, *derived_names; /* of the model's fields and of output.also */
    char *index_names, *member_names;  /* of the indices, and of the members' constants */
    size_t last_checked;
    rfv_error warning; /* see check_record; empty if there is none */
} stored_records;

/* Refuses, with the cause, a file that does not hold whole records in full precision. Without a
 * model, the file has to say what its fields are. Close it whether or not this succeeds. */
rfv_status open_stored_records(const netcdf_input *in, const rfv_model *model,
                               stored_records **opened, rfv_error *error);
/* Takes NULL. */
void close_stored_records(stored_records *r);

bool is_given_field(const stored_records *r, const char *name);
bool is_derived(const stored_records *r, const char *name);
bool describes_members(const stored_records *r, const char *name);

/* The fields go to `state`, unless that is NULL. `is_sound` tells whether the checksum is right. */
rfv_status read_record(stored_records *r, size_t index, result_record *record, double *state,
                       bool *is_sound, rfv_error *error);

/* Opens the records only to verify them. Gives NULL if they cannot be, as for a slice in space. */
rfv_status open_record_check(const netcdf_input *in, stored_records **opened, rfv_error *error);
/* Takes NULL. Refuses a record whose checksum is wrong, or only describes it in r->warning if the
 * file comes from a tool that is used to edit values. */
rfv_status check_record(stored_records *r, size_t index, rfv_error *error);
/* The same for the last record of any file that has checksums. */
rfv_status check_last_record(const netcdf_input *in, rfv_error *warning, rfv_error *error);

/* The variable that holds the records' true times; its id is -1 if they are lost. */
netcdf_variable find_times(const netcdf_input *in);

#endif
