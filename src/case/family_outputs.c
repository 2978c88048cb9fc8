#include "case/family_outputs.h"

#include "base/names.h"
#include "equations/plane_formulas.h"
#include "solver/family_cells.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static derived_output output_named(const scope *names, int index)
{
    return (derived_output){names->formulas[index], names->names[index], names->takes[index],
                            names->values[index]};
}

static bool may_be_written(const scope *names, int index)
{
    return names->formulas[index] && !is_taken_by_files(names->names[index]);
}

static bool is_member_constant(const typed_model *m, int index)
{
    const scope *names = &m->names;
    return names->takes[index].rank > 0 &&
           count_members(&m->families->law.indices, names->takes[index]) <= MAX_MEMBERS &&
           !depends_on(names->tree, names->values[index], ~MEMBER_CONSTANTS);
}

static rfv_status add_output(const key_reader *r, const typed_model *m, char *word,
                             derived_list *list)
{
    const scope *names = &m->names;
    int index = 0;
    word[strcspn(word, "[")] = '\0';
    TRY(choose_name("definition", trim(word), names->names, names->count, &index, r->error));
    if (!names->formulas[index] || is_member_constant(m, index)) /* which are written anyway */
        return RFV_OK;
    if (count_members(&m->families->law.indices, names->takes[index]) > MAX_MEMBERS)
        return REFUSE(r->error, "%s has more than %d members", names->names[index], MAX_MEMBERS);
    return add_derived_output(list, output_named(names, index), r->error);
}

static rfv_status list_moments(key_reader *r, const typed_model *m, derived_list *derived)
{
    const scope *names = &m->names;
    text listed = {0};
    for (int n = 0; n < names->count && derived->count < MAX_DERIVED; n++) {
        if (!may_be_written(names, n) || names->takes[n].rank > 0 ||
            !depends_on(names->tree, names->values[n],
                        variables_of(&m->system) | SYMBOL_BIT(MARK_OF_VARIABLE)))
            continue;
        text_print(&listed, "%s%s", derived->count ? ", " : "", names->names[n]);
        derived->items[derived->count++] = output_named(names, n);
    }
    if (listed.length && !listed.failed)
        record_key(r, "also", listed.chars);
    free(listed.chars);
    return listed.failed ? OUT_OF_MEMORY(r->error) : RFV_OK;
}

rfv_status read_family_outputs(key_reader *r, const typed_model *m, derived_list *derived,
                               derived_list *constants)
{
    const case_entry *entry = find_key(r, "also");
    for (int n = 0; n < m->names.count && constants->count < MAX_DERIVED; n++)
        if (may_be_written(&m->names, n) && is_member_constant(m, n))
            constants->items[constants->count++] = output_named(&m->names, n);
    if (!entry)
        return list_moments(r, m, derived);
    for (const char *start = entry->value; start;) {
        const char *end = end_of_item(start);
        char word[MAX_KEY_LENGTH];
        snprintf(word, sizeof word, "%.*s", (int)(end - start), start);
        TRY(case_blame_at(r->source, entry, (size_t)(start - entry->value) + strspn(start, " \t"),
                          add_output(r, m, word, derived), r->error));
        start = *end ? end + 1 : NULL;
    }
    record_key(r, "also", entry->value);
    return RFV_OK;
}

rfv_status write_outputs(const typed_model *m, int planes, const derived_output *outputs, int count,
                         slot_program **written, rfv_error *error)
{
    const family_law *law = &m->families->law;
    int total = planes;
    for (int n = 0; n < count; n++)
        total += count_members(&law->indices, outputs[n].of);
    plane_writer w;
    if (!open_plane_writer(&w, &m->families->system, NULL, total, law->plan.stored))
        return OUT_OF_MEMORY(error);
    node *next = w.program->formulas;
    for (int plane = 0; plane < planes; plane++)
        *next++ = write_plane(&w, plane);
    for (const derived_output *o = outputs; o < outputs + count; o++)
        for (int member = 0; member < count_members(&law->indices, o->of); member++)
            *next++ = write_member(&w, o->formula, o->of, member);
    return close_plane_writer(&w, written, error);
}

rfv_status evaluate_family_output(const typed_model *m, const problem *p,
                                  const derived_output *output, const double *state,
                                  const double *fields, double time, double *planes,
                                  rfv_error *error)
{
    const size_t size = grid_size(&p->grid);
    slot_program *run = NULL;
    const rfv_status status = write_outputs(m, 0, output, 1, &run, error);
    if (!run)
        return case_blame(m->names.source, output->definition, status, error);
    for (size_t first = 0; first < size && (planes || run->program.strays.first);
         first += PROGRAM_WIDTH) {
        const int count = size - first < PROGRAM_WIDTH ? (int)(size - first) : PROGRAM_WIDTH;
        load_family_cells(p, run, state, fields, first, count, time);
        run_program(&run->program, count);
        for (int member = 0; member < run->count && planes; member++)
            memcpy(planes + (size_t)member * size + first, output_of(run, member),
                   (size_t)count * sizeof *planes);
    }
    const table_stray stray = run->program.stray;
    destroy_slot_program(run);
    return planes
               ? RFV_OK
               : case_blame(m->names.source, output->definition, refuse_stray(stray, error), error);
}

rfv_status tabulate_constant(const typed_model *m, const derived_output *constant, double *values,
                             rfv_error *error)
{
    return case_blame(
        m->names.source, constant->definition,
        tabulate_members(&m->families->system, constant->formula, constant->of, values, error),
        error);
}
