#include "tools/clocks/clocks.h"
#include "command/command.h"
#include "format/image/image.h"

#define FIELD(member) AFE_REQUEST_FIELD(afe_clocks_request, member)

static const afe_command_option options[] = {
    {"sensor", "SENSOR", "'afekit chips' lists sensors and chips", afe_take_string, FIELD(sensor)},
    {"chip", "CHIP",
     "the front end, or adc for a microcontroller's own converter;\n"
     "ht82v24 by default",
     afe_take_string, FIELD(chip)},
    {"pixel-rate", "HZ", "by default the fastest that works", afe_take_optional_quantity,
     FIELD(pixel_rate_hz), .unit = "Hz"},
    {"clock", "HZ", "of the host: 48MHz by default, 125MHz for rp2040, 16MHz for avr",
     afe_take_optional_quantity, FIELD(clock_hz), .unit = "Hz"},
    {"exposure", "TIME", "by default that of the shortest line", afe_take_optional_quantity,
     FIELD(exposure_s), .unit = "s"},
    {"delay", "PIN=TIME",
     "of a buffer between the host and the pin, such as SH,ICG=12ns;\n"
     "'sensor' stands for all the sensor's pins, and 'data' for the bus",
     afe_take_assignment, FIELD(delays)},
    {"invert", "PINS", "these have an inverter before them: SH,ICG or 'sensor'", afe_take_list,
     FIELD(inverted)},
    {"set", "KEY=VALUE", "a mode, gain or offset; 'afekit chips CHIP' lists them",
     afe_take_assignment, FIELD(config.settings)},
    {"reg", "ADDR=VALUE", "a register word", afe_take_assignment, FIELD(config.registers)},
    {"param", "KEY=VALUE", "a parameter of the chip or the sensor, such as settling",
     afe_take_assignment, FIELD(config.params)},
    {"width", "N", "lit pixels of a generic sensor (default 512)", afe_take_count, FIELD(width),
     .least = 1, .most = AFE_MAX_IMAGE_WIDTH},
    {"for", "TARGET", "write code: table, timers, verilog, rp2040 or avr", afe_take_string,
     FIELD(target)},
    {"output", "DIR", "the folder for that code", afe_take_string, FIELD(output), .letter = 'o'},
    {"trace", "FILE.vcd", "write the parts' pins for two lines", afe_take_string, FIELD(trace)},
    {"report", "FILE.html", "write a page with the timing diagrams", afe_take_string,
     FIELD(report)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_clocks(request, job, error);
}

const afe_command afe_clocks_command = {
    .name = "clocks",
    .summary = "plan the clocks of a sensor and a chip, and write code for them",
    .usage = "afekit clocks --sensor SENSOR [OPTION]...\n",
    .description =
        "Puts every edge of a sensor and a front end on a tick of the host's clock, with the\n"
        "largest margins that their timing rules allow, and tries the result on their models.\n"
        "Where there is no plan, it names the rules in conflict and what would work.\n",
    .examples = "example: afekit clocks --sensor tcd1708d --chip ad9826 --pixel-rate 1MHz "
                "--for verilog -o out\n"
                "example: afekit clocks --sensor tcd1304 --chip adc --invert sensor "
                "--for rp2040 -o out\n",
    .request_size = sizeof(afe_clocks_request),
    .options = options,
    .tool = run,
};
