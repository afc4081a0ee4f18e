/* afekit link: estimates the eye, then brings a simulated link up and tries it. */
#include "base/quantity.h"
#include "cli/link_options.h"
#include "cli/link_report.h"

#include "sim/config.h"

enum {
    OPTION_PARAM = CLI_FIRST_LONG_OPTION,
    OPTION_SEED,
    OPTION_REPORT,
    OPTION_TRACE,
    OPTION_JSON
};
enum { TEST_FRAMES = 16, TEST_BYTES = 8192 };

typedef struct arguments {
    link_arguments link;
    afe_config request;
    const char *report;
    const char *trace;
    bool json;
} arguments;

typedef struct job {
    const arguments *given;
    afe_transport transport;
    afe_findings findings;
    afe_output report;
    afe_output trace;
    afe_vcd_writer *vcd;
} job;

static bool take(void *state, int option, const char *value, afe_error *error)
{
    arguments *given = state;

    switch (option) {
    case CLI_OPERAND:
        return afe_fail(error, "'link' takes options only, and not '%s'", value);
    case OPTION_PARAM:
        return afe_assignments_add(&given->request.params, value, error);
    case OPTION_SEED:
        return afe_parse_whole(value, UINT64_MAX, &given->link.setup.parts.seed, error);
    case OPTION_REPORT:
        given->report = value;
        return true;
    case OPTION_TRACE:
        given->trace = value;
        return true;
    case OPTION_JSON:
        given->json = true;
        return true;
    default:
        return cli_take_link_option(&given->link, option, value, error);
    }
}

static void echo(void *context, uint8_t *call)
{
    (void)context;
    call[0] ^= UINT8_MAX;
}

static void try_link(afe_transport *transport)
{
    const afe_stream pattern = afe_stream_for(0, "test frames");
    uint8_t call[AFE_CALL_BYTES] = {0};
    uint8_t sent[TEST_BYTES];
    uint8_t received[TEST_BYTES];

    for (uint32_t frame = 0; frame < TEST_FRAMES; frame++) {
        for (uint32_t i = 0; i < TEST_BYTES; i++)
            sent[i] = (uint8_t)afe_random_bits(pattern, frame * TEST_BYTES + i);
        afe_transport_carry(transport, sent, received, TEST_BYTES);
    }
    (void)afe_transport_call(transport, call, echo, NULL); /* a failure is a finding */
}

static bool simulate(job *j, afe_error *error)
{
    afe_link_setup setup = j->given->link.setup;
    afe_param_values params;

    if (!afe_config_params(&j->given->request, NULL, &afe_isl34341_part.params, 1, &params, error))
        return false;
    setup.parts.params = params.items;
    setup.parts.param_count = params.count;
    setup.probe = j->vcd ? afe_vcd_record : NULL;
    setup.probe_context = j->vcd;
    if (!afe_transport_open(&j->transport, setup, error))
        return false;
    try_link(&j->transport);
    afe_link_findings(j->transport.link, &j->findings);
    return true;
}

static bool write_files(job *j, afe_error *error)
{
    const char *const *pins = afe_isl34341_part.pins;
    const afe_vcd_scope scopes[] = {
        {"i2c", pins, ISL_PCLK_IN, 0},
        {"deserializer", pins + ISL_RSTB, AFE_LINK_TRACED_PINS - ISL_RSTB, ISL_RSTB}};

    if (j->vcd && !afe_vcd_finish(j->vcd, scopes, AFE_COUNT(scopes), error))
        return afe_output_fail(&j->trace, error);
    return !j->given->report ||
           cli_write_link_report(j->report.draft, &j->transport, &j->findings, error) ||
           afe_output_fail(&j->report, error);
}

static int summarize(void *context, afe_error *error)
{
    const job *j = context;
    FILE *stream = cli_summary_stream(j->given->report, j->given->trace);

    if (j->given->json)
        return cli_print_json(cli_link_json(&j->transport), &j->findings, error);
    cli_print_link(stream, &j->transport);
    cli_print_findings(stream, &j->findings);
    return cli_exit_status(&j->findings);
}

static int run(void *state, afe_error *error)
{
    arguments *given = state;
    job j = {.given = given};
    afe_output *const outputs[] = {&j.report, &j.trace};
    int status = EXIT_CANNOT_RUN;

    cli_catch_interrupts();
    if (cli_finish_link_options(&given->link, error) &&
        cli_check_outputs(given->report, given->trace, given->json, error) &&
        (!given->report || afe_output_open(&j.report, given->report, error)) &&
        cli_open_trace(&j.trace, given->trace, &j.vcd, error) && simulate(&j, error) &&
        write_files(&j, error))
        status = cli_deliver(outputs, AFE_COUNT(outputs), summarize, &j, error);

    afe_transport_close(&j.transport);
    afe_vcd_destroy(j.vcd);
    afe_output_discard(&j.trace);
    afe_output_discard(&j.report);
    return status;
}

static const struct option options[] = {
    LINK_OPTIONS,
    {"param", required_argument, NULL, OPTION_PARAM},
    {"seed", required_argument, NULL, OPTION_SEED},
    {"report", required_argument, NULL, OPTION_REPORT},
    {"trace", required_argument, NULL, OPTION_TRACE},
    {"json", no_argument, NULL, OPTION_JSON},
    {"help", no_argument, NULL, 'h'},
    {0},
};

const cli_command cli_link = {
    .name = "link",
    .summary = "estimate an ISL34341 link's eye and error rate over a cable",
    .help =
        "usage: afekit link [OPTION]...\n"
        "\n"
        "Estimates the eye and the bit error rate of an ISL34341 link, then brings a simulated\n"
        "one up and sends test frames and a side-channel message through those errors.\n"
        "\n"
        "  --cable NAME        cat5e (default), cat5e-patch, cat6 or cat6a\n"
        "  --length-m M        in metres (default 3)\n"
        "  --pclk HZ           the pixel clock (default 40MHz)\n"
        "  --txcn N            amplitude in the high nibble, pre-emphasis in the low (default 0)\n"
        "  --equalizer N       0 (default) to 15\n"
        "  --tune              find the best --txcn and --equalizer\n"
        "  --param KEY=VALUE   a parameter of the chips; 'afekit chips isl34341' lists them\n"
        "  --seed N            draw other chips, and other errors\n"
        "  --report FILE.html  draw the eye and the cable's loss\n"
        "  --trace FILE.vcd    write the deserializer's I2C, supply, reset and STATUS pins\n"
        "  --json              print one JSON object\n"
        "\n"
        "example: afekit link --cable cat6 --length-m 15 --tune --report eye.html\n",
    .short_options = "",
    .options = options,
    .state_size = sizeof(arguments),
    .take = take,
    .run = run,
};
