/* The states of a case with families: a formula for each column, in that column's indices. */
#ifndef CASE_FAMILY_STATES_H
#define CASE_FAMILY_STATES_H

#include "case/key_reader.h"
#include "case/typed_model.h"

/* The keys that a state may have: its variables, and the definitions that these may stand for. */
typedef struct {
    int count;
    const char *keys[MAX_NAMES];
    char spelt[MAX_NAMES][MAX_KEY_LENGTH];
    int names[MAX_NAMES]; /* each one's place in the scope */
} state_keys;

/* Appends the keys with this prefix. */
void list_state_keys(const typed_model *m, const char *prefix, state_keys *list);

/* Reads the formulas under those keys of the section. The fields get their own. A variable that has
 * none gets NO_NODE. One definition that no formula uses may be returned in `unused`, if that is
 * not NULL, as its key's place in the list; any other is refused. */
rfv_status read_family_state(key_reader *r, typed_model *m, const state_keys *list,
                             family_state *state, int *unused);
/* Refuses a state whose formulas need themselves. */
rfv_status check_family_state(const key_reader *r, const typed_model *m, const family_state *state);

#endif
