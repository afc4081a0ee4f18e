#include "base/quantity.h"
#include "cli/digitize.h"

enum {
    OPTION_CHIP = CLI_FIRST_LONG_OPTION,
    OPTION_CHANNEL,
    OPTION_SAMPLE_RATE,
    OPTION_PIXEL_RATE,
    OPTION_PHASE,
    OPTION_REFERENCE,
    OPTION_VIDEO,
    OPTION_INVERT,
    OPTION_REG,
    OPTION_SET,
    OPTION_PARAM,
    OPTION_IDEAL,
    OPTION_SEED,
    OPTION_SWEEP,
    OPTION_LIST,
    OPTION_REPORT,
    OPTION_JSON
};

static bool take_time(const char *text, double *time_s, bool *is_given, afe_error *error)
{
    *is_given = true;
    return afe_parse_quantity(text, "s", time_s, error);
}

static bool take_flag(digitize_arguments *given, int option, const char *value, afe_error *error)
{
    switch (option) {
    case OPTION_INVERT:
        given->invert = true;
        return true;
    case OPTION_IDEAL:
        given->setup.model.ideal = true;
        return true;
    case OPTION_SWEEP:
        given->sweep = true;
        return true;
    case OPTION_LIST:
        given->list = true;
        return true;
    case OPTION_JSON:
        given->json = true;
        return true;
    case OPTION_CHANNEL:
        given->wave.channel = value;
        return true;
    case OPTION_REPORT:
        given->report = value;
        return true;
    case 'o':
        given->output = value;
        return true;
    default:
        if (given->waveform)
            return afe_fail(error, "'%s' is a second waveform", value);
        given->waveform = value;
        return true;
    }
}

static bool take(void *state, int option, const char *value, afe_error *error)
{
    digitize_arguments *given = state;
    afe_digitizer_setup *setup = &given->setup;

    switch (option) {
    case OPTION_CHIP:
        return (setup->chip = afe_catalog_find(AFE_FRONT_ENDS, value, error)) != NULL;
    case OPTION_SAMPLE_RATE:
        return cli_take_rate("--sample-rate", value, &given->wave.sample_rate_hz, error);
    case OPTION_PIXEL_RATE:
        return cli_take_rate("--pixel-rate", value, &setup->pixel_rate_hz, error);
    case OPTION_PHASE:
        return take_time(value, &setup->phase_s, &given->has_phase, error);
    case OPTION_REFERENCE:
        return take_time(value, &setup->edges.reference_s, &given->has_reference, error);
    case OPTION_VIDEO:
        return take_time(value, &setup->edges.video_s, &given->has_video, error);
    case OPTION_REG:
        return afe_assignments_add(&setup->request.registers, value, error);
    case OPTION_SET:
        return afe_assignments_add(&setup->request.settings, value, error);
    case OPTION_PARAM:
        return afe_assignments_add(&setup->request.params, value, error);
    case OPTION_SEED:
        return afe_parse_whole(value, UINT64_MAX, &setup->model.seed, error);
    default:
        return take_flag(given, option, value, error);
    }
}

static const struct option options[] = {
    {"chip", required_argument, NULL, OPTION_CHIP},
    {"channel", required_argument, NULL, OPTION_CHANNEL},
    {"sample-rate", required_argument, NULL, OPTION_SAMPLE_RATE},
    {"pixel-rate", required_argument, NULL, OPTION_PIXEL_RATE},
    {"phase", required_argument, NULL, OPTION_PHASE},
    {"reference", required_argument, NULL, OPTION_REFERENCE},
    {"video", required_argument, NULL, OPTION_VIDEO},
    {"invert", no_argument, NULL, OPTION_INVERT},
    {"reg", required_argument, NULL, OPTION_REG},
    {"set", required_argument, NULL, OPTION_SET},
    {"param", required_argument, NULL, OPTION_PARAM},
    {"ideal", no_argument, NULL, OPTION_IDEAL},
    {"seed", required_argument, NULL, OPTION_SEED},
    {"sweep", no_argument, NULL, OPTION_SWEEP},
    {"list", no_argument, NULL, OPTION_LIST},
    {"output", required_argument, NULL, 'o'},
    {"report", required_argument, NULL, OPTION_REPORT},
    {"json", no_argument, NULL, OPTION_JSON},
    {"help", no_argument, NULL, 'h'},
    {0},
};

const cli_command cli_digitize = {
    .name = "digitize",
    .summary = "turn a sensor's waveform into a chip's codes, and find where to sample",
    .help =
        "usage: afekit digitize WAVEFORM --chip CHIP [OPTION]...\n"
        "\n"
        "Gives the codes that a chip would make of a sensor's output. WAVEFORM is an\n"
        "oscilloscope's CSV, LTspice text, or ngspice's raw or wrdata file.\n"
        "\n"
        "  --list              list its channels and its time base, and stop\n"
        "  --channel NAME      or a number from 1; the first voltage by default\n"
        "  --sample-rate HZ    where it has no time base\n"
        "  --invert            as through an inverting buffer\n"
        "  --pixel-rate HZ     where it has no reset pulses to tell it by\n"
        "  --phase TIME        when a pixel starts; the others then follow at that rate\n"
        "  --reference TIME    the clocks' sampling edges, from a pixel's start;\n"
        "  --video TIME          by default, where each plateau is quietest\n"
        "  --reg ADDR=VALUE    a register's word\n"
        "  --set KEY=VALUE     a mode, gain or offset; 'afekit chips CHIP' lists them\n"
        "  --param KEY=VALUE   a parameter of the chip, or dc_input\n"
        "  --ideal             a chip with no errors and no noise; else --seed N draws one\n"
        "  --sweep             map signal and noise against the two instants\n"
        "  -o FILE             the codes: as a list for .csv and -, or as a picture of one row\n"
        "  --report FILE.html  draw the waveform with the sampling points\n"
        "  --json              print one JSON object\n"
        "\n"
        "example: afekit digitize scope.csv --chip ad9826 --set channels=1 --sweep -o codes.csv\n",
    .short_options = "o:",
    .options = options,
    .state_size = sizeof(digitize_arguments),
    .take = take,
    .run = cli_digitize_run,
};
