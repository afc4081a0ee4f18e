
#include "base/quantity.h"
#include "cli/check.h"

enum {
    OPTION_CHIP = CLI_FIRST_LONG_OPTION,
    OPTION_SENSOR,
    OPTION_PIN,
    OPTION_REG,
    OPTION_PARAM,
    OPTION_RATE,
    OPTION_WIDTH,
    OPTION_LIST,
    OPTION_REPORT,
    OPTION_JSON
};

bool cli_take_chip(afe_replay_setup *setup, const char *name, afe_error *error)
{
    const afe_part_info *info = afe_catalog_find(AFE_CHIPS, name, error);

    setup->chip = info ? info->part : NULL;
    setup->wiring = info && info->family ? &info->family->wiring : NULL;
    return info != NULL;
}

static bool take_sensor(afe_replay_setup *setup, const char *name, afe_error *error)
{
    const afe_part_info *type = afe_catalog_find(AFE_SENSORS, name, error);

    setup->sensor = type ? type->part : NULL;
    return type != NULL;
}

static bool take_width(afe_replay_setup *setup, const char *text, afe_error *error)
{
    uint64_t width = 0;
    const bool parsed = afe_parse_whole(text, AFE_MAX_IMAGE_WIDTH, &width, error);

    setup->width = (size_t)width;
    return parsed && (width > 0 || afe_fail(error, "--width is 1 at least"));
}

static bool take(void *state, int option, const char *value, afe_error *error)
{
    check_arguments *given = state;

    switch (option) {
    case OPTION_CHIP:
        return cli_take_chip(&given->setup, value, error);
    case OPTION_SENSOR:
        return take_sensor(&given->setup, value, error);
    case OPTION_PIN:
        return afe_assignments_add(&given->setup.pins, value, error);
    case OPTION_REG:
        return afe_assignments_add(&given->setup.request.registers, value, error);
    case OPTION_PARAM:
        return afe_assignments_add(&given->setup.request.params, value, error);
    case OPTION_RATE:
        return cli_take_rate("--sample-rate", value, &given->sample_rate_hz, error);
    case OPTION_WIDTH:
        return take_width(&given->setup, value, error);
    case OPTION_LIST:
        given->list = true;
        return true;
    case OPTION_JSON:
        given->json = true;
        return true;
    case OPTION_REPORT:
        given->report = value;
        return true;
    case 'o':
        given->output = value;
        return true;
    default:
        if (given->capture)
            return afe_fail(
                error, "'%s' is a second capture; for Saleae's binary files, name their folder",
                value);
        given->capture = value;
        return true;
    }
}

static const struct option options[] = {
    {"chip", required_argument, NULL, OPTION_CHIP},
    {"sensor", required_argument, NULL, OPTION_SENSOR},
    {"pin", required_argument, NULL, OPTION_PIN},
    {"reg", required_argument, NULL, OPTION_REG},
    {"param", required_argument, NULL, OPTION_PARAM},
    {"sample-rate", required_argument, NULL, OPTION_RATE},
    {"width", required_argument, NULL, OPTION_WIDTH},
    {"list", no_argument, NULL, OPTION_LIST},
    {"output", required_argument, NULL, 'o'},
    {"report", required_argument, NULL, OPTION_REPORT},
    {"json", no_argument, NULL, OPTION_JSON},
    {"help", no_argument, NULL, 'h'},
    {0},
};

const cli_command cli_check = {
    .name = "check",
    .summary = "find out what a chip made of a logic capture",
    .help =
        "usage: afekit check CAPTURE [OPTION]...\n"
        "\n"
        "Replays a capture into a chip's model: lists the register accesses, checks the timing\n"
        "and recovers the codes. CAPTURE is VCD, a sigrok session, CSV from Saleae or sigrok, or\n"
        "the folder of a Saleae binary export. Any subset of the pins will do.\n"
        "\n"
        "  --chip CHIP         ht82v24 by default; none if only --sensor is given\n"
        "  --sensor SENSOR     check its clocks too, and take the lines from them\n"
        "  --list              list the capture's channels, and stop\n"
        "  --pin PIN=CHANNEL   where the names do not match; also PIN='!CHANNEL', PIN=high,\n"
        "                      PIN=low, and LINE=CHANNEL for what starts a line\n"
        "  --reg ADDR=VALUE    a register's word as the capture starts\n"
        "  --param KEY=VALUE   a parameter of the chip or the sensor, such as latency\n"
        "  --sample-rate HZ    the analyser's, where the file does not say\n"
        "  --width N           pixels in a line, where nothing marks its start\n"
        "  -o FILE             the codes: as a picture, or as a list for .csv and -\n"
        "  --report FILE.html  draw the timing around each finding, and the picture\n"
        "  --json              print one JSON object\n"
        "\n"
        "example: afekit check spi.sr --chip ad9826 --pin SLOAD=D0 --pin SCLK=D1 --pin SDATA=D2\n"
        "example: afekit check bench.vcd --chip xrd9824 --sensor cis -o page.png\n",
    .short_options = "o:",
    .options = options,
    .state_size = sizeof(check_arguments),
    .take = take,
    .run = cli_check_run,
};
