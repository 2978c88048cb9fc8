#include "formula/formula_syntax.h"

#include "base/names.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static double modulo(double a, double b)
{
    return a - b * floor(a / b);
}

const formula_function formula_functions[] = {
    {"sin", sin, NULL},     {"cos", cos, NULL},     {"tan", tan, NULL},     {"asin", asin, NULL},
    {"acos", acos, NULL},   {"atan", atan, NULL},   {"sinh", sinh, NULL},   {"cosh", cosh, NULL},
    {"tanh", tanh, NULL},   {"exp", exp, NULL},     {"log", log, NULL},     {"ln", log, NULL},
    {"log2", log2, NULL},   {"log10", log10, NULL}, {"sqrt", sqrt, NULL},   {"abs", fabs, NULL},
    {"erf", erf, NULL},     {"erfc", erfc, NULL},   {"floor", floor, NULL}, {"ceil", ceil, NULL},
    {"atan2", NULL, atan2}, {"pow", NULL, pow},     {"hypot", NULL, hypot}, {"mod", NULL, modulo},
    {"sign", NULL, NULL},   {"min", NULL, NULL},    {"max", NULL, NULL},    {NULL, NULL, NULL}};

enum { FUNCTION_COUNT = COUNT_OF(formula_functions) - 1 };

typedef enum { OTHER, COMPARISON, SEPARATOR } operator_kind;

/* Longer spellings first. */
static const struct {
    const char *written, *translated;
    operator_kind kind;
} operators[] = {{"**", "^", OTHER},
                 {"<=", "<=", COMPARISON},
                 {">=", ">=", COMPARISON},
                 {"==", "==", COMPARISON},
                 {"!=", "!=", COMPARISON},
                 {"\u2264", "<=", COMPARISON},
                 {"\u2265", ">=", COMPARISON},
                 {"<", "<", COMPARISON},
                 {">", ">", COMPARISON},
                 {"&&", "&", SEPARATOR},
                 {"||", "|", SEPARATOR},
                 {"?", "?", SEPARATOR},
                 {":", ":", SEPARATOR},
                 {"+", "+", OTHER},
                 {"-", "-", OTHER},
                 {"*", "*", OTHER},
                 {"/", "/", OTHER},
                 {"^", "^", OTHER},
                 {"\u00D7", "*", OTHER},
                 {"\u03C0", "pi", OTHER}};

static const char *const words[] = {"pi", "and", "or"};
static const char *const word_translations[] = {"pi", "&", "|"};

typedef struct {
    const char *at;
    const symbol_table *symbols;
    bool *uses;
    text out;
    bool after_function;
    int depth;
    struct {
        bool is_call, has_comparison;
    } levels[MAX_NESTING + 1];
    rfv_error *error;
} translator;

static int find_function(const char *name)
{
    for (int n = 0; n < FUNCTION_COUNT; n++)
        if (equal_ignoring_case(name, formula_functions[n].name))
            return n;
    return -1;
}

bool is_reserved_word(const char *name)
{
    return find_function(name) >= 0 || find_name(name, words, COUNT_OF(words)) >= 0;
}

/* Reads the number at `at`, or gives NaN. Fortran's 1d-10 is a number too. Returns a copy in C's
 * spelling, or NULL without memory. */
static char *scan_number(const char *at, double *value)
{
    size_t length = strspn(at, "0123456789.");
    const size_t mantissa = length;
    if (at[length] && strchr("eEdD", at[length])) {
        const size_t digits_at = length + 1 + (at[length + 1] == '+' || at[length + 1] == '-');
        if (is_digit(at[digits_at]))
            length = digits_at + strspn(at + digits_at, "0123456789");
    }
    char *digits = strndup(at, length);
    if (digits && length > mantissa)
        digits[mantissa] = 'e';
    if (!digits || !parse_number(digits, value))
        *value = NAN;
    return digits;
}

static bool starts_number(char letter)
{
    return is_digit(letter) || letter == '.';
}

static rfv_status take_number(translator *t)
{
    double value = 0;
    char *digits = scan_number(t->at, &value);
    if (!digits)
        return OUT_OF_MEMORY(t->error);
    const size_t length = strlen(digits);
    text_add(&t->out, digits, length);
    free(digits);
    if (!isfinite(value))
        return REFUSE(t->error, "'%.*s' is not a finite number", (int)fmin((double)length, 40),
                      t->at);
    t->at += length;
    return RFV_OK;
}

rfv_status visit_numbers(const char *source, number_visitor *visit, void *context, rfv_error *error)
{
    for (const char *at = source; *at;) {
        if (!starts_number(*at) || (at > source && is_name_character(at[-1]))) {
            at++;
            continue;
        }
        double value = 0;
        char *digits = scan_number(at, &value);
        if (!digits)
            return OUT_OF_MEMORY(error);
        at += strlen(digits);
        free(digits);
        TRY(visit(context, value, error));
    }
    return RFV_OK;
}

static rfv_status refuse_name(const translator *t, const char *name)
{
    const char *known[MAX_SYMBOLS + FUNCTION_COUNT + 1] = {"pi"};
    int count = 1, index = 0;
    if (t->at[strspn(t->at, " \t")] == '(')
        for (count = 0; count < FUNCTION_COUNT; count++)
            known[count] = formula_functions[count].name;
    else
        for (int n = 0; n < t->symbols->count; n++)
            known[count++] = t->symbols->names[n];
    choose_name(count == FUNCTION_COUNT ? "function" : "name", name, known, count, &index,
                t->error);
    return RFV_BAD_INPUT;
}

static rfv_status take_name(translator *t)
{
    char name[64] = "";
    for (size_t length = 0; is_name_character(*t->at); t->at++)
        if (length + 1 < sizeof name)
            name[length++] = lower_case(*t->at);
    const int symbol = find_name(name, t->symbols->names, t->symbols->count);
    const int word = find_name(name, words, COUNT_OF(words));
    t->after_function = find_function(name) >= 0;
    if (symbol < 0 && word < 0 && !t->after_function)
        return refuse_name(t, name);
    if (t->after_function) {
        t->at += strspn(t->at, " \t"); /* muParser takes no blank here */
        if (*t->at != '(')
            return REFUSE(t->error, "the function %s needs its argument in parentheses", name);
    }
    if (symbol >= 0)
        t->uses[symbol] = true;
    if (word > 0)
        t->levels[t->depth].has_comparison = false;
    text_print(&t->out, "%s", word >= 0 ? word_translations[word] : name);
    return RFV_OK;
}

static rfv_status take_punctuation(translator *t, bool after_function)
{
    const char mark = *t->at++;
    if (mark == '(') {
        if (t->depth == MAX_NESTING)
            return REFUSE(t->error, "parentheses are nested more than %d deep", MAX_NESTING);
        t->levels[++t->depth].is_call = after_function;
    } else if (mark == ')' && t->depth-- == 0) {
        return REFUSE(t->error, "a ')' has no '(' before it");
    } else if (mark == ',' && !t->levels[t->depth].is_call) {
        return REFUSE(t->error, "a comma only separates a function's arguments; write decimals "
                                "with a point, as in 0.5");
    }
    if (mark != ')')
        t->levels[t->depth].has_comparison = false;
    text_add(&t->out, &mark, 1);
    return RFV_OK;
}

static rfv_status take_operator(translator *t)
{
    for (int n = 0; n < COUNT_OF(operators); n++) {
        if (strncmp(t->at, operators[n].written, strlen(operators[n].written)) != 0)
            continue;
        bool *compared = &t->levels[t->depth].has_comparison;
        if (operators[n].kind == COMPARISON && *compared)
            return REFUSE(t->error,
                          "comparisons cannot be chained; write a < x < b as a < x && x < b");
        if (operators[n].kind != OTHER)
            *compared = operators[n].kind == COMPARISON;
        text_print(&t->out, "%s", operators[n].translated);
        t->at += strlen(operators[n].written);
        return RFV_OK;
    }
    if (*t->at == '=')
        return REFUSE(t->error, "a single '=' would assign; to compare, write '=='");
    return REFUSE(t->error, "unexpected character at '%.20s'", t->at);
}

static rfv_status take_token(translator *t)
{
    const bool after_function = t->after_function;
    t->after_function = false;
    if (is_blank(*t->at)) {
        text_add(&t->out, " ", 1);
        t->at++;
        return RFV_OK;
    }
    if (starts_number(*t->at))
        return take_number(t);
    if (is_name_character(*t->at))
        return take_name(t);
    return strchr("(),", *t->at) ? take_punctuation(t, after_function) : take_operator(t);
}

rfv_status translate_formula(const char *source, const symbol_table *symbols, char **translated,
                             bool *uses, rfv_error *error)
{
    if (strlen(source) > MAX_FORMULA_LENGTH)
        return REFUSE(error, "the formula is longer than the limit of %d characters",
                      MAX_FORMULA_LENGTH);
    translator t = {.at = source, .symbols = symbols, .uses = uses, .error = error};
    rfv_status status = RFV_OK;
    while (*t.at && status == RFV_OK)
        status = take_token(&t);
    if (status == RFV_OK && t.depth > 0)
        status = REFUSE(error, "a '(' is never closed");
    *translated = text_take(&t.out);
    if (status == RFV_OK)
        return *translated ? RFV_OK : OUT_OF_MEMORY(error);
    free(*translated);
    *translated = NULL;
    return status;
}
