#include "formula/indices.h"

#include <stdio.h>

int count_members(const index_list *list, subscripts of)
{
    int count = 1;
    for (int n = 0; n < of.rank; n++)
        count *= list->ranges[of.indices[n]].count;
    return count;
}

int index_value(const index_list *list, subscripts of, int member, int position)
{
    for (int n = of.rank - 1; n > position; n--)
        member /= list->ranges[of.indices[n]].count;
    const index_range *range = &list->ranges[of.indices[position]];
    return range->first + member % range->count;
}

int member_at(const index_list *list, subscripts of, const int *values)
{
    int member = 0;
    for (int n = 0; n < of.rank; n++) {
        const index_range *range = &list->ranges[of.indices[n]];
        member = member * range->count + (values[n] - range->first);
    }
    return member;
}

member_name name_member(const index_list *list, const char *name, subscripts of, int member)
{
    char parts[MAX_RANK][40] = {""};
    for (int n = 0; n < of.rank && n < MAX_RANK; n++)
        if (member < 0)
            snprintf(parts[n], sizeof parts[n], "%s%.31s", n ? "," : "[",
                     list->ranges[of.indices[n]].name);
        else
            snprintf(parts[n], sizeof parts[n], "%s%d", n ? "," : "[",
                     index_value(list, of, member, n));
    member_name spelt;
    snprintf(spelt.chars, sizeof spelt.chars, "%.40s%s%s%s", name, parts[0], parts[1],
             of.rank ? "]" : "");
    return spelt;
}
