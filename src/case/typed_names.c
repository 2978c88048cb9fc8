/* The names that typed equations declare: variables, parameters, fields and definitions. */
#include "base/names.h"
#include "case/sections.h"
#include "formula/tokens.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool has_name(const char *formula, const char *name)
{
    for (token word = {.end = formula}; next_name(&word);)
        if (equal_ignoring_case(word.name, name))
            return true;
    return false;
}

bool has_any_name(const char *formula)
{
    for (token word = {.end = formula}; next_name(&word);)
        if (!is_reserved_word(word.name))
            return true;
    return false;
}

bool is_mentioned(const rfv_case *c, const char *name)
{
    static const char *const states[] = {"initial", "exact", "boundary"};
    bool found = false;
    for (int n = 0; n < c->count && !found; n++)
        found = strcmp(c->entries[n].key, "model.name") != 0 && has_name(c->entries[n].value, name);
    for (int n = 0; n < COUNT_OF(states); n++)
        for (const case_entry *e = NULL; (e = next_in_section(c, states[n], e));)
            found |= equal_ignoring_case(strrchr(e->key, '.') + 1, name);
    return found;
}

static rfv_status check_name(const key_reader *r, const scope *names, const case_entry *entry,
                             const char *name, bool is_stored)
{
    static const char *const fixed[] = {"x", "y", "t", "pi", "\u03C0", "tau"};
    const bool is_field =
        strncmp(entry->key, "fields.", strlen("fields.")) == 0; /* a field may be named tau */
    const int index = find_name(name, fixed, COUNT_OF(fixed) - is_field);
    const operation function = find_function(name, OP_COUNT);
    if (!is_word(name, ""))
        return REFUSE_ENTRY(r, entry,
                            "a name is a letter and then letters, digits or '_', %d in all at most",
                            MAX_NAME_LENGTH);
    if (index >= 0 && strcmp(name, fixed[index]) == 0)
        return REFUSE_ENTRY(
            r, entry, "the name '%s' has a meaning of its own; a capital makes it yours", name);
    if ((function != OP_COUNT && strcmp(name, operations[function].name) == 0) ||
        find_name(name, (const char *[]){"and", "or", "equilibrium", "file", "sampling"}, 5) >= 0 ||
        (is_stored && is_taken_by_files(name)))
        return REFUSE_ENTRY(
            r, entry,
            "the name '%s' is taken by case files, formulas or the output; choose another", name);
    for (int n = 0; n < names->count; n++)
        if (strcmp(names->names[n], name) == 0)
            return REFUSE_ENTRY(r, entry, "the name '%s' is declared twice", name);
    if (!entry->line && !is_mentioned(r->source, name))
        return REFUSE_ENTRY(r, entry, "would have no effect: no formula uses %s", name);
    return RFV_OK;
}

static bool names_time(const char *name)
{
    return strncasecmp(name, "tau", strlen("tau")) == 0 ||
           strncmp(name, GREEK_TAU, strlen(GREEK_TAU)) == 0;
}

typedef struct {
    char name[MAX_WORD_LENGTH + 1];
    subscripts of;
} declared_name;

/* Reads and checks a name that may be followed by its indices. */
static rfv_status read_declared(const key_reader *r, const scope *names, const case_entry *entry,
                                const char *written, bool is_stored, declared_name *read)
{
    snprintf(read->name, sizeof read->name, "%.*s", (int)strcspn(written, "["), written);
    TRY(case_blame(r->source, entry, read_subscripts(names, written, &read->of, r->error),
                   r->error));
    return check_name(r, names, entry, read->name, is_stored);
}

static rfv_status add_column(const key_reader *r, typed_model *m, const case_entry *entry,
                             const char *written, bool is_variable)
{
    equation_system *s = &m->system;
    const int column = s->variables + s->fields;
    declared_name read;
    TRY(read_declared(r, &m->names, entry, written, true, &read));
    const char *name = read.name;
    if (column == MAX_VARIABLES)
        return REFUSE_ENTRY(r, entry,
                            "the limit is %d variables and fields together; a family, as in "
                            "dt(f[k]), counts as one, and may have %d members",
                            MAX_VARIABLES, MAX_MEMBERS);
    char *kept = m->column_names[column];
    snprintf(kept, sizeof m->column_names[column], "%.*s", MAX_NAME_LENGTH, name);
    bind_value(&m->names, kept, make_symbol(&s->tree, column));
    m->names.takes[m->names.count - 1] = read.of;
    if (m->families)
        m->families->law.columns[column] = read.of;
    m->law->column_names[column] = kept;
    m->equations[column] = is_variable ? entry : NULL;
    s->variables += is_variable;
    s->fields += !is_variable;
    s->stiff.times |= !is_variable && names_time(name) ? SYMBOL_BIT(column) : 0;
    return RFV_OK;
}

static rfv_status declare_indices(const key_reader *r, typed_model *m)
{
    m->families = calloc(1, sizeof *m->families);
    if (!m->families)
        return OUT_OF_MEMORY(r->error);
    index_list *list = &m->families->law.indices;
    m->families->system = (family_system){.system = &m->system, .law = &m->families->law};
    m->names.family = &m->families->system;
    m->names.indexing = &rules_of_indices;
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "indices", e));) {
        if (list->count == MAX_INDICES)
            return REFUSE_ENTRY(r, e, "the limit is %d indices", MAX_INDICES);
        TRY(check_name(r, &m->names, e, name_of_entry(e), true));
        bind_value(&m->names, name_of_entry(e),
                   make_symbol(&m->system.tree, FIRST_INDEX + list->count));
        list->ranges[list->count++].name = name_of_entry(e);
    }
    return RFV_OK;
}

static rfv_status declare_definitions(const key_reader *r, typed_model *m)
{
    int count = 0;
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "definitions", e)); count++) {
        declared_name read;
        if (count == MAX_DEFINITIONS)
            return REFUSE_ENTRY(r, e, "the limit is %d definitions", MAX_DEFINITIONS);
        TRY(read_declared(r, &m->names, e, name_of_entry(e), false, &read));
        char *bare = read.of.rank ? m->families->definition_names[count] : NULL;
        if (bare)
            snprintf(bare, MAX_NAME_LENGTH + 1, "%.*s", MAX_NAME_LENGTH, read.name);
        bind_formula(&m->names, bare ? bare : name_of_entry(e), e);
        m->names.takes[m->names.count - 1] = read.of;
    }
    return RFV_OK;
}

static rfv_status declare_columns(const key_reader *r, typed_model *m)
{
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "equations", e));) {
        char name[MAX_WORD_LENGTH + 1] = "";
        if (sscanf(name_of_entry(e), "dt(%63[^)])", name) == 1)
            TRY(add_column(r, m, e, name, true));
    }
    if (m->system.variables == 0)
        return REFUSE_ENTRY(
            r, next_in_section(r->source, "equations", NULL),
            "[equations] has no equation; one reads dt(variable) + dx(flux) = source");
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "fields", e));)
        TRY(add_column(r, m, e, name_of_entry(e), false));
    return RFV_OK;
}

static rfv_status add_parameter(const key_reader *r, typed_model *m, const case_entry *entry)
{
    equation_system *s = &m->system;
    const char *name = name_of_entry(entry);
    if (s->parameters == MAX_PARAMETERS)
        return REFUSE_ENTRY(
            r, entry, "the limit is %d parameters, with tau; other constants can be definitions",
            MAX_PARAMETERS);
    s->stiff.times |= names_time(name) ? SYMBOL_BIT(FIRST_PARAMETER + s->parameters) : 0;
    bind_value(&m->names, name, make_symbol(&s->tree, FIRST_PARAMETER + s->parameters));
    m->parameters[s->parameters] = entry;
    m->law->parameter_names[s->parameters++] = name;
    return RFV_OK;
}

/* Parameters may be formulas of each other. read_stiff_names later refuses those that must be
 * finite and are not. */
static rfv_status evaluate_parameters(key_reader *r, typed_model *m)
{
    equation_system *s = &m->system;
    scope names;
    open_scope(&names, &s->tree, r->source, r->error);
    for (int n = 0; n < 2 && m->families; n++) /* for free flight */
        bind_value(&names, n ? "infinity" : "inf", make_number(&s->tree, INFINITY));
    for (int n = 0; n < s->parameters; n++)
        bind_formula(&names, m->law->parameter_names[n], m->parameters[n]);
    for (int n = 0; n < s->parameters; n++) {
        TRY(parse_entry(&names, m->parameters[n], &s->formulas[n]));
        s->values[n] = node_at(&s->tree, s->formulas[n]).value + 0; /* which turns -0 into 0 */
    }
    for (int n = 0; n < s->parameters; n++)
        bind_value(&names, m->law->parameter_names[n], make_symbol(&s->tree, FIRST_PARAMETER + n));
    for (int n = 0; n < s->parameters; n++)
        TRY(parse_entry(&names, m->parameters[n], &s->formulas[n]));
    return RFV_OK;
}

static rfv_status declare_parameters(key_reader *r, typed_model *m)
{
    const case_entry *tau = case_find(r->source, "model.tau");
    if (tau && case_find_exactly(r->source, "fields.tau"))
        return REFUSE_ENTRY(r, tau, "tau is a field here, so set fields.tau");
    if (tau && is_mentioned(r->source, "tau"))
        TRY(add_parameter(r, m, tau));
    for (const case_entry *e = NULL; (e = next_in_section(r->source, "parameters", e));) {
        TRY(check_name(r, &m->names, e, name_of_entry(e), false));
        TRY(add_parameter(r, m, e));
    }
    return evaluate_parameters(r, m);
}

/* Handles names that nothing declares. tau is refused as missing. If the case has an initial.file,
 * any other such name is taken for a field in that file. */
static rfv_status declare_by_use(const key_reader *r, typed_model *m, const case_entry *entry)
{
    for (token word = {.end = entry->value}; next_name(&word);) {
        if (find_in_scope(&m->names, word.name, entry) >= 0 || strcmp(word.name, "y") == 0 ||
            find_function(word.name, OP_COUNT) != OP_COUNT)
            continue;
        if (equal_ignoring_case(word.name, "tau"))
            return case_blame_at(r->source, entry, (size_t)(word.start - entry->value),
                                 REFUSE(r->error, "tau has no value: model.tau is missing"),
                                 r->error);
        if (!case_find(r->source, "initial.file") || m->families)
            return RFV_OK;
        rfv_error refusal;
        m->names.error = &refusal;
        parse_part(&m->names, entry, word.start, word.end, &(node){0});
        m->names.error = r->error;
        m->names.is_blamed = false;
        TRY(add_column(r, m, entry, word.name, false));
        rfv_error **kept = &m->undeclared[m->system.variables + m->system.fields - 1];
        *kept = malloc(sizeof **kept);
        if (!*kept)
            return OUT_OF_MEMORY(r->error);
        **kept = refusal;
    }
    return RFV_OK;
}

rfv_status declare_names(key_reader *r, typed_model *m)
{
    static const char *const stating[] = {"equations", "definitions", "fields"};
    scope *names = &m->names;
    tree *t = &m->system.tree;
    open_scope(names, t, r->source, r->error);
    if (has_indices(r->source))
        TRY(declare_indices(r, m));
    TRY(declare_columns(r, m));
    TRY(declare_parameters(r, m));
    if (m->families)
        TRY(lay_out_families(r, m));
    TRY(declare_definitions(r, m));
    bind_value(names, "x", make_symbol(t, SYMBOL_X));
    bind_value(names, "t", make_symbol(t, SYMBOL_T));
    for (int n = 0; n < COUNT_OF(stating); n++)
        for (const case_entry *e = NULL; (e = next_in_section(r->source, stating[n], e));)
            if (!equal_ignoring_case(e->value, "file") && !names_cell_array(e->value))
                TRY(declare_by_use(r, m, e));
    return tree_status(t, r->error);
}
