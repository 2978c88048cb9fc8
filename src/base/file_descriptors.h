/* File descriptors that stay clear of the host's standard streams and of its children. */
#ifndef BASE_FILE_DESCRIPTORS_H
#define BASE_FILE_DESCRIPTORS_H

#include <stdbool.h>

/* A file that is opened while standard error is closed gets its number, and so receives every
 * message. Between these two calls that cannot happen. They hold DESCRIPTOR_LOCK, and keep
 * errno. */
unsigned plug_closed_streams(void);
void unplug_streams(unsigned plugged);

/* As open(2) and memfd_create(2), with the streams plugged, and closed on exec. */
int open_private(const char *path, int flags, unsigned mode);
int create_memory_file(void);

/* A descriptor that may be given an flock, which a forked child will not share. */
typedef struct held_file {
    int descriptor;
    bool is_inherited; /* whether another process opened it, and then forked this one */
    struct held_file *next;
} held_file;

/* NULL, with errno set, if it cannot be opened for reading and writing. */
held_file *hold_file(const char *path, int flags);
/* Unlocks, closes and frees; takes NULL. */
void drop_file(held_file *file);
/* Lets go of the parent's locks, in a child that has just been forked. */
void disown_held_files(void);

typedef struct {
    char chars[32];
} descriptor_path;

/* A name for a file that is already open. */
descriptor_path path_of_descriptor(int descriptor);

#endif
