/* Case files, through inih. Left to itself it would split long lines, take an indented key for a
 * continuation and keep a trailing # comment, so it is fed cleaned lines without their values. */
#include "base/text.h"
#include "base/text_file.h"
#include "case/case.h"
#include "case/equation_lines.h"

#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CASE_BYTES = 1 << 20, LONGEST_KEY = 48 };

typedef struct {
    rfv_case *c;
    char *rest;
    int line;
    const char *value; /* of the line that inih is reading */
    int column;        /* of that value */
    bool in_equations, has_bad_equation;
    rfv_status status;
    rfv_error *error;
} case_reader;

/* A comment starts at a ; or # outside a quoted value. */
static void cut_comment(char *line)
{
    char *from = line + strcspn(line, ";#=:");
    if (*from == '=' || *from == ':') {
        from += 1 + strspn(from + 1, " \t");
        char *closing = *from == '"' || *from == '\'' ? strchr(from + 1, *from) : NULL;
        from = closing ? closing : from;
    }
    from[strcspn(from, ";#")] = '\0';
}

static char *feed_line(char *buffer, int size, void *stream)
{
    case_reader *r = stream;
    if (!r->rest || r->status != RFV_OK)
        return NULL;
    char *whole = strsep(&r->rest, "\n");
    r->line++;
    cut_comment(whole);
    char *line = trim(whole);
    if (r->in_equations && *line && *line != '[' && is_equation(line)) {
        equation_key key;
        r->status = read_equation_line(line, &key, r->error);
        r->value = line;
        r->column = 1 + count_characters(whole, (size_t)((r->status ? key.mistake : line) - whole));
        r->has_bad_equation = r->status != RFV_OK;
        snprintf(buffer, (size_t)size, "%s=\n", r->status ? "" : strchr(key.chars, '.') + 1);
        return r->status == RFV_OK ? buffer : NULL;
    }
    const size_t head = strcspn(line, *line == '[' ? "]" : "=:");
    if (*line && (!line[head] || (*line == '[' && line[head + 1]))) {
        r->status = REFUSE(r->error, "expected '[section]' or 'key = value', not '%.60s'", line);
        return NULL;
    }
    const bool is_setting = *line && *line != '[';
    r->value = line + head + is_setting;
    r->column =
        1 + count_characters(whole, (size_t)(r->value - whole) + strspn(r->value, " \t\"'"));
    const bool is_heading = *line == '[';
    line[head] = '\0';
    const char *name = trim(line + is_heading);
    r->in_equations = is_heading ? equal_ignoring_case(name, "equations") : r->in_equations;
    if (is_heading && strchr(name, '(')) { /* or its keys could pass for equations */
        r->status = REFUSE(r->error, "unknown section '%.60s'", name);
        return NULL;
    }
    if (strlen(name) > LONGEST_KEY) {
        r->status = REFUSE(r->error, "the name '%.40s...' is too long", name);
        return NULL;
    }
    snprintf(buffer, (size_t)size, is_setting ? "%s=\n" : head ? "[%s]\n" : "%s\n", name);
    return buffer;
}

static int take_setting(void *user, const char *section, const char *name, const char *withheld)
{
    case_reader *r = user;
    char key[2 * LONGEST_KEY + 2];
    snprintf(key, sizeof key, "%s.%s", section, name);
    r->status = *section ? case_put(r->c, key, r->value, r->line, r->error)
                         : REFUSE(r->error, "'%s' stands before any [section]", name);
    if (r->status == RFV_OK)
        r->c->entries[r->c->count - 1].column = r->column;
    return r->status == RFV_OK;
}

rfv_status case_parse(rfv_case *c, char *content, rfv_error *error)
{
    case_reader r = {.c = c, .rest = content, .error = error};
    const int bad_line = ini_parse_stream(feed_line, &r, take_setting, &r);
    if (bad_line != 0 && r.status == RFV_OK) {
        r.line = bad_line;
        r.status = REFUSE(error, "expected '[section]' or 'key = value'");
    }
    if (r.has_bad_equation)
        locate_failure(error, "%s:%d:%d", c->path ? c->path : "case", r.line, r.column);
    else if (r.status != RFV_OK)
        locate_failure(error, "%s:%d", c->path ? c->path : "case", r.line);
    return r.status;
}

rfv_status case_from_bytes(const char *content, size_t size, const char *path, rfv_case **created,
                           rfv_error *error)
{
    char *decoded = NULL;
    *created = NULL;
    rfv_status status =
        size > MAX_CASE_BYTES
            ? REFUSE(error, "the file is larger than the limit of %d MiB", MAX_CASE_BYTES >> 20)
            : decode_text(content, size, &decoded, error);
    if (status != RFV_OK) {
        locate_failure(error, "%s", path ? path : "case");
        return status;
    }
    status = case_create(created, error);
    if (status == RFV_OK) {
        (*created)->path = path ? strdup(path) : NULL;
        status =
            path && !(*created)->path ? OUT_OF_MEMORY(error) : case_parse(*created, decoded, error);
    }
    free(decoded);
    if (status != RFV_OK) {
        case_destroy(*created);
        *created = NULL;
    }
    return status;
}

rfv_status case_read(const char *path, rfv_case **created, rfv_error *error)
{
    char *content = NULL;
    size_t size = 0;
    *created = NULL;
    TRY(read_whole_file(path, MAX_CASE_BYTES, &content, &size, error));
    const rfv_status status = case_from_bytes(content, size, path, created, error);
    free(content);
    return status;
}
