#include "formula/operations.h"

#include "formula/gauss_rules.h"
#include "formula/lookup.h"

#include <math.h>
#include <stddef.h>

static double sign(double a)
{
    return a < 0 ? -1 : a > 0;
}

static double modulo(double a, double b)
{
    return a - b * floor(a / b);
}

static double power(double a, double b)
{
    return b == 2 ? a * a : b == 3 ? a * a * a : b == 4 ? a * a * a * a : pow(a, b);
}

const operation_info operations[OP_COUNT] = {
    [OP_NUMBER] = {"", 0, NULL, NULL, NULL},
    [OP_SYMBOL] = {"", 0, NULL, NULL, NULL},
    [OP_HANDLE] = {"", 0, NULL, NULL, NULL},
    [OP_SLOT] = {"", 0, NULL, NULL, NULL},
    [OP_NEGATE] = {"-", 1, "-A", NULL, NULL},
    [OP_ADD] = {"+", 2, "A + B", NULL, NULL},
    [OP_SUBTRACT] = {"-", 2, "A - B", NULL, NULL},
    [OP_MULTIPLY] = {"*", 2, "A * B", NULL, NULL},
    /* Written with a reciprocal, which the compiler can share or take out of a loop. */
    [OP_DIVIDE] = {"/", 2, "A * (1 / B)", NULL, NULL},
    [OP_LESS] = {"<", 2, "A < B ? 1. : 0.", NULL, NULL},
    [OP_AT_MOST] = {"<=", 2, "A <= B ? 1. : 0.", NULL, NULL},
    [OP_EQUAL] = {"==", 2, "A == B ? 1. : 0.", NULL, NULL},
    [OP_UNEQUAL] = {"!=", 2, "A != B ? 1. : 0.", NULL, NULL},
    [OP_AND] = {"&&", 2, "(A != 0 ? 1. : 0.) * (B != 0 ? 1. : 0.)", NULL, NULL},
    [OP_OR] = {"||", 2, "fabs(A) + fabs(B) != 0 ? 1. : 0.", NULL, NULL},
    [OP_CHOOSE] = {"?", 3, "A != 0 ? B : C", NULL, NULL},
    [OP_TABLE] = {"", 2, "rfv_table_value(A, B)", NULL, rfv_table_value},
    [OP_TABLE_SLOPE] = {"'", 2, "rfv_table_slope(A, B)", NULL, rfv_table_slope},
    [OP_TABLE_FAULT] = {"", 2, "rfv_table_fault(A, B)", NULL, rfv_table_fault},
    [OP_MEMBER] = {"", 3, NULL, NULL, NULL},
    [OP_SUM] = {"sum", 3, NULL, NULL, NULL},
    [OP_GAUSS_NODE] = {"gauss_node", 2, NULL, NULL, gauss_node},
    [OP_GAUSS_WEIGHT] = {"gauss_weight", 2, NULL, NULL, gauss_weight},
    [OP_HERMITE_NODE] = {"hermite_node", 2, NULL, NULL, hermite_node},
    [OP_HERMITE_WEIGHT] = {"hermite_weight", 2, NULL, NULL, hermite_weight},
    [OP_POWER] = {"pow", 2, NULL, NULL, power},
    [OP_MIN] = {"min", 2, "B < A ? B : A", NULL, NULL},
    [OP_MAX] = {"max", 2, "B > A ? B : A", NULL, NULL},
    [OP_ABS] = {"abs", 1, "fabs(A)", fabs, NULL},
    [OP_SIGN] = {"sign", 1, "fabs(A) > 0 ? copysign(1, A) : 0.", sign, NULL},
    [OP_FLOOR] = {"floor", 1, NULL, floor, NULL},
    [OP_CEIL] = {"ceil", 1, NULL, ceil, NULL},
    [OP_MOD] = {"mod", 2, "A - B * floor(A / B)", NULL, modulo},
    [OP_SQRT] = {"sqrt", 1, NULL, sqrt, NULL},
    [OP_EXP] = {"exp", 1, NULL, exp, NULL},
    [OP_LOG] = {"log", 1, NULL, log, NULL},
    [OP_LN] = {"ln", 1, "log(A)", log, NULL},
    [OP_LOG2] = {"log2", 1, NULL, log2, NULL},
    [OP_LOG10] = {"log10", 1, NULL, log10, NULL},
    [OP_SIN] = {"sin", 1, NULL, sin, NULL},
    [OP_COS] = {"cos", 1, "lone_cos(A)", cos, NULL},
    [OP_TAN] = {"tan", 1, NULL, tan, NULL},
    [OP_ASIN] = {"asin", 1, NULL, asin, NULL},
    [OP_ACOS] = {"acos", 1, NULL, acos, NULL},
    [OP_ATAN] = {"atan", 1, NULL, atan, NULL},
    [OP_ATAN2] = {"atan2", 2, NULL, NULL, atan2},
    [OP_SINH] = {"sinh", 1, NULL, sinh, NULL},
    [OP_COSH] = {"cosh", 1, NULL, cosh, NULL},
    [OP_TANH] = {"tanh", 1, NULL, tanh, NULL},
    [OP_HYPOT] = {"hypot", 2, NULL, NULL, hypot},
    [OP_ERF] = {"erf", 1, NULL, erf, NULL},
    [OP_ERFC] = {"erfc", 1, NULL, erfc, NULL},
    [OP_DT] = {"dt", 1, NULL, NULL, NULL},
    [OP_DX] = {"dx", 1, NULL, NULL, NULL},
    [OP_DY] = {"dy", 1, NULL, NULL, NULL}};

#define FOR_ALL(value)                                                                             \
    for (int i = 0; i < count; i++)                                                                \
        out[i] = (value);                                                                          \
    return

void apply_operation(operation op, int count, const double *a, const double *b, const double *c,
                     double *restrict out)
{
    const operation_info *info = &operations[op];
    switch (op) {
    case OP_NEGATE:
        FOR_ALL(-a[i]);
    case OP_ADD:
        FOR_ALL(a[i] + b[i]);
    case OP_SUBTRACT:
        FOR_ALL(a[i] - b[i]);
    case OP_MULTIPLY:
        FOR_ALL(a[i] * b[i]);
    case OP_DIVIDE:
        FOR_ALL(a[i] / b[i]);
    case OP_LESS:
        FOR_ALL(a[i] < b[i]);
    case OP_AT_MOST:
        FOR_ALL(a[i] <= b[i]);
    case OP_EQUAL:
        FOR_ALL(a[i] == b[i]);
    case OP_UNEQUAL:
        FOR_ALL(a[i] != b[i]);
    case OP_AND:
        FOR_ALL(a[i] != 0 && b[i] != 0);
    case OP_OR:
        FOR_ALL(a[i] != 0 || b[i] != 0);
    case OP_CHOOSE:
        FOR_ALL(a[i] != 0 ? b[i] : c[i]);
    case OP_POWER:
        FOR_ALL(power(a[i], b[i]));
    case OP_MIN:
        FOR_ALL(b[i] < a[i] ? b[i] : a[i]);
    case OP_MAX:
        FOR_ALL(b[i] > a[i] ? b[i] : a[i]);
    default:
        FOR_ALL(info->unary ? info->unary(a[i]) : info->binary ? info->binary(a[i], b[i]) : NAN);
    }
}
