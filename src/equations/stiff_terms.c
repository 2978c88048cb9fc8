#include "equations/stiff_terms.h"

#include "equations/directions.h"
#include "equations/multiples.h"
#include "equations/stiff_parts.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SUMMANDS = 32, MAX_CHOICES = 8, EFFORT = 1 << 24 };

typedef struct {
    equation_system *system;
    polynomial residuals[MAX_VARIABLES], basis[MAX_VARIABLES], tried, spare;
    stiff_parts splits[MAX_VARIABLES];
    /* The multiple of each term's residual that stands in each source with no time dividing it. */
    node multiples[MAX_VARIABLES][MAX_VARIABLES]; /* [variable][term] */
    polynomial summands[MAX_SUMMANDS];
    int effort;
} term_search;

static bool find_finite_factors(term_search *w, const polynomial *basis, int count, node *factors)
{
    bool found = find_factors(&w->system->tree, &w->tried, basis, count, factors, &w->effort);
    for (int k = 0; k < count && found; k++)
        found = isfinite(value_of_constant(w->system, factors[k]));
    return found;
}

static rfv_status add_stiff_part(term_search *w, int variable, const stiff_term *part,
                                 rfv_error *error)
{
    equation_system *s = w->system;
    expand_formula(&s->tree, part->residual, &w->tried);
    for (int k = 0; k < s->term_count; k++) {
        node factor = ZERO;
        if (s->terms[k].time != part->time || !find_finite_factors(w, &w->residuals[k], 1, &factor))
            continue;
        s->terms[k].direction[variable] = factor;
        return RFV_OK;
    }
    if (s->term_count == MAX_VARIABLES)
        return REFUSE(error, "the equations have more than the limit of %d stiff terms",
                      MAX_VARIABLES);
    copy_polynomial(&w->tried, &w->residuals[s->term_count]);
    stiff_term *term = &s->terms[s->term_count++];
    *term = *part;
    term->direction[variable] = ONE;
    return RFV_OK;
}

static int count_constant_factors(term_search *w, node formula)
{
    int count = 0;
    expand_formula(&w->system->tree, formula, &w->tried);
    for (const monomial *m = w->tried.terms; m < w->tried.terms + w->tried.count; m++)
        for (int n = 0; n < m->count; n++)
            count += !depends_on(&w->system->tree, m->factors[n].atom, ~CONSTANTS);
    return count;
}

/* Adds the stiff parts that have this time. Of r and q r, r must become the residual, as q may be
 * 0. So the parts with the fewest constant factors are added first. */
static rfv_status add_stiff_parts(term_search *w, node time, rfv_error *error)
{
    const stiff_term *parts[MAX_VARIABLES] = {0};
    int ranks[MAX_VARIABLES] = {0}, highest = 0;
    for (int j = 0; j < w->system->variables; j++) {
        for (int n = 0; n < w->splits[j].count; n++)
            parts[j] = w->splits[j].parts[n].time == time ? &w->splits[j].parts[n] : parts[j];
        ranks[j] = parts[j] ? count_constant_factors(w, parts[j]->residual) : 0;
        highest = ranks[j] > highest ? ranks[j] : highest;
    }
    for (int rank = 0; rank <= highest; rank++)
        for (int j = 0; j < w->system->variables; j++)
            if (parts[j] && ranks[j] == rank)
                TRY(add_stiff_part(w, j, parts[j], error));
    return RFV_OK;
}

/* The next of the parts' times, in the order of their nodes; NO_NODE after the last. */
static node next_time(const term_search *w, node after)
{
    node next = NO_NODE;
    for (const stiff_parts *split = w->splits; split < w->splits + w->system->variables; split++)
        for (const stiff_term *part = split->parts; part < split->parts + split->count; part++)
            next = part->time > after && (next == NO_NODE || part->time < next) ? part->time : next;
    return next;
}

static rfv_status split_sources(term_search *w, int *blamed, rfv_error *error)
{
    equation_system *s = w->system;
    for (*blamed = 0; *blamed < s->variables; ++*blamed) {
        stiff_parts *split = &w->splits[*blamed];
        *split = split_source(s, s->stiff, s->source[*blamed]);
        s->source[*blamed] = split->rest;
        s->stiff_causes |= split->causes;
        if (split->has_too_many)
            return REFUSE(error, "its source has more than the limit of %d products of stiff names",
                          MAX_STIFF_PARTS);
        if (split->is_undefined)
            return REFUSE(error, "a stiff term of its source is 0/0 with these parameters; write "
                                 "the ratio of the two as a number or a parameter");
    }
    *blamed = -1;
    return RFV_OK;
}

/* Splits a formula into summands, multiplying constant factors out. Returns their number. */
static int list_summands(tree *t, node formula, node *summands)
{
    node factors[MAX_SUMMANDS] = {ONE};
    int count = 1;
    summands[0] = formula;
    for (int n = 0; n < count;) {
        const tree_node at = node_at(t, summands[n]);
        const node a = at.operands[0], b = at.operands[1];
        const bool varies[2] = {depends_on(t, a, ~CONSTANTS), depends_on(t, b, ~CONSTANTS)};
        if ((at.op == OP_ADD || at.op == OP_SUBTRACT) && count < MAX_SUMMANDS) {
            summands[n] = a;
            summands[count] = b;
            factors[count++] = at.op == OP_ADD ? factors[n] : negated(t, factors[n]);
        } else if (at.op == OP_NEGATE || (at.op == OP_DIVIDE && !varies[1])) {
            summands[n] = a;
            factors[n] =
                at.op == OP_NEGATE ? negated(t, factors[n]) : quotient_of(t, factors[n], b);
        } else if (at.op == OP_MULTIPLY && varies[0] != varies[1]) {
            summands[n] = at.operands[varies[1]];
            factors[n] = product_of(t, factors[n], at.operands[varies[0]]);
        } else {
            summands[n] = product_of(t, factors[n], summands[n]);
            n++;
        }
    }
    return count;
}

/* Returns whether the summands in the set `chosen` add up to multiples of w->basis. */
static bool are_multiples(term_search *w, unsigned chosen, node *factors)
{
    w->tried.count = 0;
    for (int n = 0; n < MAX_SUMMANDS; n++) {
        if (!is_among(chosen, n))
            continue;
        copy_polynomial(&w->tried, &w->spare);
        if (!add_multiple(&w->spare, &w->summands[n], &(monomial){.coefficient = track(1)},
                          &w->tried))
            return false;
    }
    return find_finite_factors(w, w->basis, w->system->term_count, factors);
}

/* Finds the largest set of a formula's summands that add up to multiples of w->basis, and returns
 * the rest. With more than MAX_CHOICES candidates, it tries only all of them together. */
static node take_multiples(term_search *w, node formula, node *multiples)
{
    equation_system *s = w->system;
    node summands[MAX_SUMMANDS], factors[MAX_VARIABLES];
    const int count = list_summands(&s->tree, formula, summands);
    unsigned candidates = 0, best = 0;
    for (int n = 0; n < count; n++) {
        expand_formula(&s->tree, summands[n], &w->summands[n]);
        if (may_be_spanned(&s->tree, &w->summands[n], w->basis, s->term_count))
            candidates |= 1U << n;
    }
    const bool tries_subsets = __builtin_popcount(candidates) <= MAX_CHOICES;
    for (unsigned chosen = candidates; chosen;
         chosen = tries_subsets ? (chosen - 1) & candidates : 0) {
        if (__builtin_popcount(chosen) <= __builtin_popcount(best) ||
            !are_multiples(w, chosen, factors))
            continue;
        best = chosen;
        for (int k = 0; k < s->term_count; k++)
            multiples[k] = factors[k];
    }
    node rest = best ? ZERO : formula;
    for (int n = 0; n < count && best; n++)
        if (!is_among(best, n))
            rest = sum_of(&s->tree, rest, summands[n]);
    return rest;
}

/* An exchange with a sink, (s - c - k c)/tau beside (c - s)/tau, becomes two terms: the exchange,
 * and the sink alone. Otherwise the two residuals would cancel where the sink is small or switched
 * off, and leave a singular solve. `equilibrium` needs a variable's whole source in one residual.
 */
static void split_off_exchanges(term_search *w, int index)
{
    equation_system *s = w->system;
    stiff_term *term = &s->terms[index];
    node multiples[MAX_VARIABLES] = {0};
    bool has_basis = false;
    for (int j = 0; j < s->variables; j++)
        if (term->direction[j] != ZERO && is_among(s->at_equilibrium, j))
            return;
    for (int k = 0; k < s->term_count; k++) {
        const int length = w->residuals[k].count;
        w->basis[k].count = 0;
        if (s->terms[k].time == term->time && length > 1 && length < w->residuals[index].count)
            copy_polynomial(&w->residuals[k], &w->basis[k]);
        has_basis |= w->basis[k].count > 0;
    }
    w->effort = EFFORT / MAX_VARIABLES / 16;
    const node rest = has_basis ? take_multiples(w, term->residual, multiples) : ZERO;
    if (rest == ZERO || rest == term->residual)
        return;
    term->residual = rest;
    expand_formula(&s->tree, rest, &w->residuals[index]);
    for (int k = 0; k < s->term_count; k++)
        for (int j = 0; j < s->variables; j++)
            s->terms[k].direction[j] =
                sum_of(&s->tree, s->terms[k].direction[j],
                       product_of(&s->tree, multiples[k], term->direction[j]));
}

const stiff_term *stiff_term_moving(const equation_system *s, int variable)
{
    for (int k = 0; k < s->term_count; k++)
        if (s->terms[k].direction[variable] != ZERO)
            return &s->terms[k];
    return NULL;
}

rfv_status check_coupling(const equation_system *s, int variable, rfv_error *error)
{
    if (s->term_count == 0)
        return REFUSE(error, "Murthy's form needs a stiff term, and the equations have none");
    if (has_products(s) || has_varying_directions(s))
        return REFUSE(error, "Murthy's form has no invariant with %s",
                      has_products(s) ? "non-conservative products"
                                      : "a stiff term whose direction varies");
    if (stiff_term_moving(s, variable))
        return REFUSE(error, "this variable has a stiff term of its own, so it cannot be coupled");
    for (int k = 0; k < s->term_count; k++)
        for (int j = 0; j < s->variables; j++)
            if (s->terms[k].direction[j] != ZERO &&
                stiff_term_moving(s, j)->time != s->terms[k].time)
                return REFUSE(error, "Murthy's form has no invariant where one equation has two "
                                     "relaxation times");
    return RFV_OK;
}

/* Returns whether the equations are typed in Murthy's form with this variable coupled: only its
 * source has multiples of residuals, and they are -tau times the stiff sources of all the
 * others. */
static bool is_coupled(term_search *w, int variable)
{
    equation_system *s = w->system;
    bool is_murthys = check_coupling(s, variable, NULL) == RFV_OK, has_any = false;
    for (int k = 0; k < s->term_count && is_murthys; k++) {
        node balance = w->multiples[variable][k];
        has_any |= balance != ZERO;
        for (int j = 0; j < s->variables; j++) {
            balance = sum_of(&s->tree, balance, s->terms[k].direction[j]);
            is_murthys = is_murthys && (j == variable || w->multiples[j][k] == ZERO);
        }
        is_murthys = is_murthys && is_identically_zero(&s->tree, balance);
    }
    return is_murthys && has_any;
}

static rfv_status search_terms(term_search *w, int *blamed, rfv_error *error)
{
    equation_system *s = w->system;
    tree *t = &s->tree;
    TRY(split_sources(w, blamed, error));
    for (node time = next_time(w, NO_NODE); time != NO_NODE; time = next_time(w, time))
        TRY(add_stiff_parts(w, time, error));
    for (int k = 0; k < s->term_count; k++)
        split_off_exchanges(w, k);
    w->effort = EFFORT;
    for (int k = 0; k < s->term_count; k++)
        copy_polynomial(&w->residuals[k], &w->basis[k]);
    for (int j = 0; j < s->variables && s->term_count > 0; j++)
        s->source[j] = take_multiples(w, s->source[j], w->multiples[j]);
    for (int j = 0; j < s->variables && s->coupled < 0; j++)
        s->coupled = is_coupled(w, j) ? j : -1;
    for (int k = 0; k < s->term_count && s->coupled < 0; k++) {
        stiff_term *term = &s->terms[k];
        for (int j = 0; j < s->variables; j++)
            term->direction[j] =
                sum_of(t, term->direction[j], product_of(t, w->multiples[j][k], term->time));
    }
    if (s->coupled < 0 && !s->keeps_directions_constant)
        merge_varying_terms(s);
    memcpy(s->typed_source, s->source, sizeof s->source);
    return tree_status(t, error);
}

rfv_status find_stiff_terms(equation_system *s, int *blamed, rfv_error *error)
{
    term_search *w = calloc(1, sizeof *w);
    if (!w)
        return OUT_OF_MEMORY(error);
    w->system = s;
    w->effort = EFFORT;
    s->coupled = -1;
    const rfv_status status = search_terms(w, blamed, error);
    free(w);
    return status;
}
