#include "case/scope.h"

#include "base/names.h"
#include "case/equation_lines.h"

#include <stdlib.h>
#include <string.h>

void open_scope(scope *s, tree *t, const rfv_case *source, rfv_error *error)
{
    *s = (scope){.tree = t, .source = source, .error = error};
    bind_value(s, "pi", make_number(t, M_PI));
}

static void bind(scope *s, const char *name, node value, const case_entry *formula)
{
    int index = 0;
    while (index < s->count && strcmp(s->names[index], name) != 0)
        index++;
    s->count += index == s->count;
    s->names[index] = name;
    s->values[index] = value;
    s->formulas[index] = formula;
}

void bind_value(scope *s, const char *name, node value)
{
    bind(s, name, value, NULL);
}

void bind_formula(scope *s, const char *name, const case_entry *formula)
{
    bind(s, name, NO_NODE, formula);
}

void bind_parameters(scope *s, const balance_law *law, parameter_use use)
{
    if (law->has_tau)
        bind_value(s, "tau", make_number(s->tree, law->tau));
    for (int n = 0; n < law->shape.parameters; n++)
        bind_value(s, law->parameter_names[n],
                   use == AS_SYMBOLS ? make_symbol(s->tree, FIRST_PARAMETER + n)
                                     : make_number(s->tree, law->constants.parameters[n]));
}

void bind_model(scope *s, const balance_law *law, parameter_use use)
{
    for (int k = 0; k < law->shape.stored - law->averaged_parts; k++)
        bind_value(s, law->column_names[k], make_symbol(s->tree, k));
    for (int axis = 0; axis < law->shape.dimensions; axis++)
        bind_value(s, axis ? "y" : "x", make_symbol(s->tree, SYMBOL_X + axis));
    bind_parameters(s, law, use);
    for (const case_entry *d = NULL; (d = next_in_section(s->source, "definitions", d));)
        bind_formula(s, name_of_entry(d), d);
}

void raise_dry_depth(tree *t, const balance_law *law, node *formulas, int count)
{
    if (!law->properties.dry)
        return;
    const node depth = make_symbol(t, law->properties.depth);
    for (int n = 0; n < count; n++)
        if (formulas[n] != depth)
            replace_node(t, depth, sum_of(t, depth, make_number(t, DRY_FLOOR)), &formulas[n], 1);
}

static bool states_model(const case_entry *entry)
{
    return strncmp(entry->key, "equations.", strlen("equations.")) == 0 ||
           strncmp(entry->key, "definitions.", strlen("definitions.")) == 0;
}

/* In equations, T and X are more likely an undefined temperature or fraction than t and x. */
int find_in_scope(const scope *s, const char *word, const case_entry *entry)
{
    const int index = find_name(word, s->names, s->count);
    const bool is_doubtful =
        index >= 0 && coordinate_named(s->names[index]) >= 0 && *word != *s->names[index];
    return is_doubtful && states_model(entry) ? -1 : index;
}

bool has_twin(const scope *s, const char *name)
{
    bool found = strcmp(name, "Y") == 0;
    for (int n = 0; n < s->count; n++)
        found |= equal_ignoring_case(name, s->names[n]) && strcmp(name, s->names[n]) != 0;
    return found;
}

static rfv_status refuse_circle(const scope *s, int from)
{
    text circle = {0};
    for (int n = from; n < s->depth; n++)
        text_print(&circle, "%s -> ", s->names[s->open[n]]);
    const rfv_status status = circle.failed
                                  ? OUT_OF_MEMORY(s->error)
                                  : REFUSE(s->error, "the formulas go in a circle: %.1500s%s",
                                           circle.chars, s->names[s->open[from]]);
    free(circle.chars);
    return status;
}

rfv_status value_in_scope(scope *s, int index, node *value)
{
    for (int n = 0; n < s->depth; n++)
        if (s->open[n] == index)
            return refuse_circle(s, n);
    if (s->values[index] == NO_NODE) {
        s->open[s->depth++] = index;
        TRY(parse_entry(s, s->formulas[index], value));
        s->depth--;
        s->values[index] = *value;
    }
    *value = s->values[index];
    return RFV_OK;
}

rfv_status read_subscripts(const scope *s, const char *key, subscripts *of, rfv_error *error)
{
    *of = (subscripts){0};
    const char *at = strchr(key, '[');
    if (at && !s->family)
        return REFUSE(error, "takes an index, which needs a line such as k = 1..N under [indices]");
    for (; at && *at != ']'; of->rank++) {
        const index_list *list = &s->family->law->indices;
        const char *name = at + 1;
        int n = 0;
        at = skip_name(name);
        while (n < list->count && (strlen(list->ranges[n].name) != (size_t)(at - name) ||
                                   strncmp(list->ranges[n].name, name, (size_t)(at - name)) != 0))
            n++;
        if (n == list->count || (*at != ',' && *at != ']') || of->rank == MAX_RANK ||
            (of->rank > 0 && of->indices[0] == n))
            return REFUSE(
                error,
                "its brackets must hold one name from [indices], or two different ones, "
                "as in f[%s]; to single out a member, write a choice such as %s == %d ? 1 : 0",
                list->ranges[0].name, list->ranges[0].name, 1);
        of->indices[of->rank] = n;
    }
    return !at || !at[1] || at[1] == ')' ? RFV_OK : REFUSE(error, "nothing may follow its ']'");
}

/* Refuses a family without its indices, and an index that nothing gives a value. */
static rfv_status check_use(const scope *s, int found, rfv_error *error)
{
    const index_list *list = &s->family->law->indices;
    if (s->lists_columns)
        return RFV_OK;
    if (s->takes[found].rank > 0)
        return REFUSE(error, "%s needs its indices, as in %s", s->names[found],
                      name_member(list, s->names[found], s->takes[found], -1).chars);
    for (int n = 0; n < list->count; n++)
        if (s->names[found] == list->ranges[n].name && s->index_uses[n] == 0)
            return REFUSE(error,
                          "the index %s has no value here; sum over it, as in sum(%s, ...), or "
                          "give the name on the left that index",
                          s->names[found], s->names[found]);
    return RFV_OK;
}

static rfv_status look_up(void *context, const char **name, node *meaning, rfv_error *error)
{
    scope *s = context;
    const int index = find_in_scope(s, *name, s->entry);
    if (index >= 0) {
        *name = s->names[index];
        if (s->family)
            TRY(check_use(s, index, error));
        return value_in_scope(s, index, meaning);
    }
    if (choose_name("name", *name, s->names, s->count, &(int){0}, error) == RFV_OK)
        describe_failure(error, RFV_BAD_INPUT,
                         "unknown name '%s'; define it, or write the coordinate in lower case",
                         *name);
    return RFV_UNAVAILABLE;
}

rfv_status parse_part(scope *s, const case_entry *entry, const char *start, const char *end,
                      node *formula)
{
    const formula_syntax syntax = {.tree = s->tree,
                                   .look_up = look_up,
                                   .context = s,
                                   .takes_derivatives = strchr(entry->key, '(') != NULL,
                                   .tables = s->source->tables,
                                   .indices = s->indexing};
    char *part = strndup(start, (size_t)(end - start));
    const char *mistake = part;
    const case_entry *outer = s->entry;
    int outer_uses[MAX_INDICES];
    subscripts own;
    memcpy(outer_uses, s->index_uses, sizeof outer_uses);
    memset(s->index_uses, 0, sizeof outer_uses);
    read_subscripts(s, entry->key, &own, NULL); /* its reader has refused a bad key */
    for (int n = 0; n < own.rank; n++)
        s->index_uses[own.indices[n]] = 1;
    s->entry = entry;
    const rfv_status status =
        part ? parse_formula(&syntax, part, formula, &mistake, s->error) : OUT_OF_MEMORY(s->error);
    s->entry = outer;
    memcpy(s->index_uses, outer_uses, sizeof outer_uses);
    if (status == RFV_BAD_INPUT && !s->is_blamed)
        case_blame_at(s->source, entry, (size_t)(start - entry->value + (mistake - part)), status,
                      s->error);
    s->is_blamed = status != RFV_OK;
    free(part);
    return status;
}

rfv_status parse_entry(scope *s, const case_entry *entry, node *formula)
{
    if (names_cell_array(entry->value)) {
        s->is_blamed = true;
        return REFUSE_ENTRY(s, entry,
                            "stands for an array that was given in memory; give it "
                            "again, or a formula");
    }
    return parse_part(s, entry, entry->value, entry->value + strlen(entry->value), formula);
}

rfv_status parse_equation(scope *s, const case_entry *entry, node *sides)
{
    const char *equals = find_equals(entry->value);
    TRY(parse_part(s, entry, entry->value, equals, &sides[0]));
    return parse_part(s, entry, equals + 1, equals + strlen(equals), &sides[1]);
}

rfv_status read_finite_number(scope *s, const case_entry *entry, double *value)
{
    node number = ZERO;
    TRY(parse_entry(s, entry, &number));
    *value = node_at(s->tree, number).value;
    return isfinite(*value)
               ? RFV_OK
               : REFUSE_ENTRY(s, entry, "'%.60s' is not a finite number", entry->value);
}

const char *end_of_item(const char *start)
{
    for (int depth = 0; *start && (*start != ',' || depth > 0); start++)
        depth += (*start == '(' || *start == '[') - (*start == ')' || *start == ']');
    return start;
}
