#include "analysis/side_posedness.h"

#include "law/source_rates.h"

/* The scan runs from where the fastest term is resolved to where the slowest is stiff, short of
 * least_time_at_side. Its steps are small enough to follow the orientation of the modes. */
static const double first_stiffness = 1e-3, last_stiffness = 1e7, step_factor = 1.5;
/* A determinant of unit vectors below this is 0, to within the error of the Jacobians. */
static const double singular = 1e-9;
/* Over the last two decades of k, the determinant falls by 10 at a diffusive side, which is sound,
 * and by 100 where the layer grows like 1/tau. A grid feels that once it has fallen by a tenth. */
static const double layer_decay = 0.03, felt_share = 0.1;

typedef struct {
    int count, variables;
    condition_values conditions;
} posed_face;

/* det(G R), with each gradient of unit length in the modes' units. */
static double unit_determinant(const posed_face *f, const mode_set *modes)
{
    real_matrix products;
    for (int n = 0; n < f->count; n++) {
        const double *gradient = f->conditions.slopes[n];
        double length = 0;
        for (int k = 0; k < f->variables; k++)
            length = hypot(length, gradient[k] * modes->units[k]);
        for (int m = 0; m < f->count; m++) {
            products[n][m] = 0;
            for (int k = 0; k < f->variables; k++)
                products[n][m] += gradient[k] * modes->vectors[m][k] / length;
        }
    }
    return determinant(f->count, products);
}

static bool has_same_orientation(const posed_face *f, const mode_set *a, const mode_set *b)
{
    real_matrix products = {{0}};
    for (int n = 0; n < f->count; n++)
        for (int m = 0; m < f->count; m++)
            for (int k = 0; k < f->variables; k++)
                products[n][m] += a->vectors[n][k] / a->units[k] * b->vectors[m][k] / a->units[k];
    return determinant(f->count, products) > 0;
}

static double determinant_at(const posed_face *f, const side_of_grid *s, const double *u, double k,
                             mode_set *modes)
{
    return find_decaying_modes(s, u, k, f->count, modes) ? unit_determinant(f, modes) : NAN;
}

/* Only the ratios of the times matter here, so they are scaled, and none is left at 0. */
static side_posedness scan_stiffness(const posed_face *f, side_of_grid s, const double *u,
                                     bool is_felt)
{
    problem scaled = *s.problem;
    real_matrix dr;
    differentiate(&scaled.law, RESIDUALS, u, dr);
    const law_constants classical = classical_constants(&scaled.law);
    const spectrum_bounds rates = source_rates(&scaled.law, &classical, dr);
    relative_times(&s.problem->law, LEAST_TIME, scaled.law.constants.times);
    s.problem = &scaled;
    const double first = first_stiffness / rates.radius,
                 last = last_stiffness / fmax(rates.least_size, LEAST_TIME * rates.radius);
    /* The state at the far end of a front may overshoot to where the source amplifies. */
    const bool is_astray = scaled.law.properties.treats_thick_cells && rates.rightmost > 0;
    if (!isfinite(last / first) || is_astray)
        return WELL_POSED;
    mode_set modes[2];
    double before = determinant_at(f, &s, u, 0, &modes[0]);
    for (int n = 1; first * pow(step_factor, n) < last; n++) {
        const double now = determinant_at(f, &s, u, first * pow(step_factor, n), &modes[n % 2]);
        if (!(fabs(now) > singular))
            break;
        if (has_same_orientation(f, &modes[0], &modes[1]) != (now * before > 0))
            return FEEDS_GROWING_MODE;
        before = now;
    }
    const double late = fabs(determinant_at(f, &s, u, last / 100, &modes[0])),
                 end = fabs(determinant_at(f, &s, u, last, &modes[0]));
    return is_felt && end < layer_decay * late + singular ? FORCES_THIN_LAYER : WELL_POSED;
}

side_posedness judge_conditions(const side_face *face, const double *u)
{
    const problem *p = face->at.problem;
    posed_face f = {.count = face->conditions->count, .variables = p->variables};
    mode_set modes;
    if (f.count == 0 || count_entering(&face->at, u) != f.count)
        return WELL_POSED;
    read_conditions(face, u, &f.conditions, NULL);
    const double frozen = fabs(determinant_at(&f, &face->at, u, 0, &modes));
    if (frozen < singular)
        return LEAVES_WAVE_FREE;
    if (p->law.shape.unknowns == 0 || isnan(frozen))
        return WELL_POSED;
    const double on_grid =
        fabs(determinant_at(&f, &face->at, u, crossing_time(&face->at, u), &modes));
    return scan_stiffness(&f, face->at, u, on_grid < felt_share * frozen);
}

void count_needed(const side_of_grid *s, const double *state, double time, int range[2])
{
    const problem *p = s->problem;
    range[0] = p->variables;
    range[1] = 0;
    for (int along = 0; along < p->grid.cells[1 - s->axis]; along++) {
        double u[MAX_VARIABLES];
        read_point(p, state, cell_at_side(&p->grid, s->axis, s->side, along, 0), time, u);
        const int count = count_entering(s, u);
        range[0] = count >= 0 && count < range[0] ? count : range[0];
        range[1] = count > range[1] ? count : range[1];
    }
    if (range[0] > range[1]) { /* all is dry, so the flow that comes will decide */
        range[0] = 0;
        range[1] = p->variables;
    }
}

bool has_steady_waves(const side_of_grid *s, const double *u, double span)
{
    enum { PROBES = 8 };
    const problem *p = s->problem;
    double sizes[MAX_VARIABLES], moved[MAX_VARIABLES] = {0};
    real_matrix here, there;
    bool is_steady = true;
    local_sizes(p, u, sizes);
    inward_jacobian(s, u, here);
    const double noise = 10 * standing_speed(s, u);
    for (int n = 0; n < PROBES && !p->law.properties.has_linear_flux; n++) {
        gather_cell(u, 1, p->law.shape.columns, moved);
        for (int k = 0; k < p->variables; k++)
            moved[k] += sizes[k] * (4 * spread_share(1 + k + n * MAX_VARIABLES) - 2);
        if (problem_uses_time(p))
            moved[p->law.shape.coordinates[TIME_AXIS]] += span * (n + probe_offset) / PROBES;
        inward_jacobian(s, moved, there);
        for (int k = 0; k < p->variables; k++)
            for (int j = 0; j < p->variables; j++)
                is_steady &= fabs(there[k][j] - here[k][j]) * sizes[j] <= noise * sizes[k];
    }
    return is_steady;
}
