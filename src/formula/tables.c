#include "formula/tables.h"

#include "base/names.h"
#include "formula/algebra.h"

#include <pthread.h>
#include <stdlib.h>

/* An argument may pass an end by this share of the table's largest one, through rounding. */
static const double end_slack = 1e-12;

static void fill_guide(const rfv_lookup_table *table, int *guide)
{
    int row = 0;
    for (int bucket = 0; bucket <= table->rows; bucket++) {
        while (row + 2 < table->rows && rfv_bucket_of(table, table->arguments[row + 1]) < bucket)
            row++;
        guide[bucket] = row;
    }
}

static void find_extremes(rfv_lookup_table *table)
{
    int lowest = 0, highest = 0;
    for (int row = 1; row < table->rows; row++) {
        lowest = table->values[row] < table->values[lowest] ? row : lowest;
        highest = table->values[row] > table->values[highest] ? row : highest;
    }
    table->extremes[0] = table->arguments[lowest];
    table->extremes[1] = table->arguments[highest];
}

rfv_status add_table(table_set *set, const char *name, int rows, const double *arguments,
                     const double *values, rfv_outside_rule outside, rfv_error *error)
{
    if (!isfinite(arguments[rows - 1] - arguments[0]))
        return REFUSE(error, "the range of the arguments is too large");
    if (set->count == MAX_TABLES)
        return REFUSE(error, "the limit is %d tables", MAX_TABLES);
    int *guide = malloc(((size_t)rows + 1) * sizeof *guide);
    if (!guide)
        return OUT_OF_MEMORY(error);
    const double first = arguments[0], last = arguments[rows - 1];
    const double slack =
        outside == RFV_OUTSIDE_FAILS ? end_slack * fmax(fabs(first), fabs(last)) : INFINITY;
    rfv_lookup_table *table = &set->list[set->count];
    *table = (rfv_lookup_table){.name = name,
                                .index = set->count++,
                                .rows = rows,
                                .arguments = arguments,
                                .values = values,
                                .outside = outside,
                                .allowed = {first - slack, last + slack},
                                .guide = guide,
                                .buckets_per_unit = rows / (last - first)};
    fill_guide(table, guide);
    find_extremes(table);
    return RFV_OK;
}

void free_tables(table_set *set)
{
    for (int n = 0; n < set->count; n++)
        free((int *)set->list[n].guide);
    set->count = 0;
}

const rfv_lookup_table *find_table(const table_set *set, const char *name)
{
    const char *names[MAX_TABLES];
    for (int n = 0; set && n < set->count; n++)
        names[n] = set->list[n].name;
    const int index = set ? find_name(name, names, set->count) : -1;
    return index < 0 ? NULL : &set->list[index];
}

rfv_status refuse_stray(table_stray stray, rfv_error *error)
{
    const rfv_lookup_table *table = stray.table;
    if (!table)
        return RFV_OK;
    return REFUSE(error,
                  "the argument %.13g is outside the table %s, which runs from %.13g to %.13g; "
                  "extend it, or set tables.%s.outside to hold or repeat",
                  stray.argument, table->name, table->arguments[0],
                  table->arguments[table->rows - 1], table->name);
}

void keep_stray(table_stray *kept, table_stray found)
{
    if (!found.table)
        return;
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    if (!kept->table || found.table < kept->table ||
        (found.table == kept->table && found.argument < kept->argument))
        *kept = found;
    pthread_mutex_unlock(&lock);
}

typedef struct {
    node number, argument;
} stray_pair;

static stray_pair choose_stray(tree *t, node condition, stray_pair a, stray_pair b)
{
    return (stray_pair){choice_of(t, condition, a.number, b.number),
                        choice_of(t, condition, a.argument, b.argument)};
}

static stray_pair first_stray(tree *t, stray_pair a, stray_pair b)
{
    return b.number == ZERO ? a : choose_stray(t, a.number, a, b);
}

static stray_pair stray_at(tree *t, tree_node at, const stray_pair *known)
{
    const stray_pair a = known[at.operands[0]], b = known[at.operands[1]];
    switch (at.op) {
    case OP_TABLE: {
        const node fault = make_node(t, OP_TABLE_FAULT, at.operands[0], at.operands[1], ZERO);
        return first_stray(t, a, (stray_pair){fault, at.operands[0]});
    }
    case OP_CHOOSE:
        return first_stray(t, a, choose_stray(t, at.operands[0], b, known[at.operands[2]]));
    case OP_AND:
        return first_stray(t, a, choose_stray(t, at.operands[0], b, (stray_pair){0}));
    case OP_OR:
        return first_stray(t, a, choose_stray(t, at.operands[0], (stray_pair){0}, b));
    default:
        return first_stray(t, a, b);
    }
}

stray_formulas find_strays(tree *t, const node *formulas, int count)
{
    stray_formulas found = {0};
    for (node n = 0; n < t->count && !found.first; n++)
        if (node_at(t, n).op == OP_HANDLE)
            found.first =
                rfv_table_of(node_at(t, n).value) - rfv_table_of(node_at(t, n).value)->index;
    stray_pair *known = found.first ? tree_allocate(t, (size_t)t->count, sizeof *known) : NULL;
    node_list list = known ? list_nodes(t, formulas, count) : (node_list){0};
    stray_pair any = {0};
    for (int n = 0; n < list.count; n++)
        known[list.nodes[n]] = stray_at(t, node_at(t, list.nodes[n]), known);
    for (int n = 0; n < count && list.count; n++)
        if (known[formulas[n]].number != any.number)
            any = first_stray(t, any, known[formulas[n]]);
    free_list(&list);
    free(known);
    return any.number == ZERO ? (stray_formulas){0}
                              : (stray_formulas){found.first, any.number, any.argument};
}
