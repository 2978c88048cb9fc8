#include "results/output_lock.h"

#include "base/path.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

static bool are_one(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 && are_one(&first, &second);
}

/* Leaves `file` NULL if it neither exists nor is to be created. */
static rfv_status open_locked(const char *path, const char *shown, int flags, held_file **file,
                              rfv_error *error)
{
    held_file *opened = hold_file(path, flags);
    if (!opened && errno == ENOMEM)
        return OUT_OF_MEMORY(error);
    if (!opened && errno == ENOENT && !(flags & O_CREAT))
        return RFV_OK;
    if (!opened)
        return REFUSE(error, "%s: cannot write: %s", shown, strerror(errno));
    struct stat held, named;
    const char *cause = NULL;
    if (fstat(opened->descriptor, &held) != 0 || !S_ISREG(held.st_mode))
        cause = "it is not a regular file";
    /* A file system without locks gives another error, and is accepted. */
    else if ((flock(opened->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
             stat(path, &named) != 0 || !are_one(&held, &named))
        cause = "another run is writing it, or another program has locked it";
    if (!cause) {
        *file = opened;
        return RFV_OK;
    }
    drop_file(opened);
    return REFUSE(error, "%s: cannot write: %s", shown, cause);
}

/* The file that `path` leads to, which need not exist. A circle of links fails when it is opened.
 */
static path_text follow_links(const char *path)
{
    path_text at = format_path("%s", path);
    for (int links = 0; links < MAX_LINKS; links++) {
        path_text target = {""};
        if (readlink(at.chars, target.chars, sizeof target.chars - 1) < 0)
            break;
        at = *target.chars == '/' ? target
                                  : format_path("%s/%s", folder_of(at.chars).chars, target.chars);
    }
    /* An absolute path still holds if the host changes its folder. */
    path_text folder;
    return *at.chars && realpath(folder_of(at.chars).chars, folder.chars)
               ? format_path("%s/%s", folder.chars, basename(at.chars))
               : at;
}

/* Gives the draft the permissions of the file that it will replace. This comes before any writing,
 * so that a private result is never readable by others. */
static void inherit_permissions(const output_lock *c)
{
    struct stat old;
    if (fstat(c->replaced->descriptor, &old) != 0)
        return;
    const int draft = c->written->descriptor;
    const bool same_group =
        fchown(draft, old.st_uid, old.st_gid) == 0 || fchown(draft, (uid_t)-1, old.st_gid) == 0;
    const mode_t as_others = (old.st_mode & S_IRWXO) << 3;
    fchmod(draft, same_group ? old.st_mode & ACCESSPERMS
                             : (old.st_mode & (S_IRWXU | S_IRWXO)) | as_others);
}

rfv_status lock_new_output(output_lock *c, const char *path, rfv_error *error)
{
    *c = (output_lock){0};
    if (!*path)
        return REFUSE(error, "the output's path is empty");
    /* This happens with another user's link in /tmp, which Linux refuses to follow. */
    if (stat(path, &(struct stat){0}) != 0 && errno == EACCES)
        return REFUSE(error, "%s: cannot write: %s", path, strerror(errno));
    c->path = strdup(follow_links(path).chars);
    if (!c->path)
        return OUT_OF_MEMORY(error);
    if (!*c->path)
        return REFUSE(error, "%.200s...: the output's path is too long", path);
    text draft = {0};
    text_print(&draft, "%s.partial", c->path);
    c->draft_path = text_take(&draft);
    if (!c->draft_path)
        return OUT_OF_MEMORY(error);
    TRY(open_locked(c->draft_path, path, O_CREAT | O_NOFOLLOW, &c->written, error));
    TRY(open_locked(c->path, path, 0, &c->replaced, error));
    if (c->replaced) {
        /* Keep only a shared lock, which lets HDF5 read the file and still keeps other runs out. */
        flock(c->replaced->descriptor, LOCK_SH | LOCK_NB);
        inherit_permissions(c);
    }
    return RFV_OK;
}

void keep_existing_output(output_lock *c)
{
    unlink(c->draft_path);
    free(c->draft_path);
    drop_file(c->written);
    *c = (output_lock){.path = c->path, .written = c->replaced};
}

int publish_output(output_lock *c)
{
    if (fsync(c->written->descriptor) != 0 || rename(c->draft_path, c->path) != 0)
        return errno;
    /* If the folder cannot be synced, a power cut leaves the old file, whole. */
    const int folder = open_private(folder_of(c->path).chars, O_RDONLY | O_DIRECTORY, 0);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(c->draft_path);
    drop_file(c->replaced);
    *c = (output_lock){.path = c->path, .written = c->written};
    return 0;
}

void unlock_output(output_lock *c)
{
    if (c->draft_path && c->written && !c->written->is_inherited)
        unlink(c->draft_path);
    drop_file(c->written);
    drop_file(c->replaced);
    free(c->path);
    free(c->draft_path);
    *c = (output_lock){0};
}
