/* What passes between the solver and the kernels.
 *
 * The kernels advance one tile at a time, through all stages of a step, in scratch memory. There a
 * row of cells is stored column after column (law/constants.h), each in a line of PITCH doubles, so
 * every neighbour and variable lies at an offset that the compiler knows. */
#ifndef KERNELS_INTERFACE_H
#define KERNELS_INTERFACE_H

#include "law/constants.h"

enum {
    LANES = 8,        /* loops run in whole multiples of this, over padding if need be */
    PITCH = 312,      /* holds a tile's row, its halo on both sides, and the last loop's padding */
    TILE_WIDTH = 256, /* at most */
    /* With families: a stage's line then has whole vectors, with one more cell on each side. */
    MEMBER_TILE_WIDTH = RFV_LINE_LENGTH - LANES - 2,
    MAX_STAGES = 10,
    MAX_SCHEMES = 8
};

typedef enum {
    LIMITER_MINMOD,
    LIMITER_MC,
    LIMITER_UNO,
    LIMITER_NONE,
    LIMITER_MC_SMOOTH,
    LIMITER_SUPERBEE,
    LIMITER_SHARP,
    LIMITER_COUNT
} limiter_kind;

typedef enum {
    BOUNDARY_PERIODIC,
    BOUNDARY_TRANSMISSIVE,
    BOUNDARY_WALL,
    BOUNDARY_FIXED,
    BOUNDARY_OUTFLOW,
    BOUNDARY_IMPOSED,
    BOUNDARY_COUNT
} boundary_kind;

/* An implicit solve that fails gives one of these NaNs. Arithmetic carries a NaN's payload along,
 * so the solver can name the cause. */
#define NO_ROOT __builtin_nan("0x4e3770")
#define NO_RESIDUAL __builtin_nan("0x4e3771")

/* Cells lo <= index < hi on each axis, numbered on the whole grid. */
typedef struct {
    int lo[2], hi[2];
} box;

typedef struct {
    double *data; /* the first variable of the cell at cells.lo */
    box cells;
    bool staggered; /* cell i is centred on the lower face of the grid's cell i */
    double phase;   /* its time, as a fraction of the pass */
} patch;

/* A pair of Butcher tableaux. Row number `stages` of each holds the weights b. */
typedef struct {
    int stages;
    double explicit_rows[MAX_STAGES + 1][MAX_STAGES], implicit_rows[MAX_STAGES + 1][MAX_STAGES];
    /* If the first stage is explicit: the w_j of imex_weno5.h, and the remainder of each row. */
    double echoes[MAX_STAGES], leftovers[MAX_STAGES + 1];
} imex_tableau;

/* How hancock takes a step with thick cells; see upwind/thickness.h. */
typedef enum {
    NOT_THICK,
    THICK_EXPLICIT,
    THICK_PREDICTION, /* the first sweep of solver/implicit_diffusion.h */
    THICK_SETTLING    /* its second: the state is the new one, and only the fast terms act */
} thick_mode;

/* Largest values over the cells. Sizes are sums over the variables, each in its own size, of what
 * the fast terms leave. From PEAK_OUTFLOW on, only thick cells count. */
typedef enum {
    PEAK_THINNESS,        /* 1 less the cell's weight */
    PEAK_EXPLICIT_RATE,   /* the speed over spacing that an explicit step has to allow for */
    PEAK_DRIFT_RATE,      /* the same without diffusion */
    PEAK_SIZE,            /* of the state */
    PEAK_JUMP,            /* between neighbours */
    PEAK_KINK,            /* the difference of a cell's two jumps; 0 for a linear law */
    PEAK_OUTFLOW,         /* the size of the fluxes' divergence, less what sources balance */
    PEAK_SOURCE,          /* that of Q plus the stiff terms that are not fast */
    PEAK_NET_SOURCE,      /* the same, less what the fluxes balance */
    PEAK_SOURCE_CHANGE,   /* how fast that sum changes by its own action */
    PEAK_EXPLICIT_CHANGE, /* how fast Q alone does */
    THICK_PEAKS
} thick_peak;

/* A step that is split by dimension takes a sweep for each axis. */
typedef enum { BOTH_AXES, X_ALONE, Y_ALONE } swept_axes;

/* What all tiles of a step share. */
typedef struct {
    const law_constants *law;
    const member_plan *members; /* NULL unless the law has families */
    double time, dt;
    double spacing[2], inverse_spacing[2];
    int cells[2];
    boundary_kind sides[2][2]; /* [axis][0 lower, 1 upper] */
    limiter_kind limiter;
    const imex_tableau *tableau;
    bool prefetches; /* whether the state is too large for the cache */
    bool guarded;    /* fall back to first order where a cell would turn unphysical */
    bool is_first;   /* whether the data may be far from equilibrium; see source/turning.h */
    double rate_cap; /* the guard's bound on speed/spacing */
    thick_mode thick;
    swept_axes axes;
} step_plan;

typedef enum { BOOKED_INFLOW, BOOKED_SOURCE, BOOKINGS } booking;
/* What came through the grid's sides, and from Q, in units of a cell's volume. It is by variable,
 * or with families by invariant. */
typedef double bookings[BOOKINGS][MAX_VARIABLES];

/* The law's functions at a batch of points. The residuals are those of the reduced law. */
enum { BATCH_POINTS = 64 };
typedef enum { VALUES_OF_F, VALUES_OF_G, VALUES_OF_Q, VALUES_OF_R, KINDS_OF_VALUES } value_kind;
typedef struct {
    double parts[KINDS_OF_VALUES][MAX_VARIABLES][BATCH_POINTS];
    double rates[BATCH_POINTS]; /* speed over spacing; infinite at a point that is not physical */
} law_values;

/* How the state that the interior gives at a face of an imposed side follows from a patch. */
typedef enum {
    EDGE_AT_STAGE,
    EDGE_AFTER_HALF_STEP,
    EDGE_AS_GIVEN,
    EDGE_OF_FIRST_ORDER /* the cell's own state, with the conditions half a step on */
} edge_rule;

typedef struct {
    const patch *from;
    edge_rule rule;
    int axis, side, along;
    const double *edge; /* the interior's point there, if the scheme has it already; or NULL */
} side_request;

typedef struct tile_job tile_job;
struct tile_job {
    const step_plan *plan;
    box tile;
    patch old;           /* the tile and its halo, ghost cells filled */
    double *scratch;     /* the scheme's scratch_rows() rows */
    double *next;        /* the whole grid's new state, as dense planes */
    const double *state; /* and its old one; with families, this takes the place of `old` */

    /* What the next tile will read of the old state, for prefetching; no rows if that fits in
     * cache. */
    const double *upcoming;
    int upcoming_rows, upcoming_width;

    /* Fills the cells of an intermediate stage that lie beyond a non-periodic side. */
    void (*fill_ghosts)(const tile_job *job, const patch *stage);
    /* Fills its fields and coordinates. */
    void (*fill_fields)(const tile_job *job, const patch *stage);
    /* Finds the flux through a face of an imposed side, with the products from the interior's state
     * there to the side's; NaN if no state meets its conditions. */
    void (*imposed_flux)(tile_job *job, const side_request *request, double *flux);
    /* With families: gives the state outside a face of a fixed or imposed side, half a step on.
     * `edge` is the interior's state there, with 3 + side_room doubles to spare after it. */
    void (*outside_state)(tile_job *job, int axis, int side, int along, double *edge,
                          double *outside);
    const void *boundaries; /* what these callbacks read */

    /* Results, which the kernels add to. */
    double *peak_rate; /* a line of the largest speed/spacing; infinite if unphysical */
    double thick_peaks[THICK_PEAKS];
    bookings booked;
    long long fallbacks;
    index_set side_outcomes[2][2]; /* see solver/side_state.h */
    rfv_error *side_failure;       /* the last one */
};

typedef struct {
    int width; /* how far past its tile a step reads */
    int lead;  /* where in that halo the first loop starts; that column is aligned */
} halo_shape;

/* With no limiter, a scheme damps a standing mode of wavenumber k at the rate
 * factor (k dx)^power c/dx. A staggered one does so in each step, and so has 1/dt for c/dx. */
typedef struct {
    double factor;
    int power;
} numerical_damping;

typedef struct {
    rfv_scheme_info info;
    int steps_per_pass; /* 2 for the staggered schemes */
    bool takes_tableau; /* in place of a limiter */
    bool uses_waves;
    bool takes_paths;   /* products, `reconstruct`, and directions that vary */
    bool keeps_balance; /* lakes at rest, dry cells, piles at rest, and coefficients that jump */
    bool takes_thick_cells;
    bool takes_families;
    bool takes_one_axis; /* whether its steps can be split by dimension */
    numerical_damping damping;
    bool takes_long_steps; /* whether the default step is 0.9 of the CFL limit */
    double overshoot;      /* how far past the end of a step a stage lies in time, in steps */
    halo_shape (*halo)(const step_plan *plan);
    /* The rows of scratch that a tile needs, if it has `rows` rows with its halo. With families
     * this counts lines. */
    int (*scratch_rows)(const step_plan *plan, int rows);
    void (*advance)(tile_job *job);
} scheme_methods;

/* Speeds at a point: that which limits an explicit step, and the same with the true diffusivity
 * instead of a bound. */
typedef struct {
    double step, own;
} thick_speeds;

/* Each of these acts on a small change of state, along x. */
typedef struct {
    double settled[MAX_VARIABLES][MAX_VARIABLES];  /* E */
    double response[MAX_VARIABLES][MAX_VARIABLES]; /* E (I - dt J)^-1 */
} thick_cell_maps;

/* By the side of the face, the lower one first. */
typedef struct {
    double shift[2][MAX_VARIABLES][MAX_VARIABLES];   /* from that cell's change to M's, through G */
    double carried[2][MAX_VARIABLES][MAX_VARIABLES]; /* from M's to that of the flux it sees */
} thick_face_maps;

typedef struct {
    void (*survey)(tile_job *job); /* finds the thick_peaks of job->old */
    thick_speeds (*speeds)(const step_plan *plan, int axis, const double *u);
    void (*map_cell)(const step_plan *plan, const double *u, thick_cell_maps *maps);
    void (*map_face)(const step_plan *plan, const double *below, const double *above,
                     thick_face_maps *maps);
} thick_methods;

/* One model, compiled for one instruction set. A built-in one has every scheme and limiter. */
typedef struct {
    const rfv_model *model;                     /* NULL for typed equations */
    const law_properties *properties;           /* that it was compiled for */
    const scheme_methods *schemes[MAX_SCHEMES]; /* NULL where it lacks one */
    /* Copies job->old to the new state, and finds its peak rate, without taking a step. */
    void (*survey)(tile_job *job);
    /* Lets the stiff source alone act on a row of points, by backward Euler. */
    void (*relax)(const law_constants *law, double dt, double *row, int count);
    /* Evaluates the law at a row of points. Parts that the law lacks are left unwritten. */
    void (*evaluate)(const step_plan *plan, const double *row, int count, law_values *out);
    /* Finds the matrix that projects a change at the point u on the waves that leave by a side. */
    bool (*find_leaving_part)(const step_plan *plan, int axis, int side, const double *u,
                              double part[][MAX_VARIABLES]);
    /* See upwind/side_jacobians.h. */
    void (*linearise)(const step_plan *plan, int axis, double factor, const double *u,
                      double flux[][MAX_VARIABLES], double relaxed[][MAX_VARIABLES]);
    /* How many of `count` doubles have the bits of `value`, from `first` on in steps of +-1. */
    int (*count_equal)(const double *first, int way, int count, double value);
    void (*fill_line)(double *line, int count, double value);
    const thick_methods *thick; /* NULL unless it was compiled with treats_thick_cells */
} kernel_set;

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double minmod(double a, double b)
{
    return greater(lesser(a, b), lesser(greater(a, b), 0));
}

static inline int wrap_index(int index, int count)
{
    if (index >= 0 && index < count)
        return index;
    index %= count;
    return index < 0 ? index + count : index;
}

/* The limited inward slope of the cell q[0] at a side, in a line of `length` cells. */
static inline double one_sided_slope(const double *q, ptrdiff_t inward, int length)
{
    return length < 2   ? 0
           : length < 3 ? q[inward] - q[0]
                        : minmod(q[inward] - q[0], 2 * (q[2 * inward] - q[inward]));
}

static inline int box_size(box cells, int axis)
{
    return cells.hi[axis] - cells.lo[axis];
}

static inline double *patch_cell(const patch *stage, int columns, int i, int j)
{
    return stage->data + (ptrdiff_t)(j - stage->cells.lo[1]) * columns * PITCH +
           (i - stage->cells.lo[0]);
}

static inline box box_grown(box cells, int dimensions, int below, int above)
{
    for (int axis = 0; axis < dimensions; axis++) {
        cells.lo[axis] -= below;
        cells.hi[axis] += above;
    }
    return cells;
}

/* The cells of a patch that are not ghosts. A periodic axis has none: it just goes on. */
static inline box patch_interior(const patch *stage, const step_plan *plan)
{
    box cells = stage->cells;
    for (int axis = 0; axis < 2; axis++) {
        if (plan->sides[axis][0] == BOUNDARY_PERIODIC)
            continue;
        const int end = plan->cells[axis] + stage->staggered;
        cells.lo[axis] = cells.lo[axis] > 0 ? cells.lo[axis] : 0;
        cells.hi[axis] = cells.hi[axis] < end ? cells.hi[axis] : end;
    }
    return cells;
}

#endif
