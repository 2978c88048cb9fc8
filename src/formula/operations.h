/* What a formula can do: each operation's name, value and spelling in C. */
#ifndef FORMULA_OPERATIONS_H
#define FORMULA_OPERATIONS_H

typedef enum {
    OP_NUMBER,
    OP_SYMBOL,
    OP_HANDLE, /* of a table; see lookup.h */
    OP_SLOT,   /* an input like a symbol, but of which there may be any number */
    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_LESS,
    OP_AT_MOST,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AND,
    OP_OR,
    OP_CHOOSE,
    /* These take an argument and a handle. */
    OP_TABLE,
    OP_TABLE_SLOPE,
    OP_TABLE_FAULT,
    /* Only a case with indices has these, and expansion.h removes them. */
    OP_MEMBER, /* of a symbol, at two indices; the second is 0 if it takes one */
    OP_SUM,    /* of a formula, over a symbol, in the range of the index that a slot numbers */
    OP_GAUSS_NODE,
    OP_GAUSS_WEIGHT,
    OP_HERMITE_NODE,
    OP_HERMITE_WEIGHT,
    /* From here on, they are called by name in any formula. */
    OP_POWER,
    OP_MIN,
    OP_MAX,
    OP_ABS,
    OP_FLOOR,
    OP_CEIL,
    OP_MOD,
    OP_SQRT,
    OP_EXP,
    OP_LOG,
    OP_LN,
    OP_LOG2,
    OP_LOG10,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_ATAN2,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_HYPOT,
    OP_ERF,
    OP_ERFC,
    OP_SIGN,
    /* These stand in equations alone, and have no value. */
    OP_DT,
    OP_DX,
    OP_DY,
    OP_COUNT
} operation;

enum { FIRST_FUNCTION = OP_POWER, FIRST_DERIVATIVE = OP_DT, MAX_OPERANDS = 3 };

typedef struct {
    const char *name;
    int operands;
    const char *in_c; /* with A, B and C for the operands; NULL for a call by name */
    double (*unary)(double);
    double (*binary)(double, double);
} operation_info;

extern const operation_info operations[OP_COUNT];

/* out[i] = op(a[i], b[i], c[i]); operands that it does not take are not read. */
void apply_operation(operation op, int count, const double *a, const double *b, const double *c,
                     double *restrict out);

#endif
