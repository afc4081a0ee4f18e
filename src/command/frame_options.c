#include "command/frame_options.h"

#include "format/frame/frame_file.h"

#include <string.h>

#define FIELD(member) AFE_REQUEST_FIELD(afe_frame_hints, member)

static bool parse_channels(const afe_command_option *option, const char *text, void *field,
                           afe_error *error)
{
    if (strcmp(text, "1") != 0 && strcmp(text, "3") != 0)
        return afe_fail(error, AFE_ARG("%s") " is 1 or 3, not '%s'", option->name, text);
    *(unsigned *)field = (unsigned)(text[0] - '0');
    return true;
}

const afe_command_option afe_frame_option_rows[] = {
    {"bits", "N", "of a code; up to 8, a headerless file has a byte for each", afe_take_count,
     FIELD(bits), .least = 4, .most = 16},
    {"channels", "3", "grey values are red, green and blue in turn", parse_channels,
     FIELD(channels)},
    {"column", "N", "take this column of a text file, counted from 1", afe_take_count,
     FIELD(column), .least = 1, .most = AFE_MAX_FRAME_VALUES},
    {"image", "N", "take only this frame from a file of several, counted from 1", afe_take_count,
     FIELD(image), .least = 1, .most = AFE_MAX_FRAME_VALUES},
    {"skip", "BYTES", "pass over the start of a headerless file", afe_take_count, FIELD(skip),
     .most = INT64_MAX},
    {"big-endian", NULL, "a headerless file has the high byte first", afe_take_flag,
     FIELD(big_endian)},
    {0},
};
