/* The parameters and fields that make terms of typed equations stiff. */
#include "case/sections.h"

#include <string.h>

static rfv_status read_stiff_name(const key_reader *r, typed_model *m, const case_entry *entry,
                                  const char *start, const char *end)
{
    equation_system *s = &m->system;
    node item = ZERO;
    m->names.lists_columns = true;
    TRY(parse_part(&m->names, entry, start, end, &item));
    m->names.lists_columns = false;
    const tree_node at = node_at(&s->tree, item);
    if (at.op != OP_SYMBOL || (at.symbols & (variables_of(s) | COORDINATES | ANY_INDEX)))
        return case_blame_at(
            r->source, entry, (size_t)(start - entry->value) + strspn(start, " \t"),
            REFUSE(r->error, "takes the names of parameters and fields; for a definition, list one "
                             "that is a factor or a divisor of it"),
            r->error);
    s->stiff.listed |= at.symbols;
    return RFV_OK;
}

rfv_status read_stiff_names(const key_reader *r, typed_model *m)
{
    equation_system *s = &m->system;
    const case_entry *entry = find_key(r, "stiff");
    for (const char *start = entry ? entry->value : NULL; start;) {
        const char *end = end_of_item(start);
        TRY(read_stiff_name(r, m, entry, start, end));
        start = *end ? end + 1 : NULL;
    }
    /* A parameter that is a formula of stiff names is replaced by that formula. One that is itself
     * stiff is kept, unless it is infinite, as sigma = 1/eps is at eps = 0. */
    const symbol_set stiff = s->stiff.times | s->stiff.listed;
    for (int round = 0; round < s->parameters; round++)
        for (int n = 0; n < s->parameters; n++)
            if (depends_on(&s->tree, s->formulas[n], stiff | s->written_out) &&
                !m->parameters[n]->is_plain_number &&
                !((stiff & SYMBOL_BIT(FIRST_PARAMETER + n)) && isfinite(s->values[n])))
                s->written_out |= SYMBOL_BIT(FIRST_PARAMETER + n);
    s->stiff.listed &= ~s->written_out;
    for (int n = 0; n < s->parameters; n++)
        if (!isfinite(s->values[n]) && !(s->written_out & SYMBOL_BIT(FIRST_PARAMETER + n)) &&
            !(m->families && s->values[n] == INFINITY))
            return REFUSE_ENTRY(r, m->parameters[n], "'%.60s' is not a finite number",
                                m->parameters[n]->value);
    return RFV_OK;
}

rfv_status check_time(const key_reader *r, typed_model *m, node formula)
{
    equation_system *s = &m->system;
    const double time = value_of_constant(s, formula);
    for (int n = 0; n < s->parameters && !(time >= 0 && isfinite(time)); n++)
        if (depends_on(&s->tree, formula, SYMBOL_BIT(FIRST_PARAMETER + n)) &&
            (s->values[n] < 0 || time == INFINITY))
            return case_blame(
                r->source, m->parameters[n],
                s->values[n] < 0
                    ? REFUSE(r->error,
                             "is a relaxation time, so it must not be negative, but is %g",
                             s->values[n])
                    : REFUSE(r->error, "makes a relaxation time infinite"),
                r->error);
    return RFV_OK;
}
