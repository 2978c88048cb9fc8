/* Text inside HTML and XML. */
#ifndef VERIFY_REPORT_MARKUP_H
#define VERIFY_REPORT_MARKUP_H

#include <stdio.h>

/* Writes `chars`, escaped, between two pieces of markup. */
static inline void put_escaped(FILE *to, const char *before, const char *chars, const char *after)
{
    fputs(before, to);
    for (; *chars; chars++) {
        if (*chars == '<' || *chars == '>' || *chars == '&' || *chars == '"')
            fprintf(to, "&#%d;", *chars);
        else
            fputc(*chars, to);
    }
    fputs(after, to);
}

#endif
