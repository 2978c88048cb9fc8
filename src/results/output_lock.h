/* Sole use of an output path. A new file is written under a temporary name and takes the path only
 * once it is whole, so a run that fails to start destroys nothing. */
#ifndef RESULTS_OUTPUT_LOCK_H
#define RESULTS_OUTPUT_LOCK_H

#include "base/error.h"
#include "base/file_descriptors.h"

typedef struct {
    char *path, *draft_path; /* draft_path is NULL once published */
    held_file *written;      /* locked */
    held_file *replaced;     /* the file that it will replace, locked; or NULL */
} output_lock;

/* Follows links, dangling ones too. Call unlock_output whether or not this succeeds. */
rfv_status lock_new_output(output_lock *c, const char *path, rfv_error *error);
/* Gives up the draft, to write to c->replaced instead. */
void keep_existing_output(output_lock *c);
/* Syncs the draft and gives it the path. Returns an errno value, or 0. */
int publish_output(output_lock *c);
void unlock_output(output_lock *c);

bool is_same_file(const char *a, const char *b);

#endif
