#include "law/shape.h"

void write_shape(const law_shape *shape, text *header)
{
    int residuals = 0,
        blended = 0; /* one past the last of the model's that are used, and so used */
    for (int k = 0; k < shape->unknowns; k++)
        for (int l = 0; l < RFV_MAX_VARIABLES; l++) {
            blended = is_among(shape->blended[k], l) && l >= blended ? l + 1 : blended;
            residuals = l == shape->residuals[k] && l >= residuals ? l + 1 : residuals;
        }
    text_print(header, "enum { VARIABLES = %d, STORED = %d, COLUMNS = %d, UNKNOWNS = %d,\n",
               shape->variables, shape->stored, shape->columns, shape->unknowns);
    text_print(header, "       RESIDUALS = %d, BLENDED = %d };\n",
               residuals > blended ? residuals : blended, blended);
    text_print(header, "static const law_shape SHAPE = {VARIABLES, STORED, COLUMNS, %d, %d, ",
               shape->parameters, shape->positives);
    text_print(header, "UNKNOWNS, {%d, %d, %d}, %d, %d, %u", shape->coordinates[0],
               shape->coordinates[1], shape->coordinates[2], shape->coupled, shape->has_closed_form,
               shape->unit_terms);
    for (int list = 0; list < 3; list++) {
        text_print(header, ",\n    {");
        for (int k = 0; k < RFV_MAX_VARIABLES; k++)
            text_print(header, "%u, ",
                       list == 0   ? shape->moved[k]
                       : list == 1 ? (unsigned)shape->residuals[k]
                                   : shape->blended[k]);
        text_print(header, "}");
    }
    text_print(header, "};\n");
}

bool shape_covers(const law_shape *compiled, const law_shape *wanted)
{
    bool covers = compiled->unknowns == wanted->unknowns &&
                  compiled->has_closed_form <= wanted->has_closed_form &&
                  !(compiled->unit_terms & ~wanted->unit_terms);
    for (int k = 0; k < wanted->unknowns; k++)
        covers = covers && compiled->residuals[k] == wanted->residuals[k] &&
                 !(wanted->moved[k] & ~compiled->moved[k]) &&
                 !(wanted->blended[k] & ~compiled->blended[k]);
    return covers;
}
