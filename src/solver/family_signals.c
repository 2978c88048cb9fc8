#include "solver/family_signals.h"

#include "solver/family_cells.h"
#include "solver/law_signals.h"

/* The first points lie on the sides, and the others are spread over the domain. */
enum { POINTS_ON_SIDES = 16 };

static bool read_formulas(void *context, held_time which, double time)
{
    family_signals *l = context;
    const grid *g = &l->problem->grid;
    slot_program *timed = l->problem->families->timed;
    for (int i = 0; i < PROGRAM_WIDTH; i++) {
        double shares[2] = {spread_share(i + 1), fmod((i + 1) * M_SQRT2, 1)};
        if (i < POINTS_ON_SIDES)
            shares[i / 2 % g->dimensions] = i % 2;
        place_family_cell(l->problem, timed, i,
                          (double[]){grid_position(g, 0, shares[0] * g->cells[0]),
                                     grid_position(g, 1, shares[1] * g->cells[1]), time});
    }
    run_program(&timed->program, PROGRAM_WIDTH);
    for (int n = 0; n < timed->count; n++)
        for (int i = 0; i < PROGRAM_WIDTH; i++) /* a side's formula need not hold elsewhere */
            l->values[which][n][i] = isfinite(output_of(timed, n)[i]) ? output_of(timed, n)[i] : 0;
    return true;
}

void list_family_signals(family_signals *l, const problem *p, named_times named, double time)
{
    const slot_program *timed = p->families->timed;
    l->problem = p;
    for (held_time which = 0; which < HELD_TIMES; which++)
        l->held[which] = (double *)l->values[which];
    l->signals = (timed_signals){.rules = &rules_of_law,
                                 .count = timed->count,
                                 .read = read_formulas,
                                 .context = l,
                                 .rate = l->rate,
                                 .named = named};
    read_formulas(l, HELD_AT_START, time);
    for (int n = 0; n < timed->count; n++) {
        const size_t first = (size_t)n * PROGRAM_WIDTH;
        const double size =
            size_of_summands(&timed->program, timed->formulas[n], PROGRAM_WIDTH - 1);
        l->signals.list[n] = (timed_signal){l->held, first, first + PROGRAM_WIDTH, 1,
                                            isfinite(size) ? FORMULA_ROUNDING * size : 0};
    }
}
