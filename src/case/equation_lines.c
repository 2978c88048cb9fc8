#include "case/equation_lines.h"

#include "base/text.h"
#include "compile/model_rules.h"

#include <stdio.h>
#include <string.h>

/* With its indices, so that its key is no longer than any other. */
enum { LONGEST_FAMILY = 44 };

static const char *skip_blanks(const char *at)
{
    return at + strspn(at, " \t");
}

bool is_equation(const char *line)
{
    const char *at = skip_name(skip_blanks(line));
    while (*at == '.')
        at = skip_name(at + 1);
    at = skip_blanks(at);
    return (*at != '=' && *at != ':') || find_call(at, "dt");
}

const char *find_equals(const char *line)
{
    for (const char *at = strchr(line, '='); at; at = strchr(at + 1, '='))
        if (at[1] != '=' && (at == line || !strchr("<>=!", at[-1])))
            return at;
    return NULL;
}

const char *find_call(const char *line, const char *function)
{
    const size_t length = strlen(function);
    for (const char *at = line; *at; at = skip_name(at) > at ? skip_name(at) : at + 1)
        if (strncasecmp(at, function, length) == 0 && *skip_blanks(at + length) == '(')
            return skip_blanks(skip_blanks(at + length) + 1);
    return NULL;
}

rfv_status read_equation_line(char *line, equation_key *key, rfv_error *error)
{
    const char *name = find_call(line, "dt"), *equals = find_equals(line);
    key->mistake = line;
    if (!name || !equals)
        return REFUSE(error,
                      "an equation reads dt(variable) + dx(flux) = source, but '%.60s' has no %s",
                      line, name ? "'='" : "dt(...)");
    const int length = (int)(skip_name(name) - name);
    key->mistake = name;
    const char *end = skip_blanks(name + length);
    if (*end == '[' && strchr(end, ']'))
        end = strchr(end, ']') + 1;
    const int with_indices = end[-1] == ']' ? (int)(end - name) : length;
    if (length == 0 || length > MAX_NAME_LENGTH || with_indices > LONGEST_FAMILY ||
        *skip_blanks(end) != ')' || strcspn(name, "=:") < (size_t)with_indices)
        return REFUSE(
            error,
            "dt takes the name of one variable, of at most %d letters, digits or '_'; for "
            "dt(rho*u), write dt(m), and u = m/rho under [definitions]",
            MAX_NAME_LENGTH);
    key->mistake = find_call(name, "dt");
    if (key->mistake)
        return REFUSE(error, "an equation has one dt(...), and this is a second");
    snprintf(key->chars, sizeof key->chars, "equations.dt(%.*s)", with_indices, name);
    char *first = line + (skip_blanks(equals + 1) - line), *last = line + strlen(line) - 1;
    if (first < last && *first == *last && strchr("\"'", *first))
        *first = *last = ' ';
    return RFV_OK;
}
