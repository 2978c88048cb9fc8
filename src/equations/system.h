/* A balance law as formulas: parsed from typed equations, and later written out as C. */
#ifndef EQUATIONS_SYSTEM_H
#define EQUATIONS_SYSTEM_H

#include "formula/algebra.h"
#include "law/constants.h"

/* The first symbols are the variables and then the fields, as in a point. */
enum {
    SYMBOL_X = MAX_VARIABLES,
    SYMBOL_Y,
    SYMBOL_T,
    FIRST_PARAMETER,
    FIRST_DIRECTION = FIRST_PARAMETER + PARAMETER_ROOM /* for a derivative along it */
};
#define COORDINATES SYMBOL_RANGE(SYMBOL_X, 3)
#define CONSTANTS SYMBOL_RANGE(FIRST_PARAMETER, PARAMETER_ROOM)

/* Distinct operations: in the equations, and in all the C that is written for them. */
enum { MAX_TYPED_OPERATIONS = 2000, MAX_WRITTEN_OPERATIONS = 10000 };

/* Parameters and fields that make a term of a source stiff. */
typedef struct {
    symbol_set times;  /* names that begin with tau, which count as divisors */
    symbol_set listed; /* names under `stiff`, which count as factors too */
} stiff_names;

typedef struct {
    node residual;
    node time;                     /* a product of powers of parameters, or ONE */
    node direction[MAX_VARIABLES]; /* constants */
    symbol_set dividing_fields;    /* stiff fields that divide it; they stay in the residual */
} stiff_term;

typedef struct {
    tree tree;
    int dimensions, variables, fields, parameters;
    double values[MAX_PARAMETERS];
    node formulas[MAX_PARAMETERS]; /* each parameter's own formula, in the others */
    stiff_names stiff;
    symbol_set stiff_causes; /* those of them that do make a term stiff */
    symbol_set written_out;  /* the parameters whose formulas stand for them in stiff sources */

    node flux[2][MAX_VARIABLES];
    node source[MAX_VARIABLES];       /* Q, once the stiff terms are taken out */
    node typed_source[MAX_VARIABLES]; /* the same before any forcing or averaging */
    node speed[2];
    node waves[2][MAX_VARIABLES];
    int wave_counts[2];
    node positives[MAX_POSITIVES];
    int positive_count;
    unsigned odd[2]; /* the columns that change sign in a wall */

    index_set at_equilibrium; /* the variables that a state of the case sets to `equilibrium` */
    int term_count;
    stiff_term terms[MAX_VARIABLES];
    int coupled; /* a variable, or -1 */
} equation_system;

static inline symbol_set variables_of(const equation_system *s)
{
    return SYMBOL_RANGE(0, s->variables);
}

/* Sets a variable's fluxes and source from the sides of its equation, which are sums of its dt, of
 * dx and dy, and of other terms. */
rfv_status set_equation(equation_system *s, int variable, node left, node right, rfv_error *error);

/* Replaces some parameters by their formulas, until none of them is left. */
node write_out(equation_system *s, symbol_set parameters, node formula);
/* Puts the parameters' values in place of their symbols. */
void insert_values(equation_system *s, node *formulas, int count);
double value_of_constant(equation_system *s, node constant);
/* Whether the parts that the parameters alone decide are finite. */
bool has_finite_constants(equation_system *s, node formula);

/* A formula that bounds the magnitudes of these. */
node largest_magnitude(tree *t, const node *waves, int count);
/* The spectral radius of a flux with a constant Jacobian; NaN for any other flux. */
double constant_speed(equation_system *s, int axis);

#endif
