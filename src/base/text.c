#include "base/text.h"

#include <float.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool reserve(text *t, size_t extra)
{
    if (!t->failed && t->length + extra >= t->capacity) {
        const size_t capacity = 2 * (t->length + extra) + 64;
        char *grown = realloc(t->chars, capacity);
        t->failed = !grown;
        if (grown) {
            t->chars = grown;
            t->capacity = capacity;
        }
    }
    return !t->failed;
}

void text_add(text *t, const char *chars, size_t count)
{
    if (!reserve(t, count))
        return;
    memcpy(t->chars + t->length, chars, count);
    t->length += count;
    t->chars[t->length] = '\0';
}

/* Switches this thread to the C locale, which glibc hands out without allocating. */
static locale_t enter_c_locale(void)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static void leave_c_locale(locale_t before)
{
    if (before)
        freelocale(uselocale(before));
}

void text_print(text *t, const char *format, ...)
{
    const locale_t before = enter_c_locale();
    va_list arguments;
    va_start(arguments, format);
    const int count = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (count >= 0 && reserve(t, (size_t)count)) {
        va_start(arguments, format);
        t->length += (size_t)vsnprintf(t->chars + t->length, (size_t)count + 1, format, arguments);
        va_end(arguments);
    }
    leave_c_locale(before);
}

char *text_take(text *t)
{
    text_add(t, "", 0);
    char *chars = t->chars;
    if (t->failed) {
        free(chars);
        chars = NULL;
    }
    *t = (text){0};
    return chars;
}

number_text format_number(double value)
{
    const locale_t before = enter_c_locale();
    number_text out;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(out.chars, sizeof out.chars, "%.*g", digits, value);
        if (strtod(out.chars, NULL) == value)
            break;
    }
    leave_c_locale(before);
    return out;
}

double round_to_decimal(double value)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", value);
    const double rounded = strtod(digits, NULL);
    return fabs(rounded - value) <= 2 * DBL_EPSILON * fabs(value) ? rounded : value;
}

bool parse_number(const char *chars, double *value)
{
    if (!*chars || chars[strspn(chars, "0123456789+-.eE")])
        return false;
    const locale_t before = enter_c_locale();
    char *end = NULL;
    *value = strtod(chars, &end);
    leave_c_locale(before);
    return !*end;
}

bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

bool is_name_character(char c)
{
    return is_digit(c) || c == '_' || (lower_case(c) >= 'a' && lower_case(c) <= 'z');
}

/* In UTF-8: the alphabet, its variant forms such as the lunate epsilon, and the micro sign. */
static bool starts_with_greek(const char *chars)
{
    const int code = (chars[0] & 0xE0) == 0xC0 && (chars[1] & 0xC0) == 0x80
                         ? (chars[0] & 0x1F) << 6 | (chars[1] & 0x3F)
                         : 0;
    return (code >= 0x391 && code <= 0x3A9 && code != 0x3A2) || (code >= 0x3B1 && code <= 0x3C9) ||
           code == 0x3D1 || code == 0x3D5 || code == 0x3F1 || code == 0x3F5 || code == 0xB5;
}

const char *skip_name(const char *chars)
{
    while (is_name_character(*chars) || starts_with_greek(chars))
        chars += is_name_character(*chars) ? 1 : 2;
    return chars;
}

char lower_case(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

bool equal_ignoring_case(const char *a, const char *b)
{
    while (*a && lower_case(*a) == lower_case(*b))
        a++, b++;
    return !*a && !*b;
}

int count_characters(const char *chars, size_t bytes)
{
    int count = 0;
    for (size_t at = 0; at < bytes; at++)
        count += (chars[at] & 0xC0) != 0x80;
    return count;
}

char *trim(char *chars)
{
    while (is_blank(*chars))
        chars++;
    size_t length = strlen(chars);
    while (length > 0 && is_blank(chars[length - 1]))
        chars[--length] = '\0';
    return chars;
}

const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}
