/* The words of a formula. */
#ifndef FORMULA_TOKENS_H
#define FORMULA_TOKENS_H

#include "base/error.h"
#include "formula/operations.h"

enum { MAX_WORD_LENGTH = 63 };

/* From the loosest to the tightest. */
typedef enum {
    RANK_NONE,
    RANK_CHOICE,
    RANK_OR,
    RANK_AND,
    RANK_COMPARISON,
    RANK_SUM,
    RANK_PRODUCT,
    RANK_POWER
} operator_rank;

typedef enum {
    TOKEN_END = '\0',
    TOKEN_NUMBER = '0',
    TOKEN_NAME = 'a',
    TOKEN_OPERATOR = '+',
    TOKEN_OPEN = '(',
    TOKEN_CLOSE = ')',
    TOKEN_OPEN_INDICES = '[',
    TOKEN_CLOSE_INDICES = ']',
    TOKEN_COMMA = ',',
    TOKEN_THEN = '?',
    TOKEN_ELSE = ':'
} token_kind;

typedef struct {
    token_kind kind;
    const char *start, *end;
    double value;
    char name[MAX_WORD_LENGTH + 1]; /* cut to fit */
    operation op;
    operator_rank rank;
    bool is_mirrored; /* a > b is b < a */
} token;

/* Sets found->start even if it fails. */
rfv_status read_token(const char *at, token *found, rfv_error *error);

/* Moves to the next name that is not a function's. Mistakes are left for the parser to report. */
bool next_name(token *word);

/* The operation of that name in any letter case, among those before `end`; or OP_COUNT. */
operation find_function(const char *name, operation end);
/* Whether a name means something in every formula. */
bool is_reserved_word(const char *name);

#endif
