/* What people call their coordinates. */
#ifndef DATA_AXIS_NAMES_H
#define DATA_AXIS_NAMES_H

/* 0 for a name such as x, X_c, pos_x or lon; 1 for the same in y; otherwise -1. */
int axis_of_name(const char *name);

#endif
