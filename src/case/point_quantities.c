#include "case/point_quantities.h"

#include "base/names.h"

rfv_status open_quantities(point_quantities *q, const balance_law *law, const rfv_case *source,
                           const char *const *names, int count, rfv_error *error)
{
    *q = (point_quantities){.count = count, .stored = law->shape.stored};
    scope known;
    TRY(open_tree(&q->tree, error));
    open_scope(&known, &q->tree, source, error);
    bind_model(&known, law, AS_NUMBERS);
    bind_value(&known, "t", make_symbol(&q->tree, SYMBOL_T));
    for (int n = 0; n < count; n++)
        TRY(value_in_scope(&known, find_name(names[n], known.names, known.count), &q->formulas[n]));
    raise_dry_depth(&q->tree, law, q->formulas, count);
    return open_program(&q->program, &q->tree, q->formulas, count, error);
}

void close_quantities(point_quantities *q)
{
    close_program(&q->program);
    close_tree(&q->tree);
}

void set_quantity_point(point_quantities *q, int lane, const double *u, const double *place)
{
    for (int k = 0; k < q->stored; k++)
        q->program.symbols[k][lane] = u[k];
    for (int axis = 0; axis <= TIME_AXIS; axis++)
        q->program.symbols[SYMBOL_X + axis][lane] = place[axis];
}
