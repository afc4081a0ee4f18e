#include "tools/doctor/doctor.h"
#include "cli/command.h"
#include "cli/frame_options.h"

#define FIELD(member) CLI_FIELD(arguments, request.member)

enum { MAX_FILES = 4096 };

typedef struct arguments {
    afe_doctor_request request;
    const char *files[MAX_FILES];
} arguments;

static bool parse_file(const cli_option *option, const char *text, void *field, afe_error *error)
{
    arguments *given = field;

    (void)option;
    if (given->request.file_count == MAX_FILES)
        return afe_fail(error, "give %d files at most", MAX_FILES);
    given->files[given->request.file_count++] = text;
    given->request.files = given->files;
    return true;
}

static const cli_option options[] = {
    {"width", "N", "pixels in a line, if the file does not say, or says wrong", cli_parse_count,
     FIELD(hints.width), .least = 1, .most = AFE_MAX_FRAME_VALUES},
    {.group = cli_frame_options, FIELD(hints)},
    {"sensor", "SENSOR", "take the layout and the polarity from this sensor", cli_parse_string,
     FIELD(sensor)},
    {"scene", "dark|white", "what the sensor saw; gives its noise, or its cast and shading",
     cli_parse_string, FIELD(scene)},
    {"chip", "CHIP", "propose new register words for this chip,", cli_parse_string, FIELD(chip)},
    {"reg", "ADDR=VALUE", "which had this word,", cli_parse_assignment, FIELD(config.registers)},
    {"set", "KEY=VALUE", "or this setting", cli_parse_assignment, FIELD(config.settings)},
    {"output", "OUT", "write the repaired frame: .png, .tif, .pnm, .fits, .npy or .csv",
     cli_parse_string, FIELD(output), .letter = 'o'},
    {"report", "FILE.html", "show the frame, its histogram, profile and spectrum", cli_parse_string,
     FIELD(report)},
    {0},
};

static bool run(const void *given, afe_job *job, afe_error *error)
{
    return afe_tool_doctor(&((const arguments *)given)->request, job, error);
}

const cli_command cli_doctor = {
    .name = "doctor",
    .summary = "name what is wrong with a camera's raw frames",
    .usage = "afekit doctor FRAME... [OPTION]...\n",
    .description =
        "Names each FRAME's faults, with their evidence and the likely cure. It reads PNG, TIFF,\n"
        "PNM, FITS, NumPy, text and headerless binary. Files of one line each are taken as\n"
        "the lines of one frame.\n",
    .examples = "example: afekit scan --raw --fault byte-swap -o bad.png\n"
                "example: afekit doctor bad.png -o mended.png --report bad.html\n",
    .request_size = sizeof(arguments),
    .options = options,
    .operand = {.parse = parse_file},
    .tool = run,
};
