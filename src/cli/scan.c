#include "tools/scan/scan.h"
#include "cli/command.h"

#include <string.h>

#define FIELD(member) CLI_FIELD(afe_scan_request, member)

static bool parse_fault(const cli_option *option, const char *text, void *field, afe_error *error)
{
    (void)option;
    return afe_faults_add(field, text, error);
}

static bool parse_depth(const cli_option *option, const char *text, void *field, afe_error *error)
{
    if (strcmp(text, "8") != 0 && strcmp(text, "16") != 0)
        return afe_fail(error, "--depth is 8 or 16, not '%s'", text);
    return cli_parse_whole(option, text, field, error);
}

static const cli_option options[] = {
    {"output", "OUT", "the picture to write", cli_parse_string, FIELD(output), .letter = 'o'},
    {"chip", "CHIP", "ht82v24 by default; 'afekit chips' lists chips and sensors", cli_parse_string,
     FIELD(chip)},
    {"sensor", "SENSOR", "by default, one that fits the chip's mode", cli_parse_string,
     FIELD(sensor)},
    {"set", "KEY=VALUE", "a mode, gain or offset; 'afekit chips CHIP' lists them",
     cli_parse_assignment, FIELD(config.settings)},
    {"reg", "ADDR=VALUE", "a register word", cli_parse_assignment, FIELD(config.registers)},
    {"param", "KEY=VALUE", "a parameter of the chip, the sensor or the board", cli_parse_assignment,
     FIELD(config.params)},
    {"fault", "NAME[=N]",
     "break the board after calibration: clipped-black, clipped-white,\n"
     "byte-swap, byte-slip, nibble-slip, stuck-bit, missing-codes,\n"
     "odd-even, line-length, periodic-noise, lag or bad-first-line",
     parse_fault, FIELD(faults)},
    {"seed", "N", "draw another chip and sensor, with other noise (default 0)", cli_parse_whole,
     FIELD(seed), .most = UINT64_MAX},
    {"ideal", NULL, "parts without errors or noise, whatever --param says", cli_parse_flag,
     FIELD(ideal)},
    {"no-calibrate", NULL, "leave out offset, gain and shading calibration", cli_parse_flag,
     FIELD(no_calibrate)},
    {"raw", NULL, "write the active pixels' ADC codes, unscaled, in 16 bits", cli_parse_flag,
     FIELD(raw)},
    {"engine", "line|pins", "whole lines (default) or every edge; the result is the same",
     cli_parse_string, FIELD(engine)},
    {"threads", "N", "by default one for each core, up to 4; the result is the same",
     cli_parse_count, FIELD(threads), .least = 1, .most = 1024},
    {"trace", "FILE.vcd", "write every pin's waveform, for GTKWave or PulseView", cli_parse_string,
     FIELD(trace)},
    {"report", "FILE.html", "write a page with the picture, the registers and the findings",
     cli_parse_string, FIELD(report)},
    {"format", "FORMAT", "png, tif, pnm, ppm, pgm or fits, whatever OUT ends in", cli_parse_string,
     FIELD(format)},
    {"depth", "8|16", "bits a sample; by default, the input's", parse_depth, FIELD(depth),
     .most = 16},
    {"link", "isl34341", "put a video link between the chip and its host; the next six describe it",
     cli_parse_string, FIELD(link)},
    {.group = cli_link_options, FIELD(link_options)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_scan(request, job, error);
}

const cli_command cli_scan = {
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
    .operand = {.parse = cli_parse_sole,
                FIELD(input),
                .second = "picture; the output goes after -o"},
    .tool = run,
};
