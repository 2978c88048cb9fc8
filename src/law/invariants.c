#include "law/invariants.h"

#include "base/text.h"
#include "law/derivatives.h"
#include "law/fitted_dependence.h"
#include "law/trial_states.h"

#include <stdlib.h>

/* Each probe gives a change for each term and each axis. A variable may get one of its own. */
enum { PROBES = 64, MAX_CHANGES = PROBES * (MAX_VARIABLES + 2) + MAX_VARIABLES };

/* Finds which of these variables' rows of D depend on others. Later rows are kept in preference. */
static dependence relate_rows(const balance_law *law, index_set variables)
{
    double rows[MAX_VARIABLES][MAX_VARIABLES] = {{0}};
    vector_list list = {.data = rows[0], .stride = MAX_VARIABLES, .length = law->shape.unknowns};
    for (int j = law->shape.variables - 1; j >= 0; j--) {
        for (int k = 0; k < law->shape.unknowns && j != law->shape.coupled; k++)
            rows[j][k] = law->constants.directions[k][j];
        if (is_among(variables, j))
            list.order[list.count++] = j;
    }
    return find_dependence(&list);
}

static bool is_murthys(const balance_law *law, int owner)
{
    return law->form == FORM_MURTHY && owner == law->shape.coupled;
}

static void add_invariant(const balance_law *law, const dependence *rows, int owner,
                          invariant_list *list)
{
    double *weights = list->weights[list->count];
    list->owners[list->count++] = owner;
    for (int j = 0; j < law->shape.variables; j++) {
        const source_term *term = term_moving(law, j);
        weights[j] = j == owner                       ? 1
                     : is_murthys(law, owner) && term ? term->time
                                                      : 0 - rows->factors[owner][j];
    }
}

static void list_invariants(const balance_law *law, const dependence *rows, invariant_list *found)
{
    *found = (invariant_list){0};
    for (int moved = 0; moved < 2; moved++)
        for (int j = 0; j < law->shape.variables; j++)
            if (is_among(rows->dependent, j) && (term_moving(law, j) != NULL) == moved)
                add_invariant(law, rows, j, found);
}

void find_slow_sums(const balance_law *law, invariant_list *found)
{
    const dependence rows = relate_rows(law, ~0U);
    list_invariants(law, &rows, found);
}

/* Adds a column to the rows, scaled to about 1, and returns the variables that it changes. One that
 * is not finite is left out. */
static index_set add_change(vector_list *rows, double *entries, const double *change)
{
    index_set changed = 0;
    double size = 0;
    for (int j = 0; j < rows->count; j++)
        size += fabs(change[j]);
    for (int j = 0; j < rows->count && isnormal(size); j++) {
        entries[j * rows->stride + rows->length] = ldexp(change[j], -ilogb(size));
        changed |= (index_set)(change[j] != 0) << j;
    }
    rows->length += isnormal(size);
    return changed;
}

/* Lists what the source and the products do at trial states. Identities hold whether or not those
 * are physical. */
static void probe_changes(const balance_law *law, vector_list *rows, double *entries)
{
    uint64_t seed = 1;
    index_set seen = 0, varying = 0;
    for (int n = 0; n < PROBES; n++) {
        double points[3][MAX_VARIABLES];
        law_constants terms = law->constants;
        for (int m = 0; m < 3; m++)
            draw_state(law, n % 3, &seed, points[m]);
        aim_terms(law, points[0], &terms);
        for (int k = 0; k < law->shape.unknowns; k++) {
            varying |= law->shape.varying[k];
            seen |= add_change(rows, entries, terms.directions[k]) & law->shape.varying[k];
        }
        for (int axis = 0; axis < law->shape.dimensions; axis++) {
            double product[MAX_VARIABLES] = {0};
            add_products(law, axis, points[0], points[1], points[2], product);
            seen |= add_change(rows, entries, product);
        }
    }
    /* A curved path corrects each row by itself. And a formula may act where no probe was. */
    const index_set apart = law->functions.defect ? law->properties.pathed | (varying & ~seen)
                            : law->is_typed       ? (law->properties.pathed | varying) & ~seen
                                                  : 0;
    for (int j = 0; j < law->shape.variables; j++) {
        double unit[MAX_VARIABLES] = {0};
        unit[j] = is_among(apart, j);
        add_change(rows, entries, unit);
    }
}

rfv_status find_invariants(const balance_law *law, invariant_list *found, rfv_error *error)
{
    if (!law->properties.pathed && !law->functions.directions) {
        find_slow_sums(law, found);
        return RFV_OK;
    }
    double *entries = calloc((size_t)MAX_VARIABLES * MAX_CHANGES, sizeof *entries);
    if (!entries)
        return OUT_OF_MEMORY(error);
    vector_list list = {.data = entries, .stride = MAX_CHANGES};
    dependence rows;
    for (int j = law->shape.variables - 1; j >= 0; j--)
        list.order[list.count++] = j;
    probe_changes(law, &list, entries);
    const rfv_status status = fit_dependence(&list, &rows, error);
    free(entries);
    list_invariants(law, &rows, found);
    return status;
}

char *name_invariant(const balance_law *law, const invariant_list *list, int index)
{
    const int owner = list->owners[index];
    text name = {0};
    text_print(&name, "%s", law->column_names[owner]);
    for (int j = 0; j < law->shape.variables; j++) {
        const source_term *term = term_moving(law, j);
        const double weight = list->weights[index][j];
        const char *variable = law->column_names[j];
        if (is_murthys(law, owner) && term)
            text_print(&name, "+%s*%s", term->time_name, variable);
        else if (j != owner && fabs(weight) == 1)
            text_print(&name, "%c%s", weight > 0 ? '+' : '-', variable);
        else if (j != owner && weight != 0)
            text_print(&name, "%+.6g*%s", weight, variable);
    }
    return text_take(&name);
}

rfv_status check_determined(const balance_law *law, index_set variables, rfv_error *error)
{
    const dependence rows = relate_rows(law, variables);
    for (int j = 0; j < law->shape.variables; j++)
        if (is_among(rows.dependent, j))
            return REFUSE(error,
                          "the source keeps a sum of the variables that are set to equilibrium, so "
                          "they are not determined; give %s a formula",
                          law->column_names[j]);
    return RFV_OK;
}
