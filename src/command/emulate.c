#include "tools/emulate/emulate.h"
#include "command/command.h"

#define FIELD(member) AFE_REQUEST_FIELD(afe_emulate_request, member)

static bool parse_fault(const afe_command_option *option, const char *text, void *field,
                        afe_error *error)
{
    (void)option;
    return afe_emulated_faults_add(field, text, error);
}

static const afe_command_option options[] = {
    {"port", "PATH", "where the serial port appears", afe_take_string, FIELD(port)},
    {"protocol", "NAME", "afekit (default), rossel or text", afe_take_string, FIELD(protocol)},
    {"chip", "CHIP", "ht82v24 by default, but adc for rossel and text", afe_take_string,
     FIELD(chip)},
    {"sensor", "SENSOR",
     "by default one that fits the chip; tcd1304 for rossel,\nand c12880ma for text",
     afe_take_string, FIELD(sensor)},
    {"set", "KEY=VALUE", "a mode, gain or offset; 'afekit chips CHIP' lists them",
     afe_take_assignment, FIELD(config.settings)},
    {"reg", "ADDR=VALUE", "a register word", afe_take_assignment, FIELD(config.registers)},
    {"param", "KEY=VALUE", "a parameter of the chip, the sensor or the board", afe_take_assignment,
     FIELD(config.params)},
    {"fault", "NAME[=N]",
     "drop-byte, add-byte, flip-bit or lost-line in every Nth line;\n"
     "unplug after N lines (N is 10 by default); silent, wrong-baud,\n"
     "old-firmware (for rossel), or a fault of 'afekit scan'",
     parse_fault, FIELD(faults)},
    {"seed", "N", "draw another chip and sensor, with other noise (default 0)", afe_take_whole,
     FIELD(seed), .most = UINT64_MAX},
    {"ideal", NULL, "parts without errors or noise", afe_take_flag, FIELD(ideal)},
    {"fast", NULL, "send each line at once, whatever its exposure", afe_take_flag, FIELD(fast)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_emulate(request, job, error);
}

const afe_command afe_emulate_command = {
    .name = "emulate",
    .summary = "be a simulated camera on a serial port",
    .usage = "afekit emulate [IMAGE] --port PATH [OPTION]...\n",
    .description =
        "Runs the camera firmware on a simulated sensor and chip, until Ctrl-C. Each line sees "
        "the\n"
        "next row of IMAGE (a test chart if none is given), from the top whenever the port is\n"
        "opened. The picture is well exposed at 10 ms.\n",
    .examples = "example: afekit emulate photo.jpg --port /tmp/camera --protocol rossel\n",
    .request_size = sizeof(afe_emulate_request),
    .options = options,
    .operand = {.parse = afe_take_sole, FIELD(input), .takes_array = true, .second = "picture"},
    .tool = run,
};
