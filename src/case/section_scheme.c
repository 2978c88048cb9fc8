#include "base/names.h"
#include "case/scheme_choice.h"
#include "case/sections.h"
#include "solver/tableaux.h"

#include <stdlib.h>
#include <string.h>

enum { PARTS = 4, MAX_ENTRIES = MAX_STAGES * MAX_STAGES, MAX_TABLEAUX = 16 };

static const double default_cfl = 0.45;
static const char *const keys[] = {"explicit_a", "explicit_b", "implicit_a", "implicit_b",
                                   "name",       "limiter",    "tableau",    "cfl"};
static const char *const part_keys[PARTS] = {"scheme.explicit_a", "scheme.explicit_b",
                                             "scheme.implicit_a", "scheme.implicit_b"};

static void add_numbers(text *list, const double *values, int count)
{
    for (int n = 0; n < count; n++)
        text_print(list, "%s%s", n ? ", " : "", format_number(values[n]).chars);
}

static rfv_status read_numbers(key_reader *r, const char *key, double *values, int *count)
{
    const case_entry *entry = find_key(r, key);
    if (!entry)
        return REFUSE_KEY(r, key, "is missing, and a custom tableau needs it");
    char *copy = strdup(entry->value), *rest = copy;
    rfv_status status = copy ? RFV_OK : OUT_OF_MEMORY(r->error);
    for (*count = 0; rest && status == RFV_OK; ++*count)
        status = *count < MAX_ENTRIES
                     ? read_constant(trim(strsep(&rest, ",")), &values[*count], r->error)
                     : REFUSE(r->error, "a tableau has at most %d stages", MAX_STAGES);
    free(copy);
    TRY(case_blame(r->source, entry, status, r->error));
    text list = {0};
    add_numbers(&list, values, *count);
    status = list.failed ? OUT_OF_MEMORY(r->error) : RFV_OK;
    if (status == RFV_OK)
        record_key(r, key, list.chars);
    free(list.chars);
    return status;
}

static rfv_status read_custom_tableau(key_reader *r, imex_tableau *tableau)
{
    double values[PARTS][MAX_ENTRIES];
    int counts[PARTS] = {0};
    for (int part = 0; part < PARTS; part++)
        TRY(read_numbers(r, keys[part], values[part], &counts[part]));
    const int stages = counts[1];
    for (int part = 0; part < PARTS; part++)
        if (counts[part] != (part % 2 ? stages : stages * stages))
            return REFUSE_KEY(r, keys[part],
                              "has %d entries, but the %d weights of explicit_b call for %d",
                              counts[part], stages, part % 2 ? stages : stages * stages);
    const rfv_tableau given = {"custom", stages, values[0], values[1], values[2], values[3]};
    return case_blame(r->source, find_key(r, "tableau"), copy_tableau(&given, tableau, r->error),
                      r->error);
}

static rfv_status read_tableau(key_reader *r, problem *p)
{
    const char *names[MAX_TABLEAUX];
    int pairs = 0;
    for (; built_in_tableaux[pairs].name; pairs++)
        names[pairs] = built_in_tableaux[pairs].name;
    const int explicit = pairs, custom = pairs + 1;
    names[explicit] = explicit_tableau_name;
    names[custom] = "custom";
    int index = p->law.functions.residual ? 0 : explicit;
    const case_entry *chosen = find_key(r, "tableau");
    if (chosen)
        TRY(peek_choice(r, chosen, "tableau", names, custom + 1, &index));
    for (int part = 0; part < PARTS && index != custom; part++)
        if (find_key(r, keys[part]) && (!chosen || find_key(r, keys[part])->layer >= chosen->layer))
            return REFUSE_KEY(r, keys[part], "needs scheme.tableau = custom");
    if (!p->scheme->takes_tableau)
        return RFV_OK;
    p->tableau_name = names[index];
    record_key(r, "tableau", names[index]);
    if (index == explicit && p->law.shape.unknowns > 0)
        return REFUSE_KEY(r, "tableau", "%s is explicit, but %s has a stiff source; take %s",
                          names[explicit], p->law.name, names[0]);
    if (index == explicit)
        p->tableau = explicit_tableau;
    else
        TRY(index == custom ? read_custom_tableau(r, &p->tableau)
                            : copy_tableau(&built_in_tableaux[index], &p->tableau, r->error));
    for (int row = 0; row <= p->tableau.stages && shortest_time(&p->law) == 0; row++)
        if (p->tableau.leftovers[row] != 0)
            return REFUSE_KEY(
                r, "tableau",
                "this pair takes a part of the source explicitly, so it needs tau > 0");
    return RFV_OK;
}

bool named_scheme_takes_paths(const rfv_case *c)
{
    const case_entry *entry = case_find(c, "scheme.name");
    bool takes = true;
    for (int n = 0; entry && n < MAX_SCHEMES && built_in_schemes()[n]; n++)
        if (equal_ignoring_case(entry->value, built_in_schemes()[n]->info.name))
            takes = built_in_schemes()[n]->takes_paths;
    return takes;
}

static rfv_status check_scheme_suits(const key_reader *r, const settings *s)
{
    const problem *p = &s->problem;
    const rfv_law_functions *f = &p->law.functions;
    if (p->families && !p->scheme->takes_families)
        return REFUSE_KEY(r, "name", "%s cannot treat a family of variables; take hancock",
                          p->scheme->info.name);
    if (p->law.properties.dry && !p->scheme->keeps_balance)
        return REFUSE_KEY(r, "name", "%s cannot treat `dry`; take hancock or imex-rk2",
                          p->scheme->info.name);
    if ((f->product || f->primitives) && !p->scheme->takes_paths)
        return REFUSE_KEY(r, "name", "%s cannot treat %s; take hancock or imex-rk2",
                          p->scheme->info.name,
                          f->product ? "non-conservative products" : "`reconstruct`");
    return RFV_OK;
}

/* Sets s->choice, if the case has one or leaves the scheme to auto. */
static rfv_status take_choice(key_reader *r, settings *s)
{
    const bool is_auto =
        asks_for_auto(r->source) ||
        (lacks_scheme(r->source) && (needs_balance(&s->problem.law) || s->problem.families));
    s->choice = r->source->choice;
    if (!is_auto || s->choice.name)
        return RFV_OK;
    if (find_key(r, "cfl"))
        TRY(peek_number(r, find_key(r, "cfl"), &s->problem.cfl));
    const state_facts guess = guess_facts(s);
    s->choice = choose_scheme(s, &guess);
    return RFV_OK;
}

rfv_status read_scheme_section(key_reader *r, settings *s)
{
    problem *p = &s->problem;
    TRY(enter_section(r, "scheme", keys, COUNT_OF(keys)));
    TRY(take_choice(r, s));
    const char *names[MAX_SCHEMES + 1];
    int count = 0, limiter = s->choice.limiter
                                 ? find_name(s->choice.limiter, limiter_names, LIMITER_COUNT)
                                 : LIMITER_MC_SMOOTH;
    const scheme_methods *const *schemes = built_in_schemes();
    for (; count < MAX_SCHEMES && schemes[count]; count++)
        names[count] = schemes[count]->info.name;
    names[count] = AUTO_SCHEME;
    s->scheme = count;
    if (find_key(r, "name"))
        TRY(peek_choice(r, find_key(r, "name"), "scheme", names, count + 1, &s->scheme));
    if (s->scheme == count)
        s->scheme = find_name(s->choice.name ? s->choice.name : DEFAULT_SCHEME, names, count);
    record_key(r, "name", names[s->scheme]);
    p->scheme = schemes[s->scheme];
    TRY(check_scheme_suits(r, s));
    if (find_key(r, "limiter"))
        TRY(peek_choice(r, find_key(r, "limiter"), "limiter", limiter_names, LIMITER_COUNT,
                        &limiter));
    p->limiter = (limiter_kind)limiter;
    if (!p->scheme->takes_tableau)
        record_key(r, "limiter", limiter_names[limiter]);
    TRY(read_tableau(r, p));
    const double longest = p->scheme->info.cfl_limit[p->law.shape.dimensions - 1];
    const double usual = p->scheme->takes_long_steps ? 0.9 * longest : default_cfl;
    return read_positive(r, "cfl", s->choice.cfl > 0 ? s->choice.cfl : usual, &p->cfl);
}

rfv_status case_use_tableau(rfv_case *c, const rfv_tableau *tableau, rfv_error *error)
{
    TRY(copy_tableau(tableau, &(imex_tableau){0}, error));
    const double *const parts[PARTS] = {tableau->explicit_a, tableau->explicit_b,
                                        tableau->implicit_a, tableau->implicit_b};
    rfv_status status = case_put(c, "scheme.name", "imex-weno5", 0, error);
    if (status == RFV_OK)
        status = case_put(c, "scheme.tableau", "custom", 0, error);
    for (int part = 0; part < PARTS && status == RFV_OK; part++) {
        text list = {0};
        add_numbers(&list, parts[part],
                    part % 2 ? tableau->stages : tableau->stages * tableau->stages);
        status =
            list.failed ? OUT_OF_MEMORY(error) : case_put(c, part_keys[part], list.chars, 0, error);
        free(list.chars);
    }
    return status;
}
