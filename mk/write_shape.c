/* A tool of the build: prints the header of counts and sparsity for the model in MODEL_FILE. */
#include "law/c_model.h"
#include "law/probes.h"
#include "law/shape.h"
#include "law/splitting.h"

#include <stdio.h>
#include <stdlib.h>

#include MODEL_FILE // NOLINT(bugprone-suspicious-include)

#ifndef MAY_BE_DIFFUSIVE
#define MAY_BE_DIFFUSIVE false
#endif

int main(void)
{
    balance_law law = law_of_model(&rfv_this_model);
    text header = {0};
    if (probe_law(&law, NULL, NULL) != RFV_OK)
        return EXIT_FAILURE;
    if (MAY_BE_DIFFUSIVE)
        split_law(&law, NULL);
    write_shape(&law, (kernel_choice){EVERY_KIND, EVERY_KIND}, &header);
    const bool written = !header.failed && fputs(header.chars, stdout) >= 0;
    free(header.chars);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
