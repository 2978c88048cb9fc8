#include "equations/model_writer.h"

#include "equations/degree.h"
#include "equations/stiff_terms.h"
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

symbol_set coordinates_used(const equation_system *s)
{
    symbol_set used = 0;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        const node all[] = {s->flux[0][k],   s->flux[1][k],        s->source[k],
                            s->positives[k], s->terms[k].residual, s->speed[k % 2]};
        for (size_t n = 0; n < sizeof all / sizeof *all; n++)
            used |= node_at(&s->tree, all[n]).symbols & COORDINATES;
    }
    return used;
}

static void name_symbols(model_writer *w)
{
    equation_system *s = w->system;
    int column = s->variables + s->fields;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        w->c.symbols[k] = entry_of("u", k);
        w->c.symbols[FIRST_DIRECTION + k] = entry_of("d", k);
        w->rates[k] = make_symbol(&s->tree, FIRST_DIRECTION + k);
    }
    for (int symbol = SYMBOL_X; symbol <= SYMBOL_T; symbol++)
        if (coordinates_used(s) & SYMBOL_BIT(symbol))
            w->c.symbols[symbol] = entry_of("u", column++);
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
    memcpy(changes, s->flux, sizeof s->flux);
    memcpy(changes[2], s->source, sizeof s->source);
    differentiate_along(&s->tree, variables_of(s), w->rates, changes[0], 3 * MAX_VARIABLES);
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
    text_print(w->c.out, "    return axis ? along[1] : along[0];\n}\n");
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
    bool has_source = false;
    for (int k = 0; k < MAX_VARIABLES; k++) {
        w->residuals[k] = s->terms[k].residual;
        has_source |= s->source[k] != ZERO;
    }
    if (has_source)
        write_function(w, "source", s->source, s->variables);
    if (s->term_count > 0) {
        write_function(w, "residual", w->residuals, s->term_count);
        write_jacobian(w);
        write_curvature(w);
    }
}

/* The wave speeds are left out: a table that they call is the flux's too. */
static stray_formulas find_law_strays(equation_system *s)
{
    enum { KINDS = 6 };
    node all[MAX_VARIABLES][KINDS + MAX_VARIABLES];
    for (int k = 0; k < MAX_VARIABLES; k++) {
        const node own[KINDS] = {s->flux[0][k],   s->flux[1][k],        s->source[k],
                                 s->positives[k], s->terms[k].residual, s->terms[k].time};
        memcpy(all[k], own, sizeof own);
        memcpy(all[k] + KINDS, s->terms[k].direction, sizeof s->terms[k].direction);
    }
    return find_strays(&s->tree, all[0], MAX_VARIABLES * (KINDS + MAX_VARIABLES));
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
    if (s->positive_count > 0)
        write_function(&w, "positives", s->positives, s->positive_count);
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
