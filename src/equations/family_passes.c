#include "equations/family_passes.h"

#include "equations/loop_writer.h"
#include "equations/pooled_sums.h"
#include "formula/tables.h"

#include <stdlib.h>

/* The dense solve is unrolled, and the compiler's time grows with the cube of its size. */
enum { MAX_UNKNOWNS = 10 };
/* The parts of the system, in the order of law/member_loops.h. */
enum { UNKNOWN_PART, DEFECT_PART, SIZE_PART, FIRST_ROW_PART };

/* The first keeps a source that is switched off from giving 0/0 at a time of 0. The second keeps
 * the multipliers' matrix regular where a gain is 0. */
static const double tiny_rate = 1e-290, tiny_gain = 1e-150;

typedef struct {
    loop_writer loops;
    family_system *family;
    tree *tree;
    node gains[MAX_VARIABLES], losses[MAX_VARIABLES]; /* with their sums pooled */
    uint64_t kept, changed;                           /* the sums that they read */

    /* The unknowns are the changed sums, the plain variables that are moved, and the multipliers.
     * Each has the index of its sum, column or invariant. */
    int unknowns, first_plain, first_multiplier;
    int subjects[MAX_SUMS + 2 * MAX_VARIABLES];
    node weights[MAX_VARIABLES][MAX_VARIABLES]; /* [multiplier][column]: those of its invariant */
    bool is_on_members[MAX_VARIABLES]; /* whether it corrects families, or else plain ones */
    node time;
} pass_writer;

static bool is_moved(const pass_writer *w, int column)
{
    return moved_symbols(w->family) & SYMBOL_BIT(column);
}

static bool has_closed_form(const pass_writer *w)
{
    return w->first_multiplier == 0;
}

static node system_entry(pass_writer *w, int part, int k)
{
    return cell_line(&w->loops, RFV_FIRST_UNKNOWN_LINE + part * w->unknowns + k);
}

static int first_sum_line(const pass_writer *w)
{
    return RFV_FIRST_UNKNOWN_LINE + (FIRST_ROW_PART + w->unknowns) * w->unknowns;
}

static bool solves_for_sums(const pass_writer *w)
{
    return w->loops.pass != RFV_SOURCE && w->loops.pass != RFV_HEALTH;
}

static node line_of_sum(pass_writer *w, int sum)
{
    for (int k = 0; k < w->first_plain && solves_for_sums(w); k++)
        if (w->subjects[k] == sum)
            return system_entry(w, UNKNOWN_PART, k);
    return cell_line(&w->loops, first_sum_line(w) + sum);
}

/* Has a formula read its sums from their lines. While solving, it also takes the plain variables
 * that are moved from the unknowns. */
static node on_lines(pass_writer *w, node formula)
{
    const family_system *f = w->family;
    const bool is_solving = w->loops.pass == RFV_LINEARISE || w->loops.pass == RFV_SETTLE;
    node from[MAX_SUMS + MAX_VARIABLES], to[MAX_SUMS + MAX_VARIABLES];
    int pairs = 0;
    for (; pairs < f->sum_count; pairs++) {
        from[pairs] = f->sums[pairs].slot;
        to[pairs] = line_of_sum(w, pairs);
    }
    for (int k = w->first_plain; k < w->first_multiplier && is_solving; k++) {
        from[pairs] = make_symbol(w->tree, w->subjects[k]);
        to[pairs++] = system_entry(w, UNKNOWN_PART, k);
    }
    replace_nodes(w->tree, from, to, pairs, &formula, 1);
    return formula;
}

/* Writes the loops that find some sums. Each finds those whose own sums are known by then. */
static void write_sums(pass_writer *w, uint64_t wanted)
{
    family_system *f = w->family;
    while (wanted) {
        uint64_t ready = 0;
        for (int n = 0; n < f->sum_count; n++)
            if ((wanted >> n & 1) && !(sums_in(f, &f->sums[n].term, 1) & wanted))
                ready |= (uint64_t)1 << n;
        for (int n = 0; n < f->sum_count; n++)
            if (ready >> n & 1)
                assign(&w->loops, &w->loops.after, line_of_sum(w, n),
                       total_of(&w->loops, on_lines(w, f->sums[n].term)));
        finish_loop(&w->loops);
        wanted &= ~ready;
    }
}

/* Gives an invariant a multiplier, unless the stiff source moves none of its variables. */
static void add_multiplier(pass_writer *w, int invariant)
{
    family_system *f = w->family;
    const double *weights = weights_of(f->law, &f->law->invariants, invariant);
    const node term = term_of_weights(f, weights);
    const int n = w->unknowns - w->first_multiplier;
    bool is_needed = false;
    for (int k = 0; k < f->system->variables; k++) {
        const double own = weights[f->law->first[k]];
        node weight = term;
        differentiate_by(w->tree, k, &weight, 1);
        w->weights[n][k] = !is_moved(w, k)   ? ZERO
                           : is_family(f, k) ? weight
                           : own == 0        ? ZERO
                                             : numbers_slot(f, own, NULL);
        is_needed |= w->weights[n][k] != ZERO;
        w->is_on_members[n] |= w->weights[n][k] != ZERO && is_family(f, k);
    }
    if (is_needed)
        w->subjects[w->unknowns++] = invariant;
}

static rfv_status list_unknowns(pass_writer *w, rfv_error *error)
{
    family_system *f = w->family;
    const int variables = f->system->variables;
    node formulas[2 * MAX_VARIABLES];
    for (int k = 0; k < variables; k++) {
        formulas[k] = f->rates[k].gain;
        formulas[variables + k] = f->rates[k].loss;
    }
    TRY(pool_sums(f, formulas, 2 * variables, &w->kept, error));
    for (int k = 0; k < variables; k++) {
        w->gains[k] = formulas[k];
        w->losses[k] = formulas[variables + k];
    }
    const uint64_t read = sums_in(f, formulas, 2 * variables);
    w->changed = read & ~w->kept;
    w->kept &= read;
    for (int n = 0; n < f->sum_count; n++)
        if (w->changed >> n & 1)
            w->subjects[w->unknowns++] = n;
    w->first_plain = w->unknowns;
    for (int k = 0; k < variables; k++)
        if (is_moved(w, k) && !is_family(f, k))
            w->subjects[w->unknowns++] = k;
    w->first_multiplier = w->unknowns;
    for (int n = 0; n < f->law->invariants.count; n++)
        add_multiplier(w, n);
    if (w->unknowns > MAX_UNKNOWNS)
        return REFUSE(
            error,
            "the implicit step has %d unknowns in each cell, and the limit is %d: one for "
            "each invariant, and for each sum or plain variable that the stiff source changes",
            w->unknowns, MAX_UNKNOWNS);
    return RFV_OK;
}

/* Whether a family's gains are worth keeping in the gain row, and differ from member to member. */
static bool has_gain_row(const pass_writer *w, int column)
{
    const family_system *f = w->family;
    return is_family(f, column) && depends_on(w->tree, w->gains[column], member_symbols(f)) &&
           (f->law->kept > 0 || (has_closed_form(w) && w->unknowns > 0));
}

static node gain_of(pass_writer *w, int column)
{
    return has_gain_row(w, column) && has_closed_form(w) && w->unknowns > 0 &&
                   w->loops.pass == RFV_SETTLE
               ? row_entry(&w->loops, SLOT_OF_GAIN, column)
               : on_lines(w, w->gains[column]);
}

/* omega. With `keep` it is the gain's size, so that a Maxwellian's tails keep their sign. Newton's
 * method takes it at its guess. Without `keep` the multipliers only mend rounding errors. */
static node correction_shape(pass_writer *w, int column)
{
    if (w->family->law->kept == 0 || !has_gain_row(w, column))
        return ONE;
    const node gain =
        has_closed_form(w) ? gain_of(w, column) : row_entry(&w->loops, SLOT_OF_GAIN, column);
    return sum_of(w->tree, function_of(w->tree, OP_ABS, gain), make_number(w->tree, tiny_gain));
}

/* span/(tau + span nu) */
static node response_of(pass_writer *w, int column)
{
    tree *t = w->tree;
    const node span = scalar_of_stage(&w->loops, SPAN_OF_STAGE),
               inertia = sum_of(t, w->time, make_number(t, tiny_rate));
    return quotient_of(t, span,
                       sum_of(t, inertia, product_of(t, span, on_lines(w, w->losses[column]))));
}

/* The sum of the multipliers that act on a column, each times its weight there. */
static node multiplied_weights(pass_writer *w, int column)
{
    node sum = ZERO;
    for (int k = w->first_multiplier; k < w->unknowns; k++)
        if (w->is_on_members[k - w->first_multiplier] == is_family(w->family, column))
            sum = sum_of(w->tree, sum,
                         product_of(w->tree, w->weights[k - w->first_multiplier][column],
                                    system_entry(w, UNKNOWN_PART, k)));
    return sum;
}

/* What the stage adds to a column. */
static node change_of(pass_writer *w, int column)
{
    tree *t = w->tree;
    const node base = make_symbol(t, column);
    if (!is_moved(w, column))
        return ZERO;
    if (!is_family(w->family, column))
        return difference_of(t, on_lines(w, base), base);
    node rate =
        difference_of(t, gain_of(w, column), product_of(t, on_lines(w, w->losses[column]), base));
    if (!has_closed_form(w) ||
        w->loops.pass == RFV_SETTLE) /* or else the multipliers are still 0 */
        rate = sum_of(t, rate,
                      product_of(t, correction_shape(w, column), multiplied_weights(w, column)));
    return product_of(t, response_of(w, column), rate);
}

/* An equation: the sums of its terms over the members, plus its own part, make 0. */
typedef struct {
    node terms[MAX_VARIABLES], own;
    node size; /* of what it is made of, apart from the unknowns */
} stage_equation;

static node magnitude(tree *t, node a)
{
    return a == ZERO ? ZERO : function_of(t, OP_ABS, a);
}

static stage_equation equation_of_sum(pass_writer *w, int k, const node *changes)
{
    tree *t = w->tree;
    node news[MAX_SYMBOLS] = {0}, term = on_lines(w, w->family->sums[w->subjects[k]].term);
    for (int column = 0; column < w->family->system->variables; column++)
        news[column] = sum_of(t, make_symbol(t, column), changes[column]);
    substitute(t, family_symbols(w->family) & moved_symbols(w->family), news, &term, 1);
    return (stage_equation){{term},
                            negated(t, system_entry(w, UNKNOWN_PART, k)),
                            total_of(&w->loops, magnitude(t, term))};
}

static stage_equation equation_of_plain(pass_writer *w, int column, const node *changes)
{
    tree *t = w->tree;
    const node rate = sum_of(t, on_lines(w, w->gains[column]), multiplied_weights(w, column));
    return (stage_equation){
        .own = difference_of(t, product_of(t, scalar_of_stage(&w->loops, SPAN_OF_STAGE), rate),
                             product_of(t, w->time, changes[column])),
        .size = product_of(t, w->time, magnitude(t, make_symbol(t, column)))};
}

static stage_equation equation_of_invariant(pass_writer *w, int multiplier, const node *changes)
{
    tree *t = w->tree;
    stage_equation e = {0};
    for (int column = 0; column < w->family->system->variables; column++) {
        const node weight = w->weights[multiplier][column],
                   part = product_of(t, weight, changes[column]),
                   size = product_of(t, magnitude(t, weight),
                                     sum_of(t, magnitude(t, make_symbol(t, column)),
                                            magnitude(t, changes[column])));
        const bool is_summed = is_family(w->family, column);
        e.terms[column] = is_summed ? part : ZERO;
        e.own = is_summed ? e.own : sum_of(t, e.own, part);
        if (!has_closed_form(w))
            e.size = sum_of(t, e.size, is_summed ? total_of(&w->loops, size) : size);
    }
    return e;
}

/* The equation's value, or with `by` its derivative by that unknown. */
static node evaluate_equation(pass_writer *w, const stage_equation *e, node by)
{
    node sum = by == NO_NODE ? e->own : derivative_by_node(w->tree, e->own, by);
    for (int n = 0; n < MAX_VARIABLES; n++)
        if (e->terms[n] != ZERO)
            sum = sum_of(w->tree, sum,
                         total_of(&w->loops, by == NO_NODE
                                                 ? e->terms[n]
                                                 : derivative_by_node(w->tree, e->terms[n], by)));
    return sum;
}

/* The derivative of invariant a by multiplier b. It is symmetric, and so is built once. */
static node gram_entry(pass_writer *w, int a, int b)
{
    tree *t = w->tree;
    node sum = ZERO;
    for (int column = 0; column < w->family->system->variables; column++) {
        const node weights =
            product_of(t, w->weights[a < b ? a : b][column], w->weights[a < b ? b : a][column]);
        if (is_family(w->family, column) && weights != ZERO)
            sum = sum_of(t, sum,
                         total_of(&w->loops, product_of(t, weights,
                                                        product_of(t, response_of(w, column),
                                                                   correction_shape(w, column)))));
    }
    return sum;
}

static void write_linearisation(pass_writer *w)
{
    loop_writer *loops = &w->loops;
    tree *t = w->tree;
    node changes[MAX_VARIABLES] = {0};
    stage_equation equations[MAX_UNKNOWNS];
    start_pass(loops, RFV_LINEARISE);
    for (int column = 0; column < w->family->system->variables; column++) {
        changes[column] = change_of(w, column);
        if (has_closed_form(w) && w->unknowns > 0 && has_gain_row(w, column))
            assign(loops, &loops->each, row_entry(loops, SLOT_OF_GAIN, column), gain_of(w, column));
    }
    for (int k = 0; k < w->unknowns; k++)
        equations[k] = k < w->first_plain ? equation_of_sum(w, k, changes)
                       : k < w->first_multiplier
                           ? equation_of_plain(w, w->subjects[k], changes)
                           : equation_of_invariant(w, k - w->first_multiplier, changes);
    for (int k = 0; k < w->unknowns; k++) {
        node size = equations[k].size;
        assign(loops, &loops->after, system_entry(w, DEFECT_PART, k),
               evaluate_equation(w, &equations[k], NO_NODE));
        for (int l = 0; l < w->unknowns; l++) {
            const node unknown = system_entry(w, UNKNOWN_PART, l),
                       entry = k >= w->first_multiplier && l >= w->first_multiplier
                                   ? gram_entry(w, k - w->first_multiplier, l - w->first_multiplier)
                                   : evaluate_equation(w, &equations[k], unknown);
            assign(loops, &loops->after, system_entry(w, FIRST_ROW_PART + k, l), entry);
            const node reach =
                sum_of(t, magnitude(t, unknown), l < w->first_plain ? equations[l].size : ZERO);
            if (l < w->first_multiplier)
                size = sum_of(t, size, product_of(t, magnitude(t, entry), reach));
        }
        if (!has_closed_form(w))
            assign(loops, &loops->after, system_entry(w, SIZE_PART, k), size);
    }
    finish_loop(loops);
}

static void write_guess(pass_writer *w)
{
    loop_writer *loops = &w->loops;
    start_pass(loops, RFV_GUESS);
    for (int k = w->first_plain; k < w->unknowns; k++)
        assign(loops, &loops->before, system_entry(w, UNKNOWN_PART, k),
               k < w->first_multiplier ? make_symbol(w->tree, w->subjects[k]) : ZERO);
    write_sums(w, w->changed);
    for (int column = 0; column < w->family->system->variables; column++)
        if (has_gain_row(w, column))
            assign(loops, &loops->each, row_entry(loops, SLOT_OF_GAIN, column), gain_of(w, column));
    finish_loop(loops);
}

/* A family's entries are set member by member, and a plain variable's after that. */
static void assign_column(pass_writer *w, int kind, int column, node value)
{
    loop_writer *loops = &w->loops;
    assign(loops, is_family(w->family, column) ? &loops->each : &loops->after,
           row_entry(loops, kind, column), value);
}

static void write_stiff_passes(pass_writer *w)
{
    loop_writer *loops = &w->loops;
    tree *t = w->tree;
    start_pass(loops, RFV_KEPT_SUMS);
    write_sums(w, w->kept);
    if (!has_closed_form(w))
        write_guess(w);
    write_linearisation(w);
    start_pass(loops, RFV_SETTLE);
    for (int column = 0; column < w->family->system->variables; column++)
        assign_column(
            w, SLOT_OF_STATE, column,
            sum_of(t, product_of(t, scalar_of_stage(loops, SHARE_KEPT), make_symbol(t, column)),
                   product_of(t, scalar_of_stage(loops, SHARE_SCALED), change_of(w, column))));
    finish_loop(loops);
}

static void write_source(pass_writer *w)
{
    family_system *f = w->family;
    node sources[MAX_VARIABLES];
    bool has_any = false;
    for (int column = 0; column < f->system->variables; column++)
        has_any |= (sources[column] = f->rates[column].source) != ZERO;
    start_pass(&w->loops, RFV_SOURCE);
    write_sums(w, sums_in(f, sources, f->system->variables));
    for (int column = 0; column < f->system->variables && has_any; column++)
        assign_column(w, SLOT_OF_SOURCE, column, on_lines(w, sources[column]));
    finish_loop(&w->loops);
}

/* Counts the positives that are not, and the tables that are left. */
static void write_health(pass_writer *w)
{
    family_system *f = w->family;
    tree *t = w->tree;
    node formulas[KINDS_OF_RATES * MAX_VARIABLES + MAX_POSITIVES + MAX_SUMS], faults = ZERO;
    int count = 0;
    for (; count < MAX_POSITIVES && f->positives[count] != NO_NODE; count++) {
        formulas[count] = f->positives[count];
        faults = sum_of(
            t, faults, choice_of(t, make_node(t, OP_LESS, ZERO, formulas[count], ZERO), ZERO, ONE));
    }
    for (const member_rates *r = f->rates; r < f->rates + f->system->variables; r++) {
        formulas[count++] = r->gain;
        formulas[count++] = r->loss;
        formulas[count++] = r->source;
    }
    const uint64_t read = sums_in(f, formulas, count);
    for (int n = 0; n < f->sum_count; n++)
        if (read >> n & 1)
            formulas[count++] = f->sums[n].term;
    const node strays = find_strays(t, formulas, count).number;
    if (faults == ZERO && strays == ZERO)
        return;
    start_pass(&w->loops, RFV_HEALTH);
    write_sums(w, sums_in(f, (node[]){faults, strays}, 2));
    faults = sum_of(t, on_lines(w, faults), total_of(&w->loops, on_lines(w, strays)));
    assign(&w->loops, &w->loops.after, cell_line(&w->loops, RFV_HEALTH_LINE),
           make_node(t, OP_EQUAL, faults, ZERO, ZERO));
    finish_loop(&w->loops);
}

static rfv_status write_passes(pass_writer *w, balance_law *law, text *source, rfv_error *error)
{
    family_system *f = w->family;
    TRY(list_unknowns(w, error));
    law->shape.unknowns = w->unknowns;
    law->properties.has_closed_form = has_closed_form(w);
    f->law->plan.plain_unknowns = (1U << w->first_multiplier) - (1U << w->first_plain);
    open_loop_writer(&w->loops, f, first_sum_line(w) + f->sum_count, source);
    if (moved_symbols(f)) {
        w->time = numbers_slot(f, f->law->time, NULL);
        write_stiff_passes(w);
    }
    write_source(w);
    write_health(w);
    return close_loop_writer(&w->loops, error);
}

rfv_status write_family_passes(family_system *f, balance_law *law, text *source, rfv_error *error)
{
    pass_writer *w = calloc(1, sizeof *w);
    if (!w)
        return OUT_OF_MEMORY(error);
    w->family = f;
    w->tree = &f->system->tree;
    const rfv_status status = write_passes(w, law, source, error);
    free(w);
    return status;
}
