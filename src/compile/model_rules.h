#ifndef COMPILE_MODEL_RULES_H
#define COMPILE_MODEL_RULES_H

#include "base/error.h"

/* Refuses a descriptor that is incomplete or contradicts itself. */
rfv_status validate_model(const rfv_model *model, rfv_error *error);

#endif
