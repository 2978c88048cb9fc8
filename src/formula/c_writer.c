#include "formula/c_writer.h"

#include "formula/lookup.h"

#include <stdlib.h>

/* A power whose exponent is a multiple of 1/2 up to this becomes products and a square root. */
enum { LARGEST_UNROLLED_EXPONENT = 16 };

/* glibc declares its vector functions under -ffast-math alone. GCC would also merge a sine and a
 * cosine into a call that it cannot vectorise, unless the cosine goes by another name. */
void write_preamble(const c_writer *w)
{
    static const struct {
        const char *declaration;
        int since;
    } vector_functions[] = {{"exp(double), log(double), sin(double), pow(double, double)", 22},
                            {"log2(double), log10(double), tan(double), asin(double), "
                             "acos(double), atan(double), sinh(double), cosh(double), "
                             "tanh(double), erf(double), erfc(double), atan2(double, double), "
                             "hypot(double, double)",
                             35}};
    text_print(w->out,
               "#if defined __x86_64__ && defined __GLIBC__ && !defined __clang__\n"
               "#define VECTOR __attribute__((simd(\"notinbranch\"), const, nothrow)) double\n");
    for (size_t n = 0; n < sizeof vector_functions / sizeof *vector_functions; n++)
        text_print(w->out, "#if __GLIBC_MINOR__ >= %d\nVECTOR %s;\n#endif\n",
                   vector_functions[n].since, vector_functions[n].declaration);
    text_print(w->out, "VECTOR lone_cos(double) __asm__(\"cos\");\n"
                       "#else\n#define lone_cos cos\n#endif\n");
    if (*w->tables.chars)
        text_print(w->out,
                   "#ifdef VECTOR\n#define RFV_LOOKUP "
                   "static __attribute__((simd(\"notinbranch\"), const, noinline, unused))\n"
                   "#endif\n#include \"formula/lookup.h\"\n");
}

static void write_number(text *out, double value)
{
    if (isfinite(value))
        text_print(out, "%a", value);
    else
        text_print(out, isnan(value) ? "NAN" : value > 0 ? "INFINITY" : "-INFINITY");
}

static bool write_short_power(text *out, int base, double exponent)
{
    const double size = fabs(exponent);
    if (!(size <= LARGEST_UNROLLED_EXPONENT) || 2 * size != floor(2 * size))
        return false;
    text_print(out, exponent < 0 ? "1 / (1." : "(1.");
    for (int n = 0; n < (int)size; n++)
        text_print(out, " * v%d", base);
    if (size != floor(size))
        text_print(out, " * sqrt(v%d)", base);
    text_print(out, ")");
    return true;
}

static void write_operation(const c_writer *w, const tree_node *at, const int *places)
{
    const operation_info *info = &operations[at->op];
    const tree_node second = node_at(w->tree, at->operands[1]);
    if (at->op == OP_POWER && second.op == OP_NUMBER &&
        write_short_power(w->out, places[at->operands[0]], second.value))
        return;
    const char *pattern = info->in_c ? info->in_c : info->operands == 1 ? "(A)" : "(A, B)";
    text_print(w->out, "%s", info->in_c ? "" : info->name);
    for (; *pattern; pattern++)
        if (*pattern >= 'A' && *pattern <= 'C')
            text_print(w->out, "v%d", places[at->operands[*pattern - 'A']]);
        else
            text_add(w->out, pattern, 1);
}

void write_assignments(c_writer *w, const node *formulas, const c_name *targets, int count)
{
    node_list list = list_nodes(w->tree, formulas, count);
    text_print(w->out, "    {\n");
    for (int n = 0; n < list.count; n++) {
        const tree_node at = node_at(w->tree, list.nodes[n]);
        text_print(w->out, "        const double v%d = ", n);
        if (at.op == OP_NUMBER)
            write_number(w->out, at.value);
        else if (at.op == OP_HANDLE)
            text_print(w->out, "rfv_handle_of(rfv_table_of(%s) + %d)", w->tables.chars,
                       rfv_table_of(at.value)->index);
        else if (at.op == OP_SYMBOL)
            text_print(w->out, "%s", w->symbols[(int)at.value].chars);
        else if (at.op == OP_SLOT)
            text_print(w->out, "%s", w->name_slot(at).chars);
        else
            write_operation(w, &at, list.places);
        w->operations += operations[at.op].operands > 0;
        text_print(w->out, ";\n");
    }
    for (int n = 0; n < count && list.count; n++)
        text_print(w->out, "        %s = v%d;\n", targets[n].chars, list.places[formulas[n]]);
    text_print(w->out, "    }\n");
    free_list(&list);
}
