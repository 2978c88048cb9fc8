#include "cli/json.h"

#include "base/text.h"

#include <stdio.h>

static void print_quoted(const char *chars)
{
    putchar('"');
    for (; *chars; chars++) {
        if ((unsigned char)*chars < ' ' || *chars == '"' || *chars == '\\')
            printf("\\u%04x", (unsigned)*chars);
        else
            putchar(*chars);
    }
    putchar('"');
}

static void start_value(json_writer *w, const char *key)
{
    if (w->needs_comma)
        fputs(", ", stdout);
    w->needs_comma = true;
    if (key) {
        print_quoted(key);
        fputs(": ", stdout);
    }
}

void json_open(json_writer *w, const char *key, char bracket)
{
    start_value(w, key);
    putchar(bracket);
    w->depth++;
    w->needs_comma = false;
}

void json_close(json_writer *w, char bracket)
{
    putchar(bracket);
    w->needs_comma = true;
    if (--w->depth == 0)
        putchar('\n');
}

void json_string(json_writer *w, const char *key, const char *value)
{
    start_value(w, key);
    print_quoted(value);
}

void json_number(json_writer *w, const char *key, double value)
{
    start_value(w, key);
    fputs(isfinite(value) ? format_number(value).chars : "null", stdout);
}

void json_boolean(json_writer *w, const char *key, bool value)
{
    start_value(w, key);
    fputs(value ? "true" : "false", stdout);
}
