/* Sole use of an output path. A new file is written under a temporary name and takes the path only
 * once it is whole, so a run that fails to start destroys nothing. */
#ifndef IO_CLAIM_H
#define IO_CLAIM_H

#include "base/error.h"

typedef struct {
    char *path, *draft_path; /* draft_path is NULL once published */
    int descriptor;          /* of the file being written, locked */
    int replaced;            /* of the file that it will replace, locked; or -1 */
} claim;

/* Call release_claim whether or not this succeeds. */
rfv_status claim_new_file(claim *c, const char *path, rfv_error *error);
/* Turns the claim to the file that is already there. Returns false if there is none. */
bool claim_existing_file(claim *c);
rfv_status publish_claim(claim *c, rfv_error *error);
void release_claim(claim *c);

bool is_same_file(const char *a, const char *b);

#endif
