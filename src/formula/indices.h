/* The indices of a case, and the *members* of whatever is indexed by them. Members are numbered
 * from 0, with the last index running fastest. */
#ifndef FORMULA_INDICES_H
#define FORMULA_INDICES_H

#include "base/error.h"

enum { MAX_INDICES = 4, MAX_RANK = 2, MAX_MEMBERS = 1024 };

typedef struct {
    const char *name;
    int first, count;
} index_range;

typedef struct {
    int count;
    index_range ranges[MAX_INDICES];
} index_list;

/* The indices that a name takes, by their places in the list. A plain name has the rank 0. */
typedef struct {
    int rank;
    int indices[MAX_RANK];
} subscripts;

int count_members(const index_list *list, subscripts of);
/* The value that a member gives to the index at this position of the subscripts. */
int index_value(const index_list *list, subscripts of, int member, int position);
/* The member with these values, which must be in range. */
int member_at(const index_list *list, subscripts of, const int *values);

typedef struct {
    char chars[128];
} member_name;

/* Such as f[2,-1]. With the member -1, it has the indices' names, as in f[i,j]. */
member_name name_member(const index_list *list, const char *name, subscripts of, int member);

#endif
