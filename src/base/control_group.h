/* What containers, Slurm and systemd allow a process, through control groups of version 1 or 2. */
#ifndef BASE_CONTROL_GROUP_H
#define BASE_CONTROL_GROUP_H

typedef struct {
    const char *list;  /* the file that names the process's groups */
    const char *mount; /* the folder that holds them */
} control_groups;

extern const control_groups own_control_groups;

typedef enum { LIMIT_OF_BYTES, LIMIT_OF_CORES } group_limit;

/* The least limit of any enclosing group, or infinity. */
double control_group_limit(const control_groups *groups, group_limit which);

#endif
