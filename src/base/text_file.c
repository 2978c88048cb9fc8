#include "base/text_file.h"

#include "base/names.h"
#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

rfv_status read_whole_file(const char *path, size_t limit, char **bytes, size_t *size,
                           rfv_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return REFUSE(error, "%s: cannot read: %s", path, strerror(errno));
    text content = {0};
    char chunk[16384];
    for (size_t count = 1; count > 0 && content.length <= limit && !content.failed;) {
        count = fread(chunk, 1, sizeof chunk, file);
        text_add(&content, chunk, count);
    }
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    *size = content.length;
    *bytes = text_take(&content);
    if (!*bytes)
        return OUT_OF_MEMORY(error);
    if (!cause && *size <= limit)
        return RFV_OK;
    free(*bytes);
    *bytes = NULL;
    if (cause)
        return REFUSE(error, "%s: cannot read: %s", path, strerror(cause));
    return REFUSE(error, "%s: the file is larger than the limit of %zu MiB", path, limit >> 20);
}

/* Returns "UTF-16LE" or the like, or NULL for UTF-8. Without a byte-order mark, UTF-16 shows in the
 * zero byte of a first character that is ASCII. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32BE";
    if (size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

static rfv_status convert(const char *encoding, const char *bytes, size_t size, text *out,
                          rfv_error *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) // NOLINT(performance-no-int-to-ptr)
        return REFUSE(error, "this system cannot decode %s; save the file as UTF-8", encoding);
    char *from = (char *)bytes, chunk[4096];
    bool valid = true;
    while (size > 0 && valid) {
        char *to = chunk;
        size_t room = sizeof chunk;
        valid = iconv(converter, &from, &size, &to, &room) != (size_t)-1 || errno == E2BIG;
        text_add(out, chunk, sizeof chunk - room);
    }
    iconv_close(converter);
    return valid ? RFV_OK : REFUSE(error, "this is neither UTF-8 nor valid %s text", encoding);
}

static const struct {
    const char *from, *to;
} respellings[] = {
    {"\r\n", "\n"},  {"\r", "\n"},     {"\uFEFF", ""},   {"\u200B", ""},  {"\u00A0", " "},
    {"\u202F", " "}, {"\u2009", " "},  {"\u2212", "-"},  {"\u2013", "-"}, {"\u2018", "'"},
    {"\u2019", "'"}, {"\u201C", "\""}, {"\u201D", "\""}, {"\x1A", ""},
};

/* No respelling is longer than what it replaces. */
static void respell(char *chars)
{
    char *out = chars;
    while (*chars) {
        int n = *chars >= ' ' && *chars <= '~' ? COUNT_OF(respellings) : 0;
        while (n < COUNT_OF(respellings) &&
               strncmp(chars, respellings[n].from, strlen(respellings[n].from)) != 0)
            n++;
        if (n == COUNT_OF(respellings)) {
            *out++ = *chars++;
            continue;
        }
        chars += strlen(respellings[n].from);
        if (*respellings[n].to)
            *out++ = *respellings[n].to;
    }
    *out = '\0';
}

rfv_status decode_text(const char *bytes, size_t size, char **decoded, rfv_error *error)
{
    const char *encoding = wide_encoding(bytes, size);
    text out = {0};
    rfv_status status = RFV_OK;
    if (encoding)
        status = convert(encoding, bytes, size, &out, error);
    else
        text_add(&out, bytes, size);
    const size_t length = out.length;
    *decoded = text_take(&out);
    if (!*decoded)
        return OUT_OF_MEMORY(error);
    if (status == RFV_OK && strlen(*decoded) < length)
        status = REFUSE(error, "this is not a text file: it holds a NUL byte");
    if (status == RFV_OK) {
        respell(*decoded);
    } else {
        free(*decoded);
        *decoded = NULL;
    }
    return status;
}

rfv_status read_text_file(const char *path, size_t limit, char **decoded, rfv_error *error)
{
    char *bytes = NULL;
    size_t size = 0;
    TRY(read_whole_file(path, limit, &bytes, &size, error));
    const rfv_status status = decode_text(bytes, size, decoded, error);
    free(bytes);
    if (status != RFV_OK)
        locate_failure(error, "%s", path);
    return status;
}
