#include "cli/measure.h"

enum {
    OPTION_CHIP = CLI_FIRST_LONG_OPTION,
    OPTION_RAMP,
    OPTION_SINE,
    OPTION_SET,
    OPTION_REG,
    OPTION_PARAM,
    OPTION_SEED,
    OPTION_PARTS,
    OPTION_IDEAL,
    OPTION_REPORT,
    OPTION_JSON
};

enum { MOST_PARTS = 10000 };

static bool take(void *state, int option, const char *value, afe_error *error)
{
    measure_arguments *given = state;

    switch (option) {
    case OPTION_CHIP:
        given->subject_count++;
        return (given->chip = afe_catalog_find(AFE_FRONT_ENDS, value, error)) != NULL;
    case OPTION_RAMP:
    case OPTION_SINE:
    case CLI_OPERAND:
        given->subject_count++;
        given->file = value;
        given->is_record = option != CLI_OPERAND;
        given->is_sine = option == OPTION_SINE;
        return true;
    case OPTION_SET:
        return afe_assignments_add(&given->request.settings, value, error);
    case OPTION_REG:
        return afe_assignments_add(&given->request.registers, value, error);
    case OPTION_PARAM:
        return afe_assignments_add(&given->request.params, value, error);
    case OPTION_SEED:
        return cli_take_count("--seed", value, 0, INT64_MAX - MOST_PARTS, &given->seed, error);
    case OPTION_PARTS:
        return cli_take_count("--parts", value, 1, MOST_PARTS, &given->parts, error);
    case OPTION_IDEAL:
        return given->ideal = true;
    case OPTION_JSON:
        return given->json = true;
    case OPTION_REPORT:
    case 'o':
        *(option == 'o' ? &given->output : &given->report) = value;
        return true;
    default:
        return cli_take_frame_option(&given->hints, option, value, error);
    }
}

static const struct option options[] = {
    {"output", required_argument, NULL, 'o'},
    {"ramp", required_argument, NULL, OPTION_RAMP},
    {"sine", required_argument, NULL, OPTION_SINE},
    FRAME_OPTIONS,
    {"chip", required_argument, NULL, OPTION_CHIP},
    {"set", required_argument, NULL, OPTION_SET},
    {"reg", required_argument, NULL, OPTION_REG},
    {"param", required_argument, NULL, OPTION_PARAM},
    {"seed", required_argument, NULL, OPTION_SEED},
    {"parts", required_argument, NULL, OPTION_PARTS},
    {"ideal", no_argument, NULL, OPTION_IDEAL},
    {"report", required_argument, NULL, OPTION_REPORT},
    {"json", no_argument, NULL, OPTION_JSON},
    {"help", no_argument, NULL, 'h'},
    {0},
};

const cli_command cli_measure = {
    .name = "measure",
    .summary = "measure a camera, a converter or a simulated chip",
    .help =
        "usage: afekit measure (DESCRIPTOR | --ramp FILE | --sine FILE | --chip CHIP) [OPTION]...\n"
        "\n"
        "An EMVA 1288 DESCRIPTOR gives a camera's gain, quantum efficiency, noise, saturation,\n"
        "dynamic range, linearity, DSNU and PRNU.\n"
        "\n"
        "  --ramp FILE         DNL, INL and missing codes, from the codes of a slow ramp\n"
        "  --sine FILE         those, SINAD and ENOB, from the codes of a sine\n" FRAME_HELP "\n"
        "  --chip CHIP         all of those on a simulated part, beside its datasheet\n"
        "  --seed N            draw another part (default 0)\n"
        "  --parts N           measure N parts, from that seed on\n"
        "  --ideal             a part without errors or noise\n"
        "  --set KEY=VALUE     a mode, gain or offset; --reg and --param are as for 'scan'\n"
        "\n"
        "  -o FILE.csv         write a row for each exposure, code or part\n"
        "  --report FILE.html  plot the curves\n"
        "  --json              print one JSON object\n"
        "\n"
        "example: afekit measure --chip ad9826 --report ad9826.html\n",
    .short_options = "o:",
    .options = options,
    .state_size = sizeof(measure_arguments),
    .take = take,
    .run = cli_measure_run,
};
