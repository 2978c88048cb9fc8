/* [indices], and what they mean in a formula. */
#include "base/names.h"
#include "case/sections.h"
#include "equations/plane_formulas.h"

#include <stdlib.h>
#include <string.h>

/* An index is an int, with room for sums and differences. */
static const double largest_index = 1e6;

/* Gives a formula's value for each value of its free indices, which go to `of`. */
static rfv_status tabulate_index_formula(scope *s, node formula, subscripts *of, double **values)
{
    *of = (subscripts){0};
    for (int n = 0; n < MAX_INDICES; n++) {
        if (!depends_on(s->tree, formula, SYMBOL_BIT(FIRST_INDEX + n)))
            continue;
        if (of->rank == MAX_RANK)
            return REFUSE(s->error, "an index may be a formula of at most %d others", MAX_RANK);
        of->indices[of->rank++] = n;
    }
    if (depends_on(s->tree, formula, ~MEMBER_CONSTANTS))
        return REFUSE(s->error,
                      "an index, or the size of a rule, may use only indices and parameters");
    *values = calloc((size_t)count_members(&s->family->law->indices, *of), sizeof **values);
    return *values ? tabulate_members(s->family, formula, *of, *values, s->error)
                   : OUT_OF_MEMORY(s->error);
}

/* Such as ", where k = 3"; empty without an index. */
static member_name name_index_values(const index_list *list, subscripts of, int member)
{
    text said = {0};
    member_name name = {""};
    for (int n = 0; n < of.rank; n++)
        text_print(&said, "%s%s = %d", n ? " and " : ", where ", list->ranges[of.indices[n]].name,
                   index_value(list, of, member, n));
    if (said.length && !said.failed)
        strncat(name.chars, said.chars, sizeof name.chars - 1);
    free(said.chars);
    return name;
}

static rfv_status check_range(scope *s, const char *name, node index, node reached,
                              const index_range *range)
{
    const index_list *list = &s->family->law->indices;
    const int last = range->first + range->count - 1;
    subscripts of;
    double *values = NULL;
    rfv_status status = tabulate_index_formula(
        s, choice_of(s->tree, reached, index, make_number(s->tree, range->first)), &of, &values);
    for (int n = 0; status == RFV_OK && n < count_members(list, of); n++)
        if (!(values[n] >= range->first && values[n] <= last && values[n] == floor(values[n])))
            status = REFUSE(s->error,
                            "the index of %s is out of range: it is %.15g%s, but %s runs over the "
                            "whole numbers %d..%d",
                            name, values[n], name_index_values(list, of, n).chars, range->name,
                            range->first, last);
    free(values);
    return status;
}

static rfv_status subscript(void *context, const char *word, const node *indices, int count,
                            node reached, node *value)
{
    scope *s = context;
    const index_list *list = &s->family->law->indices;
    int found = find_in_scope(s, word, s->entry);
    if (found < 0)
        TRY(choose_name("name", word, s->names, s->count, &found, s->error));
    const subscripts of = s->takes[found];
    if (count != of.rank)
        return REFUSE(s->error, "%s takes %s, as in %s", s->names[found],
                      (const char *[]){"no index", "one index", "two indices"}[of.rank],
                      name_member(list, s->names[found], of, -1).chars);
    node values[MAX_SYMBOLS] = {0}, given[MAX_RANK] = {ZERO, ZERO};
    symbol_set declared = 0;
    for (int n = 0; n < count && n < MAX_RANK; n++) {
        TRY(check_range(s, s->names[found], indices[n], reached, &list->ranges[of.indices[n]]));
        given[n] = values[FIRST_INDEX + of.indices[n]] = indices[n];
        declared |= SYMBOL_BIT(FIRST_INDEX + of.indices[n]);
    }
    TRY(value_in_scope(s, found, value));
    const int column = (int)node_at(s->tree, *value).value;
    if (s->formulas[found])
        substitute(s->tree, declared, values, value, 1);
    else if (!s->lists_columns)
        *value = typed_member(s->family, column, given);
    return RFV_OK;
}

static rfv_status open_sum(void *context, const char *name, node *index)
{
    scope *s = context;
    const index_list *list = &s->family->law->indices;
    const char *names[MAX_INDICES];
    int found = 0;
    for (int n = 0; n < list->count; n++)
        names[n] = list->ranges[n].name;
    TRY(choose_name("index", name, names, list->count, &found, s->error));
    s->index_uses[found]++;
    *index = make_symbol(s->tree, FIRST_INDEX + found);
    return RFV_OK;
}

/* One that no sum in the term has, unless that sum is closed. */
static int free_bound_symbol(tree *t, node term)
{
    node_list list = list_nodes(t, &term, 1);
    symbol_set taken = 0;
    for (int n = 0; n < list.count; n++) {
        const tree_node at = node_at(t, list.nodes[n]);
        taken |=
            at.op == OP_SUM && (at.symbols & ANY_INDEX) ? node_at(t, at.operands[1]).symbols : 0;
    }
    free_list(&list);
    return FIRST_BOUND + __builtin_ctzll(~taken >> FIRST_BOUND);
}

static rfv_status close_sum(void *context, node index, node *term)
{
    scope *s = context;
    tree *t = s->tree;
    const int symbol = (int)node_at(t, index).value, bound = free_bound_symbol(t, *term);
    s->index_uses[symbol - FIRST_INDEX]--;
    if (!depends_on(t, *term, SYMBOL_BIT(symbol)) && depends_on(t, *term, ~CONSTANTS))
        return REFUSE(s->error, "this sum runs over %s, which is missing from its term",
                      s->family->law->indices.ranges[symbol - FIRST_INDEX].name);
    if (bound == FIRST_BOUND + MAX_INDICES)
        return REFUSE(s->error, "sums that share indices may be nested %d deep", MAX_INDICES);
    node values[MAX_SYMBOLS] = {0};
    values[symbol] = make_symbol(t, bound);
    substitute(t, SYMBOL_BIT(symbol), values, term, 1);
    *term =
        make_node(t, OP_SUM, *term, values[symbol],
                  slot_of(t, SLOT_OF_OPERAND, symbol - FIRST_INDEX, SYMBOL_BIT(MARK_OF_CONSTANT)));
    return RFV_OK;
}

static rfv_status check_rule(void *context, node call, node reached)
{
    scope *s = context;
    const index_list *list = &s->family->law->indices;
    subscripts of;
    double *values = NULL;
    rfv_status status =
        tabulate_index_formula(s, choice_of(s->tree, reached, call, ZERO), &of, &values);
    for (int n = 0; status == RFV_OK && n < count_members(list, of); n++)
        if (isnan(values[n]))
            status = REFUSE(s->error,
                            "the point is out of range%s: a rule of n points numbers them 1..n, as "
                            "in gauss_node(k, N), and n is at most %d",
                            name_index_values(list, of, n).chars, MAX_MEMBERS);
    free(values);
    return status;
}

const index_rules rules_of_indices = {MEMBER_CONSTANTS, subscript, open_sum, close_sum, check_rule};

static rfv_status read_range(key_reader *r, scope *numbers, const case_entry *entry,
                             index_range *range)
{
    const char *dots = strstr(entry->value, ".."), *end = entry->value + strlen(entry->value);
    node ends[2] = {ZERO, ZERO};
    if (!dots || dots[2] == '.' || strstr(dots + 2, ".."))
        return REFUSE_ENTRY(r, entry, "an index runs from a first value to a last, as in k = 1..N");
    TRY(parse_part(numbers, entry, entry->value, dots, &ends[0]));
    TRY(parse_part(numbers, entry, dots + 2, end, &ends[1]));
    const double first = node_at(numbers->tree, ends[0]).value,
                 last = node_at(numbers->tree, ends[1]).value;
    if (first != floor(first) || last != floor(last) || last < first)
        return REFUSE_ENTRY(r, entry,
                            "must run from a whole number to one that is not smaller, but runs "
                            "from %.15g to %.15g",
                            first, last);
    if (!(last - first < MAX_MEMBERS))
        return REFUSE_ENTRY(r, entry, "takes %.15g values, and the limit is %d variables",
                            last - first + 1, MAX_MEMBERS);
    if (fabs(first) > largest_index)
        return REFUSE_ENTRY(r, entry, "must start between %g and %g", -largest_index,
                            largest_index);
    range->first = (int)first;
    range->count = (int)(last - first) + 1;
    return RFV_OK;
}

rfv_status read_index_ranges(key_reader *r, typed_model *m)
{
    equation_system *s = &m->system;
    index_range *range = m->families->law.indices.ranges;
    scope numbers;
    open_scope(&numbers, &s->tree, r->source, r->error);
    for (int n = 0; n < s->parameters; n++)
        bind_value(&numbers, m->law->parameter_names[n], make_number(&s->tree, s->values[n]));
    r->section = "indices";
    r->has_heading = false;
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "indices", e));) {
        TRY(read_range(r, &numbers, e, range++));
        record_key(r, name_of_entry(e), e->value);
    }
    r->section = "model";
    r->has_heading = false;
    return RFV_OK;
}
