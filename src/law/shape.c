#include "law/shape.h"

/* Unrolled, Newton's method for 10 coupled unknowns compiles in about 20 s, and for 16 in minutes.
 * As loops it compiles in seconds, but takes one cell at a time, about five times slower. */
enum { MOST_UNROLLED_UNKNOWNS = 10 };

static bool is_dense(const balance_law *law)
{
    return law->shape.unknowns > MOST_UNROLLED_UNKNOWNS && !law->properties.is_diagonal &&
           !law->properties.is_linear;
}

static void write_list(const index_set *entries, text *header)
{
    for (int k = 0; k < MAX_VARIABLES; k++)
        text_print(header, "%s%u", k ? ", " : ", {", entries[k]);
    text_print(header, "}");
}

void write_shape(const balance_law *law, kernel_choice choice, text *header)
{
    const law_shape *shape = &law->shape;
    const law_properties *known = &law->properties;
    /* How many of the law's own residuals the kernels must hold, and how many they may blend. */
    int residuals = 0, blended = 0, varying = 0;
    for (int k = 0; k < shape->unknowns; k++)
        varying += __builtin_popcount(shape->varying[k]);
    for (int k = 0; k < shape->unknowns; k++)
        for (int l = 0; l < MAX_VARIABLES; l++) {
            blended = is_among(shape->blended[k], l) && l >= blended ? l + 1 : blended;
            residuals = l == shape->residuals[k] && l >= residuals ? l + 1 : residuals;
        }
    const struct {
        const char *name;
        int value;
    } counts[] = {{"AXES", shape->dimensions},
                  {"VARIABLES", shape->variables},
                  {"STORED", shape->stored},
                  {"COLUMNS", shape->columns},
                  {"UNKNOWNS", shape->unknowns},
                  {"RESIDUALS", residuals > blended ? residuals : blended},
                  {"BLENDED", blended},
                  {"SCHEME", choice.scheme},
                  {"LIMITER", choice.limiter},
                  {"VARYING", varying},
                  {"THICK", known->treats_thick_cells},
                  {"FAMILIES", known->has_families},
                  {"DENSE", is_dense(law)},
                  {"SWITCHES", __builtin_popcount(known->switched)}};
    for (size_t n = 0; n < sizeof counts / sizeof *counts; n++)
        text_print(header, "#define RFV_SHAPE_%s (%d)\n", counts[n].name, counts[n].value);
    text_print(header, "#define RFV_SHAPE {%d, %d, %d, %d, %d, %d, {%d, %d, %d}, %d, %d, %u",
               shape->dimensions, shape->variables, shape->stored, shape->columns,
               shape->parameters, shape->positives, shape->coordinates[0], shape->coordinates[1],
               shape->coordinates[2], shape->coupled, shape->unknowns, shape->unit_terms);
    write_list(shape->moved, header);
    write_list((const index_set *)shape->residuals, header);
    write_list(shape->blended, header);
    write_list(shape->varying, header);
    /* Properties that the kernels do not read are written as 0, so that they cause no
     * recompilation. */
    text_print(header, "}\n#define RFV_SHAPE_PROPERTIES {%d, %d, 0, %d, 0, %d, {%u, %u}",
               known->is_linear, known->has_linear_flux, known->has_sided_fluxes,
               known->has_closed_form, known->waves[0], known->waves[1]);
    write_list(known->unread, header);
    text_print(header,
               ", {0, {{0}}}, %d, %u, %u, %u, %u, {%u, %u}, 0, %u, %d, %u, %d, %d, %d, %d}\n",
               known->depth, known->dry, known->switched, known->levelled, known->pathed,
               known->in_products[0], known->in_products[1], known->jumping,
               known->treats_thick_cells, known->pivots, known->later_scales, known->is_diagonal,
               known->has_constant_slopes, known->has_families);
}
