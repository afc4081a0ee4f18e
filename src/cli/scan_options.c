#include "base/names.h"
#include "base/quantity.h"
#include "cli/scan.h"

enum {
    OPTION_CHIP = CLI_FIRST_LONG_OPTION,
    OPTION_SENSOR,
    OPTION_LINK,
    OPTION_ENGINE,
    OPTION_SET,
    OPTION_REG,
    OPTION_PARAM,
    OPTION_FAULT,
    OPTION_SEED,
    OPTION_IDEAL,
    OPTION_RAW,
    OPTION_NO_CALIBRATE,
    OPTION_TRACE,
    OPTION_FORMAT,
    OPTION_DEPTH,
    OPTION_THREADS,
    OPTION_JSON
};

static bool take_engine(scan_arguments *given, const char *value, afe_error *error)
{
    const afe_names names = {{[AFE_ENGINE_LINE] = "line", [AFE_ENGINE_PINS] = "pins"}, 2};
    size_t index = 0;
    const bool found = afe_names_find(&names, "engine", value, &index, error);

    given->engine = (afe_engine)index;
    return found;
}

static bool take_link(scan_arguments *given, const char *value, afe_error *error)
{
    const afe_names names = {{afe_isl34341_part.name}, 1};
    size_t index = 0;

    given->uses_link = true;
    return afe_names_find(&names, "link", value, &index, error);
}

static bool take_depth(scan_arguments *given, const char *value, afe_error *error)
{
    given->depth = strcmp(value, "8") == 0 ? 8 : 16;
    return given->depth == 8 || strcmp(value, "16") == 0 ||
           afe_fail(error, "--depth is 8 or 16, not '%s'", value);
}

static bool take(void *state, int option, const char *value, afe_error *error)
{
    scan_arguments *given = state;

    if (option >= LINK_CABLE)
        return cli_take_link_option(&given->link, option, value, error);
    switch (option) {
    case OPTION_LINK:
        return take_link(given, value, error);
    case OPTION_CHIP:
        return (given->chip = afe_find_chip(value, error)) != NULL;
    case OPTION_SENSOR:
        return (given->sensor = afe_find_sensor(value, error)) != NULL;
    case OPTION_FORMAT:
        return (given->format = afe_image_format_named(value, error)) != NULL;
    case OPTION_ENGINE:
        return take_engine(given, value, error);
    case OPTION_DEPTH:
        return take_depth(given, value, error);
    case OPTION_SET:
        return afe_assignments_add(&given->request.settings, value, error);
    case OPTION_REG:
        return afe_assignments_add(&given->request.registers, value, error);
    case OPTION_PARAM:
        return afe_assignments_add(&given->request.params, value, error);
    case OPTION_FAULT:
        return afe_faults_add(&given->faults, value, error);
    case OPTION_THREADS:
        return cli_take_count("--threads", value, 1, 1024, &given->threads, error);
    case OPTION_SEED:
        return afe_parse_whole(value, UINT64_MAX, &given->seed, error);
    case CLI_OPERAND:
        if (given->input)
            return afe_fail(error,
                            "one picture at a time, but '%s' is a second; the output goes after -o",
                            value);
        given->input = value;
        break;
    case 'o':
        given->output = value;
        break;
    case OPTION_TRACE:
        given->trace = value;
        break;
    default:
        given->ideal |= option == OPTION_IDEAL;
        given->raw |= option == OPTION_RAW;
        given->no_calibrate |= option == OPTION_NO_CALIBRATE;
        given->json |= option == OPTION_JSON;
        break;
    }
    return true;
}

static const struct option options[] = {
    {"output", required_argument, NULL, 'o'},
    {"chip", required_argument, NULL, OPTION_CHIP},
    {"sensor", required_argument, NULL, OPTION_SENSOR},
    {"link", required_argument, NULL, OPTION_LINK},
    LINK_OPTIONS,
    {"engine", required_argument, NULL, OPTION_ENGINE},
    {"set", required_argument, NULL, OPTION_SET},
    {"reg", required_argument, NULL, OPTION_REG},
    {"param", required_argument, NULL, OPTION_PARAM},
    {"fault", required_argument, NULL, OPTION_FAULT},
    {"seed", required_argument, NULL, OPTION_SEED},
    {"ideal", no_argument, NULL, OPTION_IDEAL},
    {"raw", no_argument, NULL, OPTION_RAW},
    {"no-calibrate", no_argument, NULL, OPTION_NO_CALIBRATE},
    {"trace", required_argument, NULL, OPTION_TRACE},
    {"format", required_argument, NULL, OPTION_FORMAT},
    {"depth", required_argument, NULL, OPTION_DEPTH},
    {"threads", required_argument, NULL, OPTION_THREADS},
    {"json", no_argument, NULL, OPTION_JSON},
    {"help", no_argument, NULL, 'h'},
    {0},
};

const cli_command cli_scan = {
    .name = "scan",
    .summary = "scan a picture through a simulated sensor, chip and driver",
    .help =
        "usage: afekit scan [IMAGE] -o OUT [OPTION]...\n"
        "\n"
        "Scans IMAGE (PNG, TIFF, JPEG or PNM; a test chart if none is given) with a simulated\n"
        "sensor and front end, which the real driver programs and calibrates. OUT ends in .png,\n"
        ".tif, .pnm, .ppm, .pgm or .fits. '-' is standard input or output.\n"
        "\n"
        "  --chip CHIP         ht82v24 by default; 'afekit chips' lists chips and sensors\n"
        "  --sensor SENSOR     by default, one that fits the chip's mode\n"
        "  --link isl34341     put a video link between the chip and its host. It takes --cable,\n"
        "                      --length-m, --pclk, --txcn, --equalizer and --tune, as 'link' does\n"
        "  --set KEY=VALUE     a mode, gain or offset; 'afekit chips CHIP' lists them\n"
        "  --reg ADDR=VALUE    a register word\n"
        "  --param KEY=VALUE   a parameter of the chip, the sensor or the board\n"
        "  --fault NAME[=N]    break the board after calibration: clipped-black, clipped-white,\n"
        "                      byte-swap, byte-slip, nibble-slip, stuck-bit, missing-codes,\n"
        "                      odd-even, line-length, periodic-noise, lag or bad-first-line\n"
        "  --seed N            draw another chip and sensor, with other noise (default 0)\n"
        "  --ideal             parts without errors or noise, whatever --param says\n"
        "  --no-calibrate      leave out offset, gain and shading calibration\n"
        "  --raw               write the active pixels' ADC codes, unscaled, in 16 bits\n"
        "  --engine line|pins  whole lines (default) or every edge; the result is the same\n"
        "  --threads N         by default one for each core, up to 4; the result is the same\n"
        "  --trace FILE.vcd    write every pin's waveform, for GTKWave or PulseView\n"
        "  --format FORMAT     png, tif, pnm, ppm, pgm or fits, whatever OUT ends in\n"
        "  --depth 8|16        bits a sample; by default, the input's\n"
        "  --json              print the summary as one JSON object\n"
        "\n"
        "example: afekit scan -o chart.png --chip ad9826 --sensor cis --no-calibrate\n",
    .short_options = "o:",
    .options = options,
    .state_size = sizeof(scan_arguments),
    .take = take,
    .run = cli_scan_run,
};
