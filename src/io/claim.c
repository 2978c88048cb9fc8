#include "io/claim.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool are_one(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 && are_one(&first, &second);
}

/* Leaves `descriptor` at -1 if the file neither exists nor is to be created. */
static rfv_status open_locked(const char *path, const char *shown, int flags, int *descriptor,
                              rfv_error *error)
{
    const int opened = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK | flags, 0666);
    if (opened < 0 && errno == ENOENT && !(flags & O_CREAT))
        return RFV_OK;
    if (opened < 0)
        return REFUSE(error, "%s: cannot write: %s", shown, strerror(errno));
    struct stat held, named;
    const char *cause = NULL;
    if (fstat(opened, &held) != 0 || !S_ISREG(held.st_mode))
        cause = "it is not a regular file";
    /* A file system without locks fails otherwise, and is let through. */
    else if ((flock(opened, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
             stat(path, &named) != 0 || !are_one(&held, &named))
        cause = "another run is writing it";
    if (!cause) {
        *descriptor = opened;
        return RFV_OK;
    }
    close(opened);
    return REFUSE(error, "%s: cannot write: %s", shown, cause);
}

rfv_status claim_new_file(claim *c, const char *path, rfv_error *error)
{
    *c = (claim){.descriptor = -1, .replaced = -1};
    if (!*path)
        return REFUSE(error, "the output's path is empty");
    c->path = realpath(path, NULL); /* so that a link's target is replaced, not the link */
    c->path = c->path ? c->path : strdup(path);
    if (!c->path)
        return OUT_OF_MEMORY(error);
    text draft = {0};
    text_print(&draft, "%s.partial", c->path);
    c->draft_path = text_take(&draft);
    if (!c->draft_path)
        return OUT_OF_MEMORY(error);
    TRY(open_locked(c->draft_path, path, O_CREAT | O_NOFOLLOW, &c->descriptor, error));
    return open_locked(c->path, path, 0, &c->replaced, error);
}

bool claim_existing_file(claim *c)
{
    if (c->replaced < 0)
        return false;
    unlink(c->draft_path);
    free(c->draft_path);
    close(c->descriptor);
    *c = (claim){.path = c->path, .descriptor = c->replaced, .replaced = -1};
    return true;
}

rfv_status publish_claim(claim *c, rfv_error *error)
{
    if (rename(c->draft_path, c->path) != 0)
        return REFUSE(error, "%s: cannot write: %s", c->path, strerror(errno));
    free(c->draft_path);
    c->draft_path = NULL;
    if (c->replaced >= 0)
        close(c->replaced);
    c->replaced = -1;
    return RFV_OK;
}

void release_claim(claim *c)
{
    if (c->draft_path && c->descriptor >= 0)
        unlink(c->draft_path);
    if (c->descriptor >= 0)
        close(c->descriptor);
    if (c->replaced >= 0)
        close(c->replaced);
    free(c->path);
    free(c->draft_path);
    *c = (claim){.descriptor = -1, .replaced = -1};
}
