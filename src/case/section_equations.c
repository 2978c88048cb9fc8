/* [equations]: the balance law itself, its speeds, and what makes a state physical. */
#include "base/names.h"
#include "case/equation_lines.h"
#include "case/sections.h"
#include "equations/eigenvalues.h"
#include "equations/primitives.h"
#include "equations/stiff_terms.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { KEYS_PER_AXIS = 3 };
/* A key that can differ by axis is followed by its spellings for x and y. */
static const char *const keys[] = {"speed",   "speed.x", "speed.y",     "waves", "waves.x",
                                   "waves.y", "odd",     "odd.x",       "odd.y", "positive",
                                   "coupled", "stiff",   "reconstruct", "dry",   "keep"};
enum { SPEED = 0, WAVES = KEYS_PER_AXIS, ODD = 2 * KEYS_PER_AXIS };

typedef struct {
    int count;
    node items[MAX_VARIABLES];
    const char *starts[MAX_VARIABLES], *ends[MAX_VARIABLES];
} formula_list;

static rfv_status blame(const key_reader *r, const case_entry *entry, rfv_status status)
{
    return case_blame(r->source, entry, status, r->error);
}

/* Parses a list of formulas, which is empty if `entry` is NULL. */
static rfv_status read_list(const key_reader *r, typed_model *m, const case_entry *entry,
                            formula_list *list)
{
    list->count = 0;
    for (const char *start = entry ? entry->value : NULL; start; list->count++) {
        if (list->count == MAX_VARIABLES)
            return REFUSE_ENTRY(r, entry, "takes at most %d items", MAX_VARIABLES);
        const char *end = end_of_item(start);
        if (*end && end > start && is_digit(end[-1]) && is_digit(end[1]) &&
            strspn(start, " 0123456789") == (size_t)(end - start))
            return REFUSE_ENTRY(r, entry,
                                "write decimals with a point, as in 0.5, and a blank "
                                "after a comma between numbers");
        list->starts[list->count] = start + strspn(start, " \t");
        list->ends[list->count] = end;
        TRY(parse_part(&m->names, entry, start, end, &list->items[list->count]));
        if (!has_finite_constants(&m->system, list->items[list->count]))
            return REFUSE_ENTRY(r, entry, "is not finite with these parameters");
        start = *end ? end + 1 : NULL;
    }
    return RFV_OK;
}

/* Reads a list of names, each of one of the first `columns` columns, into a set. */
static rfv_status read_columns(const key_reader *r, typed_model *m, const case_entry *entry,
                               int columns, unsigned *set)
{
    formula_list list;
    m->names.lists_columns = true;
    TRY(read_list(r, m, entry, &list));
    m->names.lists_columns = false;
    for (int n = 0; n < list.count; n++) {
        const tree_node item = node_at(&m->system.tree, list.items[n]);
        if (item.op != OP_SYMBOL || item.value >= columns)
            return case_blame_at(
                r->source, entry, (size_t)(list.starts[n] - entry->value),
                REFUSE(r->error, "takes names of variables, which are those in dt(...)"), r->error);
        *set |= 1U << (int)item.value;
    }
    return RFV_OK;
}

static rfv_status read_plain_equations(key_reader *r, typed_model *m)
{
    if (find_key(r, "keep"))
        return REFUSE_KEY(r, "keep",
                          "corrects the stiff source of a family of variables, and the case has no "
                          "[indices]");
    for (int k = 0; k < m->system.variables; k++) {
        node sides[2];
        TRY(parse_equation(&m->names, m->equations[k], sides));
        TRY(blame(r, m->equations[k], set_equation(&m->system, k, sides[0], sides[1], r->error)));
    }
    return RFV_OK;
}

/* The key for this axis alone, or else the plain one. */
static rfv_status find_axis_key(const key_reader *r, const typed_model *m, int key, int axis,
                                const case_entry **entry)
{
    const case_entry *plain = find_key(r, keys[key]), *own = find_key(r, keys[key + 1 + axis]);
    const bool is_planar = m->system.dimensions == 2;
    if (!is_planar && find_key(r, keys[key + 2]))
        return REFUSE_KEY(r, keys[key + 2], "no equation has a dy(...), so there is no y axis");
    if (plain && (own || (is_planar && key != SPEED)))
        return REFUSE_KEY(r, keys[key],
                          own ? "is set beside %s.x or %s.y" : "in 2D, write %s.x and %s.y",
                          keys[key], keys[key]);
    *entry = own ? own : plain;
    return RFV_OK;
}

/* Lists the waves that algebra finds, and returns a bound on their speeds, or NO_NODE. */
static node derive_waves(equation_system *s, int axis, bool lists_them, bool has_speed)
{
    const derived_speeds found = derive_speeds(s, axis, has_speed);
    if (found.are_exact && lists_them) {
        s->wave_counts[axis] = found.count;
        memcpy(s->waves[axis], found.speeds, sizeof found.speeds);
        s->has_derived_waves[axis] = true;
    }
    return largest_magnitude(&s->tree, found.speeds, found.count);
}

static rfv_status read_axis(key_reader *r, typed_model *m, int axis)
{
    equation_system *s = &m->system;
    const case_entry *speed = NULL, *waves = NULL, *odd = NULL;
    formula_list list;
    TRY(find_axis_key(r, m, SPEED, axis, &speed));
    TRY(find_axis_key(r, m, WAVES, axis, &waves));
    TRY(find_axis_key(r, m, ODD, axis, &odd));
    TRY(read_columns(r, m, odd, s->variables + s->fields, &s->odd[axis]));
    const bool wants_waves =
        !waves || strcmp(waves->value, "none") != 0 || find_in_scope(&m->names, "none", waves) >= 0;
    waves = wants_waves ? waves : NULL;
    TRY(read_list(r, m, waves, &list));
    s->wave_counts[axis] = list.count;
    memcpy(s->waves[axis], list.items, (size_t)list.count * sizeof *list.items);
    s->speed[axis] = largest_magnitude(&s->tree, list.items, list.count);
    if (speed) {
        node bounds[2] = {ZERO, s->speed[axis]};
        TRY(parse_entry(&m->names, speed, &bounds[0]));
        if (!has_finite_constants(s, bounds[0]))
            return REFUSE_ENTRY(r, speed, "is not finite with these parameters");
        s->speed[axis] = largest_magnitude(&s->tree, bounds, waves ? 2 : 1);
    }
    if (waves)
        return RFV_OK;
    const double radius = constant_speed(s, axis);
    const node derived = isnan(radius) && (wants_waves || !speed)
                             ? derive_waves(s, axis, wants_waves, speed != NULL)
                             : NO_NODE;
    if (speed)
        return RFV_OK;
    m->law->constants.parameters[FIRST_SPEED + axis] = isnan(radius) ? 0 : radius;
    s->speed[axis] =
        isnan(radius) ? derived : make_symbol(&s->tree, FIRST_PARAMETER + FIRST_SPEED + axis);
    if (s->speed[axis] == NO_NODE)
        return REFUSE_KEY(r, keys[SPEED + (s->dimensions == 2 ? 1 + axis : 0)],
                          "is missing, and cannot be derived from a flux that is very long, or may "
                          "jump with the variables; give `speed`, a bound on the wave speeds, or "
                          "the `waves` themselves");
    return RFV_OK;
}

static rfv_status read_positives(const key_reader *r, typed_model *m)
{
    formula_list list;
    TRY(read_list(r, m, find_key(r, "positive"), &list));
    m->system.positive_count = list.count;
    for (int n = 0; n < list.count; n++) {
        const operation op = node_at(&m->system.tree, list.items[n]).op;
        if (op >= OP_LESS && op <= OP_OR)
            return REFUSE_KEY(r, "positive",
                              "takes quantities, not conditions: for h > 0, write h");
        m->system.positives[n] = list.items[n];
        m->positives[n] = strndup(list.starts[n], (size_t)(list.ends[n] - list.starts[n]));
        if (!m->positives[n])
            return OUT_OF_MEMORY(r->error);
        m->law->positive_names[n] = trim(m->positives[n]);
    }
    return RFV_OK;
}

/* The depth joins the positives, which may then all be 0. */
static rfv_status read_dry(const key_reader *r, typed_model *m)
{
    equation_system *s = &m->system;
    TRY(read_columns(r, m, find_key(r, "dry"), s->variables, &s->dry));
    if (!s->dry)
        return RFV_OK;
    if (__builtin_popcount(s->dry) > 1)
        return REFUSE_KEY(r, "dry", "takes one variable, with which all the others vanish");
    const int depth = __builtin_ctz(s->dry);
    if (stiff_term_moving(s, depth) || is_among(rows_with_products(s), depth))
        return REFUSE_KEY(r, "dry",
                          "the equation of %s has a %s, which could make it negative; `dry` takes "
                          "a depth or a density that only a flux and a non-stiff source change",
                          m->law->column_names[depth],
                          stiff_term_moving(s, depth) ? "stiff term" : "product");
    int n = 0;
    while (n < s->positive_count && s->positives[n] != make_symbol(&s->tree, depth))
        n++;
    if (n == MAX_POSITIVES || s->variables == MAX_VARIABLES)
        return REFUSE_KEY(r, "dry", "takes at most %d variables, and as many positive quantities",
                          MAX_VARIABLES - 1);
    s->positive_count += n == s->positive_count;
    s->positives[n] = make_symbol(&s->tree, depth);
    m->law->positive_names[n] = m->law->column_names[depth];
    return RFV_OK;
}

/* Without `reconstruct`, a law with `dry` takes the depth, and the others over it. */
static rfv_status read_primitives(const key_reader *r, typed_model *m)
{
    equation_system *s = &m->system;
    const case_entry *entry = find_key(r, "reconstruct");
    formula_list list;
    primitive_inverse inverse;
    TRY(read_list(r, m, entry, &list));
    s->has_primitives = entry || s->dry;
    if (entry && list.count != s->variables)
        return REFUSE_ENTRY(r, entry, "takes one formula for each variable: %d, not %d",
                            s->variables, list.count);
    for (int k = 0; k < s->variables && s->has_primitives; k++)
        s->primitives[k] =
            entry ? list.items[k]
                  : quotient_of(&s->tree, make_symbol(&s->tree, k),
                                is_among(s->dry, k) ? ONE
                                                    : make_symbol(&s->tree, __builtin_ctz(s->dry)));
    if (!entry)
        return RFV_OK;
    if (!invert_primitives(s, &inverse))
        return REFUSE_ENTRY(r, entry,
                            "the variables cannot be found from these formulas; all but one must "
                            "follow from them by algebra, as with h + b, u");
    if (s->dry && inverse.implicit >= 0)
        return REFUSE_ENTRY(r, entry,
                            "with `dry`, each variable must follow from these formulas by algebra, "
                            "as with h + b, u, but %s does not",
                            m->law->column_names[inverse.implicit]);
    if (s->dry && (levelled_symbols(s) & COORDINATES))
        return REFUSE_ENTRY(
            r, entry,
            "with `dry`, it cannot use x or y; put the bed under [fields], and write "
            "its force with dx, as in -g*h*dx(b)");
    return RFV_OK;
}

static rfv_status read_coupling(const key_reader *r, typed_model *m)
{
    const case_entry *entry = find_key(r, "coupled");
    unsigned named = 0;
    m->is_typed_as_murthys = m->system.coupled >= 0;
    TRY(read_columns(r, m, entry, m->system.variables, &named));
    if (!entry)
        return RFV_OK;
    if (__builtin_popcount(named) > 1)
        return REFUSE_KEY(r, "coupled", "only one variable can be coupled");
    if (m->is_typed_as_murthys)
        return REFUSE_KEY(r, "coupled", "the equations are already typed in Murthy's form");
    m->system.coupled = __builtin_ctz(named);
    return blame(r, entry, check_coupling(&m->system, m->system.coupled, r->error));
}

static rfv_status check_size(const key_reader *r, equation_system *s)
{
    formula_places places;
    node roots[MAX_PLACES + 1];
    list_formulas(s, TRANSPORT_FORMULAS | SOURCE_FORMULAS, &places, roots + 1);
    roots[0] = ZERO;
    node_list list = list_nodes(&s->tree, roots, places.count + 1);
    const int count = list.count;
    free_list(&list);
    return count > MAX_TYPED_OPERATIONS
               ? REFUSE_ENTRY(r, NULL, "the equations have %d distinct operations; the limit is %d",
                              count, MAX_TYPED_OPERATIONS)
               : RFV_OK;
}

static rfv_status check_constants(const key_reader *r, typed_model *m)
{
    equation_system *s = &m->system;
    for (int j = 0; j < s->variables; j++) {
        bool is_finite = has_finite_constants(s, s->source[j]);
        for (const stiff_term *term = s->terms; term < s->terms + s->term_count; term++)
            is_finite = is_finite && (term->direction[j] == ZERO ||
                                      (has_finite_constants(s, term->residual) &&
                                       has_finite_constants(s, term->direction[j])));
        bool has_flux =
            has_finite_constants(s, s->flux[0][j]) && has_finite_constants(s, s->flux[1][j]);
        for (const product_list *list = s->products; list < s->products + 2; list++)
            for (int n = 0; n < list->count; n++)
                has_flux = has_flux && (list->factors[n][j] == ZERO ||
                                        (has_finite_constants(s, list->factors[n][j]) &&
                                         has_finite_constants(s, list->enclosed[n])));
        if (!is_finite || !has_flux)
            return REFUSE_ENTRY(r, m->equations[j],
                                "its %s is not finite with these parameters, as where one that "
                                "divides is 0",
                                has_flux ? "source" : "flux");
    }
    return tree_status(&s->tree, r->error);
}

static rfv_status enter_equations(key_reader *r, const typed_model *m)
{
    const char *known[COUNT_OF(keys) + MAX_VARIABLES];
    memcpy(known, keys, sizeof keys);
    for (int k = 0; k < m->system.variables; k++)
        known[COUNT_OF(keys) + k] = name_of_entry(m->equations[k]);
    if (enter_section(r, "equations", known, COUNT_OF(keys) + m->system.variables) == RFV_OK)
        return RFV_OK;
    return REFUSE(r->error,
                  "%s; an equation needs a dt(...), and any other formula goes under [definitions]",
                  r->error ? r->error->message : "");
}

static index_set variables_at_equilibrium(const rfv_case *c, const typed_model *m)
{
    index_set found = 0;
    for (const case_entry *e = c->entries; e < c->entries + c->count; e++) {
        const int k =
            find_name(strrchr(e->key, '.') + 1, m->law->column_names, m->system.variables);
        found |= k >= 0 && equal_ignoring_case(e->value, "equilibrium") ? 1U << k : 0;
    }
    return found;
}

static bool has_dy(const typed_model *m)
{
    for (int k = 0; k < m->system.variables; k++)
        if (find_call(m->equations[k]->value, "dy"))
            return true;
    return false;
}

rfv_status read_equations_section(key_reader *r, typed_model *m)
{
    equation_system *s = &m->system;
    TRY(enter_equations(r, m));
    s->dimensions = 1 + has_dy(m);
    if (s->dimensions == 2)
        bind_value(&m->names, "y", make_symbol(&s->tree, SYMBOL_Y));
    for (int n = 0; n < m->names.count; n++)
        TRY(value_in_scope(&m->names, n, &(node){0}));
    TRY(read_stiff_names(r, m));
    TRY(m->families ? read_family_equations(r, m) : read_plain_equations(r, m));
    for (int k = 0; k < s->variables; k++)
        record_line(r, m->equations[k]->value);
    for (int n = 0; n < COUNT_OF(keys); n++)
        if (find_key(r, keys[n]))
            record_key(r, keys[n], find_key(r, keys[n])->value);
    TRY(check_size(r, s));
    s->at_equilibrium = variables_at_equilibrium(r->source, m);
    s->keeps_directions_constant = !named_scheme_takes_paths(r->source);
    int blamed = -1;
    const rfv_status status = find_stiff_terms(s, &blamed, r->error);
    TRY(blame(r, blamed < 0 ? NULL : m->equations[blamed], status));
    for (const stiff_term *term = s->terms; term < s->terms + s->term_count; term++)
        TRY(check_time(r, m, term->time));
    TRY(check_constants(r, m));
    for (int axis = 0; axis < s->dimensions; axis++)
        TRY(read_axis(r, m, axis));
    TRY(read_positives(r, m));
    TRY(read_dry(r, m));
    TRY(read_primitives(r, m));
    return m->families ? complete_families(r, m) : read_coupling(r, m);
}
