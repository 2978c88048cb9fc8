/* Equations with families of variables, as formulas of one member.
 *
 * A formula is *typed* as the parser gives it, with members and sums as operations. It is *lowered*
 * once the member at hand is its column's symbol, and each sum over the members is a slot. */
#ifndef EQUATIONS_FAMILY_SYSTEM_H
#define EQUATIONS_FAMILY_SYSTEM_H

#include "equations/system.h"
#include "solver/families.h"

/* These symbols share their places with those of a derivative's direction, which only the plain
 * variables' fluxes meet. A sum gives its index a bound symbol, so that it captures no other. */
enum {
    FIRST_INDEX = FIRST_DIRECTION,
    FIRST_BOUND = FIRST_INDEX + MAX_INDICES,
    SPARE_SYMBOL = FIRST_BOUND + MAX_INDICES,
    /* The rest only say what a slot depends on. */
    MARK_OF_CONSTANT,
    MARK_OF_CELL,
    MARK_OF_MEMBER,
    MARK_OF_VARIABLE, /* these two are for the typed members of variables and of fields */
    MARK_OF_FIELD
};
#define ANY_INDEX SYMBOL_RANGE(FIRST_INDEX, 2 * MAX_INDICES)
/* What has only these is a number for each member. */
#define MEMBER_CONSTANTS (CONSTANTS | ANY_INDEX | SYMBOL_BIT(MARK_OF_CONSTANT))

/* A slot's index is its kind times SLOTS_OF_KIND, plus its number among those. */
typedef enum {
    SLOT_OF_OPERAND, /* the column of a member, or the index of a sum */
    SLOT_OF_SUM,
    SLOT_OF_NUMBERS,
    FIRST_WRITTEN_SLOT /* see loop_writer.h */
} slot_kind;
enum { SLOTS_OF_KIND = 10000, MAX_SUMS = 64, MAX_NUMBERS = 256 };

static inline node slot_of(tree *t, int kind, int number, symbol_set symbols)
{
    return make_slot(t, kind * SLOTS_OF_KIND + number, symbols);
}

/* The sum of a lowered formula over all members. */
typedef struct {
    node term, slot;
} member_sum;

/* An equation's source is (gain - loss f)/time + source. A plain variable has no loss. */
typedef struct {
    node gain, loss, source;
} member_rates;

typedef struct {
    equation_system *system;
    family_law *law;
    int sum_count, number_count;
    member_sum sums[MAX_SUMS];
    double *numbers[MAX_NUMBERS]; /* each has one for every member */
    bool is_too_large;            /* whether either list has overflowed */

    node typed[MAX_VARIABLES][2]; /* the sides of each equation */
    node speeds[2][MAX_VARIABLES];
    member_rates rates[MAX_VARIABLES];
    node time; /* the shortest, by which all gains and losses are scaled; NO_NODE for none */
    node positives[MAX_POSITIVES];
} family_system;

void free_family_system(family_system *f);

static inline bool is_family(const family_system *f, int column)
{
    return f->law->columns[column].rank > 0;
}

/* The families' columns, those of fields too. */
symbol_set family_symbols(const family_system *f);
/* All that makes a lowered formula differ from member to member. */
symbol_set member_symbols(const family_system *f);
/* The variables that the stiff source changes. */
symbol_set moved_symbols(const family_system *f);

/* The typed formula for a column's member at these indices, of which the second may be ZERO. */
node typed_member(family_system *f, int column, const node *indices);
/* A slot for one number, or with `values` for those of the members, which are copied. */
node numbers_slot(family_system *f, double value, const double *values);
node add_sum(family_system *f, node term);
/* The sums that stand in the formulas, or in those sums, as bits. */
uint64_t sums_in(family_system *f, const node *formulas, int count);

/* Returns the formula with a node replaced by 0, and all that this makes 0 dropped. */
node without_node(tree *t, node formula, node dropped);
node derivative_by_node(tree *t, node formula, node by);

#endif
