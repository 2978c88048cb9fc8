#include "solver/families.h"

#include <stdlib.h>

static void free_moments(moment_list *list)
{
    for (int n = 0; n < list->count; n++)
        free(list->names[n]);
    free(list->weights);
}

void free_family_law(family_law *f)
{
    free(f->plan.lines);
    free(f->plan.constants);
    for (int axis = 0; axis < 2; axis++) {
        free(f->plan.speeds[axis]);
        free(f->plan.images[axis]);
        free(f->plan.signs[axis]);
        destroy_slot_program(f->sides[axis][0]);
        destroy_slot_program(f->sides[axis][1]);
    }
    free_moments(&f->moments);
    free_moments(&f->invariants);
    destroy_slot_program(f->rates);
    destroy_slot_program(f->timed);
}

int column_of_plane(const family_law *f, int plane)
{
    int column = 0;
    while (f->first[column + 1] <= plane)
        column++;
    return column;
}
