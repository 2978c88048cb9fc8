#include "law/invariants.h"

#include "base/text.h"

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

void find_invariants(const balance_law *law, invariant_list *found)
{
    *found = (invariant_list){0};
    const dependence rows = relate_rows(law, ~0U);
    for (int moved = 0; moved < 2; moved++)
        for (int j = 0; j < law->shape.variables; j++)
            if (is_among(rows.dependent, j) && (term_moving(law, j) != NULL) == moved)
                add_invariant(law, &rows, j, found);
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
