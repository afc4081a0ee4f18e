#include "tools/measure/measure.h"
#include "command/command.h"
#include "command/frame_options.h"

#include <string.h>

#define FIELD(member) AFE_REQUEST_FIELD(arguments, request.member)

enum { MAX_FILES = 4096 };

typedef struct file_names {
    const char *names[MAX_FILES];
    size_t count;
} file_names;

typedef struct arguments {
    afe_measure_request request;
    file_names files, darks;
} arguments;

static bool parse_file(const afe_command_option *option, const char *text, void *field,
                       afe_error *error)
{
    file_names *files = field;

    (void)option;
    if (files->count == MAX_FILES)
        return afe_fail(error, "give %d files at most", MAX_FILES);
    files->names[files->count++] = text;
    return true;
}

static bool parse_repeats(const afe_command_option *option, const char *text, void *field,
                          afe_error *error)
{
    if (strcmp(text, "lines") != 0 && strcmp(text, "frames") != 0)
        return afe_fail(error, AFE_ARG("%s") " is lines or frames, not '%s'", option->name, text);
    *(afe_repeats *)field = text[0] == 'l' ? AFE_REPEATS_LINES : AFE_REPEATS_FRAMES;
    return true;
}

/* A second subject of the same kind must not silently replace the first. */
static bool parse_subject(const afe_command_option *option, const char *text, void *field,
                          afe_error *error)
{
    if (*(const char **)field)
        return afe_fail(error, AFE_GIVE_ONE_SUBJECT);
    return afe_take_string(option, text, field, error);
}

static const afe_command_option options[] = {
    {"dark", "FILE", "exposures without light; give it for each such file", parse_file,
     AFE_REQUEST_FIELD(arguments, darks), .takes_array = true},
    {"sensor", "SENSOR", "take black from this linear sensor's shielded pixels", afe_take_string,
     FIELD(sensor)},
    {"repeats", "lines|frames", "what one exposure is, if the guess is wrong", parse_repeats,
     FIELD(repeats)},
    {"width", "N", "pixels in a line, if the file does not say", afe_take_count, FIELD(hints.width),
     .least = 1, .most = AFE_MAX_FRAME_VALUES},
    {"ramp", "FILE", "DNL, INL and missing codes, from the codes of a slow ramp", parse_subject,
     FIELD(ramp), .takes_array = true},
    {"sine", "FILE", "those, SINAD, SNR, SFDR and ENOB, from a sine's codes", parse_subject,
     FIELD(sine), .takes_array = true},
    {.group = afe_frame_option_rows, FIELD(hints)},
    {"chip", "CHIP", "the same figures for a simulated part, beside its datasheet", parse_subject,
     FIELD(chip)},
    {"seed", "N", "draw another part (default 0)", afe_take_count, FIELD(seed),
     .most = INT64_MAX - AFE_MAX_MEASURED_PARTS},
    {"parts", "N", "measure N parts, from that seed on", afe_take_count, FIELD(parts), .least = 1,
     .most = AFE_MAX_MEASURED_PARTS},
    {"ideal", NULL, "a part without errors or noise", afe_take_flag, FIELD(ideal)},
    {"set", "KEY=VALUE", "a mode, gain or offset; --reg and --param are as for 'scan'",
     afe_take_assignment, FIELD(config.settings)},
    {"reg", "ADDR=VALUE", NULL, afe_take_assignment, FIELD(config.registers)},
    {"param", "KEY=VALUE", NULL, afe_take_assignment, FIELD(config.params)},
    {"output", "FILE.csv", "write a row for each level, code or part", afe_take_string,
     FIELD(output), .letter = 'o'},
    {"report", "FILE.html", "plot the curves", afe_take_string, FIELD(report)},
    {0},
};

static bool run(const void *given, afe_job *job, afe_error *error)
{
    const arguments *a = given;
    afe_measure_request request = a->request;

    request.hints.arrays = job->arrays;
    request.files = (afe_file_list){a->files.names, a->files.count};
    request.darks = (afe_file_list){a->darks.names, a->darks.count};
    return afe_tool_measure(&request, job, error);
}

const afe_command afe_measure_command = {
    .name = "measure",
    .summary = "measure a camera, a converter or a simulated chip",
    .usage = "afekit measure (FRAME... | DESCRIPTOR | --ramp FILE | --sine FILE | --chip CHIP) "
             "[OPTION]...\n",
    .description =
        "Pairs of FRAMEs, or a file of repeated lines, give a camera's gain, read noise,\n"
        "saturation and dynamic range. An EMVA 1288 DESCRIPTOR adds quantum efficiency,\n"
        "linearity, DSNU and PRNU.\n",
    .examples = "example: afekit measure bias*.fits flat*.fits --report camera.html\n"
                "example: afekit measure --chip ad9826 --report ad9826.html\n",
    .request_size = sizeof(arguments),
    .options = options,
    .operand = {.parse = parse_file, AFE_REQUEST_FIELD(arguments, files), .takes_array = true},
    .tool = run,
};
