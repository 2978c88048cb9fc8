/* Terms are taken from the shortest time to the longest. If r_l = c r_k for an earlier term k, then
 * term l is dropped and d_k gains c d_l tau_k/tau_l. If d_l = c d_k, then r_k gains c r_l
 * tau_k/tau_l instead. The ratio of times is at most 1, so a time of 0 is no special case. */
#include "law/law.h"

#include <string.h>

const char *const form_names[FORM_COUNT] = {
    [FORM_MURTHY] = "murthy", [FORM_CLASSICAL] = "classical"};

/* Terms by the index of their residual in the model. */
typedef struct {
    vector_list left; /* the directions of those that are left */
    law_constants terms;
    index_set moved[MAX_VARIABLES], blended[MAX_VARIABLES];
} reduction;

double time_ratio(const source_term *a, const source_term *b)
{
    if (a->time != 0 || b->time != 0)
        return a->time / b->time;
    const vanishing_time first = a->vanishing, second = b->vanishing;
    return first.order > second.order   ? 0
           : first.order < second.order ? INFINITY
                                        : first.factor / second.factor;
}

int order_terms(const balance_law *law, int *order)
{
    int count = 0;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        if (!law->terms[k].name)
            continue;
        int place = count++;
        for (; place > 0 && time_ratio(&law->terms[order[place - 1]], &law->terms[k]) > 1; place--)
            order[place] = order[place - 1];
        order[place] = k;
    }
    return count;
}

static void list_terms(const balance_law *law, reduction *r)
{
    *r = (reduction){.left = {.data = r->terms.directions[0],
                              .stride = MAX_VARIABLES,
                              .length = law->shape.variables}};
    r->left.count = order_terms(law, r->left.order);
    for (int k = 0; k < MAX_VARIABLES; k++) {
        r->moved[k] = law->terms[k].tunable;
        for (int j = 0; j < law->shape.variables; j++) {
            r->terms.directions[k][j] = law->terms[k].direction[j];
            r->moved[k] |= (index_set)(law->terms[k].direction[j] != 0) << j;
        }
    }
}

static void hand_over_direction(reduction *r, int from, int to, double factor)
{
    for (int j = 0; j < MAX_VARIABLES; j++) {
        double *entry = &r->terms.directions[to][j];
        const double added = factor * r->terms.directions[from][j];
        *entry = fabs(*entry + added) <= 1e-15 * fabs(added) ? 0 : *entry + added;
    }
    r->moved[to] |= r->moved[from];
}

static void hand_over_residual(reduction *r, int from, int to, double factor)
{
    r->terms.blends[to][from] = factor;
    r->blended[to] |= 1U << from;
}

static void drop_dependent(balance_law *law, reduction *r, const dependence *found,
                           void (*hand_over)(reduction *r, int from, int to, double factor))
{
    int kept = 0;
    for (int n = 0; n < r->left.count; n++) {
        const int l = r->left.order[n];
        if (!is_among(found->dependent, l))
            r->left.order[kept++] = l;
        for (int k = 0; k < MAX_VARIABLES; k++) {
            const source_term *kept_term = &law->terms[k], *dropped = &law->terms[l];
            if (found->factors[l][k] == 0)
                continue;
            hand_over(r, l, k, found->factors[l][k] * time_ratio(kept_term, dropped));
            if (dropped->time == 0 && dropped->vanishing.zeros != kept_term->vanishing.zeros) {
                law->unrelated_zeros[0] = kept_term->time_name;
                law->unrelated_zeros[1] = dropped->time_name;
            }
        }
    }
    r->left.count = kept;
}

/* Adds term `from` to the reduced law. Its direction's largest entry is scaled to between 1 and 2,
 * so that its amounts are about as large as the variables. */
static void keep_term(balance_law *law, const reduction *r, int from)
{
    const int k = law->shape.unknowns++;
    double largest = 0;
    for (int j = 0; j < law->shape.variables; j++)
        largest = fmax(largest, fabs(r->terms.directions[from][j]));
    const double scale = law->term_scales[k] = ldexp(1, -ilogb(largest));
    law->constants.times[k] = scale * law->terms[from].time;
    for (int j = 0; j < MAX_VARIABLES; j++) {
        law->constants.directions[k][j] = scale * r->terms.directions[from][j];
        law->constants.blends[k][j] = r->terms.blends[from][j];
        if (r->moved[from] == 1U << j && !law->terms[from].tunable &&
            law->constants.directions[k][j] == 1)
            law->shape.unit_terms |= 1U << k;
    }
    law->shape.moved[k] = r->moved[from];
    law->shape.residuals[k] = from;
    law->shape.varying[k] = law->terms[from].varying;
    law->shape.blended[k] = r->blended[from];
}

const source_term *term_moving(const balance_law *law, int variable)
{
    for (const source_term *term = law->terms; term < law->terms + MAX_VARIABLES; term++)
        if (term->direction[variable] != 0)
            return term;
    return NULL;
}

static void couple(balance_law *law)
{
    for (int j = 0; j < law->shape.variables; j++)
        for (int k = 0; k < law->shape.unknowns && term_moving(law, j); k++)
            law->constants.directions[k][law->shape.coupled] -=
                term_moving(law, j)->time * law->constants.directions[k][j];
}

void reduce_law(balance_law *law)
{
    reduction r;
    const size_t counts = offsetof(law_shape, unknowns);
    memset((char *)&law->shape + counts, 0, sizeof law->shape - counts);
    list_terms(law, &r);
    drop_dependent(law, &r, &law->properties.residuals, hand_over_direction);
    vector_list constant = r.left;
    constant.count = 0;
    for (int n = 0; n < r.left.count; n++)
        if (!law->terms[r.left.order[n]].varying)
            constant.order[constant.count++] = r.left.order[n];
    const dependence directions = find_dependence(&constant);
    drop_dependent(law, &r, &directions, hand_over_residual);
    /* In the law's own order, so that the shape does not depend on the times. */
    for (int k = 0; k < MAX_VARIABLES; k++)
        for (int n = 0; n < r.left.count; n++)
            if (r.left.order[n] == k)
                keep_term(law, &r, k);
    if (law->form == FORM_MURTHY)
        couple(law);
}

int coordinate_named(const char *name)
{
    static const char letters[] = "xyt";
    const char *found = name[0] && !name[1] ? strchr(letters, name[0]) : NULL;
    return found ? (int)(found - letters) : -1;
}

double shortest_time(const balance_law *law)
{
    double shortest = INFINITY;
    for (int k = 0; k < law->shape.unknowns; k++)
        shortest = fmin(shortest, law->constants.times[k]);
    return shortest;
}

law_constants classical_constants(const balance_law *law)
{
    law_constants classical = law->constants;
    for (int k = 0; k < law->shape.unknowns && law->shape.coupled >= 0; k++)
        classical.directions[k][law->shape.coupled] = 0;
    return classical;
}

law_constants instant_constants(const balance_law *law)
{
    law_constants instant = classical_constants(law);
    memset(instant.times, 0, sizeof instant.times);
    return instant;
}

void aim_terms(const balance_law *law, const double *u, law_constants *terms)
{
    double entries[MAX_VARIABLES][MAX_VARIABLES];
    if (!law->functions.directions)
        return;
    law->functions.directions(law->constants.parameters, u, entries);
    for (int k = 0; k < law->shape.unknowns; k++)
        for (int j = 0; j < law->shape.variables; j++)
            if (is_among(law->shape.varying[k], j))
                terms->directions[k][j] *= entries[law->shape.residuals[k]][j];
}

void freeze_directions(balance_law *law, const double *u)
{
    double entries[MAX_VARIABLES][MAX_VARIABLES];
    if (!law->functions.directions)
        return;
    aim_terms(law, u, &law->constants);
    law->functions.directions(law->constants.parameters, u, entries);
    law->functions.directions = NULL;
    for (int k = 0; k < MAX_VARIABLES; k++)
        for (int j = 0; j < law->shape.variables; j++)
            if (is_among(law->terms[k].varying, j))
                law->terms[k].direction[j] = entries[k][j];
}
