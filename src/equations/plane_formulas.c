#include "equations/plane_formulas.h"

#include <string.h>

static bool takes_members(const family_law *law, subscripts of)
{
    return of.rank == law->members.rank &&
           memcmp(of.indices, law->members.indices, (size_t)of.rank * sizeof *of.indices) == 0;
}

node write_member(plane_writer *w, node formula, subscripts of, int member)
{
    const family_law *law = w->family->law;
    expansion *e = &w->expansion;
    const int outer_member = w->member;
    node outer[MAX_INDICES];
    memcpy(outer, e->values + FIRST_INDEX, sizeof outer);
    for (int n = 0; n < of.rank; n++)
        set_index(e, FIRST_INDEX + of.indices[n], index_value(&law->indices, of, member, n));
    w->member = takes_members(law, of) ? member : w->member;
    const node written = expand(e, formula);
    memcpy(e->values + FIRST_INDEX, outer, sizeof outer);
    w->member = outer_member;
    e->stamp += of.rank > 0;
    return written;
}

node write_plane(plane_writer *w, int plane)
{
    const family_law *law = w->family->law;
    const int column = column_of_plane(law, plane);
    return w->formulas && w->formulas[column] != NO_NODE
               ? write_member(w, w->formulas[column], law->columns[column],
                              plane - law->first[column])
               : input_of(w->program, plane);
}

static node write_leaf(expansion *e, tree_node at, const int *index_values)
{
    plane_writer *w = (plane_writer *)e;
    const family_law *law = w->family->law;
    if (at.op == OP_MEMBER) {
        const int column = (int)node_at(e->from, at.operands[0]).value;
        return write_plane(w, law->first[column] +
                                  member_at(&law->indices, law->columns[column], index_values));
    }
    if (at.op == OP_SYMBOL)
        return write_plane(w, law->plan.lines[w->member][(int)at.value]);
    const int number = (int)at.value % SLOTS_OF_KIND;
    if ((int)at.value / SLOTS_OF_KIND == SLOT_OF_NUMBERS)
        return make_number(e->to, w->family->numbers[number][w->member]);
    node total = ZERO;
    for (int member = 0; member < law->plan.count; member++)
        total = sum_of(e->to, total,
                       write_member(w, w->family->sums[number].term, law->members, member));
    return total;
}

bool open_plane_writer(plane_writer *w, const family_system *f, const node *formulas, int count,
                       int planes)
{
    const equation_system *s = f->system;
    slot_program *made = create_slot_program(count, planes + TIME_AXIS + 1);
    if (!made)
        return false;
    *w = (plane_writer){{.from = &s->tree,
                         .to = &made->tree,
                         .indices = &f->law->indices,
                         .varying = member_symbols(f),
                         .leaf = write_leaf},
                        f,
                        made,
                        formulas,
                        .member = 0};
    node *values = w->expansion.values;
    for (int k = 0; k < MAX_VARIABLES; k++)
        values[k] = NO_NODE;
    for (int axis = 0; axis <= TIME_AXIS; axis++)
        values[SYMBOL_X + axis] = input_of(made, planes + axis);
    for (int n = 0; n < MAX_PARAMETERS; n++) /* a spare one may mark a sum as stiff */
        values[FIRST_PARAMETER + n] =
            n < s->parameters ? make_number(&made->tree, s->values[n]) : ONE;
    open_expansion(&w->expansion);
    return true;
}

rfv_status close_plane_writer(plane_writer *w, slot_program **kept, rfv_error *error)
{
    rfv_status status = close_expansion(&w->expansion, error);
    if (status == RFV_OK && kept)
        status = finish_slot_program(w->program, error);
    if (status == RFV_OK && kept)
        *kept = w->program;
    else
        destroy_slot_program(w->program);
    return status;
}

rfv_status tabulate_members(const family_system *f, node formula, subscripts of, double *values,
                            rfv_error *error)
{
    plane_writer w;
    if (!open_plane_writer(&w, f, NULL, 0, 0))
        return OUT_OF_MEMORY(error);
    for (int member = 0; member < count_members(&f->law->indices, of); member++) {
        const node value = write_member(&w, formula, of, member);
        values[member] = node_at(&w.program->tree, value).value;
    }
    return close_plane_writer(&w, NULL, error);
}

rfv_status find_plane_weights(const family_system *f, node formula, double *weights,
                              bool *is_linear, rfv_error *error)
{
    plane_writer w;
    if (!open_plane_writer(&w, f, NULL, 0, f->law->plan.stored))
        return OUT_OF_MEMORY(error);
    const node written = write_member(&w, formula, (subscripts){0}, 0);
    *is_linear =
        written != ZERO && find_weights(&w.program->tree, written, f->law->plan.variables, weights);
    return close_plane_writer(&w, NULL, error);
}
