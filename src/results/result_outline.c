#include "results/result_outline.h"

#include "base/text.h"
#include "case/scheme_choice.h"

#include <stdlib.h>
#include <string.h>

enum { CASE_TEXT_ROOM = 80 };

const char *const dimension_names[DIMENSIONS] = {"x", "y", "time", "invariant"};

static array_outline outline_plane(const grid *g, array_kind kind, int index, const char *name,
                                   const char *meaning)
{
    array_outline a = {kind, index, name, meaning ? meaning : name, .rank = 0};
    if (kind != ARRAY_FIELD)
        a.dimensions[a.rank++] = ALONG_TIME;
    if (g->dimensions == 2)
        a.dimensions[a.rank++] = ALONG_Y;
    a.dimensions[a.rank++] = ALONG_X;
    return a;
}

int outline_arrays(const result_header *header, array_outline arrays[MAX_ARRAYS])
{
    const problem *p = &header->settings->problem;
    const derived_list *derived = &header->settings->derived;
    int count = 0;
    for (int axis = 0; axis < p->grid.dimensions && axis < 2; axis++)
        arrays[count++] = (array_outline){ARRAY_AXIS,
                                          axis,
                                          dimension_names[axis],
                                          dimension_names[axis],
                                          1,
                                          {(result_dimension)axis}};
    for (int k = 0; k < p->variables; k++)
        arrays[count++] =
            outline_plane(&p->grid, ARRAY_VARIABLE, k, p->law.column_names[k], p->law.meanings[k]);
    for (int n = 0; n < RECORD_ITEMS; n++)
        if (has_item((record_item)n, RESULT_FORMAT_VERSION, header->invariants))
            arrays[count++] = (array_outline){.kind = ARRAY_ITEM,
                                              .index = n,
                                              .name = record_items[n].name,
                                              .meaning = record_items[n].meaning,
                                              .rank = 1 + record_items[n].per_invariant,
                                              .dimensions = {ALONG_TIME, ALONG_INVARIANT}};
    for (int n = 0; n < problem_field_count(p); n++)
        arrays[count++] =
            outline_plane(&p->grid, ARRAY_FIELD, n, p->law.column_names[p->variables + n],
                          p->law.meanings[p->variables + n]);
    for (int n = 0; n < derived->count; n++)
        arrays[count++] =
            outline_plane(&p->grid, ARRAY_DERIVED, n, name_of_entry(derived->definitions[n]),
                          derived->definitions[n]->value);
    return count;
}

static void add_number(attribute_list *list, const char *name, double number, bool is_integer)
{
    list->items[list->count++] =
        (rfv_attribute){.name = name, .number = number, .is_integer = is_integer};
}

/* Takes over the text. */
static void add_built_text(attribute_list *list, const char *name, text *built)
{
    list->items[list->count] = (rfv_attribute){.name = name, .text = text_take(built)};
    list->is_incomplete |= !list->items[list->count++].text;
}

static void add_text(attribute_list *list, const char *name, const char *chars, size_t width)
{
    text padded = {0};
    text_print(&padded, "%-*s", (int)width, chars);
    add_built_text(list, name, &padded);
}

static void add_names(attribute_list *list, const char *name, const balance_law *law, int first,
                      int end)
{
    text names = {0};
    for (int k = first; k < end; k++)
        text_print(&names, "%s%s", k > first ? " " : "", law->column_names[k]);
    add_built_text(list, name, &names);
}

/* What a reader needs to check the records of a copy that another tool has sorted or cut. */
static void describe_records(attribute_list *list, const result_header *header)
{
    const problem *p = &header->settings->problem;
    const derived_list *derived = &header->settings->derived;
    add_names(list, "field_names", &p->law, 0, p->variables);
    if (problem_field_count(p) > 0) {
        add_names(list, "given_names", &p->law, p->variables, problem_named_columns(p));
        add_number(list, "givens_checksum", checksum_of_fields(header), false);
    }
    text names = {0};
    for (int n = 0; n < derived->count; n++)
        text_print(&names, "%s%s", n ? " " : "", name_of_entry(derived->definitions[n]));
    if (derived->count > 0)
        add_built_text(list, "derived_names", &names);
    for (int n = 0; n < header->settings->gauge_count; n++)
        text_print(&names, "%s%s", n ? " " : "", header->settings->gauges[n].name);
    if (header->settings->gauge_count > 0)
        add_built_text(list, "gauge_names", &names);
    add_number(list, "invariant_count", header->invariants, true);
    if (!isnan(header->sides_checksum))
        add_number(list, "sides_checksum", header->sides_checksum, false);
}

attribute_list list_attributes(const result_header *header)
{
    const settings *s = header->settings;
    const problem *p = &s->problem;
    attribute_list list = {0};
    add_text(&list, "source", "relaxfv " RFV_VERSION, 0);
    add_text(&list, "relaxfv_version", RFV_VERSION, 0);
    add_number(&list, "format_version", RESULT_FORMAT_VERSION, true);
    add_text(&list, "model", p->law.name, 0);
    add_text(&list, "form", form_names[p->law.form], 0);
    add_text(&list, "scheme", p->scheme->info.name, 0);
    text note = {0};
    describe_choice(s, &note);
    list.is_incomplete |= note.failed;
    if (note.length && !note.failed)
        add_text(&list, "scheme_note", note.chars, 0);
    free(note.chars);
    if (p->law.has_tau)
        add_number(&list, "tau", p->law.tau, false);
    if (s->source->model.source)
        add_text(&list, "model_source", s->source->model.source, 0);
    /* With room for a later end time; see replace_case_text. */
    add_text(&list, "case", s->text, (strlen(s->text) / CASE_TEXT_ROOM + 2) * CASE_TEXT_ROOM);
    describe_records(&list, header);
    return list;
}

void free_attributes(attribute_list *list)
{
    for (int n = 0; n < list->count; n++)
        free((char *)list->items[n].text);
    list->count = 0;
}
