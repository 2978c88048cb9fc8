#include "case/derived_outputs.h"

#include "base/names.h"
#include "case/point_quantities.h"
#include "compile/model_rules.h"

#include <stdlib.h>
#include <string.h>

rfv_status add_derived_output(derived_list *list, derived_output added, rfv_error *error)
{
    if (is_taken_by_files(added.name))
        return REFUSE(error, "the name '%s' is taken in a result file; choose another", added.name);
    for (int n = 0; n < list->count; n++)
        if (list->items[n].definition == added.definition)
            return REFUSE(error, "%s is listed twice", added.name);
    if (list->count == MAX_DERIVED)
        return REFUSE(error, "takes at most %d definitions", MAX_DERIVED);
    list->items[list->count++] = added;
    return RFV_OK;
}

/* Adds one name of output.also. A variable or a field is accepted, since it is written anyway. */
static rfv_status add_derived(key_reader *r, const problem *p, const char *word, derived_list *list)
{
    const char *names[MAX_NAMES];
    const case_entry *entries[MAX_NAMES] = {NULL};
    int count = 0, index = 0;
    if (!p->law.is_typed)
        return REFUSE(r->error, "takes names from [definitions], which go with [equations]");
    for (const case_entry *d = NULL; (d = next_in_section(r->source, "definitions", d)); count++) {
        names[count] = name_of_entry(d);
        entries[count] = d;
    }
    for (int k = 0; k < problem_named_columns(p); k++)
        names[count++] = p->law.column_names[k];
    TRY(choose_name("definition", word, names, count, &index, r->error));
    return entries[index]
               ? add_derived_output(list, (derived_output){entries[index], .name = names[index]},
                                    r->error)
               : RFV_OK;
}

rfv_status read_derived(key_reader *r, const problem *p, derived_list *list)
{
    const case_entry *entry = find_key(r, "also");
    char *copy = strdup(entry->value);
    rfv_status status = copy ? RFV_OK : OUT_OF_MEMORY(r->error);
    for (char *rest = copy; rest && status == RFV_OK;) {
        const char *word = trim(strsep(&rest, ","));
        status = case_blame_at(r->source, entry, (size_t)(word - copy),
                               add_derived(r, p, word, list), r->error);
    }
    free(copy);
    record_key(r, "also", entry->value);
    return status;
}

static void fill_plane(const problem *p, program *run, node formula, const double *state,
                       const double *fields, double *plane)
{
    const grid *g = &p->grid;
    const size_t size = grid_size(g);
    for (size_t first = 0; first < size; first += PROGRAM_WIDTH) {
        const size_t count = size - first < PROGRAM_WIDTH ? size - first : PROGRAM_WIDTH;
        for (size_t k = 0; k < (size_t)p->law.shape.stored; k++) {
            const size_t variables = (size_t)p->variables;
            const double *from = k < variables ? state + k * size : fields + (k - variables) * size;
            memcpy(run->symbols[k], from + first, count * sizeof *plane);
        }
        for (size_t i = 0; i < count && depends_on(run->tree, formula, COORDINATES); i++) {
            run->symbols[SYMBOL_X][i] = grid_centre(g, 0, first + i);
            run->symbols[SYMBOL_Y][i] = grid_centre(g, 1, first + i);
        }
        run_program(run, (int)count);
        if (plane)
            memcpy(plane + first, values_of(run, formula), count * sizeof *plane);
    }
}

rfv_status evaluate_derived(const problem *p, const rfv_case *source, const case_entry *definition,
                            const double *state, const double *fields, double time, double *plane,
                            rfv_error *error)
{
    point_quantities q;
    rfv_status status =
        open_quantities(&q, &p->law, source, (const char *[]){name_of_entry(definition)}, 1, error);
    for (int i = 0; i < PROGRAM_WIDTH; i++)
        q.program.symbols[SYMBOL_T][i] = time;
    if (status == RFV_OK && (plane || q.program.strays.first))
        fill_plane(p, &q.program, q.formulas[0], state, fields, plane);
    if (status == RFV_OK && !plane)
        status = case_blame(source, definition, refuse_stray(q.program.stray, error), error);
    close_quantities(&q);
    return status;
}
