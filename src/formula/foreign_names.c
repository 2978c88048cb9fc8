#include "formula/foreign_names.h"

#include "base/names.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const char *names; /* with blanks between */
    const char *advice;
} translation;

#define CHOICE "write a choice as condition ? a : b, as in x < 0.5 ? 1 : 0"

static const translation functions[] = {
    {"heaviside heavisidetheta heavyside step unitstep stepfun h theta",
     "a comparison is 1 or 0, so write the step at a as (x > a)"},
    {"where if ifelse iif if_else ifthenelse piecewise select cond conditional merge which",
     CHOICE},
    {"indicator ind chi boole rect box boxcar unitbox between",
     "a comparison is 1 or 0, so write a box as (x > a && x < b)"},
    {"dirac diracdelta delta",
     "write a point source at a as a narrow box of area 1, (abs(x - a) < w/2)/w"},
    {"clip clamp", "write min(max(x, lower), upper)"},
    {"ramp relu pos", "write max(x, 0)"},
    {"not", "write condition == 0"},
    {"sgn signum", "write sign(x)"},
    {"fabs", "write abs(x)"},
    {"fmin minimum", "write min(a, b)"},
    {"fmax maximum", "write max(a, b)"},
    {"fmod rem modulo remainder", "write mod(a, b), which has the sign of b"},
    {"round nint rint", "write floor(x + 0.5)"},
    {"power square sqr", "write a power as x^2"},
    {"cbrt", "write sign(x)*abs(x)^(1/3)"},
    {"arcsin arccos arctan arctan2", "write asin, acos, atan or atan2"},
    {"sec csc cot", "write 1/cos(x), 1/sin(x) or 1/tan(x)"},
    {"sech csch coth", "write 1/cosh(x), 1/sinh(x) or 1/tanh(x)"},
    {"asinh arcsinh", "write log(x + sqrt(x^2 + 1))"},
    {"acosh arccosh", "write log(x + sqrt(x^2 - 1))"},
    {"atanh arctanh", "write log((1 + x)/(1 - x))/2"},
    {"sinc", "write x == 0 ? 1 : sin(x)/x"},
    {"expm1 log1p", "write exp(x) - 1 or log(1 + x)"},
};

static const translation words[] = {
    {"if then else elif", CHOICE},
    {"e", "for Euler's number, write exp(1), and for its powers exp(x)"},
    {"np numpy math", "write functions and pi without a module's name, as in sin(pi*x)"},
};

static const char *translate(const char *name, const translation *table, int count)
{
    for (const translation *entry = table; entry < table + count; entry++)
        for (const char *at = entry->names; *at; at += strcspn(at, " "), at += strspn(at, " "))
            if (strcspn(at, " ") == strlen(name) && strncasecmp(at, name, strlen(name)) == 0)
                return entry->advice;
    return NULL;
}

const char *advice_on_function(const char *name)
{
    return translate(name, functions, COUNT_OF(functions));
}

const char *advice_on_word(const char *name)
{
    /* A capital E is more often an energy that was never defined. */
    return strcmp(name, "E") == 0 ? NULL : translate(name, words, COUNT_OF(words));
}
