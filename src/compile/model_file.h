/* Users' models, from a file or generated: the schemes are compiled around them, exactly as around
 * a built-in model. The model alone comes first. Its functions tell the law's shape, which the
 * schemes are compiled for, and its mistakes are not buried in their code. */
#ifndef COMPILE_MODEL_FILE_H
#define COMPILE_MODEL_FILE_H

#include "compile/compiler.h"
#include "law/shape.h"

typedef struct {
    const rfv_model *descriptor;        /* of a file; or NULL */
    const rfv_law_functions *functions; /* of generated code; or NULL */
    fingerprint fingerprint;
    char *source;
    /* Of a file: where it is, and the schemes around it with the headers as they were. */
    char *path, *unit;
} user_model;

/* These replace `model`, unless they fail. */
rfv_status load_model_file(user_model *model, const char *path, rfv_text_fn *show_messages,
                           void *context, rfv_error *error);
rfv_status load_generated_model(user_model *model, const char *source, rfv_error *error);
/* Call free_user_model whether or not this succeeds. */
rfv_status copy_user_model(const user_model *original, user_model *copy, rfv_error *error);
void free_user_model(user_model *model);

/* Compiles them, unless that has been done before. */
rfv_status obtain_kernels(const user_model *model, const balance_law *law, kernel_choice choice,
                          const kernel_set **kernels, rfv_error *error);

#endif
