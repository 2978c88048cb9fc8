#include "results/result_outline.h"

#include "base/text.h"
#include "case/family_outputs.h"
#include "case/scheme_choice.h"

#include <stdlib.h>
#include <string.h>

enum { CASE_TEXT_ROOM = 80 };

static const char *const axis_names[] = {"x", "y"};

static array_outline outline_planes(const problem *p, array_outline a, subscripts of)
{
    a.meaning = a.meaning ? a.meaning : a.name;
    if (a.kind == ARRAY_VARIABLE || a.kind == ARRAY_DERIVED)
        add_dimension(&a.shape, "time", 0);
    add_indices(&a.shape, p, of);
    for (int axis = p->grid.dimensions == 2; axis >= 0 && a.kind < ARRAY_INDEX; axis--)
        add_dimension(&a.shape, axis_names[axis], (size_t)p->grid.cells[axis]);
    return a;
}

static int outline_columns(const problem *p, array_kind kind, array_outline *arrays)
{
    const int first = kind == ARRAY_FIELD ? p->variables : 0,
              count = kind == ARRAY_FIELD ? problem_field_count(p) : p->variables;
    for (int k = first; k < first + count; k++)
        arrays[k - first] = outline_planes(
            p,
            (array_outline){kind, k - first, p->law.column_names[k], .meaning = p->law.meanings[k]},
            subscripts_of(p, k));
    return count;
}

static int outline_outputs(const problem *p, array_kind kind, const derived_list *list,
                           array_outline *arrays)
{
    for (int n = 0; n < list->count; n++)
        arrays[n] = outline_planes(p,
                                   (array_outline){kind, n, list->items[n].name,
                                                   .meaning = list->items[n].definition->value},
                                   list->items[n].of);
    return list->count;
}

int outline_arrays(const result_header *header, array_outline arrays[MAX_ARRAYS])
{
    const settings *s = header->settings;
    const problem *p = &s->problem;
    int count = 0;
    for (int axis = 0; axis < p->grid.dimensions && axis < 2; axis++) {
        arrays[count] =
            (array_outline){ARRAY_AXIS, axis, axis_names[axis], .meaning = axis_names[axis]};
        add_dimension(&arrays[count++].shape, axis_names[axis], (size_t)p->grid.cells[axis]);
    }
    count += outline_columns(p, ARRAY_VARIABLE, arrays + count);
    for (int n = 0; n < RECORD_ITEMS; n++) {
        if (!has_item((record_item)n, RESULT_FORMAT_VERSION, header->invariants))
            continue;
        array_outline *a = &arrays[count++];
        *a = (array_outline){ARRAY_ITEM, n, record_items[n].name,
                             .meaning = record_items[n].meaning};
        add_dimension(&a->shape, "time", 0);
        if (record_items[n].per_invariant)
            add_dimension(&a->shape, "invariant", (size_t)header->invariants);
    }
    count += outline_columns(p, ARRAY_FIELD, arrays + count);
    count += outline_outputs(p, ARRAY_DERIVED, &s->derived, arrays + count);
    for (int n = 0; p->families && n < p->families->indices.count; n++)
        arrays[count++] = outline_planes(
            p, (array_outline){ARRAY_INDEX, n, .name = p->families->indices.ranges[n].name},
            (subscripts){1, {n}});
    return count + outline_outputs(p, ARRAY_MEMBER_CONSTANT, &s->member_constants, arrays + count);
}

rfv_status fill_member_array(const settings *s, const array_outline *outline, double *values,
                             rfv_error *error)
{
    if (outline->kind == ARRAY_MEMBER_CONSTANT)
        return tabulate_constant(s->typed, &s->member_constants.items[outline->index], values,
                                 error);
    const index_range *range = &s->problem.families->indices.ranges[outline->index];
    for (int n = 0; n < range->count; n++)
        values[n] = range->first + n;
    return RFV_OK;
}

const double *planes_of_field(const result_header *header, int index)
{
    const problem *p = &header->settings->problem;
    const int before = first_plane(p, p->variables + index) - first_plane(p, p->variables);
    return header->field_planes + (size_t)before * grid_size(&p->grid);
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

static void add_output_names(attribute_list *list, const char *name, const derived_list *outputs)
{
    text names = {0};
    for (int n = 0; n < outputs->count; n++)
        text_print(&names, "%s%s", n ? " " : "", outputs->items[n].name);
    if (outputs->count > 0)
        add_built_text(list, name, &names);
}

/* What a reader needs to check the records of a copy that another tool has sorted or cut. */
static void describe_records(attribute_list *list, const result_header *header)
{
    const problem *p = &header->settings->problem;
    add_names(list, "field_names", &p->law, 0, p->variables);
    if (problem_field_count(p) > 0) {
        add_names(list, "given_names", &p->law, p->variables, problem_named_columns(p));
        add_number(list, "givens_checksum", checksum_of_fields(header), false);
    }
    add_output_names(list, "derived_names", &header->settings->derived);
    text names = {0};
    for (int n = 0; p->families && n < p->families->indices.count; n++)
        text_print(&names, "%s%s", n ? " " : "", p->families->indices.ranges[n].name);
    if (p->families)
        add_built_text(list, "index_names", &names);
    add_output_names(list, "member_names", &header->settings->member_constants);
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
