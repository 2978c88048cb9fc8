#include "base/names.h"
#include "case/sections.h"

#include <stdio.h>

static const char *const keys[] = {"all", "left", "right", "bottom", "top"};

/* A side's own key wins over `all`, unless `all` is an override that came later. */
static const char *deciding_key(const key_reader *r, int axis, int side)
{
    const case_entry *own = find_key(r, side_names[axis][side]), *all = find_key(r, "all");
    return own && (!all || own->layer >= all->layer) ? side_names[axis][side] : "all";
}

static rfv_status read_axis(key_reader *r, problem *p, int axis)
{
    for (int side = 0; side < 2; side++) {
        const char *key = deciding_key(r, axis, side);
        const case_entry *entry = find_key(r, key);
        int kind = BOUNDARY_PERIODIC;
        if (entry)
            TRY(peek_choice(r, entry, "boundary", boundary_names, BOUNDARY_COUNT, &kind));
        if (kind == BOUNDARY_WALL && !p->model->reflect)
            return REFUSE_KEY(r, key,
                              "a wall has no meaning for %s, which has no mirror image of a state; "
                              "use transmissive or fixed",
                              p->model->name);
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

/* The keys "side.variable" of the sides that the grid has. */
typedef char value_keys[2][2][RFV_MAX_VARIABLES][MAX_KEY_LENGTH];

static rfv_status read_side_formulas(key_reader *r, settings *s, int axis, int side,
                                     value_keys names)
{
    const problem *p = &s->problem;
    state_formulas given = s->fields;
    bool has_values = false;
    for (int k = 0; k < p->variables; k++) {
        const char *key = names[axis][side][k];
        given.entries[k] = find_key(r, key);
        if (!given.entries[k])
            continue;
        if (p->sides[axis][side] != BOUNDARY_FIXED)
            return REFUSE_KEY(r, key, "only a fixed side takes values, and %s is %s",
                              side_names[axis][side], boundary_names[p->sides[axis][side]]);
        record_key(r, key, given.entries[k]->value);
        has_values = given.has_time = true;
    }
    if (!has_values)
        return RFV_OK;
    s->sides[axis][side] = given;
    return check_state_formulas(&s->sides[axis][side], r->error);
}

static rfv_status enter_boundary_section(key_reader *r, const problem *p, value_keys names)
{
    const char *known[COUNT_OF(keys) + 4 * RFV_MAX_VARIABLES];
    int count = 0;
    for (; count < COUNT_OF(keys); count++)
        known[count] = keys[count];
    for (int n = 0; n < 2 * p->grid.dimensions; n++)
        for (int k = 0; k < p->variables; k++) {
            known[count++] = names[n / 2][n % 2][k];
            snprintf(names[n / 2][n % 2][k], MAX_KEY_LENGTH, "%s.%s", side_names[n / 2][n % 2],
                     p->model->variables[k].name);
        }
    return enter_section(r, "boundary", known, count);
}

rfv_status read_boundary_section(key_reader *r, settings *s)
{
    problem *p = &s->problem;
    value_keys names;
    TRY(enter_boundary_section(r, p, names));
    for (int n = 0; n < COUNT_OF(keys); n++) {
        const case_entry *entry = find_key(r, keys[n]);
        int kind = 0;
        if (entry && n > 2 * p->grid.dimensions)
            return REFUSE_KEY(r, keys[n], "%s is one-dimensional, so it has only left and right",
                              p->model->name);
        if (entry) /* even one that another key outranks */
            TRY(peek_choice(r, entry, "boundary", boundary_names, BOUNDARY_COUNT, &kind));
    }
    for (int axis = 0; axis < p->grid.dimensions; axis++) {
        TRY(read_axis(r, p, axis));
        for (int side = 0; side < 2; side++)
            TRY(read_side_formulas(r, s, axis, side, names));
    }
    return RFV_OK;
}
