#include "tools/doctor/doctor.h"
#include "command/command.h"
#include "command/frame_options.h"

#define FIELD(member) AFE_REQUEST_FIELD(arguments, request.member)

enum { MAX_FILES = 4096 };

typedef struct arguments {
    afe_doctor_request request;
    const char *files[MAX_FILES];
} arguments;

static bool parse_file(const afe_command_option *option, const char *text, void *field,
                       afe_error *error)
{
    arguments *given = field;

    (void)option;
    if (given->request.file_count == MAX_FILES)
        return afe_fail(error, "give %d files at most", MAX_FILES);
    given->files[given->request.file_count++] = text;
    given->request.files = given->files;
    return true;
}

static const afe_command_option options[] = {
    {"width", "N", "pixels in a line, if the file does not say, or says wrong", afe_take_count,
     FIELD(hints.width), .least = 1, .most = AFE_MAX_FRAME_VALUES},
    {.group = afe_frame_option_rows, FIELD(hints)},
    {"sensor", "SENSOR", "take the layout and the polarity from this sensor", afe_take_string,
     FIELD(sensor)},
    {"scene", "dark|white", "what the sensor saw; gives its noise, or its cast and shading",
     afe_take_string, FIELD(scene)},
    {"chip", "CHIP", "propose new register words for this chip,", afe_take_string, FIELD(chip)},
    {"reg", "ADDR=VALUE", "which had this word,", afe_take_assignment, FIELD(config.registers)},
    {"set", "KEY=VALUE", "or this setting", afe_take_assignment, FIELD(config.settings)},
    {"output", "OUT", "write the repaired frame: .png, .tif, .pnm, .fits, .npy or .csv",
     afe_take_string, FIELD(output), .letter = 'o'},
    {"report", "FILE.html", "show the frame, its histogram, profile and spectrum", afe_take_string,
     FIELD(report)},
    {0},
};

static bool run(const void *given, afe_job *job, afe_error *error)
{
    return afe_tool_doctor(&((const arguments *)given)->request, job, error);
}

const afe_command afe_doctor_command = {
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
    .operand = {.parse = parse_file, .takes_array = true},
    .tool = run,
};
