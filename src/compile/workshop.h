/* The folders in which a user's model is compiled and kept. */
#ifndef COMPILE_WORKSHOP_H
#define COMPILE_WORKSHOP_H

#include "base/descriptors.h"
#include "base/path.h"

typedef struct {
    path_text cache;
    path_text bench; /* temporary */
    held_file *lock; /* shows that it is in use; or NULL */
} workshop;

/* Empty if the user has none that is safe. */
path_text find_cache(void);

/* Also clears away those of compilations that were killed. Call close_workshop whether or not this
 * succeeds. */
rfv_status open_workshop(workshop *w, rfv_error *error);
rfv_status add_to_workshop(const workshop *w, const char *name, const char *content,
                           rfv_error *error);
void close_workshop(const workshop *w);

#endif
