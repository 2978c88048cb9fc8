/* Writing one JSON value piece by piece. Pass a NULL key inside an array, and for the root. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <relaxfv/relaxfv.h>

typedef struct {
    rfv_text_fn *write;
    void *context;
    int depth;
    bool needs_comma;
} json_writer;

/* `bracket` is '{' or '[' to open, and its partner to close. */
void json_open(json_writer *w, const char *key, char bracket);
void json_close(json_writer *w, char bracket);
void json_string(json_writer *w, const char *key, const char *value);
/* A value that is not finite becomes null. */
void json_number(json_writer *w, const char *key, double value);
void json_boolean(json_writer *w, const char *key, bool value);

#endif
