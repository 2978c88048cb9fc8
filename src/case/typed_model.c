#include "case/typed_model.h"

#include "base/names.h"
#include "case/sections.h"
#include "equations/directions.h"
#include "equations/family_passes.h"
#include "equations/model_writer.h"
#include "equations/properties.h"
#include "equations/times.h"
#include "formula/printer.h"
#include "law/c_model.h"

#include <stdlib.h>
#include <string.h>

void free_typed_model(typed_model *m)
{
    if (!m)
        return;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        free(m->residuals[k]);
        free(m->times[k]);
        free(m->sources[k]);
        free(m->positives[k]);
        free(m->undeclared[k]);
        free(m->products[k]);
        for (int j = 0; j < MAX_VARIABLES; j++)
            free(m->directions[k][j]);
    }
    if (m->families) {
        free_family_system(&m->families->system);
        free_family_law(&m->families->law);
    }
    free(m->families);
    close_tree(&m->system.tree);
    free_user_model(&m->compiled);
    free(m);
}

bool is_motionless(const typed_model *m, const balance_law *law)
{
    const double anywhere[MAX_VARIABLES] = {0};
    for (int axis = 0; axis < m->system.dimensions; axis++)
        if (depends_on(&m->system.tree, m->system.speed[axis], ~CONSTANTS) ||
            wave_speed(law, axis, anywhere) != 0 ||
            (m->families && m->families->law.plan.fastest[axis] > 0))
            return false;
    return true;
}

/* Gives the law its terms. Their directions are numbers, which the kernels read when they run. */
static rfv_status describe_terms(typed_model *m, rfv_error *error)
{
    equation_system *s = &m->system;
    const node_names names = {m->names.names, m->names.values, m->names.count};
    bool is_whole = true;
    for (int k = 0; k < s->term_count; k++) {
        source_term *term = &m->law->terms[k];
        term->name = m->residuals[k] = print_formula(&s->tree, &names, s->terms[k].residual);
        term->time_name = m->times[k] = print_formula(&s->tree, &names, s->terms[k].time);
        term->varying = varying_entries(s, &s->terms[k]);
        set_term_time(s, s->terms[k].time, term);
        is_whole = is_whole && term->name && term->time_name;
        for (int j = 0; j < s->variables; j++) {
            const node entry = s->terms[k].direction[j];
            const bool varies = is_among(term->varying, j);
            term->direction[j] = varies ? 1 : value_of_constant(s, entry) + 0;
            term->tunable |= (index_set)!is_number(&s->tree, entry) << j;
            m->directions[k][j] = varies ? print_formula(&s->tree, &names, entry) : NULL;
            is_whole = is_whole && (!varies || m->directions[k][j]);
        }
    }
    for (int j = 0; j < s->variables; j++) {
        m->sources[j] = s->source[j] == ZERO ? NULL : print_formula(&s->tree, &names, s->source[j]);
        is_whole = is_whole && (s->source[j] == ZERO || m->sources[j]);
    }
    return is_whole ? RFV_OK : OUT_OF_MEMORY(error);
}

/* Takes the minus signs off the front of a product, and turns `is_negative` for each. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than `depth`
static node without_sign(tree *t, node formula, int depth, bool *is_negative)
{
    const tree_node at = node_at(t, formula);
    if (depth == 0 || (at.op != OP_NEGATE && at.op != OP_MULTIPLY && at.op != OP_DIVIDE))
        return formula;
    const node first = without_sign(t, at.operands[0], depth - 1, is_negative);
    *is_negative ^= at.op == OP_NEGATE;
    return at.op == OP_NEGATE ? first : make_node(t, at.op, first, at.operands[1], ZERO);
}

/* Spells each equation's products as they would stand on its right side. */
static rfv_status describe_products(typed_model *m, rfv_error *error)
{
    enum { LONGEST_PRODUCT = 8 };
    equation_system *s = &m->system;
    tree *t = &s->tree;
    const node_names names = {m->names.names, m->names.values, m->names.count};
    for (int k = 0; k < s->variables; k++) {
        node sum = ZERO;
        for (int axis = 0; axis < 2; axis++)
            for (int n = 0; n < s->products[axis].count; n++) {
                const node slope =
                    function_of(t, axis ? OP_DY : OP_DX, s->products[axis].enclosed[n]);
                bool is_negative = true;
                const node factor =
                    without_sign(t, s->products[axis].factors[n][k], LONGEST_PRODUCT, &is_negative);
                if (sum == ZERO)
                    sum = product_of(t, is_negative ? negated(t, factor) : factor, slope);
                else
                    sum = (is_negative ? difference_of : sum_of)(t, sum,
                                                                 product_of(t, factor, slope));
            }
        if (sum != ZERO && !(m->products[k] = print_formula(t, &names, sum)))
            return OUT_OF_MEMORY(error);
    }
    return RFV_OK;
}

rfv_status count_columns(const key_reader *r, typed_model *m)
{
    static const char *const names[] = {"x", "y", "t"};
    equation_system *s = &m->system;
    const int stored = s->variables + s->fields;
    law_shape *shape = &m->law->shape;
    *shape = (law_shape){s->dimensions, s->variables,      stored,       stored,
                         s->parameters, s->positive_count, {-1, -1, -1}, .coupled = s->coupled};
    for (int n = 0; n < COUNT_OF(names); n++) {
        if (!(coordinates_used(s) & SYMBOL_BIT(SYMBOL_X + n)))
            continue;
        if (shape->columns == MAX_VARIABLES)
            return REFUSE_ENTRY(r, NULL,
                                "the limit is %d variables and fields together, and "
                                "x, y and t count as fields where the equations use them",
                                MAX_VARIABLES);
        shape->coordinates[n] = shape->columns;
        m->law->column_names[shape->columns++] = names[n];
    }
    return RFV_OK;
}

/* Stands in for the source of a model whose functions cannot describe it. */
static void unknown_source(const double *p, const double *u, double *q)
{
    q[0] = NAN;
}

static void unknown_flux(const double *p, int axis, const double *u, double *f)
{
    f[0] = NAN;
}

static double unknown_speed(const double *p, int axis, const double *u)
{
    return NAN;
}

/* The public descriptor has a name for each family. Its functions take no such point, and say so
 * with a NaN. */
static void describe_families(typed_model *m, problem *p)
{
    const rfv_model whole = model_of_law(m->law);
    rfv_model *shown = &m->description;
    *shown = (rfv_model){.name = whole.name,
                         .dimensions = whole.dimensions,
                         .flux = unknown_flux,
                         .speed = unknown_speed};
    memcpy(shown->variables, whole.variables, sizeof whole.variables);
    memcpy(shown->parameters, whole.parameters, sizeof whole.parameters);
    memcpy(shown->fields, whole.fields, sizeof whole.fields);
    for (int k = 0; k < p->variables; k++)
        if (m->families->system.rates[k].source != ZERO)
            shown->source = unknown_source;
    m->law->properties.has_families = true;
    m->law->shape.positives = m->families->positives;
    p->families = &m->families->law;
    p->invariants.count = p->families->invariants.count;
    for (int axis = 0; axis < 2; axis++)
        p->has_mirror[axis] |= !p->families->plan.carried[axis];
}

rfv_status build_typed_law(key_reader *r, settings *s)
{
    typed_model *m = s->typed;
    text source = {0};
    TRY(count_columns(r, m));
    rfv_status status = write_model(&m->system, &source, r->error);
    if (status == RFV_OK && m->families)
        status = write_family_passes(&m->families->system, m->law, &source, r->error);
    if (status == RFV_OK)
        status = load_generated_model(&m->compiled, source.chars, r->error);
    free(source.chars);
    TRY(case_blame(r->source, NULL, status, r->error));
    m->law->functions = *m->compiled.functions;
    s->model = &m->description;
    if (m->families) {
        describe_families(m, &s->problem);
        return RFV_OK;
    }
    TRY(prove_properties(&m->system, m->law, r->error));
    m->description = model_of_law(m->law);
    return complete_problem(s, r->error);
}

/* parameters.tau means model.tau. In a case that writes tau in Greek, model.tau sets that
 * parameter. */
static rfv_status move_tau(rfv_case *c, rfv_error *error)
{
    for (int n = 0; n < c->count; n++)
        if (equal_ignoring_case(c->entries[n].key, "parameters.tau"))
            memcpy(c->entries[n].key, "model.tau", sizeof "model.tau");
    const case_entry *tau = case_find(c, "model.tau"),
                     *greek = case_find(c, "parameters." GREEK_TAU);
    if (!tau || !greek || tau->layer <= greek->layer || is_mentioned(c, "tau"))
        return RFV_OK;
    return case_put(c, "parameters." GREEK_TAU, tau->value, 0, error);
}

static rfv_status enter_model(key_reader *r)
{
    static const char *const keys[] = {"name", "form", "tau", "manufactured"};
    if (r->source->model.descriptor)
        return REFUSE_ENTRY(r, next_in_section(r->source, "equations", NULL),
                            "a case with [equations] is its own model, so it takes no "
                            "model file");
    TRY(move_tau(r->source, r->error));
    if (enter_section(r, "model", keys, COUNT_OF(keys)) == RFV_OK)
        return RFV_OK;
    return REFUSE(r->error, "%s; with [equations], a parameter is parameters.NAME",
                  r->error ? r->error->message : "");
}

static rfv_status read_form(key_reader *r, typed_model *m, balance_law *law)
{
    int form = 0;
    TRY(read_choice(r, "form", "form", form_names, FORM_COUNT,
                    m->is_typed_as_murthys ? FORM_MURTHY : FORM_CLASSICAL, &form));
    law->form = (form_kind)form;
    if (law->form == FORM_MURTHY && m->system.coupled < 0)
        return REFUSE_KEY(r, "form",
                          "Murthy's form needs a variable to couple: under [equations], "
                          "write coupled = NAME");
    if (law->form == FORM_CLASSICAL && m->is_typed_as_murthys)
        return REFUSE_KEY(r, "form",
                          "the equations are typed in Murthy's form, and are solved as "
                          "typed; to switch forms, type the classical one with `coupled`");
    return RFV_OK;
}

static rfv_status read_options(key_reader *r, typed_model *m, balance_law *law)
{
    static const char *const answers[] = {"no", "yes"};
    r->section = "model";
    r->has_heading = false;
    const case_entry *name = find_key(r, "name"), *manufactured = find_key(r, "manufactured");
    m->law->name = name ? name->value : "equations";
    if (!is_word(m->law->name, "-."))
        return REFUSE_KEY(r, "name", "must be one word of at most %d characters", MAX_NAME_LENGTH);
    record_key(r, "name", m->law->name);
    TRY(read_form(r, m, law));
    int answer = 0;
    if (manufactured)
        TRY(peek_choice(r, manufactured, "answer", answers, COUNT_OF(answers), &answer));
    if (answer && m->families)
        return REFUSE_KEY(r, "manufactured",
                          "does not combine with a family; give a true solution under [exact], or "
                          "let `converge` compare with a finer grid");
    m->is_manufactured = answer;
    if (answer)
        record_key(r, "manufactured", answers[answer]);
    return RFV_OK;
}

static void record_names(key_reader *r, const typed_model *m, balance_law *law)
{
    for (int n = 0; n < m->system.parameters; n++) {
        const double value = law->constants.parameters[n] = m->system.values[n];
        const bool is_tau = strcmp(law->parameter_names[n], "tau") == 0; /* which comes first */
        r->has_heading = r->has_heading && (is_tau || strcmp(r->section, "model") != 0);
        r->section = is_tau ? "model" : "parameters";
        /* Record such a parameter by its formula. Its value alone would lose what makes a term
         * stiff, or the ratio of two times of 0. */
        const bool needs_formula = (m->system.written_out & SYMBOL_BIT(FIRST_PARAMETER + n)) ||
                                   (value == 0 && has_any_name(m->parameters[n]->value));
        record_key(r, law->parameter_names[n],
                   needs_formula ? m->parameters[n]->value : format_number(value).chars);
        if (is_tau || (!law->has_tau && strcmp(law->parameter_names[n], GREEK_TAU) == 0)) {
            law->has_tau = true;
            law->tau = value;
        }
    }
    r->section = "definitions";
    r->has_heading = false;
    for (const case_entry *d = NULL; (d = next_in_section(r->source, r->section, d));)
        record_key(r, name_of_entry(d), d->value);
}

rfv_status read_typed_model(key_reader *r, settings *s)
{
    problem *p = &s->problem;
    typed_model *m = s->typed = calloc(1, sizeof *m);
    if (!m)
        return OUT_OF_MEMORY(r->error);
    m->law = &p->law;
    if (r->source->tables)
        p->law.constants.parameters[TABLES_PARAMETER] = rfv_handle_of(r->source->tables->list);
    TRY(open_tree(&m->system.tree, r->error));
    TRY(enter_model(r));
    TRY(declare_names(r, m));
    TRY(read_equations_section(r, m));
    p->law.is_typed = true;
    p->variables = m->system.variables;
    for (int axis = 0; axis < 2; axis++)
        p->has_mirror[axis] = m->system.odd[axis] != 0;
    TRY(read_options(r, m, &p->law));
    record_names(r, m, &p->law);
    if (!m->families) {
        TRY(describe_terms(m, r->error));
        TRY(describe_products(m, r->error));
        TRY(prove_dependence(&m->system, &p->law, r->error));
    }
    r->constants = &p->law;
    return build_typed_law(r, s);
}
