#include "tools/check/check.h"
#include "command/command.h"
#include "format/image/image.h"

#define FIELD(member) AFE_REQUEST_FIELD(afe_check_request, member)

static const afe_command_option options[] = {
    {"chip", "CHIP", "ht82v24 by default; none if only --sensor is given", afe_take_string,
     FIELD(chip)},
    {"sensor", "SENSOR", "check its clocks too, and take the lines from them", afe_take_string,
     FIELD(sensor)},
    {"list", NULL, "list the capture's channels, and stop", afe_take_flag, FIELD(list)},
    {"pin", "PIN=CHANNEL",
     "where the names do not match; also PIN='!CHANNEL', PIN=high,\n"
     "PIN=low, 'D[7:0]=D7..D0', and LINE=CHANNEL for what starts a line",
     afe_take_assignment, FIELD(pins)},
    {"delay", "PIN=TIME", "of a buffer between the probe and the pin, such as RS,PHI1=12ns",
     afe_take_assignment, FIELD(delays)},
    {"reg", "ADDR=VALUE", "a register's word as the capture starts", afe_take_assignment,
     FIELD(config.registers)},
    {"set", "KEY=VALUE", "a mode, gain or offset as the capture starts", afe_take_assignment,
     FIELD(config.settings)},
    {"param", "KEY=VALUE", "a parameter of the chip or the sensor, such as latency",
     afe_take_assignment, FIELD(config.params)},
    {"sample-rate", "HZ", "the analyser's, where the file does not say", afe_take_rate,
     FIELD(sample_rate_hz)},
    {"width", "N", "pixels in a line, where nothing marks its start", afe_take_count, FIELD(width),
     .least = 1, .most = AFE_MAX_IMAGE_WIDTH},
    {"output", "FILE", "the codes: as a picture, or as a list for .csv and -", afe_take_string,
     FIELD(output), .letter = 'o'},
    {"report", "FILE.html", "draw a pixel's timing, that around each finding, and the picture",
     afe_take_string, FIELD(report)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_check(request, job, error);
}

const afe_command afe_check_command = {
    .name = "check",
    .summary = "find out what a chip made of a logic capture",
    .usage = "afekit check CAPTURE [OPTION]...\n",
    .description =
        "Replays a capture into a chip's model: lists the register accesses, checks the timing\n"
        "and recovers the codes. CAPTURE is VCD, a sigrok session, CSV from Saleae or sigrok, or\n"
        "the folder of a Saleae binary export. Any subset of the pins will do. Channels with\n"
        "names such as D0 are told by how they move.\n",
    .examples =
        "example: afekit check spi.sr --chip ad9826 --pin SLOAD=D0 --pin SCLK=D1 --pin SDATA=D2\n"
        "example: afekit check bench.vcd --chip xrd9824 --sensor cis -o page.png\n",
    .request_size = sizeof(afe_check_request),
    .options = options,
    .operand = {.parse = afe_take_sole,
                FIELD(capture),
                .second = "capture; for Saleae's binary files, name their folder"},
    .tool = run,
};
