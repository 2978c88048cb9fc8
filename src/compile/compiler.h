/* Running the C compiler on a model, and keeping what it builds. */
#ifndef COMPILE_COMPILER_H
#define COMPILE_COMPILER_H

#include "base/text.h"
#include "compile/build_dir.h"
#include "solver/built_in_kernels.h"

/* A hash of all that goes into a library. It names the library in the cache. */
typedef struct {
    unsigned long long high, low;
} fingerprint;

fingerprint add_to_fingerprint(fingerprint before, const char *chars);

typedef struct {
    instruction_set isa;
    build_dir build_dir;
    bool is_generated;
    const char *folder; /* of the model's own headers, or NULL */
    rfv_text_fn *show;  /* takes the compiler's messages; if NULL, a failure's error does */
    void *context;
    rfv_error *error;
} compiler;

/* Adds the compiler's name, and the options that it always gets, to a fingerprint. */
fingerprint add_command(const compiler *c, fingerprint before);

/* Appends a file of the build directory as the preprocessor leaves it. */
rfv_status preprocess(const compiler *c, const char *options, const char *file, text *output);

/* Finds a symbol in a library that this process has loaded, or else in the cache; or returns
 * NULL. */
const void *find_symbol(fingerprint library, const char *name);
/* Compiles a file of the build directory into that library. */
rfv_status build_symbol(const compiler *c, const char *options, const char *file,
                        fingerprint library, const char *name, const void **symbol);

#endif
