/* A case as it was written: keys, values and where each came from. settings.h gives it meaning. */
#ifndef CASE_CASE_H
#define CASE_CASE_H

#include "base/path.h"
#include "case/cell_array.h"
#include "compile/model_file.h"
#include "formula/tables.h"

enum { MAX_CASE_ENTRIES = 1024 };
#define SET_TWICE "%s is set twice; it is already set on line %d"

typedef struct {
    char *key;            /* "section.key"; in lower case, but for what may be a user's own name */
    char *value;          /* never empty; of an equation, both sides */
    int line;             /* 0 for an override */
    int column;           /* of the value, in a file */
    int layer;            /* 0 for the file; each override lies above those before it */
    cell_array *array;    /* values given in memory, which `value` only names; or NULL */
    char *replaced;       /* the value in the file that an override has replaced; or NULL */
    char *copy;           /* what to read in place of the file that the value names; or NULL */
    bool is_plain_number; /* a parameter whose formula gives its value, and makes nothing stiff */
} case_entry;

/* What stands in for the keys of [scheme] that a case leaves out, or for auto. A member that is
 * NULL or 0 leaves the usual default. The texts are static. */
typedef struct {
    const char *name, *limiter;
    double cfl;
    const char *reason; /* NULL unless auto chose */
} scheme_choice;

struct rfv_case {
    user_model model;
    char *path;              /* of the case file, or NULL */
    const table_set *tables; /* once its settings have read them; a copy has none */
    case_entry *entries;
    int count, layers;
    scheme_choice choice; /* of a run before: on a coarser grid, or that which is resumed */
};

/* As the public functions of the same names. */
rfv_status case_create(rfv_case **created, rfv_error *error);
rfv_status case_read(const char *path, rfv_case **created, rfv_error *error);
rfv_status case_from_bytes(const char *content, size_t size, const char *path, rfv_case **created,
                           rfv_error *error); /* rfv_case_parse */
rfv_status case_copy(const rfv_case *original, rfv_case **created, rfv_error *error);
rfv_status case_set(rfv_case *c, const char *assignment, rfv_error *error);
rfv_status case_use_array(rfv_case *c, const char *key, const double *values, int rank,
                          const size_t *lengths, rfv_error *error);
rfv_status case_use_tableau(rfv_case *c, const rfv_tableau *tableau, rfv_error *error);
void case_destroy(rfv_case *c);

/* Makes the case read `path` in place of the file that one of its entries names. */
rfv_status use_copy_of_file(rfv_case *c, const case_entry *entry, const char *path,
                            rfv_error *error);

bool is_in_section(const char *key, const char *section);
/* The entry of a key that overrides the others, or NULL. The first ignores letter case. */
const case_entry *case_find(const rfv_case *c, const char *key);
const case_entry *case_find_exactly(const rfv_case *c, const char *key);

/* The entry of a section that follows `after`, or its first; NULL after the last. */
const case_entry *next_in_section(const rfv_case *c, const char *section, const case_entry *after);
/* An entry's key without its section. */
const char *name_of_entry(const case_entry *entry);
/* Whether it has [equations]. */
bool is_typed(const rfv_case *c);
bool has_indices(const rfv_case *c);
/* The path that an entry gives; empty if it is too long. A path in a case file is relative to that
 * file, and one in an override to the working directory. */
path_text path_of_entry(const rfv_case *c, const case_entry *entry);

/* Sets a key, or with an empty value removes it. Strips blanks and quotes from the value. */
rfv_status case_put(rfv_case *c, const char *key, const char *value, int line, rfv_error *error);

/* Puts an entry's place and key before the message of a failure, whose status it returns. Without
 * an entry, the place is the file. */
rfv_status case_blame(const rfv_case *c, const case_entry *entry, rfv_status status,
                      rfv_error *error);

/* The same for a place in the entry's value. */
rfv_status case_blame_at(const rfv_case *c, const case_entry *entry, size_t offset,
                         rfv_status status, rfv_error *error);
/* Refuses an entry with a new message. `reader` has the members `source` and `error`. */
#define REFUSE_ENTRY(reader, entry, ...)                                                           \
    case_blame((reader)->source, entry, REFUSE((reader)->error, __VA_ARGS__), (reader)->error)

/* Adds the entries of a case file's text, which it overwrites. */
rfv_status case_parse(rfv_case *c, char *content, rfv_error *error);

#endif
