/* A model may name a helper or a constant gamma, y0 or index, although the C library's headers
 * declare those too. Macros then rename the model's own. */
#ifndef COMPILE_NAME_CLASHES_H
#define COMPILE_NAME_CLASHES_H

#include "base/text.h"

/* Appends a #define for each name of the C library's that the model defines outside its functions.
 * `preprocessed` is the model as `cc -E` prints it. */
void rename_own_names(const char *preprocessed, text *defines);

#endif
