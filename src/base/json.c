#include "base/json.h"

#include "base/text.h"

#include <stdio.h>

static void write_letter(const json_writer *w, char letter)
{
    w->write(w->context, (char[]){letter, '\0'});
}

static void write_quoted(const json_writer *w, const char *chars)
{
    write_letter(w, '"');
    for (; *chars; chars++) {
        char piece[8] = {*chars};
        if ((unsigned char)*chars < ' ' || *chars == '"' || *chars == '\\')
            snprintf(piece, sizeof piece, "\\u%04x", (unsigned char)*chars);
        w->write(w->context, piece);
    }
    write_letter(w, '"');
}

static void start_value(json_writer *w, const char *key)
{
    if (w->needs_comma)
        w->write(w->context, ", ");
    w->needs_comma = true;
    if (key) {
        write_quoted(w, key);
        w->write(w->context, ": ");
    }
}

void json_open(json_writer *w, const char *key, char bracket)
{
    start_value(w, key);
    write_letter(w, bracket);
    w->depth++;
    w->needs_comma = false;
}

void json_close(json_writer *w, char bracket)
{
    write_letter(w, bracket);
    w->needs_comma = true;
    if (--w->depth == 0)
        write_letter(w, '\n');
}

void json_string(json_writer *w, const char *key, const char *value)
{
    start_value(w, key);
    write_quoted(w, value);
}

void json_number(json_writer *w, const char *key, double value)
{
    start_value(w, key);
    w->write(w->context, isfinite(value) ? format_number(value).chars : "null");
}

void json_boolean(json_writer *w, const char *key, bool value)
{
    start_value(w, key);
    w->write(w->context, value ? "true" : "false");
}
