#include "case/key_reader.h"

#include "base/names.h"
#include "case/scope.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

rfv_status enter_section(key_reader *r, const char *section, const char *const *keys, int count)
{
    r->section = section;
    r->has_heading = false;
    for (const case_entry *entry = NULL; (entry = next_in_section(r->source, section, entry));) {
        char *name = entry->key + strlen(section) + 1;
        int index = 0;
        TRY(case_blame(r->source, entry, choose_name("key", name, keys, count, &index, r->error),
                       r->error));
        memcpy(name, keys[index], strlen(name));
        for (const case_entry *other = r->source->entries; other < entry && entry->line; other++)
            if (other->line && strcmp(other->key, entry->key) == 0)
                return REFUSE_ENTRY(r, entry, SET_TWICE, name, other->line);
    }
    return RFV_OK;
}

const case_entry *find_key(const key_reader *r, const char *key)
{
    char full[2 * MAX_KEY_LENGTH];
    snprintf(full, sizeof full, "%s.%s", r->section, key);
    return case_find_exactly(r->source, full);
}

void describe_bad_key(const key_reader *r, const char *key, const char *format, ...)
{
    char cause[RFV_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const case_entry *entry = find_key(r, key);
    if (entry)
        describe_failure(r->error, RFV_BAD_INPUT, "%s", cause);
    else
        describe_failure(r->error, RFV_BAD_INPUT, "%s.%s: %s", r->section, key, cause);
    case_blame(r->source, entry, RFV_BAD_INPUT, r->error);
}

static void record_heading(key_reader *r)
{
    if (!r->has_heading)
        text_print(&r->resolved, "%s[%s]\n", r->resolved.length ? "\n" : "", r->section);
    r->has_heading = true;
}

void record_line(key_reader *r, const char *line)
{
    record_heading(r);
    text_print(&r->resolved, "%s\n", line);
}

void record_key(key_reader *r, const char *key, const char *value)
{
    record_heading(r);
    const char *quote = !strpbrk(value, ";#") ? "" : strchr(value, '"') ? "'" : "\"";
    text_print(&r->resolved, "%s = %s%s%s\n", key, quote, value, quote);
}

rfv_status peek_number(const key_reader *r, const case_entry *entry, double *value)
{
    if (!r->constants || parse_number(entry->value, value))
        return case_blame(r->source, entry, read_constant(entry->value, value, r->error), r->error);
    tree t;
    scope names;
    rfv_status status = open_tree(&t, r->error);
    if (status == RFV_OK) {
        open_scope(&names, &t, r->source, r->error);
        bind_parameters(&names, r->constants, AS_NUMBERS);
        status = read_finite_number(&names, entry, value);
    }
    close_tree(&t);
    return status;
}

rfv_status read_number(key_reader *r, const char *key, double fallback, double *value)
{
    const case_entry *entry = find_key(r, key);
    *value = fallback;
    if (entry)
        TRY(peek_number(r, entry, value));
    else if (isnan(fallback))
        return REFUSE_KEY(r, key, "is missing, and has no default");
    *value += 0; /* turns -0 into 0 */
    record_key(r, key, format_number(*value).chars);
    return RFV_OK;
}

rfv_status read_positive(key_reader *r, const char *key, double fallback, double *value)
{
    TRY(read_number(r, key, fallback, value));
    return *value > 0 ? RFV_OK : REFUSE_KEY(r, key, "must be positive, not %g", *value);
}

rfv_status peek_choice(const key_reader *r, const case_entry *entry, const char *kind,
                       const char *const *names, int count, int *index)
{
    return case_blame(r->source, entry,
                      choose_name(kind, entry->value, names, count, index, r->error), r->error);
}

rfv_status read_choice(key_reader *r, const char *key, const char *kind, const char *const *names,
                       int count, int fallback, int *index)
{
    const case_entry *entry = find_key(r, key);
    *index = fallback;
    if (entry)
        TRY(peek_choice(r, entry, kind, names, count, index));
    else if (fallback == NO_DEFAULT)
        return REFUSE_KEY(r, key, "is missing, and has no default");
    record_key(r, key, names[*index]);
    return RFV_OK;
}
