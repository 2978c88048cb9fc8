#include "formula/tokens.h"

#include "base/names.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Longer spellings first. */
static const struct {
    const char *written;
    operation op;
    operator_rank rank;
    bool is_mirrored;
} operators[] = {{"**", OP_POWER, RANK_POWER, false},
                 {"<=", OP_AT_MOST, RANK_COMPARISON, false},
                 {">=", OP_AT_MOST, RANK_COMPARISON, true},
                 {"==", OP_EQUAL, RANK_COMPARISON, false},
                 {"!=", OP_UNEQUAL, RANK_COMPARISON, false},
                 {"\u2264", OP_AT_MOST, RANK_COMPARISON, false},
                 {"\u2265", OP_AT_MOST, RANK_COMPARISON, true},
                 {"<", OP_LESS, RANK_COMPARISON, false},
                 {">", OP_LESS, RANK_COMPARISON, true},
                 {"&&", OP_AND, RANK_AND, false},
                 {"||", OP_OR, RANK_OR, false},
                 {"+", OP_ADD, RANK_SUM, false},
                 {"-", OP_SUBTRACT, RANK_SUM, false},
                 {"*", OP_MULTIPLY, RANK_PRODUCT, false},
                 {"/", OP_DIVIDE, RANK_PRODUCT, false},
                 {"^", OP_POWER, RANK_POWER, false},
                 {"\u00D7", OP_MULTIPLY, RANK_PRODUCT, false}};

static const char *const words[] = {"pi", "and", "or"}, *const greek_pi = "\u03C0";

operation find_function(const char *name, operation end)
{
    for (int op = FIRST_FUNCTION; op < (int)end; op++)
        if (equal_ignoring_case(name, operations[op].name))
            return (operation)op;
    return OP_COUNT;
}

bool is_reserved_word(const char *name)
{
    return find_function(name, OP_DT) != OP_COUNT || find_name(name, words, COUNT_OF(words)) >= 0;
}

/* Fortran's 1d-10 is a number too. */
static rfv_status read_digits(token *found, rfv_error *error)
{
    const char *at = found->start;
    size_t length = strspn(at, "0123456789.");
    const size_t mantissa = length;
    if (at[length] && strchr("eEdD", at[length])) {
        const size_t digits_at = length + 1 + (at[length + 1] == '+' || at[length + 1] == '-');
        if (is_digit(at[digits_at]))
            length = digits_at + strspn(at + digits_at, "0123456789");
    }
    char *digits = strndup(at, length);
    if (!digits)
        return OUT_OF_MEMORY(error);
    if (length > mantissa)
        digits[mantissa] = 'e';
    const bool is_sound = parse_number(digits, &found->value) && isfinite(found->value);
    free(digits);
    found->kind = TOKEN_NUMBER;
    found->end = at + length;
    return is_sound
               ? RFV_OK
               : REFUSE(error, "'%.*s' is not a finite number", (int)fmin((double)length, 40), at);
}

static void read_word(token *found)
{
    found->end = skip_name(found->start);
    snprintf(found->name, sizeof found->name, "%.*s", (int)(found->end - found->start),
             found->start);
    if (strcmp(found->name, greek_pi) == 0)
        memcpy(found->name, "pi", sizeof "pi");
    const bool is_and = equal_ignoring_case(found->name, "and");
    found->kind = is_and || equal_ignoring_case(found->name, "or") ? TOKEN_OPERATOR : TOKEN_NAME;
    found->op = is_and ? OP_AND : OP_OR;
    found->rank = is_and ? RANK_AND : RANK_OR;
}

static rfv_status read_operator(token *found, rfv_error *error)
{
    for (int n = 0; n < COUNT_OF(operators); n++) {
        const size_t length = strlen(operators[n].written);
        if (strncmp(found->start, operators[n].written, length) != 0)
            continue;
        found->kind = TOKEN_OPERATOR;
        found->end = found->start + length;
        found->op = operators[n].op;
        found->rank = operators[n].rank;
        found->is_mirrored = operators[n].is_mirrored;
        return RFV_OK;
    }
    if (*found->start == '=')
        return REFUSE(error, "a single '=' would assign; to compare, write '=='");
    return REFUSE(error, "unexpected character at '%.20s'", found->start);
}

rfv_status read_token(const char *at, token *found, rfv_error *error)
{
    while (is_blank(*at))
        at++;
    *found = (token){.start = at, .end = at + (*at != '\0')};
    if (is_digit(*at) || *at == '.')
        return read_digits(found, error);
    if (skip_name(at) > at)
        read_word(found);
    else if (strchr("()[],?:", *at))
        found->kind = (token_kind)*at;
    else
        return read_operator(found, error);
    return RFV_OK;
}

bool next_name(token *word)
{
    while (read_token(word->end, word, NULL) != RFV_OK || word->kind != TOKEN_END) {
        if (word->kind == TOKEN_NAME && word->end[strspn(word->end, " \t")] != '(')
            return true;
    }
    return false;
}
