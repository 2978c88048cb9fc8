/* An identity is tested at random points. Every function but + - * / and whole powers is replaced
 * by an arbitrary one, and a choice by a blend of its branches. So a sum passes only if its terms
 * cancel by algebra, and never because a term happens to be off at the points that are tried. */
#include "equations/family_invariants.h"

#include "base/text.h"
#include "equations/plane_formulas.h"
#include "numerics/spans.h"

#include <stdlib.h>
#include <string.h>

/* The first trials have inputs near 1, and give the factors. The others scale each column by up to
 * this many decades, so that a term with a tiny coefficient cannot hide. */
enum { FITTED_TRIALS = MAX_MOMENTS + 8, TRIALS = 2 * FITTED_TRIALS, TRIED_DECADES = 8 };

static rfv_status append_moment(const family_law *law, moment_list *list, char *name,
                                const double *weights, rfv_error *error)
{
    const size_t size = (size_t)law->plan.variables;
    double *grown =
        name ? realloc(list->weights, ((size_t)list->count + 1) * size * sizeof *grown) : NULL;
    if (!grown) {
        free(name);
        return OUT_OF_MEMORY(error);
    }
    memcpy(grown + (size_t)list->count * size, weights, size * sizeof *grown);
    list->weights = grown;
    list->names[list->count++] = name;
    return RFV_OK;
}

rfv_status add_moment(family_system *f, const char *name, node formula, moment_outcome *outcome,
                      rfv_error *error)
{
    family_law *law = f->law;
    const int planes = law->plan.variables;
    double weights[MAX_MEMBERS], factors[MAX_MOMENTS];
    sized_vector basis[MAX_MOMENTS];
    bool is_linear = false, lacks_memory = false;
    TRY(find_plane_weights(f, formula, weights, &is_linear, error));
    for (int n = 0; n < law->moments.count; n++)
        basis[n] = (sized_vector){weights_of(law, &law->moments, n), NULL};
    *outcome = !is_linear ? MOMENT_NOT_LINEAR
               : law->moments.count == MAX_MOMENTS || law->moments.count == planes ||
                       lies_in_span(basis, law->moments.count, (sized_vector){weights, NULL},
                                    planes, planes, factors, &lacks_memory)
                   ? MOMENT_DEPENDENT
                   : MOMENT_ADDED;
    if (lacks_memory)
        return OUT_OF_MEMORY(error);
    return *outcome == MOMENT_ADDED
               ? append_moment(law, &law->moments, strdup(name), weights, error)
               : RFV_OK;
}

rfv_status write_family_rates(family_system *f, rfv_error *error)
{
    family_law *law = f->law;
    const int planes = law->plan.variables;
    int positives = 0;
    while (positives < MAX_POSITIVES && f->positives[positives] != NO_NODE)
        positives++;
    plane_writer w;
    if (!open_plane_writer(&w, f, NULL, KINDS_OF_RATES * planes + positives, law->plan.stored))
        return OUT_OF_MEMORY(error);
    node *out = w.program->formulas;
    for (int plane = 0; plane < planes; plane++) {
        const int column = column_of_plane(law, plane);
        const member_rates *own = &f->rates[column];
        const node kinds[KINDS_OF_RATES] = {own->gain, own->loss, own->source};
        for (int kind = 0; kind < KINDS_OF_RATES; kind++)
            out[kind * planes + plane] =
                write_member(&w, kinds[kind], law->columns[column], plane - law->first[column]);
    }
    for (int n = 0; n < positives; n++)
        out[KINDS_OF_RATES * planes + n] = write_member(&w, f->positives[n], (subscripts){0}, 0);
    return close_plane_writer(&w, &law->rates, error);
}

/* A value, and the size of the terms that it is made of. */
typedef struct {
    double value, size;
    bool is_opaque; /* whether an arbitrary function stands in it */
} trial_value;

/* In [0, 1), and the same on every machine. */
static double random_share(int trial, int item)
{
    uint64_t bits = ((uint64_t)trial << 32 | (uint32_t)item) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 31) * 0xbf58476d1ce4e5b9U;
    return (double)((bits ^ bits >> 29) >> 11) * 0x1p-53;
}

static double trial_input(const family_law *law, int trial, int input)
{
    const int group = input < law->plan.stored ? column_of_plane(law, input) : input;
    const double decades = trial < FITTED_TRIALS ? 0 : TRIED_DECADES;
    return (0.5 + random_share(trial, input)) *
           pow(10, decades * (2 * random_share(trial, -1 - group) - 1));
}

/* Smooth and of order 1, so that arguments that agree to rounding give values that do. */
static double arbitrary_function(operation op, double a, double b)
{
    return 1.5 + sin((double)op + 7.3 * asinh(a) + 3.1 * asinh(b));
}

static trial_value try_operation(const tree *t, tree_node at, const trial_value *of)
{
    const trial_value a = of[0], b = of[1], c = of[2];
    const bool is_opaque = a.is_opaque || b.is_opaque || c.is_opaque;
    double value = 0;
    apply_operation(at.op, 1, &a.value, &b.value, &c.value, &value);
    if (at.op == OP_NEGATE || at.op == OP_ADD || at.op == OP_SUBTRACT)
        return (trial_value){value, a.size + b.size, is_opaque};
    if (at.op == OP_MULTIPLY)
        return (trial_value){value, a.size * fabs(b.value) + fabs(a.value) * b.size, is_opaque};
    if (at.op == OP_DIVIDE)
        return (trial_value){value, (a.size + fabs(value) * b.size) / fabs(b.value), is_opaque};
    if (at.op == OP_POWER && is_number(t, at.operands[1]) && b.value == floor(b.value))
        return (trial_value){value, fabs(value) * a.size / fabs(a.value), is_opaque};
    const double other = arbitrary_function(at.op, a.value, at.op == OP_CHOOSE ? 0 : b.value);
    return at.op == OP_CHOOSE
               ? (trial_value){other * b.value + (1 - other) * c.value, 3 * (b.size + c.size), true}
               : (trial_value){other, other, true};
}

/* Sets each moment's source, and its size, in one trial. */
static void try_moments(family_law *law, int trial, trial_value *known, double (*sources)[TRIALS],
                        double (*sizes)[TRIALS])
{
    const slot_program *rates = law->rates;
    const node_list *list = &rates->program.list;
    for (int n = 0; n < list->count; n++) {
        const tree_node at = node_at(&rates->tree, list->nodes[n]);
        trial_value of[MAX_OPERANDS] = {{0}};
        for (int k = 0; k < operations[at.op].operands && k < MAX_OPERANDS; k++)
            of[k] = known[list->places[at.operands[k]]];
        const double leaf = at.op == OP_SLOT ? trial_input(law, trial, (int)at.value) : at.value;
        known[n] = operations[at.op].operands ? try_operation(&rates->tree, at, of)
                                              : (trial_value){leaf, fabs(leaf), false};
    }
    const int planes = law->plan.variables;
    for (int plane = 0; plane < planes; plane++) {
        const trial_value gain = known[list->places[rates->formulas[plane]]],
                          loss = known[list->places[rates->formulas[planes + plane]]];
        const double own = trial_input(law, trial, plane);
        const bool is_member = law->columns[column_of_plane(law, plane)].rank > 0;
        law->is_algebraic &= !is_member || !gain.is_opaque;
        for (int n = 0; n < law->moments.count; n++) {
            const double weight = weights_of(law, &law->moments, n)[plane];
            sources[n][trial] += weight == 0 ? 0 : weight * (gain.value - loss.value * own);
            sizes[n][trial] += weight == 0 ? 0 : fabs(weight) * (gain.size + loss.size * own);
        }
    }
}

/* Adds the sum of multiples of the moments, scaled so that its first factor is 1. */
static rfv_status add_invariant(family_law *law, const double *factors, rfv_error *error)
{
    double weights[MAX_MEMBERS] = {0}, leading = 0;
    text name = {0};
    for (int n = 0; n < law->moments.count; n++) {
        leading = leading == 0 ? factors[n] : leading;
        const double exact = factors[n] == 0 ? 0 : factors[n] / leading;
        const double factor =
            fabs(exact - round(exact)) < 1e-13 * fabs(exact) ? round(exact) : exact;
        if (factor == 0)
            continue;
        text_print(&name, "%s", factor < 0 ? "-" : name.length ? "+" : "");
        if (fabs(factor) != 1)
            text_print(&name, "%.6g*", fabs(factor));
        text_print(&name, "%s", law->moments.names[n]);
        for (int plane = 0; plane < law->plan.variables; plane++)
            weights[plane] += factor * weights_of(law, &law->moments, n)[plane];
    }
    return append_moment(law, &law->invariants, text_take(&name), weights, error);
}

rfv_status find_family_invariants(family_system *f, rfv_error *error)
{
    family_law *law = f->law;
    double sources[MAX_MOMENTS][TRIALS] = {{0}}, sizes[MAX_MOMENTS][TRIALS] = {{0}};
    trial_value *known = calloc((size_t)law->rates->program.list.count, sizeof *known);
    if (!known)
        return OUT_OF_MEMORY(error);
    law->is_algebraic = true;
    for (int trial = 0; trial < TRIALS; trial++)
        try_moments(law, trial, known, sources, sizes);
    free(known);
    sized_vector changing[MAX_MOMENTS];
    int places[MAX_MOMENTS], count = 0;
    bool lacks_memory = false;
    for (int n = 0; n < law->moments.count && law->invariants.count < MAX_VARIABLES; n++) {
        const sized_vector own = {sources[n], sizes[n]};
        double fitted[MAX_MOMENTS] = {0}, factors[MAX_MOMENTS] = {0};
        if (n >= law->kept &&
            !lies_in_span(changing, count, own, FITTED_TRIALS, TRIALS, fitted, &lacks_memory)) {
            changing[count] = own;
            places[count++] = n;
            continue;
        }
        for (int other = 0; other < count; other++)
            factors[places[other]] = -fitted[other];
        factors[n] = 1;
        TRY(add_invariant(law, factors, error));
    }
    law->plan.invariants = law->invariants.count;
    law->plan.weights = law->invariants.weights;
    return lacks_memory ? OUT_OF_MEMORY(error) : RFV_OK;
}
