#include "compile/name_clashes.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *at;
    bool in_system_header;
    char word[32]; /* the last name, cut to fit */
} scanner;

enum { NAME = 'a', LITERAL = '"' };

/* Returns NAME, LITERAL, a mark, or 0 at the end. */
static char next_token(scanner *s)
{
    while (is_blank(*s->at) || *s->at == '#') {
        const size_t length = *s->at == '#' ? strcspn(s->at, "\n") : 1;
        const char *file_end = memrchr(s->at, '"', length);
        if (file_end && s->at[1] == ' ') /* a line marker, where 3 flags a system header */
            s->in_system_header = memchr(file_end, '3', (size_t)(s->at + length - file_end));
        s->at += length;
    }
    const char *start = s->at;
    if (is_name_character(*start)) {
        while (is_name_character(*s->at))
            s->at++;
        snprintf(s->word, sizeof s->word, "%.*s", (int)(s->at - start), start);
        return NAME;
    }
    s->at += *start != '\0';
    if (*start != '"' && *start != '\'')
        return *start;
    while (*s->at && *s->at != *start)
        s->at += *s->at == '\\' && s->at[1] ? 2 : 1;
    s->at += *s->at != '\0';
    return LITERAL;
}

/* From just inside a bracket of any kind to just after its partner. */
static void skip_brackets(scanner *s)
{
    for (int depth = 1; depth > 0 && *s->at;) {
        const char token = next_token(s);
        depth += token ? (strchr("([{", token) != NULL) - (strchr(")]}", token) != NULL) : 0;
    }
}

/* Returns whether the name that was just read is defined here, not declared by a prototype or
 * extern. */
static bool is_definition(scanner ahead, bool is_extern)
{
    const char token = next_token(&ahead);
    if (token != '(')
        return token && strchr(is_extern ? "=" : "=[,;}", token);
    skip_brackets(&ahead);
    return next_token(&ahead) == '{';
}

void rename_own_names(const char *preprocessed, text *defines)
{
    void *c_library = dlopen(LIBM_SO, RTLD_LAZY); /* with all that it depends on */
    if (!c_library)
        return;
    scanner s = {.at = preprocessed};
    bool in_value = false, is_extern = false;
    int since_enum = 0; /* 1 at the word enum, 2 at its tag */
    for (char token = next_token(&s); token; token = next_token(&s)) {
        const bool opens_enum = token == '{' && since_enum > 0;
        since_enum = token != NAME ? 0 : strcmp(s.word, "enum") == 0 ? 1 : 2 * (since_enum == 1);
        if (token == NAME && !in_value && !s.in_system_header && is_definition(s, is_extern) &&
            dlsym(c_library, s.word))
            text_print(defines, "#undef %s\n#define %s own_%s_\n", s.word, s.word, s.word);
        if (strchr("([{", token) && !opens_enum)
            skip_brackets(&s);
        in_value = token == '=' || (in_value && !strchr(",;}", token));
        is_extern =
            (token == NAME && strcmp(s.word, "extern") == 0) || (is_extern && !strchr(";{", token));
    }
    dlclose(c_library);
}
