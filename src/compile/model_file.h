/* Users' models, from a file or generated from equations. The schemes are compiled around them
 * exactly as around a built-in model. The model is first compiled alone: its functions tell the
 * law's shape, which the schemes need, and the compiler's messages then concern only its own
 * code. */
#ifndef COMPILE_MODEL_FILE_H
#define COMPILE_MODEL_FILE_H

#include "compile/compiler.h"
#include "law/shape.h"

typedef struct {
    const rfv_model *descriptor;        /* of a file; or NULL */
    const rfv_law_functions *functions; /* of generated code; or NULL */
    fingerprint fingerprint;
    char *source;
    /* For a file: its path, and its preprocessed text together with the schemes. */
    char *path, *unit;
} user_model;

/* These replace `model`, unless they fail. */
rfv_status load_model_file(user_model *model, const char *path, rfv_text_fn *show_messages,
                           void *context, rfv_error *error);
rfv_status load_generated_model(user_model *model, const char *source, rfv_error *error);
/* Call free_user_model whether or not this succeeds. */
rfv_status copy_user_model(const user_model *original, user_model *copy, rfv_error *error);
void free_user_model(user_model *model);

/* Compiles the kernels for a law, or takes them from the cache. */
rfv_status obtain_kernels(const user_model *model, const balance_law *law, kernel_choice choice,
                          const kernel_set **kernels, rfv_error *error);

#endif
