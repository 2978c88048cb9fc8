/* What a problem with families of variables has beside its law. The law itself has one column for
 * each family, and only the fluxes of its plain variables. */
#ifndef SOLVER_FAMILIES_H
#define SOLVER_FAMILIES_H

#include "formula/indices.h"
#include "formula/slot_program.h"
#include "law/constants.h"

enum { MAX_MOMENTS = 32 };

/* Sums of constant multiples of the variables' planes. */
typedef struct {
    int count;
    char *names[MAX_MOMENTS];
    double *weights; /* [moment][plane] */
} moment_list;

/* The outputs of family_law.rates are these three for each plane, and then the positives. The
 * source of a member f is (gain - loss f)/time + Q. A plain variable has no loss. */
typedef enum { RATE_OF_GAIN, RATE_OF_LOSS, RATE_OF_Q, KINDS_OF_RATES } rate_kind;

typedef struct {
    index_list indices;
    subscripts members;                /* that all families of variables take */
    subscripts columns[MAX_VARIABLES]; /* that each column takes */
    int first[MAX_VARIABLES + 1];      /* each column's first plane */
    member_plan plan;

    bool is_stiff;
    double time;         /* of the stiff source */
    bool is_algebraic;   /* whether that source is a rational function of what it reads */
    moment_list moments; /* those that the case defines, as far as they are independent */
    moment_list invariants;
    int kept; /* how many of the invariants, at the front, are those of `keep` */

    /* The inputs of these are the stored planes, and then x, y and t. */
    slot_program *rates;
    slot_program *timed; /* the parts of the formulas that depend on t alone or with the position */
    /* The inputs of these are the variables' planes at a side, and then x, y and t. Their outputs
     * are the state outside it. NULL unless it is fixed or imposed. */
    slot_program *sides[2][2];
} family_law;

void free_family_law(family_law *f);

static inline const double *weights_of(const family_law *f, const moment_list *list, int index)
{
    return list->weights + (ptrdiff_t)index * f->plan.variables;
}

static inline const double *rate_of(const family_law *f, rate_kind kind, int plane)
{
    return output_of(f->rates, (int)kind * f->plan.variables + plane);
}

int column_of_plane(const family_law *f, int plane);

#endif
