/* The verification harness, a client of the public API. */
#ifndef VERIFY_CORE_VERIFY_H
#define VERIFY_CORE_VERIFY_H

#include <relaxfv/relaxfv.h>

typedef struct {
    const char *data_folder, *output_folder;
    bool quick;
    bool fail_fast; /* leaves out the stages after one with a failed check */
    /* A NULL stage asks for the line to be cleared. */
    bool (*progress)(void *context, const char *stage, double fraction);
    void *context;
} verify_options;

rfv_status run_verification(const verify_options *options, bool *passed, rfv_error *error);

#endif
