#include "solver/imposed_flux.h"

#include "law/derivatives.h"
#include "solver/bad_cells.h"
#include "solver/boundary.h"

/* The cell beside a face of a side. The ghost beyond it continues its one-sided slope. */
typedef struct {
    const problem *problem;
    const side_request *request;
    const double *cell;
    ptrdiff_t strides[2], inward;
} side_cell;

static side_cell find_cell(const problem *p, const side_request *r)
{
    const int columns = p->law.shape.columns;
    const int across = r->side ? p->grid.cells[r->axis] - !r->from->staggered : 0;
    side_cell c = {
        p, r,
        patch_cell(r->from, columns, r->axis ? r->along : across, r->axis ? across : r->along),
        .strides = {1, (ptrdiff_t)columns * PITCH}};
    c.inward = r->side ? -c.strides[r->axis] : c.strides[r->axis];
    return c;
}

/* Adds what the cell's slope along an axis changes it by in a time `lead`. */
static void add_transport(const side_cell *c, int axis, double lead, double *u)
{
    const problem *p = c->problem;
    const double spacing = grid_spacing(&p->grid, axis);
    double ends[2][MAX_VARIABLES], fluxes[2][MAX_VARIABLES];
    for (int end = 0; end < 2; end++) {
        gather_cell(c->cell, PITCH, p->law.shape.columns, ends[end]);
        for (ptrdiff_t k = 0; k < p->law.shape.stored; k++) {
            const double *q = c->cell + k * PITCH, below = q[0] - q[-c->strides[axis]],
                         above = q[c->strides[axis]] - q[0];
            const double slope = axis != c->request->axis ? minmod(below, above)
                                 : c->request->side       ? above
                                                          : below;
            ends[end][k] += (end - 0.5) * slope;
        }
        if (p->law.shape.coordinates[axis] >= 0)
            ends[end][p->law.shape.coordinates[axis]] += (end - 0.5) * spacing;
        evaluate_part(&p->law, (law_part)axis, ends[end], fluxes[end]);
    }
    double centre[MAX_VARIABLES];
    gather_cell(c->cell, PITCH, p->law.shape.columns, centre);
    add_products(&p->law, axis, centre, ends[0], ends[1], fluxes[1]);
    for (int k = 0; k < p->variables; k++)
        u[k] -= lead / spacing * (fluxes[1][k] - fluxes[0][k]);
}

/* Hancock's predictor, for the edge itself. A predicted centre less half the slope would be out of
 * equilibrium, and a stiff shock would then enter cells too late. */
static void predict_edge(const side_cell *c, double lead, double *u)
{
    const problem *p = c->problem;
    double centre[MAX_VARIABLES], source[MAX_VARIABLES];
    for (int axis = 0; axis < p->grid.dimensions; axis++)
        add_transport(c, axis, lead, u);
    gather_cell(c->cell, PITCH, p->law.shape.columns, centre);
    evaluate_part(&p->law, EXPLICIT_SOURCE, centre, source);
    for (int k = 0; k < p->variables; k++)
        u[k] += lead * source[k];
    if (p->law.shape.unknowns > 0)
        relax_point(p, &p->law.constants, lead, u);
}

/* A stage's edge lies further from equilibrium than its cell does, where the source is stiff and
 * not linear. This lets the source remove the excess, which is of second order if the flow is
 * smooth. */
static void relax_edge(const side_cell *c, const side_of_grid *at, double *u)
{
    const problem *p = c->problem;
    double cell[MAX_VARIABLES] = {0}, relaxed[MAX_VARIABLES];
    gather_cell(c->cell, PITCH, p->law.shape.columns, cell);
    gather_cell(cell, 1, p->law.shape.columns, relaxed);
    const double k = crossing_time(at, cell);
    relax_point(p, &p->law.constants, k, relaxed);
    for (int j = 0; j < p->variables; j++)
        u[j] -= relaxed[j] - cell[j];
    relax_point(p, &p->law.constants, k, u);
}

/* The point Ue of side_state.h. If that would not be physical, it is the cell's own state. */
static void find_edge(const tile_job *job, const side_request *r, const side_face *face, double *u)
{
    const problem *p = face->at.problem;
    const side_cell c = find_cell(p, r);
    const bool is_centred = r->from->staggered || r->rule == EDGE_OF_FIRST_ORDER;
    for (ptrdiff_t k = 0; k < p->law.shape.stored; k++) {
        const double *q = c.cell + k * PITCH;
        u[k] = r->edge ? r->edge[k] : is_centred ? q[0] : (q[0] + q[-c.inward]) / 2;
    }
    place_point(p, face->place, u, 1);
    if (r->rule == EDGE_AFTER_HALF_STEP)
        predict_edge(&c, job->plan->dt / 2, u);
    if (r->rule == EDGE_AT_STAGE && p->law.shape.unknowns > 0 && !p->law.properties.is_linear)
        relax_edge(&c, &face->at, u);
    if (cell_defect(p, u).quantity)
        gather_cell(c.cell, PITCH, p->law.shape.stored, u);
}

/* Whether a step ends with fluxes that no implicit stage has relaxed. */
static bool ends_with_bare_fluxes(const problem *p)
{
    const imex_tableau *t = &p->tableau;
    bool differs = false;
    for (int j = 0; p->tableau_name && j < t->stages; j++)
        differs |= t->explicit_rows[t->stages][j] != t->explicit_rows[t->stages - 1][j];
    return differs;
}

/* Across a layer thinner than the cell, the flux of a relaxed variable changes by much, and only
 * the stiff source offsets that. This lets the source act on the change first. Invariants keep
 * their fluxes. */
static void relax_flux(const side_of_grid *at, const double *edge, const double *u, double *flux)
{
    real_matrix frozen, relaxed;
    linearise_inwards(at, u, crossing_time(at, u), frozen, relaxed);
    for (int k = 0; k < at->problem->variables; k++)
        for (int j = 0; j < at->problem->variables; j++)
            flux[k] += (at->side ? -1 : 1) * (relaxed[k][j] - frozen[k][j]) * (u[j] - edge[j]);
}

/* The flux with the conditions at a phase of the pass. */
static side_outcome flux_at_phase(const tile_job *job, const side_request *r, double phase,
                                  double *flux)
{
    const boundaries *b = job->boundaries;
    const double start = b->times[HELD_AT_START],
                 time = start + phase * (b->times[HELD_AT_END] - start);
    const side_face face =
        imposed_face(&b->imposed[2 * r->axis + r->side], r->along, r->from->staggered, time);
    double u[MAX_VARIABLES], edge[MAX_VARIABLES] = {0};
    find_edge(job, r, &face, u);
    gather_cell(u, 1, b->problem->law.shape.columns, edge);
    /* A cell that is spoiled already is no fault of the side's. */
    const bool is_spoiled = cell_defect(b->problem, u).quantity;
    side_outcome outcome =
        is_spoiled ? SIDE_AS_LISTED : find_side_state(&face, u, job->side_failure);
    /* An entering wave that is extrapolated would keep its slope, and drift. */
    if (outcome == SIDE_LACKS_CONDITION) {
        find_edge(job,
                  &(side_request){r->from, EDGE_OF_FIRST_ORDER, r->axis, r->side, r->along, NULL},
                  &face, u);
        outcome = find_side_state(&face, u, job->side_failure) == SIDE_FAILS ? SIDE_FAILS : outcome;
    }
    evaluate_part(&b->problem->law, (law_part)r->axis, u, flux);
    double middle[MAX_VARIABLES];
    for (int k = 0; k < b->problem->law.shape.columns; k++)
        middle[k] = (edge[k] + u[k]) / 2;
    add_products(&b->problem->law, r->axis, middle, edge, u, flux);
    if (b->problem->law.shape.unknowns > 0 && ends_with_bare_fluxes(b->problem))
        relax_flux(&face.at, edge, u, flux);
    for (int k = 0; k < b->problem->variables && (is_spoiled || outcome == SIDE_FAILS); k++)
        flux[k] = NAN;
    return outcome;
}

void find_imposed_flux(tile_job *job, const side_request *r, double *flux)
{
    const boundaries *b = job->boundaries;
    const problem *p = b->problem;
    const bool looks_ahead = r->rule == EDGE_AFTER_HALF_STEP || r->rule == EDGE_OF_FIRST_ORDER;
    const double phase = r->from->phase + (looks_ahead ? 0.5 / p->scheme->steps_per_pass : 0);
    const double within = lesser(greater(phase, 0), 1);
    side_outcome outcome = flux_at_phase(job, r, within, flux);
    /* Past the end of the pass a condition may jump, or its table may end. So the flux of a stage
     * that lies there is extrapolated from those at the two ends. */
    const bool reads_time =
        b->source.conditions[r->axis][r->side].uses_time || problem_uses_time(p);
    if (phase != within && reads_time) {
        double opposite[MAX_VARIABLES];
        if (flux_at_phase(job, r, 1 - within, opposite) == SIDE_FAILS)
            outcome = SIDE_FAILS;
        for (int k = 0; k < p->variables; k++)
            flux[k] += fabs(phase - within) * (flux[k] - opposite[k]);
    }
    /* Such a stage, like a ghost, has an extrapolated state that says nothing of the flow. */
    const bool is_real = phase == within && r->along >= 0 && r->along < p->grid.cells[1 - r->axis];
    if (is_real || outcome == SIDE_FAILS)
        job->side_outcomes[r->axis][r->side] |= 1U << outcome;
}
