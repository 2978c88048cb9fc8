/* Telling whole characters from stray bytes. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stddef.h>

/* The bytes of the character that starts here; 0 for a control code, or for invalid UTF-8. */
static inline size_t printable_length(const char *chars)
{
    const unsigned char *at = (const unsigned char *)chars;
    if (*at < 0xC2 || *at > 0xF4)
        return *at >= ' ' && *at <= '~';
    const size_t length = *at < 0xE0 ? 2 : *at < 0xF0 ? 3 : 4;
    for (size_t n = 1; n < length; n++)
        if ((at[n] & 0xC0) != 0x80)
            return 0;
    return length;
}

#endif
