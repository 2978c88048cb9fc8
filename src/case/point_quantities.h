/* Variables and definitions, by name, at points that need not be cell centres. */
#ifndef CASE_POINT_QUANTITIES_H
#define CASE_POINT_QUANTITIES_H

#include "case/scope.h"
#include "formula/program.h"

enum { MAX_QUANTITIES = 2 * MAX_VARIABLES };

typedef struct {
    int count, stored;
    tree tree;
    program program;
    node formulas[MAX_QUANTITIES];
} point_quantities;

/* The names must be known. Call close_quantities whether or not this succeeds. */
rfv_status open_quantities(point_quantities *q, const balance_law *law, const rfv_case *source,
                           const char *const *names, int count, rfv_error *error);
void close_quantities(point_quantities *q);

/* Sets one of PROGRAM_WIDTH points, from its stored columns and its x, y and t. */
void set_quantity_point(point_quantities *q, int lane, const double *u, const double *place);
/* After run_program, a quantity's value at each point. */
static inline const double *quantity_values(const point_quantities *q, int index)
{
    return values_of(&q->program, q->formulas[index]);
}

#endif
