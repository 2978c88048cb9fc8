#include "formula/printer.h"

#include "formula/lookup.h"
#include "formula/tokens.h"

/* Limits on a printed formula, which also bound the recursion. */
enum { LONGEST_TEXT = 200, DEEPEST_LEVEL = 100 };
enum { RANK_VALUE = RANK_POWER + 1 };

typedef struct {
    const tree *tree;
    const node_names *names;
    text out;
    bool is_cut;
} printer;

static int rank_of(const tree_node *at)
{
    switch (at->op) {
    case OP_NUMBER:
        return at->value < 0 ? RANK_PRODUCT : RANK_VALUE;
    case OP_ADD:
    case OP_SUBTRACT:
        return RANK_SUM;
    case OP_NEGATE:
    case OP_MULTIPLY:
    case OP_DIVIDE:
        return RANK_PRODUCT;
    case OP_AND:
        return RANK_AND;
    case OP_OR:
        return RANK_OR;
    case OP_CHOOSE:
        return RANK_CHOICE;
    case OP_POWER:
        return RANK_POWER;
    default:
        return at->op < OP_TABLE ? RANK_COMPARISON : RANK_VALUE;
    }
}

static void add_words(printer *p, const char *words)
{
    p->is_cut |= p->out.length > LONGEST_TEXT;
    if (!p->is_cut)
        text_print(&p->out, "%s", words);
}

static void print_node(printer *p, node n, int least_rank, int level);

// NOLINTNEXTLINE(misc-no-recursion)
static void print_operation(printer *p, const tree_node *at, int level)
{
    const operation_info *info = &operations[at->op];
    const int rank = rank_of(at);
    const bool is_call = rank == RANK_VALUE, is_loose = rank < RANK_PRODUCT;
    const bool is_table = at->op == OP_TABLE || at->op == OP_TABLE_SLOPE;
    add_words(p, is_table ? rfv_table_of(node_at(p->tree, at->operands[1]).value)->name : "");
    add_words(p, is_call || at->op == OP_NEGATE ? info->name : "");
    add_words(p, is_call ? "(" : "");
    for (int k = 0; k < info->operands - is_table; k++) {
        const char *mark = is_call ? "," : k == 2 ? ":" : at->op == OP_POWER ? "^" : info->name;
        add_words(p, k > 0 && is_loose ? " " : "");
        add_words(p, k > 0 ? mark : "");
        add_words(p, k > 0 && (is_loose || is_call) ? " " : "");
        const bool may_tie =
            k == 0 && at->op != OP_NEGATE && (rank == RANK_SUM || rank == RANK_PRODUCT);
        print_node(p, at->operands[k], is_call ? RANK_NONE : rank + !may_tie, level + 1);
    }
    add_words(p, is_call ? ")" : "");
}

// NOLINTNEXTLINE(misc-no-recursion)
static void print_node(printer *p, node n, int least_rank, int level)
{
    const tree_node at = node_at(p->tree, n);
    p->is_cut |= level > DEEPEST_LEVEL;
    for (int k = 0; k < p->names->count && at.op != OP_NUMBER; k++)
        if (p->names->nodes[k] == n) {
            add_words(p, p->names->names[k]);
            return;
        }
    const bool is_enclosed = rank_of(&at) < least_rank;
    add_words(p, is_enclosed ? "(" : "");
    if (at.op == OP_NUMBER && !p->is_cut)
        text_print(&p->out, "%.10g", at.value);
    else if (!p->is_cut)
        print_operation(p, &at, level);
    add_words(p, is_enclosed ? ")" : "");
}

char *print_formula(const tree *t, const node_names *names, node formula)
{
    printer p = {.tree = t, .names = names};
    print_node(&p, formula, RANK_NONE, 0);
    text_print(&p.out, "%s", p.is_cut ? "..." : "");
    return text_take(&p.out);
}
