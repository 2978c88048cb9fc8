#include "compile/model_file.h"

#include "base/text_file.h"
#include "base/utf8.h"
#include "compile/embedded.h"
#include "compile/model_rules.h"
#include "compile/name_clashes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_MODEL_BYTES = 1 << 20 };

static const char *const alone = "#include <relaxfv/model.h>\n"
                                 "RFV_MODEL;\n"
                                 "__attribute__((visibility(\"default\")))\n"
                                 "const rfv_model *const rfv_descriptor = &rfv_this_model;\n"
                                 "#include \"rfv_model.c\"\n";
static const char *const typed_alone =
    "#include \"rfv_model.c\"\n"
    "RFV_API const void *const rfv_descriptor = &rfv_this_law;\n";
static const char *const with_schemes = "#include \"rfv_rename.h\"\n"
                                        "#define KERNEL_SET rfv_kernels\n"
                                        "#define KERNEL_SET_VISIBILITY RFV_API\n"
                                        "#define SHAPE_FILE \"rfv_empty.h\"\n"
                                        "#define MODEL_FILE \"rfv_model.c\"\n"
                                        "#define FORGET_KERNEL_NAMES \"rfv_forget.h\"\n"
                                        "#include \"kernels/kernels.c\"\n"
                                        "const char rfv_compiler[] = __VERSION__;\n";

/* Takes over the text. */
static rfv_status add_text(const compiler *c, const char *name, text *content)
{
    char *chars = text_take(content);
    const rfv_status status =
        chars ? add_to_build_dir(&c->build_dir, name, chars, c->error) : OUT_OF_MEMORY(c->error);
    free(chars);
    return status;
}

static rfv_status protect_own_names(const compiler *c)
{
    text preprocessed = {0}, defines = {0};
    rfv_status status = preprocess(c, "", "rfv_model.c", &preprocessed);
    /* The headers come first, to declare the library's under their true names. */
    text_print(&defines, "#include <relaxfv/relaxfv.h>\n#include <string.h>\n");
    const size_t without_names = defines.length;
    if (status == RFV_OK)
        rename_own_names(preprocessed.chars, &defines);
    if (status == RFV_OK && (defines.failed || defines.length > without_names))
        status = add_text(c, "rfv_own_names.h", &defines);
    free(preprocessed.chars);
    free(defines.chars);
    return status;
}

/* For a #line directive, where Clang takes no numeric escapes. */
static void add_file_name(text *source, const char *name)
{
    while (*name) {
        const size_t length = printable_length(name);
        if (*name == '"' || *name == '\\')
            text_add(source, "\\", 1);
        text_add(source, length ? name : "_", length ? length : 1);
        name += length ? length : 1;
    }
}

/* The compiler sees a copy of a file, which names the original in its messages. */
static rfv_status write_sources(compiler *c, const user_model *model)
{
    TRY(open_build_dir(&c->build_dir, c->error));
    for (const embedded_file *file = embedded_files; file->path; file++)
        TRY(add_to_build_dir(&c->build_dir, file->path, file->content, c->error));
    text copy = {0};
    text_print(&copy, "#include \"rfv_own_names.h\"\n#line 1 \"");
    add_file_name(&copy, model->path ? model->path : "equations");
    text_print(&copy, "\"\n%s\n", model->source);
    TRY(add_text(c, "rfv_model.c", &copy));
    TRY(add_to_build_dir(&c->build_dir, "rfv_own_names.h", "", c->error));
    TRY(add_to_build_dir(&c->build_dir, "rfv_empty.h", "", c->error));
    TRY(add_to_build_dir(&c->build_dir, "rfv_alone.c", model->path ? alone : typed_alone,
                         c->error));
    text_print(&copy, "%s%s", model->path ? "" : "#define RFV_TYPED\n", with_schemes);
    TRY(add_text(c, "rfv_unit.c", &copy));
    return model->path ? protect_own_names(c) : RFV_OK;
}

static rfv_status obtain_descriptor(compiler *c, user_model *model)
{
    const fingerprint library = add_command(c, model->fingerprint);
    const void *symbol = find_symbol(library, "rfv_descriptor");
    if (!symbol && !model->path)
        TRY(write_sources(c, model));
    if (!symbol)
        TRY(build_symbol(c,
                         "-O1 -Wall -Werror=implicit-function-declaration "
                         "-Werror=incompatible-pointer-types -Werror=return-type",
                         "rfv_alone.c", library, "rfv_descriptor", &symbol));
    if (model->path)
        model->descriptor = *(const rfv_model *const *)symbol;
    else
        model->functions = *(const rfv_law_functions *const *)symbol;
    return RFV_OK;
}

static rfv_status examine_file(compiler *c, user_model *model)
{
    TRY(choose_instruction_set(&c->isa, c->error));
    TRY(write_sources(c, model));
    text unit = {0};
    const rfv_status status = preprocess(c, "-P", "rfv_unit.c", &unit);
    model->unit = unit.chars;
    TRY(status);
    model->fingerprint = add_to_fingerprint((fingerprint){0}, model->unit);
    TRY(obtain_descriptor(c, model));
    return validate_model(model->descriptor, c->error);
}

static rfv_status replace_model(user_model *model, user_model *loaded, rfv_status status)
{
    free_user_model(status == RFV_OK ? model : loaded);
    if (status == RFV_OK)
        *model = *loaded;
    return status;
}

rfv_status load_model_file(user_model *model, const char *path, rfv_text_fn *show_messages,
                           void *context, rfv_error *error)
{
    user_model loaded = {0};
    path_text folder;
    compiler c = {
        .folder = folder.chars, .show = show_messages, .context = context, .error = error};
    TRY(read_text_file(path, MAX_MODEL_BYTES, &loaded.source, error));
    loaded.path = strdup(path);
    const rfv_status status = !loaded.path ? OUT_OF_MEMORY(error)
                              : realpath(folder_of(path).chars, folder.chars)
                                  ? examine_file(&c, &loaded)
                                  : REFUSE(error, "cannot find its folder: %s", strerror(errno));
    close_build_dir(&c.build_dir);
    if (status != RFV_OK)
        locate_failure(error, "%s", path);
    return replace_model(model, &loaded, status);
}

/* Generated code has no headers of its own, so finding it in the cache needs no preprocessor. */
rfv_status load_generated_model(user_model *model, const char *source, rfv_error *error)
{
    compiler c = {.is_generated = true, .error = error};
    TRY(choose_instruction_set(&c.isa, error));
    user_model loaded = {.source = strdup(source),
                         .fingerprint = add_to_fingerprint((fingerprint){0}, source)};
    for (const embedded_file *file = embedded_files; file->path; file++)
        loaded.fingerprint = add_to_fingerprint(loaded.fingerprint, file->content);
    const rfv_status status = loaded.source ? obtain_descriptor(&c, &loaded) : OUT_OF_MEMORY(error);
    close_build_dir(&c.build_dir);
    return replace_model(model, &loaded, status);
}

rfv_status copy_user_model(const user_model *original, user_model *copy, rfv_error *error)
{
    *copy = *original;
    char **const strings[] = {&copy->source, &copy->path, &copy->unit};
    bool is_whole = true;
    for (size_t n = 0; n < sizeof strings / sizeof *strings; n++)
        if (*strings[n]) {
            *strings[n] = strdup(*strings[n]);
            is_whole = is_whole && *strings[n];
        }
    return is_whole ? RFV_OK : OUT_OF_MEMORY(error);
}

void free_user_model(user_model *model)
{
    free(model->source);
    free(model->path);
    free(model->unit);
}

static bool is_from_clang(const char *unit)
{
    return strstr(unit, "#pragma clang attribute") != NULL; /* kernels.c has this for Clang alone */
}

/* `unit` starts with the shape. */
static rfv_status build_kernels(compiler *c, const user_model *model, fingerprint library,
                                text *unit, const void **symbol)
{
    if (model->unit) {
        TRY(open_build_dir(&c->build_dir, c->error));
        text_add(unit, model->unit, strlen(model->unit));
    } else {
        TRY(write_sources(c, model));
        TRY(preprocess(c, "-P", "rfv_unit.c", unit));
    }
    const bool is_clang = is_from_clang(unit->chars);
    TRY(add_text(c, "rfv_whole.c", unit));
    /* Clang finds glibc's vector functions by a flag, and assumes some that an older glibc lacks.
     */
    if (is_clang && !model->unit && c->isa != ISA_BASELINE &&
        build_symbol(c, "-w -fveclib=libmvec", "rfv_whole.c", library, "rfv_kernels", symbol) ==
            RFV_OK)
        return RFV_OK;
    return build_symbol(c, is_clang ? "-w" : "-w " GCC_FLAGS, "rfv_whole.c", library, "rfv_kernels",
                        symbol);
}

rfv_status obtain_kernels(const user_model *model, const balance_law *law, kernel_choice choice,
                          const kernel_set **kernels, rfv_error *error)
{
    compiler c = {.is_generated = !model->path, .error = error};
    TRY(choose_instruction_set(&c.isa, error));
    text unit = {0};
    write_shape(law, choice, &unit);
    const fingerprint library =
        add_to_fingerprint(add_command(&c, add_to_fingerprint(model->fingerprint, GCC_FLAGS)),
                           unit.failed ? "" : unit.chars);
    const void *symbol = unit.failed ? NULL : find_symbol(library, "rfv_kernels");
    const rfv_status status = unit.failed ? OUT_OF_MEMORY(error)
                              : symbol    ? RFV_OK
                                          : build_kernels(&c, model, library, &unit, &symbol);
    close_build_dir(&c.build_dir);
    free(unit.chars);
    if (status != RFV_OK && model->path)
        locate_failure(error, "%s", model->path);
    *kernels = status == RFV_OK ? symbol : *kernels;
    return status;
}
