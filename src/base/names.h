/* Looking a user's word up in a list, and saying what was meant when it is not there. */
#ifndef BASE_NAMES_H
#define BASE_NAMES_H

#include "base/error.h"

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* The index of `word`, or else of the only name that differs from it in letter case alone; or
 * -1. */
int find_name(const char *word, const char *const *names, int count);
/* Whether a name is among some that have blanks between them. */
bool is_listed(const char *names, const char *name);
/* Edit distance; swapping two neighbours is one slip. */
int count_slips(const char *a, const char *b);
/* The index of the name that the fewest typing slips turn into `word`. */
int nearest_name(const char *word, const char *const *names, int count);
/* Like find_name, but refuses an unknown word, giving the nearest name and the list. */
rfv_status choose_name(const char *kind, const char *word, const char *const *names, int count,
                       int *index, rfv_error *error);

#endif
