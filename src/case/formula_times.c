#include "case/formula_times.h"

#include <stdlib.h>

static rfv_status name_time(double time, named_times *named, rfv_error *error)
{
    for (size_t n = 0; n < named->count; n++)
        if (named->times[n] == time)
            return RFV_OK;
    double *grown = realloc(named->times, (named->count + 1) * sizeof *grown);
    if (!grown)
        return OUT_OF_MEMORY(error);
    named->times = grown;
    grown[named->count++] = time;
    return RFV_OK;
}

static rfv_status name_table(timed_table found, named_times *named, rfv_error *error)
{
    for (const timed_table *t = named->tables; t && t < named->tables + named->table_count; t++)
        if (t->table == found.table && t->scale == found.scale && t->offset == found.offset)
            return RFV_OK;
    timed_table *grown = realloc(named->tables, (named->table_count + 1) * sizeof *grown);
    if (!grown)
        return OUT_OF_MEMORY(error);
    named->tables = grown;
    grown[named->table_count++] = found;
    return RFV_OK;
}

/* Names the table of a call, if its argument is a linear function of t alone. */
static rfv_status name_call(tree *t, tree_node call, const double *parameters, named_times *named,
                            rfv_error *error)
{
    node values[MAX_SYMBOLS] = {ZERO}, parts[2] = {call.operands[0], call.operands[0]};
    for (int n = 0; n < MAX_PARAMETERS && parameters; n++)
        values[FIRST_PARAMETER + n] = make_number(t, parameters[n]);
    substitute(t, CONSTANTS, values, parts, 2);
    differentiate_by(t, SYMBOL_T, &parts[0], 1);
    substitute(t, SYMBOL_BIT(SYMBOL_T), values, &parts[1], 1);
    TRY(tree_status(t, error));
    const timed_table found = {rfv_table_of(node_at(t, call.operands[1]).value),
                               node_at(t, parts[0]).value, node_at(t, parts[1]).value};
    const bool is_linear = is_number(t, parts[0]) && is_number(t, parts[1]) &&
                           isnormal(found.scale) && isfinite(found.offset);
    return is_linear ? name_table(found, named, error) : RFV_OK;
}

static rfv_status name_tables(const tree *formulas, const double *parameters, named_times *named,
                              rfv_error *error)
{
    tree copy;
    rfv_status status = open_tree(&copy, error);
    if (status == RFV_OK)
        copy_formulas(formulas, &copy, NULL, 0);
    for (node n = 0, count = copy.count; n < count && status == RFV_OK; n++)
        if (node_at(&copy, n).op == OP_TABLE)
            status = name_call(&copy, node_at(&copy, n), parameters, named, error);
    status = status == RFV_OK ? tree_status(&copy, error) : status;
    close_tree(&copy);
    return status;
}

/* The tree has every number that its formulas hold, and the parameters. */
rfv_status name_times_of(const tree *formulas, const double *parameters, named_times *named,
                         rfv_error *error)
{
    bool has_tables = false;
    for (node n = 0; n < formulas->count; n++) {
        has_tables |= node_at(formulas, n).op == OP_TABLE;
        if (is_number(formulas, n) && isfinite(node_at(formulas, n).value))
            TRY(name_time(node_at(formulas, n).value, named, error));
    }
    return has_tables ? name_tables(formulas, parameters, named, error) : RFV_OK;
}

rfv_status name_times_of_law(const settings *s, named_times *named, rfv_error *error)
{
    const problem *p = &s->problem;
    if (!problem_uses_time(p) && !(p->families && p->families->timed))
        return RFV_OK;
    if (s->typed)
        return name_times_of(&s->typed->system.tree, s->typed->system.values, named, error);
    for (int n = 0; n < p->law.shape.parameters; n++)
        TRY(name_time(p->law.constants.parameters[n], named, error));
    return RFV_OK;
}
