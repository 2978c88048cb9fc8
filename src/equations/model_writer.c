#include "equations/model_writer.h"

#include "equations/degree.h"
#include "equations/directions.h"
#include "equations/primitives.h"
#include "equations/stiff_terms.h"
#include "equations/switches.h"
#include "formula/c_writer.h"
#include "formula/tables.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ENTRIES = MAX_VARIABLES * MAX_VARIABLES };

typedef struct {
    equation_system *system;
    c_writer c;
    text members; /* of rfv_this_law */
    node residuals[MAX_VARIABLES];
    node rates[MAX_SYMBOLS]; /* the direction of a derivative */
} model_writer;

static c_name entry_of(const char *array, int index)
{
    c_name name;
    snprintf(name.chars, sizeof name.chars, "%.10s[%d]", array, index);
    return name;
}

symbol_set coordinates_used(equation_system *s)
{
    return symbols_in(s, ALL_FORMULAS) & COORDINATES;
}

/* Spells the point's symbols as entries of an array. A depth that may be dry is raised by
 * DRY_FLOOR, and one that rounding or a stage has left negative is taken by its size. */
static void name_point(model_writer *w, const char *array)
{
    equation_system *s = w->system;
    int column = s->variables + s->fields;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        c_name *name = &w->c.symbols[k];
        *name = entry_of(array, k);
        if (is_among(s->dry, k))
            snprintf(name->chars, sizeof name->chars, "(fabs(%.4s[%d]) + %g)", array, k, DRY_FLOOR);
    }
    for (int symbol = SYMBOL_X; symbol <= SYMBOL_T; symbol++)
        if (coordinates_used(s) & SYMBOL_BIT(symbol)) {
            w->rates[symbol] = make_symbol(&s->tree, FIRST_DIRECTION + column);
            w->c.symbols[symbol] = entry_of(array, column++);
        }
}

static void name_symbols(model_writer *w)
{
    name_point(w, "u");
    for (int k = 0; k < MAX_VARIABLES; k++) {
        w->c.symbols[FIRST_DIRECTION + k] = entry_of("d", k);
        w->rates[k] = make_symbol(&w->system->tree, FIRST_DIRECTION + k);
    }
    for (int n = 0; n < PARAMETER_ROOM; n++)
        w->c.symbols[FIRST_PARAMETER + n] = entry_of("p", n);
}

static void open_function(model_writer *w, const char *type, const char *name,
                          const char *arguments)
{
    text_print(w->c.out, "\nstatic %s %s(%s)\n{\n", type, name, arguments);
    text_print(&w->members, "    .%s = %s,\n", name, name);
}

static void write_entries(model_writer *w, const char *array, const node *formulas, int count)
{
    c_name targets[MAX_VARIABLES];
    for (int k = 0; k < count; k++)
        targets[k] = entry_of(array, k);
    write_assignments(&w->c, formulas, targets, count);
}

static void write_function(model_writer *w, const char *name, const node *formulas, int count)
{
    open_function(w, "void", name, "const double *p, const double *u, double *out");
    write_entries(w, "out", formulas, count);
    text_print(w->c.out, "}\n");
}

static void write_by_axis(model_writer *w, const char *array, node formulas[2][MAX_VARIABLES],
                          const int *counts)
{
    const equation_system *s = w->system;
    for (int axis = 0; axis < 2 && axis < s->dimensions; axis++) {
        text_print(w->c.out, "%s",
                   s->dimensions == 1 ? ""
                   : axis             ? "    else\n"
                                      : "    if (!axis)\n");
        write_entries(w, array, formulas[axis], counts[axis]);
    }
}

static void write_waves(model_writer *w)
{
    equation_system *s = w->system;
    open_function(w, "int", "waves", "const double *p, int axis, const double *u, double *l");
    write_by_axis(w, "l", s->waves, s->wave_counts);
    text_print(w->c.out, "    return axis ? %d : %d;\n}\n", s->wave_counts[1], s->wave_counts[0]);
}

/* Writes the derivatives of the fluxes and of Q. The limit on operations bounds the compiler's time
 * in the schemes' loops, so it counts the fluxes' only if the schemes use them, with `waves`. */
static void write_derivatives(model_writer *w)
{
    equation_system *s = w->system;
    node changes[3][MAX_VARIABLES];
    int counted = w->c.operations;
    for (int axis = 0; axis < 2; axis++)
        differentiate_transport(s, axis, variables_of(s), w->rates, changes[axis]);
    memcpy(changes[2], s->source, sizeof s->source);
    differentiate_along(&s->tree, variables_of(s), w->rates, changes[2], s->variables);
    open_function(w, "void", "flux_derivative",
                  "const double *p, int axis, const double *u, const double *d, double *df");
    write_by_axis(w, "df", changes, (int[]){s->variables, s->variables});
    text_print(w->c.out, "}\n");
    counted = s->wave_counts[0] || s->wave_counts[1] ? w->c.operations : counted;
    open_function(w, "void", "source_derivative",
                  "const double *p, const double *u, const double *d, double *dq");
    write_entries(w, "dq", changes[2], s->variables);
    text_print(w->c.out, "}\n");
    w->c.operations = counted;
}

static void write_transport(model_writer *w)
{
    equation_system *s = w->system;
    open_function(w, "void", "flux", "const double *p, int axis, const double *u, double *f");
    write_by_axis(w, "f", s->flux, (int[]){s->variables, s->variables});
    text_print(w->c.out, "}\n");
    open_function(w, "double", "speed", "const double *p, int axis, const double *u");
    text_print(w->c.out, "    double along[2];\n");
    write_entries(w, "along", (node[]){s->speed[0], s->speed[s->dimensions - 1]}, 2);
    if (s->dry) /* a bare bed has no waves, whatever the floor */
        text_print(w->c.out, "    if (u[%d] == 0)\n        along[0] = along[1] = 0;\n",
                   __builtin_ctz(s->dry));
    text_print(w->c.out, "    return axis ? along[1] : along[0];\n}\n");
}

/* The arrays `at_from` and `at_to` get each W, and d their differences. */
static void write_products(model_writer *w)
{
    equation_system *s = w->system;
    const int counts[2] = {s->products[0].count, s->products[1].count};
    node enclosed[2][MAX_VARIABLES], sums[2][MAX_VARIABLES] = {{0}};
    open_function(w, "void", "product",
                  "const double *p, int axis, const double *u, const double *from, "
                  "const double *to, double *out");
    text_print(w->c.out, "    double at_from[%d] = {0}, at_to[%d] = {0}, d[%d];\n", MAX_VARIABLES,
               MAX_VARIABLES, MAX_VARIABLES);
    for (int axis = 0; axis < 2; axis++) {
        const product_list *products = &s->products[axis];
        memcpy(enclosed[axis], products->enclosed, sizeof products->enclosed);
        for (int n = 0; n < products->count; n++)
            for (int k = 0; k < s->variables; k++)
                sums[axis][k] = sum_of(&s->tree, sums[axis][k],
                                       product_of(&s->tree, products->factors[n][k], w->rates[n]));
    }
    name_point(w, "from");
    write_by_axis(w, "at_from", enclosed, counts);
    name_point(w, "to");
    write_by_axis(w, "at_to", enclosed, counts);
    name_point(w, "u");
    for (int n = 0; n < counts[0] || n < counts[1]; n++)
        text_print(w->c.out, "    d[%d] = at_to[%d] - at_from[%d];\n", n, n, n);
    write_by_axis(w, "out", sums, (int[]){s->variables, s->variables});
    text_print(w->c.out, "}\n");
}

static void write_primitives(model_writer *w)
{
    equation_system *s = w->system;
    primitive_inverse inverse;
    node formulas[2][MAX_VARIABLES];
    invert_primitives(s, &inverse);
    spell_out_inverse(s, &inverse, formulas[0]);
    write_function(w, "primitives", s->primitives, s->variables);
    open_function(w, "void", "from_primitives",
                  "const double *p, const double *u, const double *d, double *out");
    write_entries(w, "out", formulas[0], s->variables);
    text_print(w->c.out, "}\n");
    if (!has_curved_paths(s, &inverse))
        return;
    for (int axis = 0; axis < s->dimensions; axis++)
        find_defect(s, &inverse, axis, w->rates, formulas[axis]);
    open_function(w, "void", "defect",
                  "const double *p, int axis, const double *u, const double *d, double *out");
    write_by_axis(w, "out", formulas, (int[]){s->variables, s->variables});
    text_print(w->c.out, "}\n");
}

/* Where cells may be dry, each quantity may be 0, and the depth keeps its sign. */
static void write_positives(model_writer *w)
{
    equation_system *s = w->system;
    node quantities[MAX_POSITIVES];
    for (int n = 0; n < s->positive_count; n++)
        quantities[n] =
            sum_of(&s->tree, s->positives[n], make_number(&s->tree, s->dry ? DRY_FLOOR : 0));
    if (s->dry) {
        c_name *depth = &w->c.symbols[__builtin_ctz(s->dry)];
        snprintf(depth->chars, sizeof depth->chars, "(u[%d] + %g)", __builtin_ctz(s->dry),
                 DRY_FLOOR);
    }
    write_function(w, "positives", quantities, s->positive_count);
    name_point(w, "u");
}

static void write_directions(model_writer *w)
{
    equation_system *s = w->system;
    node entries[MAX_ENTRIES];
    c_name targets[MAX_ENTRIES];
    int count = 0;
    for (int k = 0; k < s->term_count; k++)
        for (int j = 0; j < s->variables; j++)
            if (is_among(varying_entries(s, &s->terms[k]), j)) {
                entries[count] = s->terms[k].direction[j];
                targets[count++] = entry_of(entry_of("out", k).chars, j);
            }
    open_function(w, "void", "directions",
                  "const double *p, const double *u, double out[][RFV_MAX_VARIABLES]");
    write_assignments(&w->c, entries, targets, count);
    text_print(w->c.out, "}\n");
}

static void write_reflection(model_writer *w)
{
    const equation_system *s = w->system;
    open_function(w, "void", "reflect", "int axis, double *u");
    for (int axis = 0; axis < s->dimensions; axis++)
        for (int k = 0; k < MAX_VARIABLES; k++)
            if (is_among(s->odd[axis], k))
                text_print(w->c.out, "    u[%d] = axis == %d ? -u[%d] : u[%d];\n", k, axis, k, k);
    text_print(w->c.out, "}\n");
}

static void write_jacobian(model_writer *w)
{
    equation_system *s = w->system;
    node entries[MAX_ENTRIES];
    c_name targets[MAX_ENTRIES];
    for (int j = 0; j < s->variables; j++) {
        node *column = entries + j * s->term_count;
        for (int k = 0; k < s->term_count; k++) {
            column[k] = w->residuals[k];
            targets[j * s->term_count + k] = entry_of(entry_of("dr", k).chars, j);
        }
        differentiate_by(&s->tree, j, column, s->term_count);
    }
    open_function(w, "void", "jacobian",
                  "const double *p, const double *u, double dr[][RFV_MAX_VARIABLES]");
    write_assignments(&w->c, entries, targets, s->variables * s->term_count);
    text_print(w->c.out, "}\n");
}

/* For a single residual that is quadratic in what the source moves. */
static void write_curvature(model_writer *w)
{
    equation_system *s = w->system;
    node bend = w->residuals[0];
    symbol_set moved = 0;
    for (int j = 0; j < s->variables; j++)
        moved |= stiff_term_moving(s, j) || j == s->coupled ? SYMBOL_BIT(j) : 0;
    if (s->term_count != 1 || degree_in(&s->tree, &bend, 1, moved).highest != 2)
        return;
    for (int order = 0; order < 2; order++)
        differentiate_along(&s->tree, moved, w->rates, &bend, 1);
    open_function(w, "double", "curvature", "const double *p, const double *u, const double *d");
    text_print(w->c.out, "    double twice[1];\n");
    write_entries(w, "twice", &bend, 1);
    text_print(w->c.out, "    return twice[0] / 2;\n}\n");
}

static void write_sources(model_writer *w)
{
    equation_system *s = w->system;
    const switch_list switches = find_switches(s);
    bool has_source = false;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        w->residuals[k] = switches.residuals[k];
        has_source |= s->source[k] != ZERO;
    }
    if (has_source)
        write_function(w, "source", s->source, s->variables);
    if (s->term_count > 0) {
        write_function(w, "residual", w->residuals, s->term_count);
        write_jacobian(w);
    }
    if (switches.variables)
        write_function(w, "switch_points", switches.points, __builtin_popcount(switches.variables));
    if (has_varying_directions(s))
        write_directions(w);
    else
        write_curvature(w);
}

/* The wave speeds are left out: a table that they call is the flux's too. */
static stray_formulas find_law_strays(equation_system *s)
{
    formula_places list;
    node formulas[MAX_PLACES];
    list_formulas(s, ALL_FORMULAS & ~SPEED_FORMULAS, &list, formulas);
    return find_strays(&s->tree, formulas, list.count);
}

static bool has_handles(const tree *t)
{
    bool found = false;
    for (node n = 0; n < t->count; n++)
        found |= node_at(t, n).op == OP_HANDLE;
    return found;
}

rfv_status write_model(equation_system *s, text *source, rfv_error *error)
{
    model_writer w = {.system = s, .c = {.tree = &s->tree, .out = source}};
    name_symbols(&w);
    if (has_handles(&s->tree))
        w.c.tables = entry_of("p", TABLES_PARAMETER);
    text_print(source, "#include \"law/functions.h\"\n");
    write_preamble(&w.c);
    write_transport(&w);
    if (s->wave_counts[0] || s->wave_counts[1])
        write_waves(&w);
    write_derivatives(&w);
    write_sources(&w);
    if (has_products(s))
        write_products(&w);
    if (s->has_primitives)
        write_primitives(&w);
    if (s->positive_count > 0)
        write_positives(&w);
    if (s->odd[0] || s->odd[1])
        write_reflection(&w);
    const stray_formulas strays = find_law_strays(s);
    if (strays.first)
        write_function(&w, "strays", (node[]){strays.number, strays.argument}, 2);
    char *members = text_take(&w.members);
    text_print(source, "\nstatic const rfv_law_functions rfv_this_law = {\n%s};\n",
               members ? members : "");
    const bool is_whole = members && !source->failed;
    free(members);
    TRY(tree_status(&s->tree, error));
    if (w.c.operations > MAX_WRITTEN_OPERATIONS)
        return REFUSE(error,
                      "with their derivatives, the equations have %d distinct operations; the "
                      "limit is %d",
                      w.c.operations, MAX_WRITTEN_OPERATIONS);
    return is_whole ? RFV_OK : OUT_OF_MEMORY(error);
}
