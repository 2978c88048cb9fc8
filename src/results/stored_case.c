#include "results/stored_case.h"

#include "base/text.h"
#include "results/result_format.h"

#include <stdlib.h>
#include <string.h>

static bool may_differ(const rfv_case *c, const char *key)
{
    return strcmp(key, "time.end") == 0 || strcmp(key, "output.every") == 0 ||
           (strncmp(key, "exact.", 6) == 0 && !(is_typed(c) && case_find(c, "model.manufactured")));
}

static bool same_but_for_blanks(const char *a, const char *b, bool minds_case)
{
    for (;; a++, b++) {
        a += strspn(a, " \t");
        b += strspn(b, " \t");
        if (!*a || (minds_case ? *a != *b : lower_case(*a) != lower_case(*b)))
            return !*a && !*b;
    }
}

/* The order of the equations is that of the variables, so it has to match. */
static rfv_status compare_order(const rfv_case *stored, const rfv_case *wanted, rfv_error *error)
{
    for (const case_entry *before = NULL, *now = NULL;
         (before = next_in_section(stored, "equations", before)) &&
         (now = next_in_section(wanted, "equations", now));)
        if (strcmp(before->key, now->key) != 0)
            return REFUSE(error, "its equations stand in another order than the case's");
    return RFV_OK;
}

/* The conditions of an imposed side are in order of priority. Both cases have the same keys. */
static rfv_status compare_priorities(const rfv_case *stored, const settings *s, rfv_error *error)
{
    for (int n = 0; n < 4; n++) {
        const condition_list *list = &s->conditions[n / 2][n % 2];
        for (int k = 1; k < list->count; k++)
            if (case_find_exactly(stored, list->entries[k]->key) <
                case_find_exactly(stored, list->entries[k - 1]->key))
                return REFUSE(
                    error, "its conditions on the %s side stand in another order than the case's",
                    side_names[n / 2][n % 2]);
    }
    return RFV_OK;
}

/* Earlier releases stored every parameter as a number, where this one may keep its formula. */
static bool is_value_of_parameter(const settings *s, const case_entry *stored)
{
    double value = NAN;
    for (int n = 0; s->typed && n < s->typed->system.parameters; n++)
        if (strcmp(stored->key, s->typed->parameters[n]->key) == 0)
            return parse_number(stored->value, &value) && value == s->typed->system.values[n];
    return false;
}

/* A table is the same if its checksum is, wherever and however it is read. */
static bool is_how_table_is_read(const char *key)
{
    const char *option = strrchr(key, '.');
    return is_in_section(key, "tables") && strcmp(option, ".checksum") != 0 &&
           strcmp(option, ".outside") != 0;
}

static rfv_status compare_cases(const rfv_case *stored, const rfv_case *wanted, const settings *s,
                                rfv_error *error)
{
    for (int n = 0; n < wanted->count + stored->count; n++) {
        const char *key =
            n < wanted->count ? wanted->entries[n].key : stored->entries[n - wanted->count].key;
        const case_entry *before = case_find_exactly(stored, key),
                         *now = case_find_exactly(wanted, key);
        if (may_differ(wanted, key) || is_how_table_is_read(key) ||
            (before && now &&
             (strcmp(key, "initial.file") == 0 || is_value_of_parameter(s, before) ||
              same_but_for_blanks(before->value, now->value, is_typed(wanted)))))
            continue;
        if (before && now && is_in_section(key, "tables") && strstr(key, ".checksum"))
            return REFUSE(error,
                          "the table %.*s has changed since the run began: its checksum was '%s', "
                          "and is now '%s'",
                          (int)strcspn(name_of_entry(now), "."), name_of_entry(now), before->value,
                          now->value);
        return REFUSE(error, "%s is %.200s in the file, but %.200s in the case", key,
                      before ? before->value : "not set", now ? now->value : "not set");
    }
    TRY(compare_priorities(stored, s, error));
    return compare_order(stored, wanted, error);
}

/* Takes over `content`. */
static rfv_status parse_text(char *content, rfv_case **c, rfv_error *error)
{
    rfv_status status = content ? case_create(c, error) : OUT_OF_MEMORY(error);
    if (status == RFV_OK)
        status = case_parse(*c, content, error);
    free(content);
    return status;
}

rfv_status read_stored_case(const netcdf_input *in, int *version, rfv_case **stored,
                            rfv_error *error)
{
    double number = 0;
    if (read_number_attribute(in, GLOBAL_ATTRIBUTES, "format_version", &number, 1) != 1)
        return REFUSE(error,
                      "this is not a result of relaxfv's, or it has lost its global attributes");
    if (!(number >= 1 && number <= RESULT_FORMAT_VERSION))
        return REFUSE(error, "its format is version %g, and this relaxfv knows only 1 to %d",
                      number, RESULT_FORMAT_VERSION);
    *version = (int)number;
    char *stored_text = NULL;
    TRY(read_text_attribute(in, GLOBAL_ATTRIBUTES, "case", &stored_text, error));
    return parse_text(stored_text, stored, error);
}

rfv_status check_same_case(const netcdf_input *in, const rfv_case *stored, const settings *s,
                           rfv_error *error)
{
    char *source = NULL;
    rfv_case *wanted = NULL;
    rfv_status status = parse_text(strdup(s->text), &wanted, error);
    if (status == RFV_OK)
        status = compare_cases(stored, wanted, s, error);
    case_destroy(wanted);
    TRY(status);
    TRY(read_text_attribute(in, GLOBAL_ATTRIBUTES, "model_source", &source, error));
    const bool same_model =
        strcmp(source, s->source->model.source ? s->source->model.source : "") == 0;
    free(source);
    return same_model ? RFV_OK
                      : REFUSE(error, "--model-file is not the model that made it, whose source is "
                                      "in its attribute model_source");
}
