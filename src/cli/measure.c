#include "tools/measure/measure.h"
#include "cli/command.h"
#include "cli/frame_options.h"

#include <string.h>

#define FIELD(member) CLI_FIELD(arguments, request.member)

enum { MAX_FILES = 4096 };

typedef struct file_names {
    const char *names[MAX_FILES];
    size_t count;
} file_names;

typedef struct arguments {
    afe_measure_request request;
    file_names files, darks;
} arguments;

static bool parse_file(const cli_option *option, const char *text, void *field, afe_error *error)
{
    file_names *files = field;

    (void)option;
    if (files->count == MAX_FILES)
        return afe_fail(error, "give %d files at most", MAX_FILES);
    files->names[files->count++] = text;
    return true;
}

static bool parse_repeats(const cli_option *option, const char *text, void *field, afe_error *error)
{
    if (strcmp(text, "lines") != 0 && strcmp(text, "frames") != 0)
        return afe_fail(error, "--%s is lines or frames, not '%s'", option->name, text);
    *(afe_repeats *)field = text[0] == 'l' ? AFE_REPEATS_LINES : AFE_REPEATS_FRAMES;
    return true;
}

/* A second subject of the same kind must not silently replace the first. */
static bool parse_subject(const cli_option *option, const char *text, void *field, afe_error *error)
{
    if (*(const char **)field)
        return afe_fail(error, AFE_GIVE_ONE_SUBJECT);
    return cli_parse_string(option, text, field, error);
}

static const cli_option options[] = {
    {"dark", "FILE", "exposures without light; give it for each such file", parse_file,
     CLI_FIELD(arguments, darks)},
    {"sensor", "SENSOR", "take black from this linear sensor's shielded pixels", cli_parse_string,
     FIELD(sensor)},
    {"repeats", "lines|frames", "what one exposure is, if the guess is wrong", parse_repeats,
     FIELD(repeats)},
    {"width", "N", "pixels in a line, if the file does not say", cli_parse_count,
     FIELD(hints.width), .least = 1, .most = AFE_MAX_FRAME_VALUES},
    {"ramp", "FILE", "DNL, INL and missing codes, from the codes of a slow ramp", parse_subject,
     FIELD(ramp)},
    {"sine", "FILE", "those, SINAD, SNR, SFDR and ENOB, from a sine's codes", parse_subject,
     FIELD(sine)},
    {.group = cli_frame_options, FIELD(hints)},
    {"chip", "CHIP", "the same figures for a simulated part, beside its datasheet", parse_subject,
     FIELD(chip)},
    {"seed", "N", "draw another part (default 0)", cli_parse_count, FIELD(seed),
     .most = INT64_MAX - AFE_MAX_MEASURED_PARTS},
    {"parts", "N", "measure N parts, from that seed on", cli_parse_count, FIELD(parts), .least = 1,
     .most = AFE_MAX_MEASURED_PARTS},
    {"ideal", NULL, "a part without errors or noise", cli_parse_flag, FIELD(ideal)},
    {"set", "KEY=VALUE", "a mode, gain or offset; --reg and --param are as for 'scan'",
     cli_parse_assignment, FIELD(config.settings)},
    {"reg", "ADDR=VALUE", NULL, cli_parse_assignment, FIELD(config.registers)},
    {"param", "KEY=VALUE", NULL, cli_parse_assignment, FIELD(config.params)},
    {"output", "FILE.csv", "write a row for each level, code or part", cli_parse_string,
     FIELD(output), .letter = 'o'},
    {"report", "FILE.html", "plot the curves", cli_parse_string, FIELD(report)},
    {0},
};

static bool run(const void *given, afe_job *job, afe_error *error)
{
    const arguments *a = given;
    afe_measure_request request = a->request;

    request.files = (afe_file_list){a->files.names, a->files.count};
    request.darks = (afe_file_list){a->darks.names, a->darks.count};
    return afe_tool_measure(&request, job, error);
}

const cli_command cli_measure = {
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
    .operand = {.parse = parse_file, CLI_FIELD(arguments, files)},
    .tool = run,
};
