/* Users' models: the schemes are compiled around the file, exactly as around a built-in model. */
#ifndef COMPILE_MODEL_FILE_H
#define COMPILE_MODEL_FILE_H

#include "base/error.h"
#include "kernels/interface.h"

typedef struct {
    const kernel_set *kernels; /* NULL without a model file */
    char *path, *folder, *source;
} user_model;

/* Replaces `model`, unless it fails. */
rfv_status load_model_file(user_model *model, const char *path, rfv_text_fn *show_messages,
                           void *context, rfv_error *error);
void free_user_model(user_model *model);

/* The model's kernels for a law of this shape, which are compiled if its own will not do. */
rfv_status fit_kernels(const user_model *model, const law_shape *shape, const kernel_set **kernels,
                       rfv_error *error);

#endif
