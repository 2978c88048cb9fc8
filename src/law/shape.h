/* A law's shape as the header that kernels are compiled with. */
#ifndef LAW_SHAPE_H
#define LAW_SHAPE_H

#include "base/text.h"
#include "law/constants.h"

void write_shape(const law_shape *shape, text *header);

/* Whether kernels that were compiled for one shape can run a law of another. */
bool shape_covers(const law_shape *compiled, const law_shape *wanted);

#endif
