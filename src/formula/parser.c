/* Dijkstra's shunting yard: operators wait on a stack until one of looser rank arrives. */
#include "formula/parser.h"

#include "base/names.h"
#include "base/text.h"
#include "formula/foreign_names.h"
#include "formula/tokens.h"

#include <stdlib.h>
#include <string.h>

/* An operator, a '(', a '?' or a ':'. A '[' waits as a '(' of OP_MEMBER. */
typedef struct {
    token_kind kind;
    operation op; /* for a '(', the function; or OP_COUNT */
    operator_rank rank;
    bool is_mirrored;
    int commas;
    const char *place;
    const rfv_lookup_table *table; /* for OP_TABLE */
    node condition;                /* of a choice */
} waiting;

typedef struct {
    const formula_syntax *syntax;
    const char *source, *mistake;
    token now;
    node *values;
    waiting *stack;
    int value_count, waiting_count, depth;
    bool wants_value, follows_sign;
    rfv_error *error;
} parser;

#define REFUSE_AT(p, place, ...) ((p)->mistake = (place), REFUSE((p)->error, __VA_ARGS__))

static rfv_status refuse_end(parser *p)
{
    for (int n = p->waiting_count - 1; n > 0; n--)
        if (p->stack[n].kind == TOKEN_OPEN)
            return REFUSE_AT(p, p->stack[n].place, "a '%c' is never closed",
                             p->stack[n].op == OP_MEMBER ? '[' : '(');
    return REFUSE(p->error, "the formula ends too soon");
}

static rfv_status refuse_token(parser *p)
{
    if (p->now.kind == TOKEN_END)
        return refuse_end(p);
    if (p->now.kind == TOKEN_OPEN_INDICES || p->now.kind == TOKEN_CLOSE_INDICES)
        return REFUSE(p->error,
                      "unexpected character at '%.20s'; square brackets hold only the indices of a "
                      "name, which [indices] declares",
                      p->now.start);
    if (p->now.kind == TOKEN_NAME && equal_ignoring_case(p->now.name, "if"))
        return REFUSE(p->error, "formulas have no 'if'; %s", advice_on_word(p->now.name));
    const char *near = p->now.start - p->source > 12 ? p->now.start - 12 : p->source;
    const bool lacks_product =
        !p->wants_value && (p->now.kind == TOKEN_NAME || p->now.kind == TOKEN_OPEN);
    return REFUSE(p->error, "an operator or a value is missing or misplaced near '%.30s'%s", near,
                  lacks_product ? "; a product needs its '*'" : "");
}

static rfv_status refuse_choice(parser *p, const char *place)
{
    return REFUSE_AT(p, place, "a choice is written condition ? value : value");
}

/* Refuses any use of dt, dx or dy in which the equation would not be linear in them. */
static rfv_status check_derivatives(parser *p, const waiting *w, const node *operands)
{
    const tree *t = p->syntax->tree;
    const bool in_first = depends_on(t, operands[0], ANY_DERIVATIVE);
    if (w->op == OP_ADD || w->op == OP_SUBTRACT || w->op == OP_NEGATE ||
        !(in_first || depends_on(t, operands[1], ANY_DERIVATIVE) ||
          depends_on(t, operands[2], ANY_DERIVATIVE)))
        return RFV_OK;
    if (w->op >= OP_DT)
        return REFUSE_AT(p, w->place,
                         "a derivative of a derivative is not hyperbolic; give the inner one a "
                         "variable that relaxes to it");
    const bool is_scaled = w->op == OP_MULTIPLY || (w->op == OP_DIVIDE && in_first);
    return is_scaled && !depends_on(t, operands[in_first], ANY_DERIVATIVE)
               ? RFV_OK
               : REFUSE_AT(p, w->place,
                           "dt, dx and dy can only be added, each with a factor that has no "
                           "derivative in it");
}

static rfv_status apply(parser *p, const waiting *w)
{
    const int count = operations[w->op].operands;
    node operands[MAX_OPERANDS] = {ZERO};
    p->value_count -= count;
    for (int k = 0; k < count && k < MAX_OPERANDS; k++)
        operands[k] = p->values[p->value_count + (w->is_mirrored ? 1 - k : k)];
    TRY(check_derivatives(p, w, operands));
    const node made = make_node(p->syntax->tree, w->op, operands[0], operands[1], operands[2]);
    p->values[p->value_count++] = made;
    if (node_at(p->syntax->tree, made).size > MAX_EXPANDED_SIZE)
        return REFUSE_AT(p, w->place,
                         "with its definitions written out, the formula would have more than the "
                         "limit of %d operations",
                         MAX_EXPANDED_SIZE);
    return RFV_OK;
}

static waiting *top_of(const parser *p)
{
    return &p->stack[p->waiting_count - 1];
}

/* Applies the waiting operators of at least this rank. A '(' or a '?' has no rank, and stops it. */
static rfv_status apply_down_to(parser *p, operator_rank rank)
{
    while (top_of(p)->rank >= rank)
        TRY(apply(p, &p->stack[--p->waiting_count]));
    return RFV_OK;
}

static void push(parser *p, operation op, operator_rank rank, const char *place)
{
    p->stack[p->waiting_count++] =
        (waiting){p->now.kind, op, rank, p->now.is_mirrored, 0, place, NULL, ZERO};
    p->wants_value = true;
}

static rfv_status open_parenthesis(parser *p, operation function, const char *place)
{
    if (p->depth++ == MAX_NESTING)
        return REFUSE(p->error, "parentheses are nested more than %d deep", MAX_NESTING);
    push(p, function, RANK_NONE, place);
    return RFV_OK;
}

static void push_value(parser *p, node value)
{
    p->values[p->value_count++] = value;
    p->wants_value = false;
}

static bool is_base_of_power(const parser *p)
{
    token next;
    const waiting *call = top_of(p);
    const bool is_first_inside = call->kind == TOKEN_OPEN && call->commas == 0;
    if (read_token(p->now.end, &next, NULL) != RFV_OK)
        return false;
    if (is_first_inside && call->op == OP_COUNT && next.kind == TOKEN_CLOSE &&
        read_token(next.end, &next, NULL) != RFV_OK)
        return false;
    return next.kind == TOKEN_COMMA ? is_first_inside && call->op == OP_POWER
                                    : next.kind == TOKEN_OPERATOR && next.op == OP_POWER;
}

/* Letter case is forgiven, but e^x is far more likely Euler's number than a power of some E. */
static rfv_status look_up_in_case(const parser *p, node *meaning)
{
    const char *name = p->now.name;
    TRY(p->syntax->look_up(p->syntax->context, &name, meaning, p->error));
    if (strcmp(p->now.name, "e") != 0 || strcmp(name, "e") == 0 || !is_base_of_power(p))
        return RFV_OK;
    return REFUSE(p->error, "'e' would be read as this case's E; for a power of Euler's number "
                            "write exp(...), and for a power of E write the capital");
}

static rfv_status look_up(const parser *p, node *meaning)
{
    const formula_syntax *s = p->syntax;
    if (s->look_up)
        return look_up_in_case(p, meaning);
    *meaning = make_number(s->tree, M_PI);
    return choose_name("name", p->now.name, (const char *[]){"pi"}, 1, &(int){0}, p->error) ==
                   RFV_OK
               ? RFV_OK
               : RFV_UNAVAILABLE;
}

/* These names are not reserved, so a table or a case without indices may have them. */
static operation find_index_function(const char *name)
{
    for (int op = OP_SUM; op < FIRST_FUNCTION; op++)
        if (equal_ignoring_case(name, operations[op].name))
            return (operation)op;
    return OP_COUNT;
}

static rfv_status refuse_function(const parser *p, operation end)
{
    if (find_index_function(p->now.name) != OP_COUNT)
        return REFUSE(p->error,
                      "%s(...) goes with a family of variables, whose indices stand under "
                      "[indices], and cannot give a parameter or a setting",
                      p->now.name);
    if (find_function(p->now.name, OP_COUNT) != OP_COUNT)
        return REFUSE(p->error, "%s(...) can only stand in an equation, under [equations]",
                      p->now.name);
    if (advice_on_function(p->now.name))
        return REFUSE(p->error, "there is no function '%s'; %s", p->now.name,
                      advice_on_function(p->now.name));
    const char *known[OP_COUNT + MAX_TABLES];
    int count = 0;
    for (; p->syntax->tables && count < p->syntax->tables->count; count++)
        known[count] = p->syntax->tables->list[count].name;
    for (int op = FIRST_FUNCTION; op < (int)end; op++)
        known[count++] = operations[op].name;
    for (int op = OP_SUM; p->syntax->indices && op < FIRST_FUNCTION; op++)
        known[count++] = operations[op].name;
    choose_name("function", p->now.name, known, count, &(int){0}, p->error);
    return RFV_BAD_INPUT;
}

/* Takes the names that a sum starts with. Each counts as an argument. */
static rfv_status take_summed_indices(parser *p)
{
    token name, comma;
    while (read_token(p->now.end, &name, NULL) == RFV_OK && name.kind == TOKEN_NAME &&
           read_token(name.end, &comma, NULL) == RFV_OK && comma.kind == TOKEN_COMMA) {
        p->mistake = name.start;
        TRY(p->syntax->indices->open_sum(p->syntax->context, name.name,
                                         &p->values[p->value_count++]));
        top_of(p)->commas++;
        p->now = comma;
    }
    return top_of(p)->commas > 0
               ? RFV_OK
               : REFUSE(p->error, "a sum names its index first, as in sum(k, w*f[k])");
}

static rfv_status open_indexed(parser *p, operation op, const char *bracket)
{
    const char *place = p->now.start;
    TRY(read_token(bracket, &p->now, p->error));
    p->now.kind = TOKEN_OPEN;
    TRY(open_parenthesis(p, op, place));
    return op == OP_SUM ? take_summed_indices(p) : RFV_OK;
}

static rfv_status take_name(parser *p)
{
    const operation end = p->syntax->takes_derivatives ? OP_COUNT : OP_DT,
                    function = find_function(p->now.name, end);
    const char *place = p->now.start, *next = p->now.end + strspn(p->now.end, " \t");
    const rfv_lookup_table *table = find_table(p->syntax->tables, p->now.name);
    if ((function != OP_COUNT || table) && *next == '(') {
        TRY(read_token(next, &p->now, p->error));
        TRY(open_parenthesis(p, table ? OP_TABLE : function, place));
        top_of(p)->table = table;
        return RFV_OK;
    }
    const operation indexed = *next == '['   ? OP_MEMBER
                              : *next == '(' ? find_index_function(p->now.name)
                                             : OP_COUNT;
    if (p->syntax->indices && indexed != OP_COUNT)
        return open_indexed(p, indexed, next);
    node meaning = ZERO;
    const rfv_status status = look_up(p, &meaning);
    push_value(p, meaning);
    if (status != RFV_UNAVAILABLE)
        return status;
    if (function != OP_COUNT)
        return REFUSE(p->error, "the function %s needs its argument in parentheses",
                      operations[function].name);
    if (table)
        return REFUSE(p->error, "the table %s needs its argument in parentheses, as in %s(t)",
                      table->name, table->name);
    if (*next == '(' || (*next == '[' && advice_on_function(p->now.name)))
        return refuse_function(p, end);
    if (advice_on_word(p->now.name))
        return REFUSE(p->error, "unknown name '%s'; %s", p->now.name, advice_on_word(p->now.name));
    return REFUSE(p->error, "%s", p->error ? p->error->message : "");
}

static const char *name_of_call(const waiting *call)
{
    return call->table ? call->table->name : operations[call->op].name;
}

static rfv_status take_value(parser *p)
{
    const token *now = &p->now;
    const bool followed_sign = p->follows_sign;
    p->follows_sign = now->kind == TOKEN_OPERATOR && now->rank == RANK_SUM;
    if (now->kind == TOKEN_NAME)
        return take_name(p);
    if (now->kind == TOKEN_OPEN)
        return open_parenthesis(p, OP_COUNT, now->start);
    if (now->kind == TOKEN_NUMBER)
        push_value(p, make_number(p->syntax->tree, now->value));
    else if (now->kind == TOKEN_CLOSE && top_of(p)->kind == TOKEN_OPEN &&
             top_of(p)->op != OP_COUNT && top_of(p)->op != OP_MEMBER)
        return REFUSE(p->error, "%s has too few arguments", name_of_call(top_of(p)));
    else if (!p->follows_sign || followed_sign)
        return refuse_token(p);
    else if (now->op == OP_SUBTRACT)
        push(p, OP_NEGATE, RANK_PRODUCT, now->start);
    return RFV_OK;
}

static rfv_status take_operator(parser *p)
{
    const operator_rank rank = p->now.rank;
    TRY(apply_down_to(p, (operator_rank)(rank + 1)));
    if (rank == RANK_COMPARISON && top_of(p)->rank == rank)
        return REFUSE(p->error, "comparisons cannot be chained; write a < x < b as a < x && x < b");
    if (rank != RANK_POWER)
        TRY(apply_down_to(p, rank));
    push(p, p->now.op, rank, p->now.start);
    return RFV_OK;
}

/* A constant argument is looked up at once, so this is the last chance to check it. */
static rfv_status call_table(parser *p, const waiting *call)
{
    tree *t = p->syntax->tree;
    const double handle = rfv_handle_of(call->table);
    const tree_node argument = node_at(t, p->values[p->value_count - 1]);
    p->mistake = call->place;
    if (argument.op == OP_NUMBER && rfv_table_fault(argument.value, handle) != 0)
        return refuse_stray((table_stray){call->table, argument.value}, p->error);
    push_value(p, make_handle(t, handle));
    return apply(p, call);
}

static node where_reached(const parser *p)
{
    tree *t = p->syntax->tree;
    node reached = ONE;
    for (const waiting *w = p->stack + p->waiting_count - 1; w > p->stack; w--)
        if (w->op == OP_CHOOSE && !depends_on(t, w->condition, ~p->syntax->indices->constants))
            reached = w->kind == TOKEN_THEN ? make_node(t, OP_CHOOSE, w->condition, reached, ZERO)
                                            : make_node(t, OP_CHOOSE, w->condition, ZERO, reached);
    return reached;
}

/* Closes the indices of a name, or a sum. */
static rfv_status close_indexed(parser *p, const waiting *call)
{
    const formula_syntax *s = p->syntax;
    p->value_count -= call->commas;
    node *first = &p->values[p->value_count - 1];
    p->mistake = call->place;
    for (int n = 0; n <= call->commas; n++)
        if (depends_on(s->tree, first[n], ANY_DERIVATIVE))
            return REFUSE(p->error, "dt, dx and dy cannot stand in a sum or an index");
    token name;
    TRY(read_token(call->place, &name, p->error));
    if (call->op == OP_MEMBER)
        return s->indices->subscript(s->context, name.name, first, call->commas + 1,
                                     where_reached(p), first);
    node total = first[call->commas];
    for (int n = call->commas - 1; n >= 0; n--)
        TRY(s->indices->close_sum(s->context, first[n], &total));
    *first = total;
    return RFV_OK;
}

static rfv_status close_parenthesis(parser *p)
{
    const bool is_square = p->now.kind == TOKEN_CLOSE_INDICES;
    if (is_square != (top_of(p)->op == OP_MEMBER))
        return is_square ? refuse_token(p) : refuse_end(p);
    if (p->depth-- == 0)
        return REFUSE(p->error, "a ')' has no '(' before it");
    const waiting call = p->stack[--p->waiting_count];
    if (call.op == OP_COUNT)
        return RFV_OK;
    if (call.op == OP_MEMBER || call.op == OP_SUM)
        return close_indexed(p, &call);
    const bool takes_any = call.op == OP_MIN || call.op == OP_MAX;
    const int surplus = call.commas + 1 + (call.table != NULL) - operations[call.op].operands;
    if (surplus != 0 && !takes_any)
        return REFUSE_AT(p, call.place, "%s has too %s", name_of_call(&call),
                         surplus < 0 ? "few arguments"
                                     : "many arguments; write decimals with a point, as in 0.5");
    if (call.table)
        return call_table(p, &call);
    if (takes_any && call.commas == 0)
        return RFV_OK;
    TRY(apply(p, &call));
    p->mistake = call.place;
    return call.op < (operation)FIRST_FUNCTION
               ? p->syntax->indices->check_rule(p->syntax->context, p->values[p->value_count - 1],
                                                where_reached(p))
               : RFV_OK;
}

static rfv_status take_comma(parser *p)
{
    waiting *call = top_of(p);
    if (call->op == OP_COUNT)
        return REFUSE(p->error, "a comma only separates a function's arguments; write decimals "
                                "with a point, as in 0.5");
    if (call->op == OP_SUM)
        return REFUSE(p->error, "a sum takes the names of its indices, and then one formula");
    p->wants_value = true;
    const bool folds = call->commas > 0 && (call->op == OP_MIN || call->op == OP_MAX);
    call->commas += !folds;
    return folds ? apply(p, call) : RFV_OK;
}

static rfv_status take_after_value(parser *p)
{
    const token_kind kind = p->now.kind;
    if (kind == TOKEN_OPERATOR)
        return take_operator(p);
    if (kind == TOKEN_NUMBER || kind == TOKEN_NAME || kind == TOKEN_OPEN ||
        kind == TOKEN_OPEN_INDICES)
        return refuse_token(p);
    TRY(apply_down_to(p, kind == TOKEN_THEN ? RANK_OR : RANK_CHOICE));
    if (kind == TOKEN_THEN) {
        push(p, OP_CHOOSE, RANK_NONE, p->now.start);
        top_of(p)->condition = p->values[p->value_count - 1];
        return RFV_OK;
    }
    waiting *top = top_of(p);
    if ((kind == TOKEN_ELSE) != (top->kind == TOKEN_THEN))
        return refuse_choice(p, kind == TOKEN_ELSE ? p->now.start : top->place);
    if (kind == TOKEN_ELSE) {
        *top = (waiting){TOKEN_ELSE, OP_CHOOSE, RANK_CHOICE, .place = top->place,
                         .condition = top->condition};
        p->wants_value = true;
        return RFV_OK;
    }
    if (kind == TOKEN_END)
        return p->depth ? refuse_end(p) : RFV_OK;
    return kind == TOKEN_COMMA ? take_comma(p) : close_parenthesis(p);
}

static rfv_status take_tokens(parser *p)
{
    p->stack[p->waiting_count++] = (waiting){.op = OP_COUNT}; /* so that there is always a top */
    p->now.end = p->source;
    do {
        const rfv_status status = read_token(p->now.end, &p->now, p->error);
        p->mistake = p->now.start;
        TRY(status);
        TRY(p->wants_value ? take_value(p) : take_after_value(p));
    } while (p->now.kind != TOKEN_END);
    return tree_status(p->syntax->tree, p->error);
}

rfv_status parse_formula(const formula_syntax *syntax, const char *source, node *formula,
                         const char **mistake, rfv_error *error)
{
    const size_t length = strlen(source);
    *mistake = source;
    if (length > MAX_FORMULA_LENGTH)
        return REFUSE(error, "the formula is longer than the limit of %d characters",
                      MAX_FORMULA_LENGTH);
    parser p = {.syntax = syntax,
                .source = source,
                .values = calloc(length + 1, sizeof *p.values),
                .stack = calloc(length + 1, sizeof *p.stack),
                .wants_value = true,
                .error = error};
    const rfv_status status = p.values && p.stack ? take_tokens(&p) : OUT_OF_MEMORY(error);
    *formula = status == RFV_OK ? p.values[0] : ZERO;
    *mistake = p.mistake;
    free(p.values);
    free(p.stack);
    return status;
}

rfv_status read_constant(const char *source, double *value, rfv_error *error)
{
    if (!parse_number(source, value)) {
        tree t;
        node number = ZERO;
        rfv_status status = open_tree(&t, error);
        if (status == RFV_OK)
            status = parse_formula(&(formula_syntax){.tree = &t}, source, &number,
                                   &(const char *){NULL}, error);
        *value = status == RFV_OK ? node_at(&t, number).value : NAN;
        close_tree(&t);
        if (status == RFV_BAD_INPUT)
            locate_failure(error, "'%.60s' is not a number", source);
        TRY(status);
    }
    return isfinite(*value) ? RFV_OK : REFUSE(error, "'%.60s' is not a finite number", source);
}
