#include "tools/measure/measure.h"
#include "cli/command.h"
#include "cli/frame_options.h"

#define FIELD(member) CLI_FIELD(afe_measure_request, member)

/* A second subject of the same kind must not silently replace the first. */
static bool parse_subject(const cli_option *option, const char *text, void *field, afe_error *error)
{
    if (*(const char **)field)
        return afe_fail(error, AFE_GIVE_ONE_SUBJECT);
    return cli_parse_string(option, text, field, error);
}

static const cli_option options[] = {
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
    {"output", "FILE.csv", "write a row for each exposure, code or part", cli_parse_string,
     FIELD(output), .letter = 'o'},
    {"report", "FILE.html", "plot the curves", cli_parse_string, FIELD(report)},
    {0},
};

static bool run(const void *request, afe_job *job, afe_error *error)
{
    return afe_tool_measure(request, job, error);
}

const cli_command cli_measure = {
    .name = "measure",
    .summary = "measure a camera, a converter or a simulated chip",
    .usage = "afekit measure (DESCRIPTOR | --ramp FILE | --sine FILE | --chip CHIP) [OPTION]...\n",
    .description =
        "An EMVA 1288 DESCRIPTOR gives a camera's gain, quantum efficiency, noise, saturation,\n"
        "dynamic range, linearity, DSNU and PRNU.\n",
    .examples = "example: afekit measure --chip ad9826 --report ad9826.html\n",
    .request_size = sizeof(afe_measure_request),
    .options = options,
    .operand = {.parse = parse_subject, FIELD(descriptor)},
    .tool = run,
};
