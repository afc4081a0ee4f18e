#include "cli/frame_options.h"

#include <string.h>

bool cli_take_frame_option(afe_frame_hints *hints, int option, const char *value, afe_error *error)
{
    uint64_t number = 0;

    switch (option) {
    case FRAME_BITS:
        if (!cli_take_count("--bits", value, 4, 16, &number, error))
            return false;
        hints->bits = (unsigned)number;
        return true;
    case FRAME_CHANNELS:
        hints->channels = strcmp(value, "3") == 0 ? 3 : 1;
        return hints->channels == 3 || strcmp(value, "1") == 0 ||
               afe_fail(error, "--channels is 1 or 3, not '%s'", value);
    case FRAME_SKIP:
        return cli_take_count("--skip", value, 0, INT64_MAX, &hints->skip, error);
    case FRAME_BIG_ENDIAN:
        return hints->big_endian = true;
    default:
        if (!cli_take_count(option == FRAME_WIDTH ? "--width" : "--column", value, 1,
                            AFE_MAX_FRAME_VALUES, &number, error))
            return false;
        *(option == FRAME_WIDTH ? &hints->width : &hints->column) = (size_t)number;
        return true;
    }
}
