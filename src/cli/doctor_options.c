#include "cli/doctor.h"

enum {
    OPTION_CHIP = CLI_FIRST_LONG_OPTION,
    OPTION_SENSOR,
    OPTION_REG,
    OPTION_SET,
    OPTION_REPORT,
    OPTION_JSON
};

static bool take(void *state, int option, const char *value, afe_error *error)
{
    doctor_arguments *given = state;

    switch (option) {
    case OPTION_CHIP:
        return (given->chip = afe_catalog_find(AFE_FRONT_ENDS, value, error)) != NULL;
    case OPTION_SENSOR:
        return (given->sensor = afe_catalog_find(AFE_SENSORS, value, error)) != NULL;
    case OPTION_REG:
        return afe_assignments_add(&given->request.registers, value, error);
    case OPTION_SET:
        return afe_assignments_add(&given->request.settings, value, error);
    case OPTION_REPORT:
        given->report = value;
        return true;
    case OPTION_JSON:
        return given->json = true;
    case 'o':
        given->output = value;
        return true;
    case CLI_OPERAND:
        if (given->file_count == DOCTOR_MOST_FILES)
            return afe_fail(error, "give %d files at most", DOCTOR_MOST_FILES);
        given->files[given->file_count++] = value;
        return true;
    default:
        return cli_take_frame_option(&given->hints, option, value, error);
    }
}

static const struct option options[] = {
    {"output", required_argument, NULL, 'o'},
    {"width", required_argument, NULL, FRAME_WIDTH},
    FRAME_OPTIONS,
    {"chip", required_argument, NULL, OPTION_CHIP},
    {"sensor", required_argument, NULL, OPTION_SENSOR},
    {"reg", required_argument, NULL, OPTION_REG},
    {"set", required_argument, NULL, OPTION_SET},
    {"report", required_argument, NULL, OPTION_REPORT},
    {"json", no_argument, NULL, OPTION_JSON},
    {"help", no_argument, NULL, 'h'},
    {0},
};

const cli_command cli_doctor = {
    .name = "doctor",
    .summary = "name what is wrong with a camera's raw frames",
    .help =
        "usage: afekit doctor FRAME... [OPTION]...\n"
        "\n"
        "Names each FRAME's faults, with their evidence and the likely cure. It reads PNG, TIFF,\n"
        "PNM, FITS, NumPy .npy, text and headerless binary. Files of one line each are taken as\n"
        "the lines of one frame.\n"
        "\n"
        "  --width N           pixels in a line, if the file does not say, or says "
        "wrong\n" FRAME_HELP "  --sensor SENSOR     compare the line with this sensor's layout\n"
        "  --chip CHIP         propose new register words for this chip,\n"
        "  --reg ADDR=VALUE    which had this word,\n"
        "  --set KEY=VALUE     or this setting\n"
        "  -o OUT              write the repaired frame: .png, .tif, .pnm, .fits, .npy or .csv\n"
        "  --report FILE.html  show the frame, its histogram, profile and spectrum\n"
        "  --json              print one JSON object\n"
        "\n"
        "example: afekit scan --raw --fault byte-swap -o bad.png\n"
        "example: afekit doctor bad.png -o mended.png --report bad.html\n",
    .short_options = "o:",
    .options = options,
    .state_size = sizeof(doctor_arguments),
    .take = take,
    .run = cli_doctor_run,
};
