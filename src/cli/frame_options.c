#include "cli/frame_options.h"

#include "format/frame/frame_file.h"

#include <string.h>

#define FIELD(member) CLI_FIELD(afe_frame_hints, member)

static bool parse_channels(const cli_option *option, const char *text, void *field,
                           afe_error *error)
{
    if (strcmp(text, "1") != 0 && strcmp(text, "3") != 0)
        return afe_fail(error, "--%s is 1 or 3, not '%s'", option->name, text);
    *(unsigned *)field = (unsigned)(text[0] - '0');
    return true;
}

const cli_option cli_frame_options[] = {
    {"bits", "N", "of a code; up to 8, a headerless file has a byte for each", cli_parse_count,
     FIELD(bits), .least = 4, .most = 16},
    {"channels", "3", "grey values are red, green and blue in turn", parse_channels,
     FIELD(channels)},
    {"column", "N", "take this column of a text file, counted from 1", cli_parse_count,
     FIELD(column), .least = 1, .most = AFE_MAX_FRAME_VALUES},
    {"image", "N", "take only this frame from a file of several, counted from 1", cli_parse_count,
     FIELD(image), .least = 1, .most = AFE_MAX_FRAME_VALUES},
    {"skip", "BYTES", "pass over the start of a headerless file", cli_parse_count, FIELD(skip),
     .most = INT64_MAX},
    {"big-endian", NULL, "a headerless file has the high byte first", cli_parse_flag,
     FIELD(big_endian)},
    {0},
};
