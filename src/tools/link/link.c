#include "tools/link/link.h"

#include "tools/link/plots.h"

enum { TEST_FRAMES = 16, TEST_BYTES = 8192 };

static void answer_call(void *context, uint8_t *call)
{
    (void)context;
    call[0] ^= UINT8_MAX;
}

static void send_test_data(afe_transport *transport)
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
    if (afe_transport_can_call(transport))
        (void)afe_transport_call(transport, call, answer_call, NULL); /* a failure is a finding */
}

/* With no seed, an estimate should be for a typical chip. A later `vod` of the user's wins. */
static void prefer_typical_amplitude(afe_param_values *params)
{
    memmove(params->items + 1, params->items, params->count++ * sizeof params->items[0]);
    params->items[0] = (afe_param_value){"vod", AFE_SERIO_TYPICAL_V};
}

static bool simulate(afe_transport *transport, afe_link_setup setup,
                     const afe_link_request *request, afe_job *job, afe_error *error)
{
    const char *const *pins = afe_isl34341_part.pins;
    const afe_vcd_scope scopes[] = {
        {"i2c", pins, ISL_PCLK_IN, 0},
        {"deserializer", pins + ISL_RSTB, AFE_LINK_TRACED_PINS - ISL_RSTB, ISL_RSTB}};
    afe_param_values params;

    if (!afe_config_params(&request->config, NULL, &afe_isl34341_part.params, 1, &params, error))
        return false;
    if (request->seed == 0)
        prefer_typical_amplitude(&params);
    setup.parts = (afe_model_setup){
        .seed = request->seed, .params = params.items, .param_count = params.count};
    setup.probe = job->vcd ? afe_vcd_record : NULL;
    setup.probe_context = job->vcd;
    if (!afe_transport_open(transport, setup, error))
        return false;
    send_test_data(transport);
    return afe_job_finish_trace(job, scopes, AFE_COUNT(scopes), error);
}

static bool report(afe_item *root, const afe_transport *transport, bool with_plots,
                   afe_error *error)
{
    afe_findings findings = {0};

    afe_report_link(root, transport);
    if (!afe_transport_can_call(transport))
        afe_report_note(root, "The register map has no mailbox, so no message was sent.");
    if (with_plots && !afe_plot_link(root, transport->link, error))
        return false;
    afe_report_only(afe_report_note(root, "Simulated by afekit. The equalizer's curve is assumed, "
                                          "and nothing here has been compared with silicon."),
                    AFE_FORM_HTML);
    afe_link_findings(transport->link, &findings);
    afe_report_findings(root, findings.items, findings.count);
    return true;
}

bool afe_tool_link(const afe_link_request *request, afe_job *job, afe_error *error)
{
    afe_link_setup setup;
    afe_transport transport = {0};
    const bool done = afe_link_options_resolve(&request->link, &setup, error) &&
                      afe_job_check_outputs(job, request->report, request->trace, error) &&
                      afe_job_open_page(job, request->report, error) &&
                      afe_job_open_trace(job, request->trace, error) &&
                      simulate(&transport, setup, request, job, error) &&
                      report(&job->report.root, &transport, request->report != NULL, error);

    afe_transport_close(&transport);
    return done;
}
