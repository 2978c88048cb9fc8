/* [equations] with families of variables: their planes, speeds, sources and invariants. */
#include "base/names.h"
#include "case/sections.h"
#include "equations/family_invariants.h"
#include "equations/family_terms.h"
#include "equations/lowering.h"
#include "equations/plane_formulas.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Speeds that differ by less than this share of the fastest are equal, as cos(pi/2) and 0 are. */
static const double speed_rounding = 1e-13;

static const case_entry *entry_of_column(const key_reader *r, const typed_model *m, int column)
{
    const case_entry *entry = NULL;
    for (int k = m->system.variables; k <= column; k++)
        entry = next_in_section(r->source, "fields", entry);
    return entry ? entry : m->equations[column];
}

static int position_among(subscripts all, int index)
{
    for (int n = 0; n < all.rank; n++)
        if (all.indices[n] == index)
            return n;
    return -1;
}

static rfv_status check_subscripts(const key_reader *r, const typed_model *m, int column)
{
    const family_law *law = &m->families->law;
    const subscripts own = law->columns[column];
    const bool is_variable = column < m->system.variables;
    bool fits = !is_variable || own.rank == 0 || own.rank == law->members.rank;
    for (int n = 0; n < own.rank; n++) {
        const int position = position_among(law->members, own.indices[n]);
        fits = fits && (is_variable ? position == n : position >= 0);
    }
    return fits ? RFV_OK
                : REFUSE_ENTRY(r, entry_of_column(r, m, column),
                               "all families take the same indices, here %s, and a field takes "
                               "some of those",
                               name_member(&law->indices, "", law->members, -1).chars);
}

static rfv_status count_planes(const key_reader *r, typed_model *m)
{
    family_law *law = &m->families->law;
    const equation_system *s = &m->system;
    for (int k = s->variables - 1; k >= 0; k--)
        law->members = law->columns[k].rank ? law->columns[k] : law->members;
    if (law->members.rank == 0)
        return REFUSE_ENTRY(r, next_in_section(r->source, "indices", NULL),
                            "no variable takes an index; a family's equation reads "
                            "dt(f[k]) + v[k]*dx(f[k]) = ...");
    for (int k = 0; k < s->variables + s->fields; k++) {
        TRY(check_subscripts(r, m, k));
        law->first[k + 1] = law->first[k] + count_members(&law->indices, law->columns[k]);
    }
    member_plan *plan = &law->plan;
    plan->count = count_members(&law->indices, law->members);
    plan->variables = law->first[s->variables];
    plan->stored = law->first[s->variables + s->fields];
    if (plan->variables > MAX_MEMBERS || plan->stored - plan->variables > MAX_MEMBERS)
        return REFUSE_ENTRY(r, next_in_section(r->source, "indices", NULL),
                            "that makes %d variables and %d fields, and the limit is %d of each",
                            plan->variables, plan->stored - plan->variables, MAX_MEMBERS);
    return RFV_OK;
}

rfv_status lay_out_families(key_reader *r, typed_model *m)
{
    family_law *law = &m->families->law;
    member_plan *plan = &law->plan;
    TRY(read_index_ranges(r, m));
    TRY(count_planes(r, m));
    plan->lines = calloc((size_t)plan->count, sizeof *plan->lines);
    bool is_whole = plan->lines;
    for (int axis = 0; axis < 2; axis++) {
        plan->speeds[axis] = calloc((size_t)plan->variables, sizeof *plan->speeds[axis]);
        plan->images[axis] = calloc((size_t)plan->variables, sizeof *plan->images[axis]);
        plan->signs[axis] = calloc((size_t)plan->variables, sizeof *plan->signs[axis]);
        is_whole = is_whole && plan->speeds[axis] && plan->images[axis] && plan->signs[axis];
    }
    if (!is_whole)
        return OUT_OF_MEMORY(r->error);
    for (int member = 0; member < plan->count; member++)
        for (int k = 0; k < m->system.variables + m->system.fields; k++) {
            const subscripts own = law->columns[k];
            int values[MAX_RANK] = {0};
            for (int n = 0; n < own.rank && n < MAX_RANK; n++)
                values[n] = index_value(&law->indices, law->members, member,
                                        position_among(law->members, own.indices[n]));
            plan->lines[member][k] = law->first[k] + member_at(&law->indices, own, values);
        }
    return RFV_OK;
}

static rfv_status tabulate_speeds(const key_reader *r, typed_model *m, int column, int axis)
{
    family_law *law = &m->families->law;
    member_plan *plan = &law->plan;
    double *speeds = plan->speeds[axis] + law->first[column];
    if (!is_family(&m->families->system, column)) {
        plan->carried[axis] |= (index_set)(m->system.flux[axis][column] != ZERO) << column;
        return RFV_OK;
    }
    TRY(tabulate_members(&m->families->system, m->families->system.speeds[axis][column],
                         law->members, speeds, r->error));
    for (int member = 0; member < plan->count; member++) {
        if (!isfinite(speeds[member]))
            return REFUSE(
                r->error, "the speed of %s is not finite with these parameters",
                name_member(&law->indices, m->law->column_names[column], law->members, member)
                    .chars);
        plan->fastest[axis] = fmax(plan->fastest[axis], fabs(speeds[member]));
    }
    for (int member = 0; member < plan->count; member++)
        if (fabs(speeds[member]) < speed_rounding * plan->fastest[axis])
            speeds[member] = 0;
    return RFV_OK;
}

static rfv_status split_equations(key_reader *r, typed_model *m, stiff_parts *parts)
{
    family_system *f = &m->families->system;
    equation_system *s = &m->system;
    for (int k = 0; k < s->variables; k++) {
        TRY(parse_equation(&m->names, m->equations[k], f->typed[k]));
        rfv_status status = split_family_equation(f, k, f->typed[k], &parts[k], r->error);
        for (int axis = 0; axis < 2 && status == RFV_OK; axis++)
            status = tabulate_speeds(r, m, k, axis);
        TRY(case_blame(r->source, m->equations[k], status, r->error));
        drop_infinite_times(s, &parts[k]);
        for (int n = 0; n < parts[k].count; n++)
            TRY(check_time(r, m, parts[k].parts[n].time));
    }
    choose_family_time(f, parts);
    for (int k = 0; k < s->variables; k++)
        TRY(case_blame(r->source, m->equations[k],
                       gather_rates(f, k, &parts[k], f->time, &f->rates[k], r->error), r->error));
    return RFV_OK;
}

rfv_status read_family_equations(key_reader *r, typed_model *m)
{
    static const char *const unsupported[] = {"waves",   "waves.x",     "waves.y",
                                              "coupled", "reconstruct", "dry"};
    for (int n = 0; n < COUNT_OF(unsupported); n++)
        if (find_key(r, unsupported[n]))
            return REFUSE_KEY(r, unsupported[n], "does not combine with a family of variables");
    stiff_parts *parts = calloc((size_t)m->system.variables, sizeof *parts);
    const rfv_status status = parts ? split_equations(r, m, parts) : OUT_OF_MEMORY(r->error);
    free(parts);
    return status;
}

static rfv_status read_kept(key_reader *r, typed_model *m)
{
    const case_entry *entry = find_key(r, "keep");
    family_law *law = &m->families->law;
    for (const char *start = entry ? entry->value : NULL; start; law->kept++) {
        const char *end = end_of_item(start);
        char name[MAX_KEY_LENGTH];
        node formula = ZERO;
        moment_outcome outcome = MOMENT_ADDED;
        TRY(parse_part(&m->names, entry, start, end, &formula));
        snprintf(name, sizeof name, "%.*s", (int)(end - start), start);
        const char *own = trim(name);
        rfv_status status = add_moment(&m->families->system, own, formula, &outcome, r->error);
        if (status == RFV_OK && (outcome != MOMENT_ADDED || law->kept == MAX_VARIABLES))
            status = REFUSE(r->error, "%s %s", own,
                            outcome == MOMENT_NOT_LINEAR
                                ? "is not a sum of constant multiples of the variables; list the "
                                  "conserved moments, such as rho, m and E, and not u or T"
                            : outcome == MOMENT_DEPENDENT ? "follows from those before it"
                                                          : "is one more than the ledger can hold");
        TRY(case_blame_at(r->source, entry, (size_t)(start - entry->value) + strspn(start, " \t"),
                          status, r->error));
        start = *end ? end + 1 : NULL;
    }
    return RFV_OK;
}

/* The ledger takes the names of the first that are independent: those of `keep`, the definitions,
 * the plain variables, and last the sums in the equations that have no name. */
static rfv_status list_moments(key_reader *r, typed_model *m)
{
    family_system *f = &m->families->system;
    const scope *names = &m->names;
    moment_outcome outcome = MOMENT_ADDED;
    TRY(read_kept(r, m));
    for (int n = 0; n < names->count; n++)
        if (names->formulas[n] && names->takes[n].rank == 0 &&
            depends_on(names->tree, names->values[n], SYMBOL_BIT(MARK_OF_VARIABLE)))
            TRY(add_moment(f, names->names[n], names->values[n], &outcome, r->error));
    for (int k = 0; k < m->system.variables; k++)
        if (!is_family(f, k))
            TRY(add_moment(f, m->law->column_names[k], make_symbol(names->tree, k), &outcome,
                           r->error));
    for (int n = 0, unnamed = 1; n < f->sum_count; n++, unnamed += outcome == MOMENT_ADDED) {
        char name[MAX_NAME_LENGTH];
        snprintf(name, sizeof name, "sum%d", unnamed);
        TRY(add_moment(f, name, f->sums[n].slot, &outcome, r->error));
    }
    return RFV_OK;
}

static bool has_mirrored_speeds(const member_plan *plan, int axis, int plane, int image)
{
    bool found = true;
    for (int along = 0; along < 2; along++)
        found &= fabs(plan->speeds[along][image] -
                      (along == axis ? -1 : 1) * plan->speeds[along][plane]) <=
                 speed_rounding * fmax(plan->fastest[0], plan->fastest[1]);
    return found;
}

/* The member with the mirrored speed. Of several, it is the one that shares the most indices, such
 * as an energy group's. -1 if there is none, or no single one. */
static int mirror_image(const family_law *law, int axis, int first, int member)
{
    int found = -1, most_shared = -1;
    for (int other = 0; other < law->plan.count; other++) {
        if (!has_mirrored_speeds(&law->plan, axis, first + member, first + other))
            continue;
        int shared = 0;
        for (int n = 0; n < law->members.rank; n++)
            shared += index_value(&law->indices, law->members, member, n) ==
                      index_value(&law->indices, law->members, other, n);
        found = shared > most_shared ? other : shared == most_shared ? -1 : found;
        most_shared = shared > most_shared ? shared : most_shared;
    }
    return found;
}

static void find_images(typed_model *m, int axis)
{
    family_law *law = &m->families->law;
    for (int k = 0; k < m->system.variables; k++)
        for (int plane = law->first[k]; plane < law->first[k + 1]; plane++) {
            const int image = law->columns[k].rank
                                  ? mirror_image(law, axis, law->first[k], plane - law->first[k])
                                  : 0;
            law->plan.images[axis][plane] = image < 0 ? -1 : law->first[k] + image;
            law->plan.signs[axis][plane] = is_among(m->system.odd[axis], k) ? -1 : 1;
        }
}

rfv_status complete_families(key_reader *r, typed_model *m)
{
    family_system *f = &m->families->system;
    equation_system *s = &m->system;
    for (int axis = 0; axis < s->dimensions; axis++) {
        if (depends_on(&s->tree, s->speed[axis],
                       ~(CONSTANTS | (variables_of(s) & ~family_symbols(f)))))
            return REFUSE_ENTRY(
                r, case_find(r->source, "equations.speed"),
                "the members' speeds need no bound, so `speed` is that of the plain "
                "variables, and may use only those and parameters");
        find_images(m, axis);
    }
    for (int n = 0; n < MAX_POSITIVES; n++) {
        f->positives[n] = n < s->positive_count ? s->positives[n] : NO_NODE;
        if (n < s->positive_count)
            TRY(case_blame(r->source, find_key(r, "positive"),
                           lower_formula(f, &f->positives[n], r->error), r->error));
    }
    m->families->positives = s->positive_count;
    s->positive_count = 0; /* so that the plain variables' law leaves them out */
    TRY(list_moments(r, m));
    TRY(case_blame(r->source, NULL, write_family_rates(f, r->error), r->error));
    return find_family_invariants(f, r->error);
}
