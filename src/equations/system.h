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
    node direction[MAX_VARIABLES]; /* constants, but for those of directions.h */
    symbol_set dividing_fields;    /* stiff fields that divide it; they stay in the residual */
} stiff_term;

/* The products B W_x along one axis. Product n adds factors[n][k] times the derivative of
 * enclosed[n] to the left side of equation k. */
typedef struct {
    int count;
    node enclosed[MAX_VARIABLES], factors[MAX_VARIABLES][MAX_VARIABLES];
} product_list;

typedef struct {
    tree tree;
    int dimensions, variables, fields, parameters;
    double values[MAX_PARAMETERS];
    node formulas[MAX_PARAMETERS]; /* each parameter's own formula, in the others */
    stiff_names stiff;
    symbol_set stiff_causes; /* those of them that do make a term stiff */
    symbol_set dt_factors;   /* the parameters in the factors of dt that are constant */
    symbol_set written_out;  /* the parameters whose formulas stand for them in stiff sources */

    node flux[2][MAX_VARIABLES];
    product_list products[2];
    node source[MAX_VARIABLES];       /* Q, once the stiff terms are taken out */
    node typed_source[MAX_VARIABLES]; /* the same before any forcing or averaging */
    node speed[2];
    node waves[2][MAX_VARIABLES];
    int wave_counts[2];
    bool has_derived_waves[2];
    node positives[MAX_POSITIVES];
    int positive_count;
    unsigned odd[2]; /* the columns that change sign in a wall */
    bool has_primitives;
    node primitives[MAX_VARIABLES]; /* those of `reconstruct`, or those that `dry` implies */
    index_set dry;
    bool keeps_directions_constant; /* for a scheme that takes no others */

    index_set at_equilibrium; /* the variables that a state of the case sets to `equilibrium` */
    int term_count;
    stiff_term terms[MAX_VARIABLES];
    int coupled; /* a variable, or -1 */
} equation_system;

static inline symbol_set variables_of(const equation_system *s)
{
    return SYMBOL_RANGE(0, s->variables);
}

static inline symbol_set fields_of(const equation_system *s)
{
    return SYMBOL_RANGE(s->variables, s->fields);
}

static inline bool has_products(const equation_system *s)
{
    return s->products[0].count + s->products[1].count > 0;
}

/* The places of a system's formulas. */
enum { MAX_PLACES = MAX_VARIABLES * (3 * MAX_VARIABLES + 12) };
typedef struct {
    int count;
    node *places[MAX_PLACES];
} formula_places;

typedef enum {
    FLUX_FORMULAS = 1,
    FACTOR_FORMULAS = 2,   /* B */
    ENCLOSED_FORMULAS = 4, /* W */
    SOURCE_FORMULAS = 8,   /* Q, and the stiff terms */
    STATE_FORMULAS = 16,   /* the positives and the primitives */
    SPEED_FORMULAS = 32,
    TRANSPORT_FORMULAS = FLUX_FORMULAS | FACTOR_FORMULAS | ENCLOSED_FORMULAS,
    ALL_FORMULAS = 63
} formula_kind;

/* Lists the formulas of these kinds that are not 0, and copies them to `formulas`. */
void list_formulas(equation_system *s, unsigned kinds, formula_places *list, node *formulas);
symbol_set symbols_in(equation_system *s, unsigned kinds);
/* The variables whose equations have a product along an axis, and along any. */
index_set rows_of_products(const equation_system *s, int axis);
static inline index_set rows_with_products(const equation_system *s)
{
    return rows_of_products(s, 0) | rows_of_products(s, 1);
}

/* Sets a variable's fluxes, products and source from the sides of its equation, which are sums of
 * its dt, of dx and dy, and of other terms. A dx or dy whose factor, over that of the dt, is not
 * constant is a product. */
rfv_status set_equation(equation_system *s, int variable, node left, node right, rfv_error *error);

/* Gives the change of each flux plus its products, where symbol n of `symbols`
 * changes at rates[n]. */
void differentiate_transport(equation_system *s, int axis, symbol_set symbols, const node *rates,
                             node *changes);

/* Replaces some parameters by their formulas, until none of them is left. */
node write_out(equation_system *s, symbol_set parameters, node formula);
/* Puts the parameters' values in place of their symbols. */
void insert_values(equation_system *s, node *formulas, int count);
double value_of_constant(equation_system *s, node constant);
/* Whether the parts that the parameters alone decide are finite. */
bool has_finite_constants(equation_system *s, node formula);

/* A formula that bounds the magnitudes of these. */
node largest_magnitude(tree *t, const node *waves, int count);
/* The spectral radius of a flux and products with a constant Jacobian; NaN for any others. */
double constant_speed(equation_system *s, int axis);

#endif
