/* [boundary] in a case with families. */
#include "base/names.h"
#include "case/family_states.h"
#include "case/sections.h"
#include "equations/given_parts.h"
#include "equations/plane_formulas.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    key_reader *reader;
    typed_model *model;
    const problem *problem;
    int axis, side;
    const state_keys *keys;
    family_state given;
    /* A condition such as m = 0, which scales all that enters; `entry` is NULL without one. */
    const case_entry *entry;
    node quantity, target;
} family_side;

static bool enters(const family_side *s, int plane)
{
    return (s->side ? -1 : 1) * s->problem->families->plan.speeds[s->axis][plane] > 0;
}

static const char *name_of_side(const family_side *s)
{
    return side_names[s->axis][s->side];
}

/* Scales the members that enter, so that the state at the side meets the condition. */
static rfv_status meet_condition(const family_side *s, plane_writer *w)
{
    tree *t = &w->program->tree;
    node *out = w->program->formulas, entering = ZERO;
    node rest = write_member(w, s->target, (subscripts){0}, 0);
    double weights[MAX_MEMBERS];
    const int planes = w->program->count;
    const bool is_linear =
        find_weights(t, write_member(w, s->quantity, (subscripts){0}, 0), planes, weights);
    for (int plane = 0; plane < planes; plane++) {
        const node part = product_of(t, make_number(t, weights[plane]), out[plane]);
        if (enters(s, plane))
            entering = sum_of(t, entering, part);
        else
            rest = difference_of(t, rest, part);
    }
    if (!is_linear || entering == ZERO)
        return REFUSE_ENTRY(s->reader, s->entry,
                            "no formula of this side uses it, so it is a condition that scales the "
                            "members that enter; but %s",
                            is_linear ? "they do not change it"
                                      : "that takes a sum of constant multiples of them, such as "
                                        "the mass flux in place of the velocity");
    for (int plane = 0; plane < planes; plane++)
        if (enters(s, plane))
            out[plane] = product_of(t, quotient_of(t, rest, entering), out[plane]);
    return RFV_OK;
}

static rfv_status write_imposed(const family_side *s, plane_writer *w)
{
    const family_law *law = s->problem->families;
    for (int plane = 0; plane < law->plan.variables; plane++) {
        const int k = column_of_plane(law, plane);
        if (enters(s, plane) && !s->given.entries[k])
            return REFUSE_KEY(s->reader, s->keys->keys[k],
                              "is missing, and %s enters by this side; give its value, or 0",
                              name_plane(s->problem, plane).chars);
        w->program->formulas[plane] =
            enters(s, plane)
                ? write_member(w, s->given.formulas[k], law->members, plane - law->first[k])
                : input_of(w->program, plane);
    }
    return s->entry ? meet_condition(s, w) : RFV_OK;
}

static rfv_status check_imposed(const family_side *s, const slot_program *written)
{
    const family_law *law = s->problem->families;
    for (int k = 0; k < s->problem->variables; k++) {
        bool has_entering = false;
        for (int plane = law->first[k]; plane < law->first[k + 1]; plane++) {
            has_entering |= enters(s, plane);
            if (enters(s, plane) && written->lines[plane])
                return REFUSE_KEY(s->reader, s->keys->keys[k],
                                  "this side's formulas read %s, which enters here and so is what "
                                  "they give; sum over the members that leave, as in "
                                  "sum(k, max(%sv[k], 0)*f[k]), or give the definitions values",
                                  name_plane(s->problem, plane).chars, s->side ? "" : "-");
        }
        if (is_among(law->plan.carried[s->axis], k))
            return REFUSE_KEY(s->reader, name_of_side(s),
                              "beside a family, %s has a flux and so cannot take an imposed side; "
                              "take a fixed one, which holds the members that enter too",
                              s->problem->law.column_names[k]);
        if (s->given.entries[k] && !has_entering)
            return REFUSE_ENTRY(s->reader, s->given.entries[k],
                                "would have no effect: nothing of it enters by this side");
    }
    return RFV_OK;
}

/* A variable without a formula keeps its initial value there. */
static rfv_status complete_fixed(family_side *s)
{
    const family_state *initial = &s->model->families->initial;
    for (int k = 0; k < s->problem->variables; k++) {
        if (s->given.entries[k])
            continue;
        s->given.entries[k] = initial->entries[k];
        s->given.formulas[k] = initial->formulas[k];
        substitute(&s->model->system.tree, SYMBOL_BIT(SYMBOL_T), (node[MAX_SYMBOLS]){ZERO},
                   &s->given.formulas[k], 1);
    }
    return check_family_state(s->reader, s->model, &s->given);
}

static rfv_status write_side(family_side *s, bool is_imposed)
{
    key_reader *r = s->reader;
    family_model *families = s->model->families;
    member_plan *plan = &families->law.plan;
    slot_program **written = &families->law.sides[s->axis][s->side];
    plane_writer w;
    if (!open_plane_writer(&w, &families->system,
                           is_imposed ? families->fields.formulas : s->given.formulas,
                           plan->variables, plan->variables))
        return OUT_OF_MEMORY(r->error);
    for (int plane = 0; plane < plan->variables && !is_imposed; plane++)
        w.program->formulas[plane] = write_plane(&w, plane);
    const rfv_status status = is_imposed ? write_imposed(s, &w) : RFV_OK;
    if (status != RFV_OK)
        return close_plane_writer(&w, NULL, NULL) == RFV_NO_MEMORY ? OUT_OF_MEMORY(r->error)
                                                                   : status;
    TRY(case_blame(r->source, find_key(r, name_of_side(s)),
                   close_plane_writer(&w, written, r->error), r->error));
    const int room = (*written)->program.list.count + TIME_AXIS + 1;
    plan->side_room = room > plan->side_room ? room : plan->side_room;
    for (int k = 0; k < s->problem->variables; k++)
        families->side_formulas[families->side_formula_count++] =
            s->given.entries[k] ? s->given.formulas[k] : ZERO;
    families->side_formulas[families->side_formula_count++] = s->target;
    return is_imposed ? check_imposed(s, *written) : RFV_OK;
}

static rfv_status check_wall(const family_side *s)
{
    const member_plan *plan = &s->problem->families->plan;
    for (int plane = 0; plane < plan->variables; plane++)
        if (plan->images[s->axis][plane] < 0)
            return REFUSE_KEY(s->reader, name_of_side(s),
                              "a wall turns each member into the one with the mirrored speed, but "
                              "%s has no single such member",
                              name_plane(s->problem, plane).chars);
    return RFV_OK;
}

static rfv_status read_side(family_side *s)
{
    key_reader *r = s->reader;
    const boundary_kind kind = s->problem->sides[s->axis][s->side];
    const bool is_imposed = kind == BOUNDARY_IMPOSED;
    if (!is_imposed && kind != BOUNDARY_FIXED) {
        for (int n = 0; n < s->keys->count; n++)
            if (find_key(r, s->keys->keys[n]))
                return REFUSE_KEY(r, s->keys->keys[n],
                                  "only an imposed or a fixed side takes values, and %s is %s%s",
                                  name_of_side(s), boundary_names[kind],
                                  kind == BOUNDARY_WALL
                                      ? "; a wall that re-emits is imposed, with a distribution "
                                        "and a mass flux of 0"
                                      : "");
        return kind == BOUNDARY_WALL ? check_wall(s) : RFV_OK;
    }
    int condition = -1;
    TRY(read_family_state(r, s->model, s->keys, &s->given, is_imposed ? &condition : NULL));
    if (condition >= 0) {
        s->entry = find_key(r, s->keys->keys[condition]);
        s->quantity = s->model->names.values[s->keys->names[condition]];
        TRY(parse_entry(&s->model->names, s->entry, &s->target));
    }
    if (!is_imposed)
        TRY(complete_fixed(s));
    return write_side(s, is_imposed);
}

static rfv_status read_sides(key_reader *r, settings *s, state_keys *lists)
{
    const int sides = 2 * s->problem.grid.dimensions;
    const char *keys[4 * MAX_NAMES] = {0};
    int count = 0;
    for (int n = 0; n < sides; n++) {
        char prefix[MAX_KEY_LENGTH];
        snprintf(prefix, sizeof prefix, "%s.", side_names[n / 2][n % 2]);
        list_state_keys(s->typed, prefix, &lists[n]);
        memcpy(keys + count, lists[n].keys, (size_t)lists[n].count * sizeof *keys);
        count += lists[n].count;
    }
    TRY(enter_boundary_section(r, &s->problem, keys, count));
    for (int n = 0; n < sides; n++) {
        if (n % 2 == 0)
            TRY(read_side_kinds(r, &s->problem, n / 2));
        TRY(read_side(&(family_side){r, s->typed, &s->problem, n / 2, n % 2, .keys = &lists[n]}));
    }
    return RFV_OK;
}

rfv_status read_family_boundary(key_reader *r, settings *s)
{
    state_keys *lists = calloc(4, sizeof *lists);
    const rfv_status status = lists ? read_sides(r, s, lists) : OUT_OF_MEMORY(r->error);
    free(lists);
    TRY(status);
    family_model *families = s->typed->families;
    return case_blame(r->source, NULL,
                      write_timed_parts(&families->system, families->side_formulas,
                                        families->side_formula_count, families->fields.formulas,
                                        r->error),
                      r->error);
}
