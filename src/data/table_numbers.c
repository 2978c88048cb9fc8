#include "data/table_numbers.h"

#include "base/text.h"
#include "data/csv_rows.h"

#include <string.h>

/* Fortran writes 1.5-120, with no room for the E, when an exponent has three digits. */
static bool lacks_exponent_letter(const char *field, size_t length)
{
    return length > 5 && strchr("+-", field[length - 4]) && is_digit(field[length - 5]) &&
           strspn(field + length - 3, "0123456789") == 3 && strchr(field, '.');
}

bool parse_table_number(const char *field, double *value)
{
    char digits[CSV_FIELD_SIZE + 1];
    const size_t length = strnlen(field, CSV_FIELD_SIZE - 1),
                 exponent = lacks_exponent_letter(field, length) ? length - 4 : length;
    char *out = digits;
    for (size_t at = 0; at < length; at++) {
        if (at == exponent)
            *out++ = 'e';
        *out++ = (char)(field[at] == ',' ? '.' : lower_case(field[at]) == 'd' ? 'e' : field[at]);
    }
    *out = '\0';
    return parse_number(digits, value);
}

bool is_table_number(const char *field)
{
    return parse_table_number(field, &(double){0}) && strchr(field, '\0')[-1] != ',';
}

static rfv_status note_decimal_mark(decimal_marks *m, const char *digits, int line,
                                    rfv_error *error)
{
    const char *comma = strchr(digits, ',');
    if (strchr(digits, '.') && !m->point_line)
        m->point_line = line;
    if (comma && !m->comma_line)
        m->comma_line = line;
    if (comma) {
        const char *first = digits + strspn(digits, "+-");
        m->comma_is_decimal |=
            strspn(comma + 1, "0123456789") != 3 || comma[4] || *first == '0' || comma - first > 3;
    }
    if (m->point_line && m->comma_line)
        return REFUSE(error,
                      "numbers have a point (line %d) as well as a comma (line %d), so either may "
                      "group thousands; use one decimal mark and no grouping",
                      m->point_line, m->comma_line);
    return RFV_OK;
}

rfv_status read_table_number(decimal_marks *marks, const char *field, const char *name, int line,
                             double *value, rfv_error *error)
{
    if (!*field)
        return REFUSE(error, "the value of %s is missing", name);
    const bool is_number = parse_table_number(field, value);
    if (is_number || !field[strspn(field, "+-0123456789.,")])
        TRY(note_decimal_mark(marks, field, line, error));
    if (!is_number || !isfinite(*value))
        return REFUSE(error, "%s is '%s', which is not a plain finite number", name, field);
    return RFV_OK;
}

rfv_status check_decimal_marks(const decimal_marks *marks, bool has_semicolons, rfv_error *error)
{
    if (!marks->comma_line || marks->comma_is_decimal || has_semicolons)
        return RFV_OK;
    return REFUSE(error, "a number such as 1,234 may have a decimal comma or group thousands; "
                         "write a decimal point");
}
