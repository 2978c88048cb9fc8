#include "law/levels.h"

#include <string.h>

void set_by_primitives(const balance_law *law, const double *primitives, double *u)
{
    law->functions.from_primitives(law->constants.parameters, u, primitives, u);
    if (law->properties.dry && u[law->properties.depth] <= 0)
        memset(u, 0, (size_t)law->shape.variables * sizeof *u);
}

void level_to(const balance_law *law, const double *place, double *u)
{
    double primitives[MAX_VARIABLES], moved[MAX_VARIABLES];
    law->functions.primitives(law->constants.parameters, u, primitives);
    for (int k = 0; k < law->shape.columns; k++)
        moved[k] = k < law->shape.variables ? u[k] : place[k];
    set_by_primitives(law, primitives, moved);
    memcpy(u, moved, (size_t)law->shape.variables * sizeof *u);
}

int find_lost_variable(const balance_law *law, const double *u, double *back)
{
    const double tolerance = 1e-6; /* of the variable's size; a level may lie far above its depth */
    memcpy(back, u, (size_t)law->shape.columns * sizeof *u);
    level_to(law, u, back);
    for (int k = 0; k < law->shape.variables; k++)
        if (!(fabs(back[k] - u[k]) <= tolerance * fmax(variable_size(law, k), fabs(u[k]))))
            return k;
    return -1;
}

bool is_dry_point(const balance_law *law, const double *u, double factor)
{
    const int depth = law->properties.dry ? law->properties.depth : -1;
    return depth >= 0 && u[depth] < factor * thin_depth(law->constants.sizes.variables[depth]);
}
