#include "base/names.h"
#include "case/sections.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A gauge may lie outside by this share of the domain, through rounding. */
static const double side_slack = 1e-12;

static rfv_status read_place(key_reader *r, scope *names, const grid *g, const case_entry *entry,
                             double *place)
{
    const char *start = entry->value;
    for (int axis = 0; axis < g->dimensions && axis < 2; axis++) {
        const char *end = end_of_item(start);
        node number = ZERO;
        if ((*end == ',') != (axis + 1 < g->dimensions))
            return REFUSE_ENTRY(
                r, entry, "a gauge in %dD is given as %s", g->dimensions,
                g->dimensions == 2 ? "x, y" : "one number, its x; write decimals with a point");
        TRY(parse_part(names, entry, start, end, &number));
        const double value = node_at(names->tree, number).value,
                     slack = side_slack * (g->upper[axis] - g->lower[axis]);
        if (!(value >= g->lower[axis] - slack && value <= g->upper[axis] + slack))
            return REFUSE_ENTRY(
                r, entry, "%c = %.15g lies outside the domain, which runs from %.15g to %.15g",
                "xy"[axis], value, g -> lower[axis], g -> upper[axis]);
        place[axis] = value + 0;
        start = end + 1;
    }
    return RFV_OK;
}

static rfv_status read_gauge(key_reader *r, scope *names, const grid *g, const case_entry *entry,
                             gauge *read)
{
    char place[2 * sizeof(number_text) + 2], spelled[MAX_KEY_LENGTH];
    *read = (gauge){.name = name_of_entry(entry)};
    snprintf(spelled, sizeof spelled, "%s%s", is_digit(*read->name) ? "n" : "", read->name);
    if (!is_word(spelled, "-."))
        return REFUSE_ENTRY(
            r, entry,
            "a gauge's name is one word of letters, digits, '_', '-' or '.', and at most %d long",
            MAX_NAME_LENGTH);
    TRY(read_place(r, names, g, entry, read->place));
    snprintf(place, sizeof place, g->dimensions == 2 ? "%s, %s" : "%s",
             format_number(read->place[0]).chars, format_number(read->place[1]).chars);
    record_key(r, read->name, place);
    return RFV_OK;
}

int list_gauged(const settings *s, const char **names)
{
    int count = 0;
    for (; count < s->problem.variables; count++)
        names[count] = s->problem.law.column_names[count];
    for (int n = 0; n < s->derived.count; n++)
        names[count++] = s->derived.items[n].name;
    return count;
}

const char *meaning_of_gauged(const settings *s, int index)
{
    const balance_law *law = &s->problem.law;
    return index >= s->problem.variables
               ? s->derived.items[index - s->problem.variables].definition->value
           : law->meanings[index] ? law->meanings[index]
                                  : law->column_names[index];
}

subscripts subscripts_of_gauged(const settings *s, int index)
{
    return index >= s->problem.variables ? s->derived.items[index - s->problem.variables].of
                                         : subscripts_of(&s->problem, index);
}

/* The series are stored beside the case's own quantities, under names that contain "gauge". */
static rfv_status check_names(key_reader *r, const settings *s)
{
    static const char *const taken[] = {"gauge", "gauge_time", "gauge_x", "gauge_y"};
    const char *names[MAX_QUANTITIES + MAX_VARIABLES + MAX_INDICES + MAX_DERIVED];
    int count = list_gauged(s, names);
    for (int k = s->problem.variables; k < problem_named_columns(&s->problem); k++)
        names[count++] = s->problem.law.column_names[k];
    for (int n = 0; s->problem.families && n < s->problem.families->indices.count; n++)
        names[count++] = s->problem.families->indices.ranges[n].name;
    for (int n = 0; n < s->member_constants.count; n++)
        names[count++] = s->member_constants.items[n].name;
    for (int n = 0; n < count; n++) {
        const char *last_part = strrchr(names[n], '_');
        if (find_name(names[n], taken, COUNT_OF(taken)) >= 0 ||
            (last_part && strcmp(last_part, "_gauge") == 0))
            return REFUSE_ENTRY(
                r, next_in_section(r->source, "gauges", NULL),
                "with gauges, the name '%s' is taken by their output; choose another", names[n]);
    }
    return RFV_OK;
}

rfv_status read_gauges_section(key_reader *r, settings *s)
{
    if (!next_in_section(r->source, "gauges", NULL))
        return RFV_OK;
    TRY(check_names(r, s));
    s->gauges = calloc((size_t)r->source->count, sizeof *s->gauges);
    if (!s->gauges)
        return OUT_OF_MEMORY(r->error);
    r->section = "gauges";
    r->has_heading = false;
    tree t;
    scope names;
    rfv_status status = open_tree(&t, r->error);
    if (status == RFV_OK) {
        open_scope(&names, &t, r->source, r->error);
        bind_parameters(&names, &s->problem.law, AS_NUMBERS);
    }
    for (const case_entry *e = NULL;
         status == RFV_OK && (e = next_in_section(r->source, "gauges", e));)
        status = read_gauge(r, &names, &s->problem.grid, e, &s->gauges[s->gauge_count++]);
    close_tree(&t);
    return status;
}
