#include "cli/figure_file.h"

#include "base/names.h"
#include "base/path.h"
#include "base/process.h"
#include "results/output_lock.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

rfv_status choose_format(const char *path, const arguments *given, image_format *format,
                         rfv_error *error)
{
    const char *dot = strrchr(path, '.');
    const int index = dot ? find_name(dot + 1, image_extensions, IMAGE_FORMATS) : -1;
    if (index < 0)
        return REFUSE(error, "%s: the figure's name must end in .png, .svg, .pdf or .gif", path);
    *format = (image_format)index;
    for (int n = 0; n < given->count; n++)
        if (is_same_file(path, given->words[n]))
            return REFUSE(error, "%s: the figure would overwrite this input", path);
    return RFV_OK;
}

rfv_status save_figure(const char *path, text *script, rfv_error *error)
{
    output_lock file;
    text image = {0};
    rfv_status status = lock_new_output(&file, path, error);
    if (status == RFV_OK)
        status = render_script(script, &image, error);
    if (status == RFV_OK) {
        const int draft = file.written->descriptor;
        const int cause = ftruncate(draft, 0) == 0 && write_all(draft, image.chars, image.length)
                              ? publish_output(&file)
                              : errno;
        if (cause)
            status = FAIL(error, RFV_IO_FAILED, "%s: cannot write: %s", path, strerror(cause));
    }
    unlock_output(&file);
    free(image.chars);
    return status;
}
