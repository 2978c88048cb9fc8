#include "compile/compiler.h"

#include "base/float_mode.h"
#include "base/locks.h"
#include "base/process.h"
#include "compile/checked_library.h"

#include <stdlib.h>
#include <string.h>

enum { REMEMBERED_LIBRARIES = 256 };

/* So that a process with no cache compiles a model once, not for each solver. */
static struct {
    fingerprint library;
    const void *symbol;
} loaded[REMEMBERED_LIBRARIES];
static int next_loaded;

static const char *const isa_flags[ISA_COUNT] = {
    [ISA_BASELINE] = "", [ISA_AVX2] = AVX2_FLAGS, [ISA_AVX512] = AVX512_FLAGS};
static const char *const usual_flags = MODEL_FLAGS;

/* 128-bit FNV-1a */
fingerprint add_to_fingerprint(fingerprint before, const char *chars)
{
    const __uint128_t basis = (__uint128_t)0x6c62272e07bb0142U << 64 | 0x62b821756295c58dU;
    __uint128_t hash = ((__uint128_t)before.high << 64 | before.low) ^ basis;
    do
        hash = (hash ^ (unsigned char)*chars) * (((__uint128_t)1 << 88) + 0x13b);
    while (*chars++);
    return (fingerprint){(unsigned long long)(hash >> 64), (unsigned long long)hash};
}

static const char *name_compiler(void)
{
    const char *named = getenv("CC");
    return named && named[strspn(named, " \t")] ? named : "cc";
}

fingerprint add_command(const compiler *c, fingerprint before)
{
    const char *const parts[] = {name_compiler(), usual_flags, isa_flags[c->isa]};
    for (size_t n = 0; n < sizeof parts / sizeof *parts; n++)
        before = add_to_fingerprint(before, parts[n]);
    return before;
}

static rfv_status explain(const compiler *c, rfv_status status, bool succeeded,
                          const text *messages)
{
    if (status == RFV_UNAVAILABLE)
        locate_failure(c->error, "%s a C compiler; install gcc or clang, or name one in CC",
                       c->is_generated ? "typed equations need" : "a model file needs");
    TRY(status);
    if (messages->length && c->show) {
        USE_HOST_FLOAT_MODE;
        c->show(c->context, messages->chars);
    }
    if (succeeded)
        return RFV_OK;
    const char *said = c->show || !messages->length ? "" : messages->chars;
    return REFUSE(c->error, "%s%s%s",
                  !c->is_generated ? "the model does not compile"
                                   : "the equations are sound, but the C compiler does not work",
                  *said ? ":\n" : "", said);
}

/* `last` is a NULL-terminated list of further arguments. Only those may hold paths or users' text,
 * since `options` is split at blanks. */
static rfv_status compile(const compiler *c, const char *options, const char *const *last,
                          text *output)
{
    text command = {0}, nothing = {0}, messages = {0};
    text_print(&command, "%s %s %s %s", name_compiler(), usual_flags, isa_flags[c->isa], options);
    const char *words[MAX_WORDS] = {0};
    int count = 0;
    for (char *rest = command.failed ? NULL : command.chars; rest && count < MAX_WORDS - 12;) {
        words[count] = strsep(&rest, " \t");
        count += *words[count] != '\0';
    }
    const char *const folders[] = {"-I", c->build_dir.folder.chars, "-idirafter", c->folder};
    for (int n = 0; n < (c->folder ? 4 : 2); n++)
        words[count++] = folders[n];
    while (*last)
        words[count++] = *last++;
    bool succeeded = false;
    rfv_status status = command.failed ? OUT_OF_MEMORY(c->error)
                                       : run_process(words, &nothing, output, &messages,
                                                     &compiler_alarm, &succeeded, c->error);
    status = explain(c, status, succeeded, &messages);
    free(command.chars);
    free(messages.chars);
    return status;
}

static path_text in_build_dir(const compiler *c, const char *name)
{
    return format_path("%s/%s", c->build_dir.folder.chars, name);
}

rfv_status preprocess(const compiler *c, const char *options, const char *file, text *output)
{
    const path_text path = in_build_dir(c, file);
    TRY(compile(c, options, (const char *[]){"-E", "-w", path.chars, NULL}, output));
    text_add(output, "", 0);
    return output->failed ? OUT_OF_MEMORY(c->error) : RFV_OK;
}

static path_text name_library(const char *folder, fingerprint library)
{
    return format_path("%s/%016llx%016llx.so", folder, library.high, library.low);
}

static void remember(fingerprint library, const void *symbol)
{
    take_lock(LOADER_LOCK);
    loaded[next_loaded].library = library;
    loaded[next_loaded].symbol = symbol;
    next_loaded = (next_loaded + 1) % REMEMBERED_LIBRARIES;
    release_lock(LOADER_LOCK);
}

const void *find_symbol(fingerprint library, const char *name)
{
    const void *symbol = NULL;
    take_lock(LOADER_LOCK);
    for (int n = 0; n < REMEMBERED_LIBRARIES && !symbol; n++)
        if (loaded[n].library.high == library.high && loaded[n].library.low == library.low)
            symbol = loaded[n].symbol;
    release_lock(LOADER_LOCK);
    if (symbol)
        return symbol;
    const path_text cache = find_cache();
    if (!*cache.chars || load_checked_symbol(name_library(cache.chars, library).chars, name,
                                             &symbol, NULL) != RFV_OK)
        return NULL;
    remember(library, symbol);
    return symbol;
}

rfv_status build_symbol(const compiler *c, const char *options, const char *file,
                        fingerprint library, const char *name, const void **symbol)
{
    const build_dir *w = &c->build_dir;
    const path_text kept =
                        name_library(*w->cache.chars ? w->cache.chars : w->folder.chars, library),
                    source = in_build_dir(c, file), built = in_build_dir(c, "built.so");
    text ignored = {0};
    const rfv_status status = compile(
        c, options,
        (const char *[]){"-shared", "-Wl,-z,defs", source.chars, "-o", built.chars, "-lm", NULL},
        &ignored);
    free(ignored.chars);
    TRY(status);
    TRY(append_checksum(built.chars, kept.chars, c->error));
    TRY(load_checked_symbol(kept.chars, name, symbol, c->error));
    remember(library, *symbol);
    return RFV_OK;
}
