#include "law/shape.h"

void write_shape(const law_shape *shape, kernel_choice choice, text *header)
{
    int residuals = 0,
        blended = 0; /* one past the last of the model's that are used, and so used */
    for (int k = 0; k < shape->unknowns; k++)
        for (int l = 0; l < RFV_MAX_VARIABLES; l++) {
            blended = is_among(shape->blended[k], l) && l >= blended ? l + 1 : blended;
            residuals = l == shape->residuals[k] && l >= residuals ? l + 1 : residuals;
        }
    const struct {
        const char *name;
        int value;
    } counts[] = {{"VARIABLES", shape->variables},
                  {"STORED", shape->stored},
                  {"COLUMNS", shape->columns},
                  {"UNKNOWNS", shape->unknowns},
                  {"RESIDUALS", residuals > blended ? residuals : blended},
                  {"BLENDED", blended},
                  {"SCHEME", choice.scheme},
                  {"LIMITER", choice.limiter}};
    for (size_t n = 0; n < sizeof counts / sizeof *counts; n++)
        text_print(header, "#define RFV_SHAPE_%s (%d)\n", counts[n].name, counts[n].value);
    text_print(header, "#define RFV_SHAPE {%d, %d, %d, %d, %d, %d, ", shape->variables,
               shape->stored, shape->columns, shape->parameters, shape->positives, shape->unknowns);
    text_print(header, "{%d, %d, %d}, %d, %d, ", shape->coordinates[0], shape->coordinates[1],
               shape->coordinates[2], shape->coupled, shape->has_closed_form);
    text_print(header, "%d, {%u, %u}, %u", shape->has_linear_flux, shape->waves[0], shape->waves[1],
               shape->unit_terms);
    for (int list = 0; list < 3; list++) {
        text_print(header, ", {");
        for (int k = 0; k < RFV_MAX_VARIABLES; k++)
            text_print(header, "%u, ",
                       list == 0   ? shape->moved[k]
                       : list == 1 ? (unsigned)shape->residuals[k]
                                   : shape->blended[k]);
        text_print(header, "}");
    }
    text_print(header, "}\n");
}
