#include "compile/model_file.h"

#include "base/float_mode.h"
#include "base/process.h"
#include "base/text_file.h"
#include "compile/model_rules.h"
#include "compile/own_names.h"
#include "compile/sealed_library.h"
#include "compile/workshop.h"
#include "solver/registry.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_MODEL_BYTES = 1 << 20 };

typedef struct {
    const char *path;
    path_text folder; /* of the model, for its own includes */
    workshop workshop;
    instruction_set isa;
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
    const char *const folders[] = {"-I", b->workshop.bench.chars, "-idirafter", b->folder.chars};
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
static rfv_status write_sources(const model_build *b, const char *source)
{
    text copy = {0};
    text_print(&copy, "#include \"rfv_own_names.h\"\n#line 1 \"");
    for (const char *letter = b->path; *letter; letter++)
        text_print(&copy, is_name_character(*letter) ? "%c" : "\\%03o", (unsigned char)*letter);
    text_print(&copy, "\"\n%s\n", source);
    const rfv_status status =
        copy.failed ? OUT_OF_MEMORY(b->error)
                    : add_to_workshop(&b->workshop, "rfv_model.c", copy.chars, b->error);
    free(copy.chars);
    TRY(status);
    TRY(add_to_workshop(&b->workshop, "rfv_own_names.h", "", b->error));
    return add_to_workshop(&b->workshop, "rfv_unit.c",
                           "#include \"rfv_rename.h\"\n"
                           "#define KERNEL_SET rfv_kernels\n"
                           "#define KERNEL_SET_VISIBILITY RFV_API\n"
                           "#define MODEL_FILE \"rfv_model.c\"\n"
                           "#define FORGET_KERNEL_NAMES \"rfv_forget.h\"\n"
                           "#include \"kernels/kernels.c\"\n"
                           "const char rfv_compiler[] = __VERSION__;\n",
                           b->error);
}

/* The cached library's name is a hash (128-bit FNV-1a) of all that goes into it: the command, and
 * the sources with every header that they include. */
static rfv_status name_library(const model_build *b, const char *unit, path_text *library)
{
    text input = {0};
    add_command(b, &input);
    const rfv_status status = compile(b, "-E -P -w", (const char *[]){unit, NULL}, &input);
    __uint128_t hash = (__uint128_t)0x6c62272e07bb0142U << 64 | 0x62b821756295c58dU;
    for (size_t at = 0; at < input.length; at++)
        hash = (hash ^ (unsigned char)input.chars[at]) * (((__uint128_t)1 << 88) + 0x13b);
    free(input.chars);
    const workshop *w = &b->workshop;
    *library =
        format_path("%s/%016llx%016llx.so", *w->cache.chars ? w->cache.chars : w->bench.chars,
                    (unsigned long long)(hash >> 64), (unsigned long long)hash);
    return status;
}

static rfv_status protect_own_names(const model_build *b, const char *model)
{
    text preprocessed = {0}, defines = {0};
    rfv_status status = compile(b, "-E -w", (const char *[]){model, NULL}, &preprocessed);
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

static rfv_status build_library(const model_build *b, const char *unit, const char *library)
{
    const path_text model = format_path("%s/rfv_model.c", b->workshop.bench.chars),
                    built = format_path("%s/built.so", b->workshop.bench.chars);
    TRY(protect_own_names(b, model.chars));
    text ignored = {0};
    /* The model alone comes first, so that its mistakes are not buried in the schemes' code. */
    rfv_status status = compile(b,
                                "-fsyntax-only -Wall -Werror=implicit-function-declaration "
                                "-Werror=incompatible-pointer-types -Werror=return-type",
                                (const char *[]){model.chars, NULL}, &ignored);
    if (status == RFV_OK)
        status = compile(b, "-w -shared -Wl,-z,defs",
                         (const char *[]){unit, "-o", built.chars, "-lm", NULL}, &ignored);
    free(ignored.chars);
    return status == RFV_OK ? seal_library(built.chars, library, b->error) : status;
}

static rfv_status obtain_kernels(model_build *b, const char *source, const kernel_set **kernels)
{
    TRY(choose_instruction_set(&b->isa, b->error));
    if (!realpath(folder_of(b->path).chars, b->folder.chars))
        return REFUSE(b->error, "cannot find its folder: %s", strerror(errno));
    TRY(open_workshop(&b->workshop, b->error));
    TRY(write_sources(b, source));
    const path_text unit = format_path("%s/rfv_unit.c", b->workshop.bench.chars);
    path_text library;
    TRY(name_library(b, unit.chars, &library));
    const void *symbol = NULL;
    if (load_sealed_symbol(library.chars, "rfv_kernels", &symbol, NULL) != RFV_OK) {
        TRY(build_library(b, unit.chars, library.chars));
        TRY(load_sealed_symbol(library.chars, "rfv_kernels", &symbol, b->error));
    }
    *kernels = symbol;
    return validate_model((*kernels)->model, b->error);
}

rfv_status load_model_file(user_model *model, const char *path, rfv_text_fn *show_messages,
                           void *context, rfv_error *error)
{
    char *source = NULL, *kept_path = NULL;
    TRY(read_text_file(path, MAX_MODEL_BYTES, &source, error));
    model_build build = {.path = path, .show = show_messages, .context = context, .error = error};
    const kernel_set *kernels = NULL;
    rfv_status status = obtain_kernels(&build, source, &kernels);
    close_workshop(&build.workshop);
    if (status == RFV_OK) {
        kept_path = strdup(path);
        status = kept_path ? RFV_OK : OUT_OF_MEMORY(error);
    }
    if (status != RFV_OK) {
        locate_failure(error, "%s", path);
        free(source);
        return status;
    }
    free(model->path);
    free(model->source);
    *model = (user_model){kernels, kept_path, source};
    return RFV_OK;
}
