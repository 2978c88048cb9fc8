/* Sole use of an output path. A new file is written under a temporary name and takes the path only
 * once it is whole, so a run that fails to start destroys nothing. */
#ifndef RESULTS_CLAIM_H
#define RESULTS_CLAIM_H

#include "base/descriptors.h"
#include "base/error.h"

typedef struct {
    char *path, *draft_path; /* draft_path is NULL once published */
    held_file *written;      /* locked */
    held_file *replaced;     /* the file that it will replace, locked; or NULL */
} claim;

/* Follows links, dangling ones too. Call release_claim whether or not this succeeds. */
rfv_status claim_new_file(claim *c, const char *path, rfv_error *error);
/* Gives up the draft, to write to c->replaced instead. */
void claim_existing_file(claim *c);
/* Syncs the draft and gives it the path. Returns an errno value, or 0. */
int publish_claim(claim *c);
void release_claim(claim *c);

bool is_same_file(const char *a, const char *b);

#endif
