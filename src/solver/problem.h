/* Everything that decides a run, apart from its initial data. */
#ifndef SOLVER_PROBLEM_H
#define SOLVER_PROBLEM_H

#include "kernels/interface.h"
#include "law/invariants.h"
#include "solver/families.h"
#include "solver/grid.h"

typedef struct {
    const kernel_set *kernels;
    int variables; /* a family counts as one */
    balance_law law;
    const family_law *families; /* or NULL */
    invariant_list invariants;
    grid grid;
    bool has_mirror[2];        /* whether the model takes walls across each axis */
    boundary_kind sides[2][2]; /* in 1D, y is periodic */
    const scheme_methods *scheme;
    limiter_kind limiter;
    const char *tableau_name; /* NULL if the scheme takes none */
    imex_tableau tableau;
    double cfl;
    double dt;               /* 0 to follow the CFL number */
    double growth;           /* a linear source's growth rate, which the steps must resolve; or 0 */
    double least_rate;       /* a floor on speed/spacing, for speeds hidden between cells; or 0 */
    int threads;             /* the most that any loop may use */
    bool has_widest_vectors; /* whether the kernels use AVX-512 */
} problem;

extern const char *const limiter_names[LIMITER_COUNT];
extern const char *const boundary_names[BOUNDARY_COUNT];
extern const char *const side_names[2][2];

/* Whether it has only fluxes and stiff terms, which read nothing but the variables, and no imposed
 * side. */
bool problem_is_plain(const problem *p);
/* Whether the steps could be split by dimension, and whether they are. A CFL number above the
 * scheme's limit in 2D asks for that. */
bool problem_may_split(const problem *p);
bool problem_splits(const problem *p);
double problem_cfl_limit(const problem *p);
/* The latest time at which a pass takes the law's functions, in units of the pass: 1 or more. */
double problem_time_reach(const problem *p);
/* Whether the law's functions read t. */
bool problem_uses_time(const problem *p);
/* A column has one plane in the state, or one for each member of a family. The first plane of the
 * column after the last is the number of planes. */
int first_plane(const problem *p, int column);
subscripts subscripts_of(const problem *p, int column);
int members_of(const problem *p, subscripts of);
member_name name_plane(const problem *p, int plane);
/* The number of doubles in the variables' planes; the second counts the fields' planes too. */
size_t problem_state_size(const problem *p);
size_t problem_stored_size(const problem *p);
/* The number of fields that the user gives; the second adds the variables. */
int problem_field_count(const problem *p);
int problem_named_columns(const problem *p);
/* Returns whether either side of this axis is a wall. */
bool problem_has_wall(const problem *p, int axis);
bool problem_has_side(const problem *p, boundary_kind kind);
/* Whether any side is not periodic. */
bool problem_has_open_side(const problem *p);

static inline thick_mode problem_thick_mode(const problem *p)
{
    return p->law.properties.treats_thick_cells ? THICK_EXPLICIT : NOT_THICK;
}
/* Both are the fastest wave's, unless the scheme treats thick cells. */
thick_speeds problem_speeds(const problem *p, int axis, const double *u);
/* The largest speed over spacing that an explicit step has to allow for at a point. */
double explicit_rate(const problem *p, const double *u);
/* The largest speed over spacing along any axis; NaN if one is. */
double rate_of_speeds(const grid *g, const double *speeds);

/* Sets those of x, y and t that the model reads, in a point whose columns lie `stride` apart. */
void place_point(const problem *p, const double *coordinates, double *u, ptrdiff_t stride);
/* The whole point of a cell of the stored planes. */
void read_point(const problem *p, const double *planes, size_t cell, double time, double *u);
/* Lets the stiff source alone act on a point for a time dt. */
void relax_point(const problem *p, const law_constants *law, double dt, double *u);

/* Copies one cell's variables out of planes that lie `stride` apart. */
static inline void gather_cell(const double *cell, ptrdiff_t stride, int variables, double *u)
{
    for (int k = 0; k < variables; k++)
        u[k] = cell[k * stride];
}

static inline void scatter_cell(double *cell, ptrdiff_t stride, int variables, const double *u)
{
    for (int k = 0; k < variables; k++)
        cell[k * stride] = u[k];
}

#endif
