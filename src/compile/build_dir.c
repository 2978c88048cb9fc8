#include "compile/build_dir.h"

#include "base/process.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

/* In seconds. The longest known compilations take minutes. */
enum { LONGEST_COMPILATION = 6 * 3600 };

/* Code is loaded from the cache, so nobody else may be able to write there. */
path_text find_cache(void)
{
    const char *chosen = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    const path_text none = {""};
    const path_text parent = chosen && *chosen == '/' ? format_path("%s", chosen)
                             : home && *home == '/'   ? format_path("%s/.cache", home)
                                                      : none;
    if (!*parent.chars)
        return none;
    const path_text cache = format_path("%s/relaxfv", parent.chars);
    mkdir(parent.chars, 0700); /* a failure shows below */
    mkdir(cache.chars, 0700);
    struct stat status;
    const bool is_safe = stat(cache.chars, &status) == 0 && S_ISDIR(status.st_mode) &&
                         status.st_uid == geteuid() && !(status.st_mode & (S_IWGRP | S_IWOTH));
    return is_safe && access(cache.chars, W_OK) == 0 ? cache : none;
}

rfv_status add_to_build_dir(const build_dir *w, const char *name, const char *content,
                            rfv_error *error)
{
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/'))
        mkdir(format_path("%s/%.*s", w->folder.chars, (int)(slash - name), name).chars, 0700);
    const path_text path = format_path("%s/%s", w->folder.chars, name);
    const int file = open_private(path.chars, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    const bool written = file >= 0 && write_all(file, content, strlen(content));
    const rfv_status status =
        written ? RFV_OK
                : FAIL(error, RFV_IO_FAILED, "%s: cannot write: %s", path.chars, strerror(errno));
    if (file >= 0)
        close(file);
    return status;
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    remove(path);
    return 0;
}

static void remove_folder(const char *path)
{
    nftw(path, remove_one, 4, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

/* The lock file's name includes the machine's, since a lock on a shared disk may not reach
 * others. */
static path_text lock_of(const char *work)
{
    struct utsname machine = {0};
    uname(&machine);
    return format_path("%s/rfv_lock.%s", work, machine.nodename);
}

/* The lock file gets its name only once it is held. If the disk has no locks, an abandoned folder
 * is recognised by its age. */
static held_file *lock_folder(const char *work)
{
    const path_text draft = format_path("%s/rfv_lock", work);
    held_file *lock = hold_file(draft.chars, O_CREAT);
    if (lock && flock(lock->descriptor, LOCK_EX | LOCK_NB) == 0)
        rename(draft.chars, lock_of(work).chars);
    return lock;
}

/* Outside the cache, only its lock shows that a folder is relaxfv's. */
static bool is_abandoned(const char *work, bool is_in_cache)
{
    struct stat status;
    if (lstat(work, &status) != 0 || !S_ISDIR(status.st_mode) || status.st_uid != geteuid())
        return false;
    held_file *lock = hold_file(lock_of(work).chars, O_NOFOLLOW);
    const bool is_left = lock ? flock(lock->descriptor, LOCK_EX | LOCK_NB) == 0
                              : is_in_cache && time(NULL) - status.st_mtime > LONGEST_COMPILATION;
    drop_file(lock);
    return is_left;
}

static void clear_abandoned(const char *parent, bool is_cache)
{
    const int descriptor = open_private(parent, O_RDONLY | O_DIRECTORY, 0);
    DIR *folder = descriptor < 0 ? NULL : fdopendir(descriptor);
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));) {
        if (fnmatch("relaxfv-??????", entry->d_name, 0) != 0)
            continue;
        const path_text work = format_path("%s/%s", parent, entry->d_name);
        if (is_abandoned(work.chars, is_cache))
            remove_folder(work.chars);
    }
    if (folder)
        closedir(folder);
    else if (descriptor >= 0)
        close(descriptor);
}

rfv_status open_build_dir(build_dir *w, rfv_error *error)
{
    const char *temporary = getenv("TMPDIR");
    w->cache = find_cache();
    const char *parent = *w->cache.chars                  ? w->cache.chars
                         : temporary && *temporary == '/' ? temporary
                                                          : "/tmp";
    clear_abandoned(parent, *w->cache.chars != '\0');
    w->folder = format_path("%s/relaxfv-XXXXXX", parent);
    if (!mkdtemp(w->folder.chars)) {
        *w->folder.chars = '\0';
        return FAIL(error, RFV_IO_FAILED, "%s: cannot make a folder to compile in: %s", parent,
                    strerror(errno));
    }
    w->lock = lock_folder(w->folder.chars);
    return RFV_OK;
}

void close_build_dir(const build_dir *w)
{
    drop_file(w->lock); /* first, as NFS cannot remove a folder with an open file */
    if (*w->folder.chars)
        remove_folder(w->folder.chars);
}
