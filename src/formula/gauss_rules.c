#include "formula/gauss_rules.h"

#include "base/locks.h"

#include <gsl/gsl_integration.h>
#include <math.h>
#include <stdbool.h>

/* A rule takes n^2 operations and is asked for one point at a time, so the last few are kept. */
enum { KEPT_RULES = 8 };

typedef struct {
    bool is_hermite;
    int points;
    double nodes[MAX_RULE_POINTS], weights[MAX_RULE_POINTS];
} rule;

static rule kept[KEPT_RULES];
static int next_kept;

static const rule *make_rule(bool is_hermite, int points)
{
    gsl_integration_fixed_workspace *made = gsl_integration_fixed_alloc(
        is_hermite ? gsl_integration_fixed_hermite : gsl_integration_fixed_legendre, (size_t)points,
        is_hermite ? 0 : -1, 1, 0, 0);
    if (!made)
        return NULL;
    const double *nodes = gsl_integration_fixed_nodes(made),
                 *weights = gsl_integration_fixed_weights(made);
    rule *r = &kept[next_kept];
    next_kept = (next_kept + 1) % KEPT_RULES;
    r->is_hermite = is_hermite;
    r->points = points;
    for (int k = 0; k < points; k++) { /* a mirror wall needs the exact symmetry */
        r->nodes[k] = (nodes[k] - nodes[points - 1 - k]) / 2;
        r->weights[k] = (weights[k] + weights[points - 1 - k]) / 2;
    }
    gsl_integration_fixed_free(made);
    return r;
}

static double entry_of_rule(bool is_hermite, bool is_weight, double k, double n)
{
    if (!(k >= 1 && k <= n && n <= MAX_RULE_POINTS) || k != floor(k) || n != floor(n))
        return NAN;
    take_lock(RULES_LOCK);
    const rule *found = NULL;
    for (const rule *r = kept; r < kept + KEPT_RULES; r++)
        found = r->is_hermite == is_hermite && r->points == (int)n ? r : found;
    found = found ? found : make_rule(is_hermite, (int)n);
    const double entry = !found ? NAN : (is_weight ? found->weights : found->nodes)[(int)k - 1];
    release_lock(RULES_LOCK);
    return entry;
}

double gauss_node(double k, double n)
{
    return entry_of_rule(false, false, k, n);
}

double gauss_weight(double k, double n)
{
    return entry_of_rule(false, true, k, n);
}

double hermite_node(double k, double n)
{
    return entry_of_rule(true, false, k, n);
}

double hermite_weight(double k, double n)
{
    return entry_of_rule(true, true, k, n);
}
