#include "tools/scan/scan.h"
#include "command/command.h"

#include <string.h>

#define FIELD(member) AFE_REQUEST_FIELD(afe_scan_request, member)

static bool parse_fault(const afe_command_option *option, const char *text, void *field,
                        afe_error *error)
{
    (void)option;
    return afe_faults_add(field, text, error);
}

static bool parse_depth(const afe_command_option *option, const char *text, void *field,
                        afe_error *error)
{
    if (strcmp(text, "8") != 0 && strcmp(text, "16") != 0)
        return afe_fail(error, AFE_ARG("depth") " is 8 or 16, not '%s'", text);
    return afe_take_whole(option, text, field, error);
}

static const afe_command_option options[] = {
    {"output", "OUT", "the picture to write", afe_take_string, FIELD(output), .letter = 'o'},
    {"chip", "CHIP", "ht82v24 by default; 'afekit chips' lists chips and sensors", afe_take_string,
     FIELD(chip)},
    {"sensor", "SENSOR", "by default, one that fits the chip's mode", afe_take_string,
     FIELD(sensor)},
    {"set", "KEY=VALUE", "a mode, gain or offset; 'afekit chips CHIP' lists them",
     afe_take_assignment, FIELD(config.settings)},
    {"reg", "ADDR=VALUE", "a register word", afe_take_assignment, FIELD(config.registers)},
    {"param", "KEY=VALUE", "a parameter of the chip, the sensor or the board", afe_take_assignment,
     FIELD(config.params)},
    {"fault", "NAME[=N]",
     "break the board after calibration: clipped-black, clipped-white,\n"
     "byte-swap, byte-slip, nibble-slip, stuck-bit, missing-codes,\n"
     "odd-even, line-length, periodic-noise, lag or bad-first-line",
     parse_fault, FIELD(faults)},
    {"seed", "N", "draw another chip and sensor, with other noise (default 0)", afe_take_whole,
     FIELD(seed), .most = UINT64_MAX},
    {"ideal", NULL, "parts without errors or noise, whatever --param says", afe_take_flag,
     FIELD(ideal)},
    {"no-calibrate", NULL, "leave out offset, gain and shading calibration", afe_take_flag,
     FIELD(no_calibrate)},
    {"raw", NULL, "write the active pixels' ADC codes, unscaled, in 16 bits", afe_take_flag,
     FIELD(raw)},
    {"engine", "line|pins", "whole lines (default) or every edge; the result is the same",
     afe_take_string, FIELD(engine)},
    {"threads", "N", "by default one for each core, up to 4; the result is the same",
     afe_take_count, FIELD(threads), .least = 1, .most = 1024},
    {"trace", "FILE.vcd", "write every pin's waveform, for GTKWave or PulseView", afe_take_string,
     FIELD(trace)},
    {"report", "FILE.html", "write a page with the picture, the registers and the findings",
     afe_take_string, FIELD(report)},
    {"format", "FORMAT", "png, tif, pnm, ppm, pgm or fits, whatever OUT ends in", afe_take_string,
     FIELD(format)},
    {"depth", "8|16", "bits a sample; by default, the input's", parse_depth, FIELD(depth),
     .most = 16},
    {"link", "isl34341", "put a video link between the chip and its host; the next six describe it",
     afe_take_string, FIELD(link)},
    {.group = afe_link_option_rows, FIELD(link_options)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_scan(request, job, error);
}

const afe_command afe_scan_command = {
    .name = "scan",
    .summary = "scan a picture through a simulated sensor, chip and driver",
    .usage = "afekit scan [IMAGE] -o OUT [OPTION]...\n",
    .description =
        "Scans IMAGE (PNG, TIFF, JPEG or PNM; a test chart if none is given) with a simulated\n"
        "sensor and front end, which the real driver programs and calibrates. OUT ends in .png,\n"
        ".tif, .pnm, .ppm, .pgm or .fits. '-' is standard input or output.\n",
    .examples = "example: afekit scan -o chart.png --chip ad9826 --sensor cis --no-calibrate\n",
    .request_size = sizeof(afe_scan_request),
    .options = options,
    .operand = {.parse = afe_take_sole,
                FIELD(input),
                .takes_array = true,
                .second = "picture; the output goes after -o"},
    .tool = run,
};
