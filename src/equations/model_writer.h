/* The equations as C, which defines the rfv_law_functions rfv_this_law. It holds no name or other
 * text of the user's, and no value of a parameter. */
#ifndef EQUATIONS_MODEL_WRITER_H
#define EQUATIONS_MODEL_WRITER_H

#include "base/text.h"
#include "equations/system.h"

/* The coordinates that the law's functions read. They follow the fields in a point. */
symbol_set coordinates_used(equation_system *s);

rfv_status write_model(equation_system *s, text *source, rfv_error *error);

#endif
