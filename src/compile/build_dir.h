/* The folders in which a user's model is compiled and kept. */
#ifndef COMPILE_BUILD_DIR_H
#define COMPILE_BUILD_DIR_H

#include "base/file_descriptors.h"
#include "base/path.h"

typedef struct {
    path_text cache;
    path_text folder; /* temporary */
    held_file *lock;  /* shows that it is in use; or NULL */
} build_dir;

/* The user's cache folder; empty if there is none that is safe. */
path_text find_cache(void);

/* Also removes the folders that killed compilations left. Call close_build_dir whether or not this
 * succeeds. */
rfv_status open_build_dir(build_dir *w, rfv_error *error);
rfv_status add_to_build_dir(const build_dir *w, const char *name, const char *content,
                            rfv_error *error);
void close_build_dir(const build_dir *w);

#endif
