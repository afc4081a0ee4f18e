#include "avr/avr.h"
#include "base/quantity.h"

#define LONGEST_RUN_S 3600.0
#define FASTEST_CLOCK_HZ 100e6

enum {
    OPTION_MCU = CLI_FIRST_LONG_OPTION,
    OPTION_CLOCK,
    OPTION_CHIP,
    OPTION_SENSOR,
    OPTION_PICTURE,
    OPTION_LINEAR,
    OPTION_PIN,
    OPTION_ADC,
    OPTION_INVERT,
    OPTION_PARAM,
    OPTION_IDEAL,
    OPTION_SEED,
    OPTION_LIMIT,
    OPTION_TRACE
};

static bool take_plain(runner_arguments *given, int option, const char *value, afe_error *error)
{
    switch (option) {
    case OPTION_LINEAR:
        given->is_linear = true;
        return true;
    case OPTION_INVERT:
        given->invert = true;
        return true;
    case OPTION_IDEAL:
        given->specimen.ideal = true;
        return true;
    case OPTION_MCU:
        given->mcu = value;
        return true;
    case OPTION_PICTURE:
        given->picture = value;
        return true;
    case OPTION_TRACE:
        given->trace = value;
        return true;
    default:
        if (given->firmware)
            return afe_fail(error, "'%s' is a second firmware", value);
        given->firmware = value;
        return true;
    }
}

static bool take(void *state, int option, const char *value, afe_error *error)
{
    runner_arguments *given = state;
    const afe_sensor_type *sensor = NULL;

    switch (option) {
    case OPTION_CLOCK:
        return cli_take_rate("--clock", value, &given->clock_hz, error) &&
               (given->clock_hz <= FASTEST_CLOCK_HZ || afe_fail(error, "no AVR runs at %s", value));
    case OPTION_CHIP:
        return (given->chip = afe_find_part(value, error)) != NULL;
    case OPTION_SENSOR:
        sensor = afe_find_sensor(value, error);
        given->sensor = sensor ? sensor->part : NULL;
        return sensor != NULL;
    case OPTION_PIN:
        return afe_assignments_add(&given->pins, value, error);
    case OPTION_ADC:
        given->uses_adc = true;
        return afe_parse_whole(value, 15, &given->adc_channel, error);
    case OPTION_PARAM:
        return afe_assignments_add(&given->request.params, value, error);
    case OPTION_SEED:
        return afe_parse_whole(value, UINT64_MAX, &given->specimen.seed, error);
    case OPTION_LIMIT:
        return afe_parse_quantity(value, "s", &given->limit_s, error) &&
               ((given->limit_s > 0 && given->limit_s <= LONGEST_RUN_S) ||
                afe_fail(error, "--time-limit is over 0, and an hour at most"));
    default:
        return take_plain(given, option, value, error);
    }
}

static const struct option options[] = {
    {"mcu", required_argument, NULL, OPTION_MCU},
    {"clock", required_argument, NULL, OPTION_CLOCK},
    {"chip", required_argument, NULL, OPTION_CHIP},
    {"sensor", required_argument, NULL, OPTION_SENSOR},
    {"picture", required_argument, NULL, OPTION_PICTURE},
    {"linear", no_argument, NULL, OPTION_LINEAR},
    {"pin", required_argument, NULL, OPTION_PIN},
    {"adc", required_argument, NULL, OPTION_ADC},
    {"invert", no_argument, NULL, OPTION_INVERT},
    {"param", required_argument, NULL, OPTION_PARAM},
    {"ideal", no_argument, NULL, OPTION_IDEAL},
    {"seed", required_argument, NULL, OPTION_SEED},
    {"time-limit", required_argument, NULL, OPTION_LIMIT},
    {"trace", required_argument, NULL, OPTION_TRACE},
    {"help", no_argument, NULL, 'h'},
    {0},
};

static const cli_command command = {
    .name = "afekit-avr",
    .help =
        "usage: afekit-avr FIRMWARE.elf [OPTION]...\n"
        "\n"
        "Runs AVR firmware against a chip and a sensor. The UART goes to standard output, and the\n"
        "findings to standard error.\n"
        "\n"
        "  --mcu NAME          atmega328p by default\n"
        "  --clock HZ          16MHz by default\n"
        "  --chip CHIP\n"
        "  --sensor SENSOR     its outputs go to the chip's inputs\n"
        "  --pin PIN=PB5       also PIN='!PB5', PIN=high and PIN=low. The pin DARK turns the\n"
        "                      lamp off, and WHITE shows a calibration strip\n"
        "  --picture FILE      what the sensor sees, a row for each line; else a test chart\n"
        "  --linear            the picture's values are light, and not sRGB\n"
        "  --adc N             the sensor also goes to this channel of the AVR's own ADC\n"
        "  --invert            through a buffer that turns it over, with its DC level at 0 V\n"
        "  --param KEY=VALUE   a parameter of the chip or the sensor\n"
        "  --ideal             parts with no errors and no noise; else --seed N draws them\n"
        "  --time-limit TIME   of simulated time; 2s by default\n"
        "  --trace FILE.vcd    write the parts' pins, as 'afekit check' reads them\n"
        "\n"
        "example: afekit-avr ccd.elf --sensor tcd1304 --adc 0 --pin PHIM=PB3 --pin SH=PD2 --pin "
        "ICG=PD3\n",
    .short_options = "",
    .options = options,
    .state_size = sizeof(runner_arguments),
    .take = take,
    .run = avr_run_firmware,
};

int main(int argc, char **argv)
{
    afe_error error = {""};
    return cli_finish("afekit-avr", cli_run_command(&command, argc, argv, &error), &error);
}
