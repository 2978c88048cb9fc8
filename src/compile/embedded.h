/* The public headers and the schemes' sources, as built into the library by mk/embed.sh. */
#ifndef COMPILE_EMBEDDED_H
#define COMPILE_EMBEDDED_H

typedef struct {
    const char *path, *content;
} embedded_file;

/* Ends at an entry without a path. */
extern const embedded_file embedded_files[];

#endif
