#include "compile/model_file.h"

#include "base/float_mode.h"
#include "base/process.h"
#include "base/text_file.h"
#include "compile/model_rules.h"
#include "compile/own_names.h"
#include "compile/sealed_library.h"
#include "compile/workshop.h"
#include "law/law.h"
#include "law/shape.h"
#include "solver/registry.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_MODEL_BYTES = 1 << 20 };

typedef struct {
    const user_model *model;
    workshop workshop;
    instruction_set isa;
    text input; /* all that goes into a library: the command, and the sources with their headers */
    rfv_text_fn *show;
    void *context;
    rfv_error *error;
} model_build;

static const char *const isa_flags[ISA_COUNT] = {
    [ISA_BASELINE] = "", [ISA_AVX2] = AVX2_FLAGS, [ISA_AVX512] = AVX512_FLAGS};

/* The compiler and its options, separated by blanks. No path or other text of a user's is in it. */
static void add_command(const model_build *b, text *command)
{
    const char *compiler = getenv("CC");
    text_print(command, "%s -std=gnu11 -O3 -fPIC -fvisibility=hidden " MATH_FLAGS " %s",
               compiler && compiler[strspn(compiler, " \t")] ? compiler : "cc", isa_flags[b->isa]);
}

/* `last` are further arguments, up to a NULL. Passes on what the compiler says. */
static rfv_status compile(const model_build *b, const char *options, const char *const *last,
                          text *output)
{
    text command = {0}, nothing = {0}, messages = {0};
    add_command(b, &command);
    text_print(&command, " %s", options);
    const char *words[MAX_WORDS] = {0};
    int count = 0;
    for (char *rest = command.failed ? NULL : command.chars; rest && count < MAX_WORDS - 12;) {
        words[count] = strsep(&rest, " \t");
        count += *words[count] != '\0';
    }
    const char *const folders[] = {"-I", b->workshop.bench.chars, "-idirafter", b->model->folder};
    for (size_t n = 0; n < sizeof folders / sizeof *folders; n++)
        words[count++] = folders[n];
    while (*last)
        words[count++] = *last++;
    bool succeeded = false;
    rfv_status status = command.failed
                            ? OUT_OF_MEMORY(b->error)
                            : run_process(words, &nothing, output, &messages, &succeeded, b->error);
    if (status == RFV_UNAVAILABLE)
        locate_failure(b->error,
                       "a model file needs a C compiler; install gcc or clang, or name one in CC");
    if (status == RFV_OK && messages.length && b->show) {
        USE_HOST_FLOAT_MODE;
        b->show(b->context, messages.chars);
    }
    if (status == RFV_OK && !succeeded)
        status = REFUSE(b->error, "the model does not compile%s%s", b->show ? "" : ":\n",
                        b->show ? "" : messages.chars);
    free(command.chars);
    free(messages.chars);
    return status;
}

/* The compiler sees a copy, which names the original in its messages. */
static rfv_status write_sources(const model_build *b)
{
    text copy = {0};
    text_print(&copy, "#include \"rfv_own_names.h\"\n#line 1 \"");
    for (const char *letter = b->model->path; *letter; letter++)
        text_print(&copy, is_name_character(*letter) ? "%c" : "\\%03o", (unsigned char)*letter);
    text_print(&copy, "\"\n%s\n", b->model->source);
    const rfv_status status =
        copy.failed ? OUT_OF_MEMORY(b->error)
                    : add_to_workshop(&b->workshop, "rfv_model.c", copy.chars, b->error);
    free(copy.chars);
    TRY(status);
    TRY(add_to_workshop(&b->workshop, "rfv_own_names.h", "", b->error));
    TRY(add_to_workshop(&b->workshop, "rfv_shape.h", "", b->error));
    TRY(add_to_workshop(&b->workshop, "rfv_alone.c",
                        "#include <relaxfv/model.h>\n"
                        "RFV_MODEL;\n"
                        "__attribute__((visibility(\"default\")))\n"
                        "const rfv_model *const rfv_descriptor = &rfv_this_model;\n"
                        "#include \"rfv_model.c\"\n",
                        b->error));
    return add_to_workshop(&b->workshop, "rfv_unit.c",
                           "#include \"rfv_rename.h\"\n"
                           "#define KERNEL_SET rfv_kernels\n"
                           "#define KERNEL_SET_VISIBILITY RFV_API\n"
                           "#define SHAPE_FILE \"rfv_shape.h\"\n"
                           "#define MODEL_FILE \"rfv_model.c\"\n"
                           "#define FORGET_KERNEL_NAMES \"rfv_forget.h\"\n"
                           "#include \"kernels/kernels.c\"\n"
                           "const char rfv_compiler[] = __VERSION__;\n",
                           b->error);
}

static path_text on_bench(const model_build *b, const char *name)
{
    return format_path("%s/%s", b->workshop.bench.chars, name);
}

/* A cached library's name is a hash (128-bit FNV-1a) of the input. */
static path_text name_library(const model_build *b)
{
    __uint128_t hash = (__uint128_t)0x6c62272e07bb0142U << 64 | 0x62b821756295c58dU;
    for (size_t at = 0; at < b->input.length; at++)
        hash = (hash ^ (unsigned char)b->input.chars[at]) * (((__uint128_t)1 << 88) + 0x13b);
    const workshop *w = &b->workshop;
    return format_path("%s/%016llx%016llx.so", *w->cache.chars ? w->cache.chars : w->bench.chars,
                       (unsigned long long)(hash >> 64), (unsigned long long)hash);
}

static rfv_status protect_own_names(const model_build *b)
{
    const path_text model = on_bench(b, "rfv_model.c");
    text preprocessed = {0}, defines = {0};
    rfv_status status = compile(b, "-E -w", (const char *[]){model.chars, NULL}, &preprocessed);
    /* The headers come first, to declare the library's under their true names. */
    text_print(&defines, "#include <relaxfv/relaxfv.h>\n#include <string.h>\n");
    const size_t without_names = defines.length;
    if (status == RFV_OK)
        rename_own_names(preprocessed.chars, &defines);
    if (status == RFV_OK && defines.failed)
        status = OUT_OF_MEMORY(b->error);
    if (status == RFV_OK && defines.length > without_names)
        status = add_to_workshop(&b->workshop, "rfv_own_names.h", defines.chars, b->error);
    free(preprocessed.chars);
    free(defines.chars);
    return status;
}

/* Takes a symbol from the cached library of the present input, after building that if need be. */
static rfv_status obtain_symbol(const model_build *b, const char *file, const char *options,
                                const char *name, const void **symbol)
{
    if (b->input.failed)
        return OUT_OF_MEMORY(b->error);
    const path_text library = name_library(b), source = on_bench(b, file),
                    built = on_bench(b, "built.so");
    if (load_sealed_symbol(library.chars, name, symbol, NULL) == RFV_OK)
        return RFV_OK;
    TRY(protect_own_names(b));
    text ignored = {0};
    const rfv_status status = compile(
        b, options,
        (const char *[]){"-shared", "-Wl,-z,defs", source.chars, "-o", built.chars, "-lm", NULL},
        &ignored);
    free(ignored.chars);
    TRY(status);
    TRY(seal_library(built.chars, library.chars, b->error));
    return load_sealed_symbol(library.chars, name, symbol, b->error);
}

/* The model alone comes first: the schemes are compiled for its shape, and its mistakes are not
 * buried in their code. */
static rfv_status find_shape(const model_build *b, law_shape *shape)
{
    const void *symbol = NULL;
    TRY(obtain_symbol(b, "rfv_alone.c",
                      "-O1 -Wall -Werror=implicit-function-declaration "
                      "-Werror=incompatible-pointer-types -Werror=return-type",
                      "rfv_descriptor", &symbol));
    const rfv_model *model = *(const rfv_model *const *)symbol;
    TRY(validate_model(model, b->error));
    balance_law law = default_law(model);
    TRY(reduce_law(&law, b->error));
    *shape = law.shape;
    return RFV_OK;
}

/* Without a shape, for that of the default parameters. */
static rfv_status build_kernels(model_build *b, const law_shape *shape, const kernel_set **kernels)
{
    TRY(choose_instruction_set(&b->isa, b->error));
    TRY(open_workshop(&b->workshop, b->error));
    TRY(write_sources(b));
    add_command(b, &b->input);
    const path_text unit = on_bench(b, "rfv_unit.c");
    TRY(compile(b, "-E -P -w", (const char *[]){unit.chars, NULL}, &b->input));
    law_shape usual;
    if (!shape)
        TRY(find_shape(b, &usual));
    const size_t header_at = b->input.length;
    write_shape(shape ? shape : &usual, &b->input);
    if (b->input.failed)
        return OUT_OF_MEMORY(b->error);
    TRY(add_to_workshop(&b->workshop, "rfv_shape.h", b->input.chars + header_at, b->error));
    const void *symbol = NULL;
    TRY(obtain_symbol(b, "rfv_unit.c", "-w " INLINING_FLAGS, "rfv_kernels", &symbol));
    *kernels = symbol;
    return RFV_OK;
}

static rfv_status obtain_kernels(model_build b, const law_shape *shape, const kernel_set **kernels)
{
    const rfv_status status = build_kernels(&b, shape, kernels);
    close_workshop(&b.workshop);
    free(b.input.chars);
    if (status != RFV_OK)
        locate_failure(b.error, "%s", b.model->path);
    return status;
}

static rfv_status read_model_file(user_model *model, const char *path, rfv_error *error)
{
    path_text folder;
    TRY(read_text_file(path, MAX_MODEL_BYTES, &model->source, error));
    if (!realpath(folder_of(path).chars, folder.chars))
        return REFUSE(error, "%s: cannot find its folder: %s", path, strerror(errno));
    model->path = strdup(path);
    model->folder = strdup(folder.chars);
    return model->path && model->folder ? RFV_OK : OUT_OF_MEMORY(error);
}

rfv_status load_model_file(user_model *model, const char *path, rfv_text_fn *show_messages,
                           void *context, rfv_error *error)
{
    user_model loaded = {0};
    const model_build build = {
        .model = &loaded, .show = show_messages, .context = context, .error = error};
    rfv_status status = read_model_file(&loaded, path, error);
    if (status == RFV_OK)
        status = obtain_kernels(build, NULL, &loaded.kernels);
    free_user_model(status == RFV_OK ? model : &loaded);
    if (status == RFV_OK)
        *model = loaded;
    return status;
}

void free_user_model(user_model *model)
{
    free(model->path);
    free(model->folder);
    free(model->source);
}

rfv_status fit_kernels(const user_model *model, const law_shape *shape, const kernel_set **kernels,
                       rfv_error *error)
{
    *kernels = model->kernels;
    return shape_covers(model->kernels->shape, shape)
               ? RFV_OK
               : obtain_kernels((model_build){.model = model, .error = error}, shape, kernels);
}
