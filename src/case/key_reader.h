/* Reading a case's keys as numbers and names. Each value that is settled on goes into a resolved
 * case file. */
#ifndef CASE_KEY_READER_H
#define CASE_KEY_READER_H

#include "base/text.h"
#include "case/case.h"
#include "law/law.h"

enum { MAX_KEY_LENGTH = 80 };

typedef struct {
    rfv_case *source;
    const balance_law *constants; /* whose parameters may stand in numbers; or NULL */
    const char *section;
    text resolved;
    bool has_heading; /* whether `resolved` has the section's heading yet */
    rfv_error *error;
} key_reader;

/* A key without a default. */
#define REQUIRED NAN
enum { NO_DEFAULT = -1 };

/* Moves on to a section. Each of its keys gets the spelling that it has in `keys`, or is
 * refused. */
rfv_status enter_section(key_reader *r, const char *section, const char *const *keys, int count);

/* Finds a key of the section by its proper spelling; NULL if it is not set. */
const case_entry *find_key(const key_reader *r, const char *key);

/* Refuses the case, naming the key's place. */
PRINTF_LIKE(3) void describe_bad_key(const key_reader *r, const char *key, const char *format, ...);
#define REFUSE_KEY(r, key, ...) (describe_bad_key(r, key, __VA_ARGS__), RFV_BAD_INPUT)

void record_line(key_reader *r, const char *line);
void record_key(key_reader *r, const char *key, const char *value);

/* These also record the value in the resolved case. */
rfv_status read_number(key_reader *r, const char *key, double fallback, double *value);
rfv_status read_positive(key_reader *r, const char *key, double fallback, double *value);
rfv_status read_choice(key_reader *r, const char *key, const char *kind, const char *const *names,
                       int count, int fallback, int *index);

/* As read_number and read_choice, for a key that is set, without recording it. */
rfv_status peek_number(const key_reader *r, const case_entry *entry, double *value);
rfv_status peek_choice(const key_reader *r, const case_entry *entry, const char *kind,
                       const char *const *names, int count, int *index);

#endif
