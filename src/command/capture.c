#include "tools/capture/capture.h"
#include "base/names.h"
#include "base/quantity.h"
#include "command/command.h"

#define FIELD(member) AFE_REQUEST_FIELD(afe_capture_request, member)

static bool parse_timeout(const afe_command_option *option, const char *text, void *field,
                          afe_error *error)
{
    double *timeout_s = field;

    return afe_parse_quantity(text, "s", timeout_s, error) &&
           (*timeout_s > 0 ||
            afe_fail(error, AFE_ARG("%s") " must be more than 0 s", option->name));
}

static bool parse_polarity(const afe_command_option *option, const char *text, void *field,
                           afe_error *error)
{
    const afe_names names = {{"falling", "rising"}, 2};
    size_t index = 0;

    if (!afe_names_find(&names, option->name, text, &index, error))
        return false;
    *(int *)field = index == 0 ? -1 : 1;
    return true;
}

static const afe_command_option options[] = {
    {"output", "OUT", "a row for each line: .fits, .png, .tif, .npy or .csv; '-' is CSV",
     afe_take_string, FIELD(output), .letter = 'o'},
    {"lines", "N", "1 by default; 0 reads until Ctrl-C", afe_take_optional_whole, FIELD(lines),
     .most = 1ULL << 40},
    {"live", NULL, "draw the line as it changes; by default until Ctrl-C", afe_take_flag,
     FIELD(is_live)},
    {"exposure", "TIME|auto", "auto brings the peak to 80 % of saturation", afe_take_string,
     FIELD(camera.settings.exposure)},
    {"average", "N", "make each line the mean of this many", afe_take_count,
     FIELD(camera.settings.average), .least = 1, .most = AFE_MAX_AVERAGE},
    {"calibrate", NULL, "let the board set its front end's offset and gain", afe_take_flag,
     FIELD(camera.settings.calibrate)},
    {"set", "KEY=VALUE", "a gain or an offset of the front end", afe_take_assignment,
     FIELD(camera.settings.config.settings)},
    {"reg", "ADDR=VALUE", "a register word", afe_take_assignment,
     FIELD(camera.settings.config.registers)},
    {"light", "dark|white|scene", "switch the board's lamp for this capture", afe_take_string,
     FIELD(camera.settings.light)},
    {"dark", "FILE", "subtract the mean of these lines; light then counts upwards", afe_take_string,
     FIELD(camera.dark), .takes_array = true},
    {"white", "FILE", "divide by the mean of these lines, less the dark", afe_take_string,
     FIELD(camera.white), .takes_array = true},
    {"lit-only", NULL, "leave out the dummy and shielded pixels", afe_take_flag,
     FIELD(camera.is_lit_only)},
    {"doctor", NULL, "name what is wrong with the first lines", afe_take_flag, FIELD(wants_doctor)},
    {"report", "FILE.html", "write a page with the first lines", afe_take_string, FIELD(report)},
    {"protocol", "NAME", "afekit (default), rossel or text", afe_take_string,
     FIELD(camera.connection.protocol)},
    {"baud", "N", "115200 by default; a USB board ignores it", afe_take_count, FIELD(camera.baud),
     .least = 50, .most = 100000000},
    {"timeout", "TIME", "the wait for a board, beyond what a line takes (default 5s)",
     parse_timeout, FIELD(camera.connection.timeout_s)},
    {"bits", "N", "of a code, for rossel (default 12) and text", afe_take_count,
     FIELD(camera.connection.bits), .least = 4, .most = 16},
    {"width", "N", "numbers in a line of text; by default as in the first lines", afe_take_count,
     FIELD(camera.connection.samples), .least = 1, .most = AFE_MAX_LINE_SAMPLES},
    {"polarity", "rising|falling",
     "what light does to the codes; rising for text, falling for rossel", parse_polarity,
     FIELD(camera.connection.polarity)},
    {"master-clock", "HZ", "of a rossel board (default 2MHz)", afe_take_rate,
     FIELD(camera.connection.master_clock_hz)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_capture(request, job, error);
}

const afe_command afe_capture_command = {
    .name = "capture",
    .summary = "read lines from a camera on a serial port",
    .usage = "afekit capture PORT [OPTION]...\n",
    .description =
        "Reads lines from a board that runs afekit's firmware, Esben Rossel's for the TCD1304,\n"
        "or a sketch that prints numbers. Ctrl-C, an unplugged board or a full disk keeps every\n"
        "whole line. A damaged line is left out, and counted.\n",
    .examples = "example: afekit capture /dev/ttyACM0 --live\n"
                "example: afekit capture /dev/ttyACM0 --exposure auto --average 8 -o lamp.fits\n",
    .request_size = sizeof(afe_capture_request),
    .options = options,
    .operand = {.parse = afe_take_sole,
                FIELD(camera.port),
                .second = "port; the output goes after -o"},
    .tool = run,
};
