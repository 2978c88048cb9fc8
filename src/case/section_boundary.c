#include "base/names.h"
#include "case/sections.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const keys[] = {"all", "left", "right", "bottom", "top"};

/* A side's own key wins over `all`, unless `all` is an override that came later. */
static const char *deciding_key(const key_reader *r, int axis, int side)
{
    const case_entry *own = find_key(r, side_names[axis][side]), *all = find_key(r, "all");
    return own && (!all || own->layer >= all->layer) ? side_names[axis][side] : "all";
}

rfv_status read_side_kinds(key_reader *r, problem *p, int axis)
{
    for (int side = 0; side < 2; side++) {
        const char *key = deciding_key(r, axis, side);
        const case_entry *entry = find_key(r, key);
        int kind = BOUNDARY_PERIODIC;
        if (entry)
            TRY(peek_choice(r, entry, "boundary", boundary_names, BOUNDARY_COUNT, &kind));
        if (kind == BOUNDARY_WALL && !p->has_mirror[axis] && is_typed(r->source))
            return REFUSE_KEY(r, key,
                              "a wall needs the variables that change sign in it: under "
                              "[equations], write odd%s = NAME, ...",
                              p->grid.dimensions == 1 ? ""
                              : axis                  ? ".y"
                                                      : ".x");
        if (kind == BOUNDARY_WALL && !p->has_mirror[axis])
            return REFUSE_KEY(r, key,
                              "a wall has no meaning for %s, which has no mirror image of a state; "
                              "use transmissive, outflow, imposed or fixed",
                              p->law.name);
        p->sides[axis][side] = (boundary_kind)kind;
        record_key(r, side_names[axis][side], boundary_names[kind]);
    }
    for (int side = 0; side < 2; side++)
        if (p->sides[axis][side] != BOUNDARY_PERIODIC &&
            p->sides[axis][1 - side] == BOUNDARY_PERIODIC)
            return REFUSE_KEY(r, deciding_key(r, axis, side),
                              "%s is %s, so %s cannot be periodic; set it too",
                              side_names[axis][side], boundary_names[p->sides[axis][side]],
                              side_names[axis][1 - side]);
    return RFV_OK;
}

static rfv_status read_side_formulas(key_reader *r, settings *s, int axis, int side)
{
    const problem *p = &s->problem;
    state_formulas given = s->fields;
    char key[MAX_KEY_LENGTH];
    const case_entry *any = NULL;
    for (int k = 0; k < p->variables; k++) {
        snprintf(key, sizeof key, "%s.%s", side_names[axis][side], p->law.column_names[k]);
        given.entries[k] = find_key(r, key);
        any = any ? any : given.entries[k];
        if (given.entries[k])
            record_key(r, key, given.entries[k]->value);
    }
    snprintf(key, sizeof key, "%s.", side_names[axis][side]);
    TRY(read_given_definitions(r, key, false, &given));
    any = any ? any : given.given_definitions[0].value;
    if (!any)
        return RFV_OK;
    if (p->sides[axis][side] != BOUNDARY_FIXED)
        return REFUSE_KEY(r, name_of_entry(any),
                          "only an imposed or a fixed side takes values, and %s is %s",
                          side_names[axis][side], boundary_names[p->sides[axis][side]]);
    given.has_time = true;
    s->sides[axis][side] = given;
    return check_state_formulas(&s->sides[axis][side], r->section, r->error);
}

/* A condition keeps the place of its key in the case, also if an override gives it a new value. */
static rfv_status read_conditions_of(key_reader *r, settings *s, int axis, int side)
{
    const char *name = side_names[axis][side];
    condition_list *list = &s->conditions[axis][side];
    for (const case_entry *e = NULL; (e = next_in_section(r->source, r->section, e));) {
        const char *key = name_of_entry(e);
        bool is_new = strncmp(key, name, strlen(name)) == 0 && key[strlen(name)] == '.';
        for (int n = 0; n < list->count; n++)
            is_new &= strcmp(list->entries[n]->key, e->key) != 0;
        if (!is_new)
            continue;
        if (list->count == s->problem.variables)
            return REFUSE_KEY(
                r, key, "is one too many: no side takes more conditions than there are variables");
        list->entries[list->count++] = find_key(r, key);
        record_key(r, key, find_key(r, key)->value);
    }
    return RFV_OK;
}

static bool is_imposed(const key_reader *r, int axis, int side)
{
    const case_entry *entry = find_key(r, deciding_key(r, axis, side));
    return entry && equal_ignoring_case(entry->value, boundary_names[BOUNDARY_IMPOSED]);
}

/* A manufactured solution keeps the sides that are imposed. It holds the others. */
static rfv_status read_manufactured_axis(key_reader *r, settings *s, int axis)
{
    bool repeats = false;
    if (!is_imposed(r, axis, 0) && !is_imposed(r, axis, 1))
        TRY(test_solution_period(r, s, axis, &repeats));
    for (int side = 0; side < 2; side++) {
        const boundary_kind kind = repeats                     ? BOUNDARY_PERIODIC
                                   : is_imposed(r, axis, side) ? BOUNDARY_IMPOSED
                                                               : BOUNDARY_FIXED;
        s->problem.sides[axis][side] = kind;
        record_key(r, side_names[axis][side], boundary_names[kind]);
        if (kind == BOUNDARY_FIXED)
            s->sides[axis][side] = s->exact;
        if (kind == BOUNDARY_IMPOSED)
            TRY(read_conditions_of(r, s, axis, side));
    }
    return RFV_OK;
}

rfv_status enter_boundary_section(key_reader *r, const problem *p, const char *const *values,
                                  int count)
{
    const char *known[COUNT_OF(keys) + 4 * MAX_NAMES];
    for (int n = 0; n < COUNT_OF(keys) + count; n++)
        known[n] = n < COUNT_OF(keys) ? keys[n] : values[n - COUNT_OF(keys)];
    TRY(enter_section(r, "boundary", known, COUNT_OF(keys) + count));
    for (int n = 0; n < COUNT_OF(keys); n++) {
        const case_entry *entry = find_key(r, keys[n]);
        int kind = 0;
        if (entry && n > 2 * p->grid.dimensions)
            return REFUSE_KEY(r, keys[n], "%s is one-dimensional, so it has only left and right",
                              p->law.name);
        if (entry) /* even one that another key outranks */
            TRY(peek_choice(r, entry, "boundary", boundary_names, BOUNDARY_COUNT, &kind));
    }
    return RFV_OK;
}

/* Its keys include "side.name", for the sides that the grid has. */
static rfv_status enter_with_quantities(key_reader *r, const problem *p)
{
    const char *names[MAX_NAMES], *values[4 * MAX_NAMES];
    const int quantities = list_quantities(r, p, names),
              count = 2 * p->grid.dimensions * quantities;
    char(*spelled)[MAX_KEY_LENGTH] = calloc((size_t)count, sizeof *spelled);
    if (!spelled)
        return OUT_OF_MEMORY(r->error);
    for (int n = 0; n < count; n++) {
        const int side = n / quantities;
        snprintf(spelled[n], MAX_KEY_LENGTH, "%s.%s", side_names[side / 2][side % 2],
                 names[n % quantities]);
        values[n] = spelled[n];
    }
    const rfv_status status = enter_boundary_section(r, p, values, count);
    free(spelled);
    return status;
}

rfv_status read_boundary_section(key_reader *r, settings *s)
{
    problem *p = &s->problem;
    TRY(enter_with_quantities(r, p));
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        if (is_manufactured(s)) {
            TRY(read_manufactured_axis(r, s, axis));
            continue;
        }
        TRY(read_side_kinds(r, p, axis));
        for (int side = 0; side < 2; side++)
            TRY(p->sides[axis][side] == BOUNDARY_IMPOSED ? read_conditions_of(r, s, axis, side)
                                                         : read_side_formulas(r, s, axis, side));
    }
    return RFV_OK;
}
