#include "avr/avr.h"
#include "base/quantity.h"
#include "cli/run.h"

#define FASTEST_CLOCK_HZ 100e6

#define FIELD(member) AFE_REQUEST_FIELD(runner_arguments, member)

static bool parse_clock(const afe_command_option *option, const char *text, void *field,
                        afe_error *error)
{
    return afe_take_rate(option, text, field, error) &&
           (*(double *)field <= FASTEST_CLOCK_HZ || afe_fail(error, "no AVR runs at %s", text));
}

static bool parse_chip(const afe_command_option *option, const char *text, void *field,
                       afe_error *error)
{
    runner_arguments *given = field;

    (void)option;
    given->chip = afe_catalog_find(AFE_CHIPS, text, error);
    return given->chip != NULL;
}

static bool parse_sensor(const afe_command_option *option, const char *text, void *field,
                         afe_error *error)
{
    runner_arguments *given = field;

    (void)option;
    given->sensor = afe_catalog_find(AFE_SENSORS, text, error);
    return given->sensor != NULL;
}

static bool parse_limit(const afe_command_option *option, const char *text, void *field,
                        afe_error *error)
{
    double *limit_s = field;

    return afe_parse_quantity(text, "s", limit_s, error) &&
           ((*limit_s > 0 && *limit_s <= LONGEST_RUN_S) ||
            afe_fail(error, "--%s is over 0, and an hour at most", option->name));
}

static const afe_command_option options[] = {
    {"mcu", "NAME", "atmega328p by default", afe_take_string, FIELD(mcu)},
    {"clock", "HZ", "16MHz by default", parse_clock, FIELD(clock_hz)},
    {"chip", "CHIP", "a front end, a link chip, or adc for a plain converter", .parse = parse_chip},
    {"sensor", "SENSOR", "its outputs go to the chip's inputs", .parse = parse_sensor},
    {"pin", "PIN=PB5",
     "also PIN='!PB5', PIN=high and PIN=low. The pin DARK turns the\n"
     "lamp off, and WHITE shows a calibration strip",
     afe_take_assignment, FIELD(pins)},
    {"delay", "PIN=TIME", "of a buffer or level shifter in that pin's wire", afe_take_assignment,
     FIELD(delays)},
    {"input", "PD2=low",
     "a switch: high, low or open. Also ADC1=2.5V, and\n"
     "PD2=high@20ms for a change at that time",
     afe_take_assignment, FIELD(inputs)},
    {"picture", "FILE", "what the sensor sees, a row for each line; else a test chart",
     afe_take_string, FIELD(picture)},
    {"linear", NULL, "the picture's values are light, and not sRGB", afe_take_flag,
     FIELD(is_linear)},
    {"adc", "N", "the sensor also goes to this channel of the AVR's own ADC",
     afe_take_optional_whole, FIELD(adc_channel), .most = 15},
    {"aref", "VOLTS", "on the AREF pin; 5V by default", afe_take_optional_quantity, FIELD(aref_v),
     .unit = "V"},
    {"lead-bits", "N", "with --chip adc: the zeros on SDO before the code", afe_take_optional_whole,
     FIELD(lead_bits), .most = 32},
    {"invert", NULL, "through a buffer that turns it over, with its DC level at 0 V", afe_take_flag,
     FIELD(invert)},
    {"reg", "ADDR=VALUE", "a register's word as the firmware starts", afe_take_assignment,
     FIELD(request.registers)},
    {"set", "KEY=VALUE", "a mode, gain or offset as the firmware starts", afe_take_assignment,
     FIELD(request.settings)},
    {"param", "KEY=VALUE", "a parameter of the chip or the sensor", afe_take_assignment,
     FIELD(request.params)},
    {"ideal", NULL, "parts with no errors and no noise", afe_take_flag, FIELD(specimen.ideal)},
    {"seed", "N", "draw other parts (default 0)", afe_take_whole, FIELD(specimen.seed),
     .most = UINT64_MAX},
    {"time-limit", "TIME", "of simulated time; 2s by default", parse_limit, FIELD(limit_s)},
    {"trace", "FILE.vcd", "write the parts' pins, as 'afekit check' reads them", afe_take_string,
     FIELD(trace)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return avr_run_firmware(request, job, error);
}

static const afe_command command = {
    .name = "afekit-avr",
    .usage = "afekit-avr FIRMWARE.elf [OPTION]...\n",
    .description =
        "Runs AVR firmware against a chip and a sensor. The UART is on standard input and output,\n"
        "and the findings go to standard error.\n",
    .examples = "example: afekit-avr ccd.elf --sensor tcd1304 --adc 0 --pin PHIM=PB3 --pin SH=PD2 "
                "--pin ICG=PD3\n",
    .request_size = sizeof(runner_arguments),
    .options = options,
    .operand = {.parse = afe_take_sole, FIELD(firmware), .second = "firmware"},
    .tool = run,
    .streams_to_stdout = true,
};

int main(int argc, char **argv)
{
    afe_error error = {""};
    return cli_finish("afekit-avr", cli_run_command(&command, argc, argv, &error), &error);
}
