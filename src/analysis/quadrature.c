#include "analysis/quadrature.h"

#include "solver/problem.h"

#include <string.h>

enum { NODES = 7, MIDDLE = 3, MAX_PIECES = 96, CHORD_ROUNDS = 10 };

/* The Kronrod extension of the four-point Lobatto rule (Gander and Gautschi, 2000), on [0, 1].
 * Having nodes at the ends, it cannot miss a jump close to one. */
static const double nodes[NODES] = {
    0, 0.091751709536136984, 0.27639320225002103, 0.5, 0.72360679774997897, 0.90824829046386302, 1};
static const double kronrod[NODES] = {77. / 2940,  432. / 2940, 625. / 2940, 672. / 2940,
                                      625. / 2940, 432. / 2940, 77. / 2940};
static const double lobatto[NODES] = {1. / 12, 0, 5. / 12, 0, 5. / 12, 0, 1. / 12};

/* An average that stays less certain than this, relative to the scale, is refused. */
static const double worst_accepted = 1e-6;
/* Where a jump turns along x, the outer integrand is like a square root, which converges slowly. So
 * any cell with a slanted jump gets this tolerance. */
static const double kinked_tolerance = 1e-10;

typedef double values[MAX_VARIABLES];

/* A line to average over: along x at a given y, or along y, where each sample is an average over
 * x. */
typedef struct line line;
struct line {
    quadrature *q;
    void (*sample)(line *self, const double *at, int count, values *out);
    int axis;
    double y, x_range[2];
    bool is_of_points, kinked;
};

typedef struct {
    double lower, upper;
    double steepest[2]; /* the neighbouring nodes that differ most */
    values mean, error; /* the error is the integral's */
} piece;

static void note_failure(line *l, average_outcome outcome, int variable, double at)
{
    quadrature *q = l->q;
    if (q->outcome != AVERAGE_FOUND)
        return;
    q->outcome = outcome;
    q->variable = variable;
    q->where[0] = l->axis == 0 ? at : l->x_range[0];
    q->where[1] = l->axis == 0 ? l->y : at;
}

static double distance(const quadrature *q, const double *a, const double *b)
{
    double largest = 0;
    for (int k = 0; k < q->function.variables; k++)
        largest = greater(fabs(a[k] - b[k]) / q->scale[k], largest);
    return largest;
}

static piece measure(line *l, double lower, double upper)
{
    const quadrature *q = l->q;
    /* The end nodes move inwards a little, so that a jump exactly on a face is in neither cell. */
    const double inset = fmin(q->resolution[l->axis], (upper - lower) / 16);
    double at[NODES];
    values f[NODES];
    for (int n = 0; n < NODES; n++)
        at[n] = n == 0           ? lower + inset
                : n == NODES - 1 ? upper - inset
                                 : lower + (upper - lower) * nodes[n];
    at[MIDDLE] += inset; /* off the round number where sin(x)/x and the like are 0/0 */
    l->sample(l, at, NODES, f);

    piece p = {.lower = lower, .upper = upper};
    for (int k = 0; k < q->function.variables; k++) {
        double fine = 0, coarse = 0;
        for (int n = 0; n < NODES; n++) {
            if (!isfinite(f[n][k]))
                note_failure(l, AVERAGE_NOT_FINITE, k, at[n]);
            fine += kronrod[n] * (f[n][k] - f[0][k]);
            coarse += lobatto[n] * (f[n][k] - f[0][k]);
        }
        p.mean[k] = f[0][k] + fine;
        p.error[k] = fabs(fine - coarse) * (upper - lower);
    }
    double steepest = -1;
    for (int n = 1; n < NODES; n++)
        if (distance(q, f[n - 1], f[n]) > steepest) {
            steepest = distance(q, f[n - 1], f[n]);
            memcpy(p.steepest, &at[n - 1], sizeof p.steepest);
        }
    return p;
}

/* Samples one point, and returns its level, or 0 if the line has none. */
static double probe(line *l, double at, values *out)
{
    const point_function *f = &l->q->function;
    l->sample(l, &at, 1, out);
    return l->is_of_points && f->level ? f->level(f->context) : 0;
}

/* Narrows the steepest part of a piece down to a jump: by the chord of the levels for a few rounds,
 * and otherwise by bisection. Returns NaN if there is none. */
static double find_jump(line *l, const piece *p)
{
    const double closest = l->q->resolution[l->axis] / 2;
    double ends[2] = {p->steepest[0], p->steepest[1]};
    values f[2], between;
    double levels[2] = {probe(l, ends[0], &f[0]), probe(l, ends[1], &f[1])};
    const double rise = distance(l->q, f[0], f[1]);
    for (int round = 0; ends[1] - ends[0] > closest; round++) {
        const double share = levels[0] / (levels[0] - levels[1]), width = ends[1] - ends[0];
        const bool takes_chord =
            round < CHORD_ROUNDS && share >= 0 && share <= 1 && width > 2 * closest;
        const double middle =
            takes_chord ? ends[0] + lesser(greater(share * width, closest), width - closest)
                        : (ends[0] + ends[1]) / 2;
        const double level = probe(l, middle, &between);
        const int moved = distance(l->q, f[0], between) > distance(l->q, between, f[1]);
        ends[moved] = middle;
        levels[moved] = level;
        memcpy(f[moved], between, sizeof between);
        if (!(distance(l->q, f[0], f[1]) > rise / 4))
            return NAN;
    }
    return (ends[0] + ends[1]) / 2;
}

static void sample_column(line *l, const double *at, int count, values *out)
{
    const point_function *f = &l->q->function;
    for (int n = 0; n < count; n++) {
        f->evaluate(f->context, l->x_range, 1, at[n], l->q->row);
        gather_cell(l->q->row, PITCH, f->variables, out[n]);
    }
}

/* A slanted jump gives the averages over x a kink where it leaves the cell's left or right edge.
 * Returns such a place well within a piece, or NaN. */
static double find_kink(const line *l, const piece *p)
{
    const double inset = l->q->resolution[0], least = 16 * l->q->resolution[1];
    for (int side = 0; side < 2; side++) {
        line edge = {l->q, sample_column, 1,
                     .x_range = {l->x_range[side] + (side ? -inset : inset)}, .is_of_points = true};
        const piece whole = measure(&edge, p->lower + least, p->upper - least);
        const double jump =
            distance(l->q, whole.error, (values){0}) > 0 ? find_jump(&edge, &whole) : NAN;
        if (!isnan(jump))
            return jump;
    }
    return NAN;
}

/* Where to cut a piece: at a kink or a jump, or else in the middle. */
static double choose_cut(line *l, const piece *p)
{
    const bool seeks_kink = l->kinked && p->upper - p->lower > 64 * l->q->resolution[1];
    double cut = seeks_kink ? find_kink(l, p) : NAN;
    cut = isnan(cut) ? find_jump(l, p) : cut;
    return isnan(cut) ? (p->lower + p->upper) / 2 : cut;
}

typedef struct {
    piece *piece;
    int variable;
    double error; /* of the average, relative to the scale or to the average itself */
} weakest_link;

/* Averages over the pieces, and finds the least certain one. */
static weakest_link combine(const quadrature *q, piece *pieces, int count, double length,
                            double *average)
{
    weakest_link worst = {.piece = pieces};
    for (int k = 0; k < q->function.variables; k++) {
        double integral = 0;
        bool constant = true;
        for (const piece *p = pieces; p < pieces + count; p++) {
            integral += p->mean[k] * (p->upper - p->lower);
            constant = constant && p->mean[k] == pieces[0].mean[k];
        }
        average[k] = constant ? pieces[0].mean[k] : integral / length;
        const double unit = length * fmax(q->scale[k], fabs(average[k]));
        for (piece *p = pieces; p < pieces + count; p++)
            if (p->error[k] / unit > worst.error)
                worst = (weakest_link){p, k, p->error[k] / unit};
    }
    return worst;
}

/* Cuts an interval into pieces at the break points, and returns their number. */
static int cut_at_breaks(line *l, double lower, double upper, piece *pieces)
{
    const quadrature *q = l->q;
    const double least = 16 * q->resolution[l->axis];
    int count = 0;
    for (int n = 0; n < q->breaks.counts[l->axis]; n++) {
        const double place = q->breaks.places[l->axis][n];
        if (place > lower + least && place < upper - least) {
            pieces[count++] = measure(l, lower, place);
            lower = place;
        }
    }
    pieces[count] = measure(l, lower, upper);
    return count + 1;
}

/* Returns whether the interval had to be cut. */
static bool average_along(line *l, double lower, double upper, double *average)
{
    quadrature *q = l->q;
    piece pieces[MAX_PIECES];
    const int first_count = cut_at_breaks(l, lower, upper, pieces);
    for (int count = first_count;; count++) {
        const weakest_link worst = combine(q, pieces, count, upper - lower, average);
        const double goal = l->kinked ? fmax(kinked_tolerance, q->tolerance) : q->tolerance;
        if (q->outcome != AVERAGE_FOUND || worst.error <= goal)
            return count > first_count;
        piece *p = worst.piece;
        if (count == MAX_PIECES || p->upper - p->lower < 4 * q->resolution[l->axis]) {
            if (worst.error > worst_accepted && !(count == MAX_PIECES && q->function.is_tabulated))
                note_failure(l, AVERAGE_UNSETTLED, worst.variable, p->lower);
            else if (count == MAX_PIECES)
                q->tolerance = fmin(4 * MAX_PIECES * worst.error, worst_accepted);
            return true;
        }
        const double cut = choose_cut(l, p);
        pieces[count] = measure(l, cut, p->upper);
        *p = measure(l, p->lower, cut);
    }
}

static void sample_points(line *l, const double *at, int count, values *out)
{
    const point_function *f = &l->q->function;
    f->evaluate(f->context, at, count, l->y, l->q->row);
    for (int n = 0; n < count; n++)
        gather_cell(l->q->row + n, PITCH, f->variables, out[n]);
}

static void sample_lines(line *l, const double *at, int count, values *out)
{
    for (int n = 0; n < count; n++) {
        line across = {.q = l->q, .sample = sample_points, .y = at[n], .is_of_points = true};
        l->kinked |= average_along(&across, l->x_range[0], l->x_range[1], out[n]);
    }
}

void adaptive_average(quadrature *q, const double lower[2], const double upper[2], double *average)
{
    const int axis = q->dimensions - 1;
    line outer = {.q = q,
                  .sample = axis ? sample_lines : sample_points,
                  .axis = axis,
                  .x_range = {lower[0], upper[0]},
                  .is_of_points = axis == 0};
    average_along(&outer, lower[axis], upper[axis], average);
}
