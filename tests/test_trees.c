/* Formulas as trees: their derivatives, inverses and C, on seeded random formulas. */
#include "support.h"

#include "formula/algebra.h"
#include "formula/parser.h"
#include "formula/printer.h"
#include "formula/program.h"

static const char *pick(const char *const *list, int count, uint64_t *seed)
{
    return list[(int)(random_unit(seed) * count)];
}

// NOLINTNEXTLINE(misc-no-recursion)
static const char *random_formula(int depth, uint64_t *seed)
{
    static const char *const leaves[] = {"u", "v", "u", "v", "2", "0.3", "1", "3", "1.5", "0"};
    static const char *const marks[] = {"+", "-", "*", "/", "^", "*", "<", ">=", "&&", "||"};
    const double kind = random_unit(seed);
    if (depth == 0 || kind < 0.1)
        return pick(leaves, COUNT(leaves), seed);
    const char *a = random_formula(depth - 1, seed), *b = random_formula(depth - 1, seed);
    const operation_info *f =
        &operations[FIRST_FUNCTION +
                    (int)(random_unit(seed) * (FIRST_DERIVATIVE - FIRST_FUNCTION))];
    if (kind < 0.5)
        return f->operands == 1 ? str("%s(%s)", f->name, a) : str("%s(%s, %s)", f->name, a, b);
    if (kind < 0.55)
        return str("(u < %s ? -%s : %s)", pick(leaves, COUNT(leaves), seed), a, b);
    return str("(%s %s %s)", a, pick(marks, kind < 0.9 ? 6 : COUNT(marks), seed), b);
}

static rfv_status look_up(void *context, const char **written, node *meaning, rfv_error *error)
{
    const char *name = *written;
    *meaning = make_symbol(context, *name - 'u');
    return RFV_OK;
}

static node parse(tree *t, const char *text)
{
    node formula = ZERO;
    rfv_error error;
    const formula_syntax syntax = {.tree = t, .look_up = look_up, .context = t};
    cr_assert_eq(parse_formula(&syntax, text, &formula, &(const char *){NULL}, &error), RFV_OK,
                 "%s: %s", text, error.message);
    return formula;
}

/* NaN unless every part of it is of moderate size. */
static double value_at(tree *t, node formula, double u, double v)
{
    program run = {.symbols = {{u}, {v}}};
    cr_assert_eq(open_program(&run, t, &formula, 1, NULL), RFV_OK);
    run_program(&run, 1);
    double value = *values_of(&run, formula);
    for (int n = 0; n < run.list.count; n++)
        value = fabs(*values_of(&run, run.list.nodes[n])) < 1e4 ? value : NAN;
    close_program(&run);
    return value;
}

static double slope_at(tree *t, node formula, double u, double v, double step)
{
    return (value_at(t, formula, u + step, v) - value_at(t, formula, u - step, v)) / (2 * step);
}

Test(trees, derivatives_agree_with_differences)
{
    uint64_t seed = 13;
    int compared = 0, uses[OP_COUNT] = {0};
    for (int n = 0; n < 20000; n++) {
        tree t;
        cr_assert_eq(open_tree(&t, NULL), RFV_OK);
        const char *text = random_formula(1 + n % 4, &seed);
        const double u = 3 * random_unit(&seed) - 1, v = 0.1 + random_unit(&seed);
        const node formula = parse(&t, text);
        node derivative = formula;
        differentiate_by(&t, 0, &derivative, 1);
        /* Two steps that agree show that no kink or jump lies near. */
        const double fine = slope_at(&t, formula, u, v, 1e-5),
                     coarse = slope_at(&t, formula, u, v, 1e-4);
        if (fabs(fine - coarse) < 1e-6 * (1 + fabs(fine))) {
            program run = {.symbols = {{u}, {v}}};
            cr_assert_eq(open_program(&run, &t, &derivative, 1, NULL), RFV_OK);
            run_program(&run, 1);
            const double exact = *values_of(&run, derivative);
            cr_assert(fabs(exact - fine) <= 1e-6 * (1 + fabs(fine)),
                      "%s at %.17g, %.17g: %g, not %g", text, u, v, exact, fine);
            close_program(&run);
            compared += fine != 0;
            uses[node_at(&t, formula).op] += fine != 0;
        }
        close_tree(&t);
    }
    cr_assert_gt(compared, 1500);
    for (int op = FIRST_FUNCTION; op < FIRST_DERIVATIVE; op++)
        cr_assert(uses[op] > 3 || op == OP_FLOOR || op == OP_CEIL || op == OP_SIGN, "%s",
                  operations[op].name);
}

Test(trees, slopes_are_finite_where_a_flow_is_at_rest)
{
    const char *const frictions[] = {"u*sqrt(u^2 + v^2)", "u*hypot(u, v)", "abs(u)^1.5",
                                     "u*abs(u)",          "(u^2)^0.75",    NULL};
    EACH (text, frictions) {
        tree t;
        cr_assert_eq(open_tree(&t, NULL), RFV_OK);
        node derivative = parse(&t, *text);
        differentiate_by(&t, 0, &derivative, 1);
        substitute(&t, 3, (node[]){ZERO, ZERO}, &derivative, 1);
        cr_assert(is_number(&t, derivative) && node_at(&t, derivative).value == 0, "%s", *text);
        close_tree(&t);
    }
}

Test(trees, print_and_invert_to_the_same_values)
{
    uint64_t seed = 5;
    int inverted = 0;
    for (int n = 0; n < 3000; n++) {
        tree t;
        cr_assert_eq(open_tree(&t, NULL), RFV_OK);
        const char *text = random_formula(1 + n % 3, &seed);
        const node formula = parse(&t, text), symbols[] = {make_symbol(&t, 0), make_symbol(&t, 1)};
        const double u = 0.1 + random_unit(&seed), v = 0.1 + random_unit(&seed),
                     value = value_at(&t, formula, u, v);
        char *printed =
            print_formula(&t, &(node_names){(const char *[]){"u", "v"}, symbols, 2}, formula);
        const node inverse = solve_for(&t, 0, formula, make_number(&t, value));
        const double root = inverse == NO_NODE ? NAN : value_at(&t, inverse, 0, v);
        if (isfinite(value))
            cr_assert(fabs(value_at(&t, parse(&t, printed), u, v) - value) <=
                          1e-6 * (1 + fabs(value)),
                      "%s is not %s", printed, text);
        if (isfinite(root) && fabs(slope_at(&t, formula, u, v, 1e-6)) > 1e-3) {
            cr_assert(fabs(value_at(&t, formula, root, v) - value) <= 1e-9 * (1 + fabs(value)),
                      "%s", text);
            inverted++;
        }
        free(printed);
        close_tree(&t);
    }
    cr_assert_gt(inverted, 200);
}

/* Fourteen formulas make the source of one model, whose compiled function is then called. */
Test(slow_trees, mean_the_same_in_c)
{
    uint64_t seed = 3;
    tree t;
    cr_assert_eq(open_tree(&t, NULL), RFV_OK);
    const char *settings =
        "equations.dt(u) = 0|equations.dt(v) = 0|initial.u=1|initial.v=1|grid.nx=1|"
        "time.end=1|time.dt=1|scheme.name=imex-rk2";
    node formulas[FIRST_DERIVATIVE];
    const char *sums[14] = {NULL};
    for (int op = FIRST_FUNCTION; op < FIRST_DERIVATIVE + 14; op++) {
        const int k = op % 14;
        const char *random = random_formula(2, &seed);
        while (isnan(value_at(&t, parse(&t, random), 0.5, 0.6)))
            random = random_formula(2, &seed);
        const char *term =
            op >= FIRST_DERIVATIVE
                ? str("u^%d*v^%g + (u > v && u != 1 ? u/v : u <= v || v == 1) + atan(%s)", k - 5,
                      k / 2.0 - 3.25 * (k % 3 == 0), random)
                : str(operations[op].operands == 1 ? "%s(u*v)" : "%s(v, u - 0.5)",
                      operations[op].name);
        sums[k] = sums[k] ? str("%s + %s", sums[k], term) : term;
    }
    for (int k = 0; k < 14; k++) {
        settings = str("%s|equations.dt(w%d) = w%d|initial.w%d=0", settings, k, k, k);
        formulas[k] = parse(&t, sums[k]);
    }
    rfv_case *c = make_case(NULL, settings);
    for (int k = 0; k < 14; k++)
        cr_assert_eq(rfv_case_set(c, str("equations.dt(w%d) = %s", k, sums[k]), NULL), RFV_OK);
    rfv_solver *solver = NULL;
    rfv_error error;
    cr_assert_eq(rfv_solver_create(c, &solver, &error), RFV_OK, "%s", error.message);
    int compared = 0;
    for (int n = 0; n < 50; n++) {
        double u[RFV_MAX_VARIABLES] = {0.3 + 0.7 * random_unit(&seed),
                                       0.3 + 0.7 * random_unit(&seed)},
               q[RFV_MAX_VARIABLES] = {0};
        rfv_solver_describe(solver)->model->source(NULL, u, q);
        for (int k = 0; k < 14; k++) {
            const double value = value_at(&t, formulas[k], u[0], u[1]);
            cr_assert(isnan(value) || fabs(q[2 + k] - value) <= 1e-11 * (1 + fabs(value)), "%s",
                      sums[k]);
            compared += !isnan(value);
        }
    }
    cr_assert_gt(compared, 500);
    rfv_solver_destroy(solver);
    rfv_case_destroy(c);
    close_tree(&t);
}
