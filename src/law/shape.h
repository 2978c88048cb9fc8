/* A law's shape and properties as the header that kernels are compiled with. */
#ifndef LAW_SHAPE_H
#define LAW_SHAPE_H

#include "base/text.h"
#include "law/law.h"

/* Indices, or EVERY_KIND. */
typedef struct {
    int scheme, limiter;
} kernel_choice;

void write_shape(const balance_law *law, kernel_choice choice, text *header);

#endif
