#include "tools/link/link.h"
#include "base/quantity.h"
#include "command/command.h"

#include <string.h>

#define LINK(member) AFE_REQUEST_FIELD(afe_link_options, member)
#define FIELD(member) AFE_REQUEST_FIELD(afe_link_request, member)

/* A bare "m" is metres here, and not a prefix. */
static bool parse_length(const afe_command_option *option, const char *text, void *field,
                         afe_error *error)
{
    const size_t length = strlen(text);
    char number[64];

    snprintf(number, sizeof number, "%.*s", (int)(length - (length > 1 && text[length - 1] == 'm')),
             text);
    return afe_take_optional_quantity(option, number, field, error) ||
           afe_fail(error, AFE_ARG("length_m") " takes 0 to %g metres, not '%s'", AFE_MAX_CABLE_M,
                                   text);
}

const afe_command_option afe_link_option_rows[] = {
    {"cable", "NAME", "cat5e (default), cat5e-patch, cat6 or cat6a", afe_take_string, LINK(cable)},
    {"length-m", "M", "in metres (default 3)", parse_length, LINK(length_m), .unit = ""},
    {"pclk", "HZ", "the pixel clock (default 40MHz)", afe_take_optional_quantity, LINK(pclk_hz),
     .unit = "Hz"},
    {"txcn", "N", "amplitude in the high nibble, pre-emphasis in the low (default 0)",
     afe_take_optional_whole, LINK(txcn), .most = UINT8_MAX},
    {"equalizer", "N", "0 (default) to 15", afe_take_optional_whole, LINK(equalizer), .most = 15},
    {"tune", NULL, "find the best --txcn and --equalizer", afe_take_flag, LINK(tune)},
    {0},
};

static const afe_command_option options[] = {
    {.group = afe_link_option_rows, FIELD(link)},
    {"param", "KEY=VALUE", "a parameter of the chips; 'afekit chips isl34341' lists them",
     afe_take_assignment, FIELD(config.params)},
    {"seed", "N", "draw other chips and errors; 0 (default) has the typical amplitude",
     afe_take_whole, FIELD(seed), .most = UINT64_MAX},
    {"report", "FILE.html", "draw the eye and the cable's loss", afe_take_string, FIELD(report)},
    {"trace", "FILE.vcd", "write the deserializer's I2C, supply, reset and STATUS pins",
     afe_take_string, FIELD(trace)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_link(request, job, error);
}

const afe_command afe_link_command = {
    .name = "link",
    .summary = "estimate an ISL34341 link's eye and error rate over a cable",
    .usage = "afekit link [OPTION]...\n",
    .description =
        "Estimates the eye and the bit error rate of an ISL34341 link, then brings a simulated\n"
        "one up and sends test frames and a side-channel message through those errors.\n",
    .examples = "example: afekit link --cable cat6 --length-m 15 --tune --report eye.html\n",
    .request_size = sizeof(afe_link_request),
    .options = options,
    .tool = run,
};
