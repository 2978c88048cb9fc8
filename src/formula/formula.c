#include "formula/formula.h"

#include "base/text.h"
#include "formula/formula_syntax.h"

#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

/* From muParserDef.h, which is C++. muParser's own messages pass through a static buffer. */
enum {
    MUP_UNEXPECTED_END = 2,
    MUP_TOO_MANY_ARGUMENTS = 14,
    MUP_TOO_FEW_ARGUMENTS = 15,
    MUP_EMPTY = 25,
    MUP_MISSING_ELSE = 33,
    MUP_MISPLACED_COLON = 34
};
enum { MUP_OR_PRECEDENCE = 1, MUP_AND_PRECEDENCE = 2 };

int add_symbol(symbol_table *symbols, const char *name, double value, bool constant)
{
    symbols->names[symbols->count] = name;
    symbols->values[symbols->count] = value;
    symbols->constant[symbols->count] = constant;
    return symbols->count++;
}

static double both(double a, double b)
{
    return a != 0 && b != 0;
}

static double either(double a, double b)
{
    return a != 0 || b != 0;
}

static void define_names(const formula *f, symbol_table *symbols)
{
    /* muParser's own && and || cut constants to integers, which makes 0.7 false. */
    mupDefineOprt(f->parser, "&", both, MUP_AND_PRECEDENCE, muOPRT_ASCT_LEFT, true);
    mupDefineOprt(f->parser, "|", either, MUP_OR_PRECEDENCE, muOPRT_ASCT_LEFT, true);
    mupDefineConst(f->parser, "pi", M_PI);
    for (const formula_function *function = formula_functions; function->name; function++) {
        if (function->unary)
            mupDefineFun1(f->parser, function->name, function->unary, true);
        if (function->binary)
            mupDefineFun2(f->parser, function->name, function->binary, true);
    }
    for (int n = 0; n < symbols->count; n++) {
        char name[64] = "";
        for (size_t at = 0; at + 1 < sizeof name && symbols->names[n][at]; at++)
            name[at] = lower_case(symbols->names[n][at]);
        if (f->uses[n] && symbols->constant[n])
            mupDefineConst(f->parser, name, symbols->values[n]);
        else if (f->uses[n])
            mupDefineVar(f->parser, name, &symbols->values[n]);
    }
}

static rfv_status explain(const formula *f, const char *translated, rfv_error *error)
{
    switch (mupGetErrorCode(f->parser)) {
    case MUP_EMPTY:
    case MUP_UNEXPECTED_END:
        return REFUSE(error, "the formula ends too soon");
    case MUP_TOO_MANY_ARGUMENTS:
        return REFUSE(error,
                      "a function has too many arguments; write decimals with a point, as in 0.5");
    case MUP_TOO_FEW_ARGUMENTS:
        return REFUSE(error, "a function has too few arguments");
    case MUP_MISSING_ELSE:
    case MUP_MISPLACED_COLON:
        return REFUSE(error, "a choice is written condition ? value : value");
    default: {
        const int near =
            (int)fmin(fmax(0, mupGetErrorPos(f->parser) - 12), (double)strlen(translated));
        return REFUSE(error, "an operator or a value is missing or misplaced near '%.30s'",
                      translated + near);
    }
    }
}

rfv_status formula_compile(const char *source, symbol_table *symbols, formula *compiled,
                           rfv_error *error)
{
    *compiled = (formula){0};
    char *translated = NULL;
    TRY(translate_formula(source, symbols, &translated, compiled->uses, error));
    compiled->parser = mupCreate(muBASETYPE_FLOAT);
    rfv_status status = compiled->parser ? RFV_OK : OUT_OF_MEMORY(error);
    if (status == RFV_OK) {
        define_names(compiled, symbols);
        mupSetExpr(compiled->parser, translated);
        mupEval(compiled->parser); /* the first evaluation parses */
        if (mupError(compiled->parser))
            status = explain(compiled, translated, error);
    }
    free(translated);
    if (status != RFV_OK)
        formula_free(compiled);
    return status;
}

double formula_value(const formula *f)
{
    return mupEval(f->parser);
}

void formula_free(formula *f)
{
    if (f->parser)
        mupRelease(f->parser);
    f->parser = NULL;
}

rfv_status read_constant(const char *source, double *value, rfv_error *error)
{
    if (!parse_number(source, value)) {
        symbol_table none = {0};
        formula f;
        const rfv_status status = formula_compile(source, &none, &f, error);
        if (status == RFV_BAD_INPUT)
            locate_failure(error, "'%.60s' is not a number", source);
        TRY(status);
        *value = formula_value(&f);
        formula_free(&f);
    }
    return isfinite(*value) ? RFV_OK : REFUSE(error, "'%.60s' is not a finite number", source);
}
