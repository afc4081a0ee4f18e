#include "cli/link_report.h"

#include "base/quantity.h"
#include "format/html.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FACT_COUNT = 8, EYE_TRACES = 300, LOSS_POINTS = 100 };

static double bit_rate_hz(const afe_link *link)
{
    return link->channel.pclk_hz * AFE_WORD_BITS;
}

static double loss_db(const afe_link *link)
{
    return afe_cable_loss_db(&link->channel, bit_rate_hz(link) / 2);
}

json_t *cli_link_json(const afe_transport *transport)
{
    const afe_link *link = transport->link;
    const afe_eye *eye = &link->eye;

    return json_pack("{ss sf sf sf si si sf sf sf sf sI sI}", "cable", link->channel.cable->name,
                     "length_m", link->channel.length_m, "pclk_hz", link->channel.pclk_hz,
                     "loss_db", loss_db(link), "txcn", eye->settings.txcn, "equalizer",
                     eye->settings.equalizer, "eye_height_mv", eye->height_v * 1e3, "eye_width_ui",
                     eye->width_ui, "eye_width_ps", eye->width_ui * 1e12 / bit_rate_hz(link), "ber",
                     eye->error_rate, "bits_carried", (json_int_t)transport->bits_carried,
                     "bits_wrong", (json_int_t)transport->bits_wrong);
}

static void list_facts(const afe_transport *transport, cli_fact *facts)
{
    const afe_link *link = transport->link;
    const afe_eye *eye = &link->eye;
    cli_fact *fact = facts;

    cli_set_fact(fact++, "Cable", "%g m of %s, %.1f dB at %s", link->channel.length_m,
                 link->channel.cable->name, loss_db(link),
                 afe_format_quantity(bit_rate_hz(link) / 2, "Hz").text);
    cli_set_fact(fact++, "Pixel clock", "%s, so %s",
                 afe_format_quantity(link->channel.pclk_hz, "Hz").text,
                 afe_format_quantity(bit_rate_hz(link), "b/s").text);
    cli_set_fact(fact++, "TXCN", "0x%02X: %.0f mV after a transition, else %.0f mV",
                 eye->settings.txcn, eye->transition_v * 1e3, eye->steady_v * 1e3);
    cli_set_fact(fact++, "Equalizer", "%u: %g dB", eye->settings.equalizer,
                 eye->settings.equalizer * link->channel.equalizer_step_db);
    cli_set_fact(fact++, "Eye height", "%.0f mV; the receiver needs %.0f", eye->height_v * 1e3,
                 AFE_SENSITIVITY_V * 1e3);
    cli_set_fact(fact++, "Eye width", "%.2f UI (%.0f ps); the receiver needs %.2f", eye->width_ui,
                 eye->width_ui * 1e12 / bit_rate_hz(link), 1 - AFE_JITTER_TOLERANCE_UI);
    cli_set_fact(fact++, "Bit error rate", "%s%.2g, estimated",
                 eye->error_rate > AFE_LOWEST_ERROR_RATE ? "" : "under ", eye->error_rate);
    cli_set_fact(fact++, "Video carried", "%" PRIu64 " bits, of which %" PRIu64 " arrived wrong",
                 transport->bits_carried, transport->bits_wrong);
}

void cli_print_link(FILE *stream, const afe_transport *transport)
{
    cli_fact facts[FACT_COUNT];

    list_facts(transport, facts);
    fputs("isl34341 link\n", stream);
    cli_print_facts(stream, facts, FACT_COUNT);
}

static void draw_eye(FILE *page, const afe_link *link, const float *wave_v)
{
    enum { POINTS = 2 * AFE_EYE_STEPS + 1 };
    const double bit_ps = 1e12 / bit_rate_hz(link);
    const double half_width_ps = (1 - AFE_JITTER_TOLERANCE_UI) / 2 * bit_ps;
    const double half_height_mv = AFE_SENSITIVITY_V / 2 * 1e3;
    double peak_mv = half_height_mv;
    double x[POINTS];
    double y[POINTS];

    for (size_t i = 0; i < (size_t)AFE_EYE_BITS * AFE_EYE_STEPS; i++) {
        const double size_mv = fabs((double)wave_v[i]) * 1e3;
        peak_mv = size_mv > peak_mv ? size_mv : peak_mv; /* fmax() crashes gcc 12 for AArch64 */
    }
    const afe_plot plot = {page,
                           {"time from the sampling instant, ps", -bit_ps, bit_ps},
                           {"differential voltage, mV", -1.1 * peak_mv, 1.1 * peak_mv},
                           NULL};

    afe_plot_begin(&plot, "Behind the equalizer, without the transmitter's jitter. The receiver "
                          "needs the red diamond clear.");
    for (size_t trace = 0; trace < EYE_TRACES; trace++) {
        for (size_t i = 0; i < POINTS; i++) {
            x[i] = ((double)i / AFE_EYE_STEPS - 1) * bit_ps;
            y[i] = (double)wave_v[trace * AFE_EYE_STEPS + i] * 1e3;
        }
        afe_plot_line(&plot, "faint", x, y, POINTS);
    }
    afe_plot_line(&plot, "limit", (double[]){-half_width_ps, 0, half_width_ps, 0, -half_width_ps},
                  (double[]){0, half_height_mv, 0, -half_height_mv, 0}, 5);
    afe_plot_end(&plot);
}

static void draw_loss(FILE *page, const afe_link *link)
{
    double x[LOSS_POINTS];
    double y[LOSS_POINTS];

    for (size_t i = 0; i < LOSS_POINTS; i++) {
        x[i] = bit_rate_hz(link) / 1e6 * (double)(i + 1) / LOSS_POINTS;
        y[i] = afe_cable_loss_db(&link->channel, x[i] * 1e6);
    }
    const afe_plot plot = {page,
                           {"frequency, MHz", 0, x[LOSS_POINTS - 1]},
                           {"loss, dB", 0, fmax(1, 1.05 * y[LOSS_POINTS - 1])},
                           NULL};

    afe_plot_begin(&plot,
                   "The category's limit, carried on beyond the frequency that it is rated for.");
    afe_plot_line(&plot, "curve", x, y, LOSS_POINTS);
    afe_plot_end(&plot);
}

static bool write_page(const char *path, const afe_transport *transport,
                       const afe_findings *findings, const float *wave_v, afe_error *error)
{
    cli_fact facts[FACT_COUNT];
    FILE *page = afe_html_begin(path, "ISL34341 link", error);
    if (!page)
        return false;

    list_facts(transport, facts);
    cli_html_facts(page, facts, FACT_COUNT);
    afe_html_heading(page, "Findings");
    cli_html_findings(page, findings);
    afe_html_heading(page, "Eye");
    draw_eye(page, transport->link, wave_v);
    afe_html_heading(page, "Cable");
    draw_loss(page, transport->link);
    afe_html_paragraph(page, "note",
                       "Simulated by afekit. The equalizer's curve is assumed, and nothing here "
                       "has been compared with silicon.");
    return afe_html_end(page, error);
}

bool cli_write_link_report(const char *path, const afe_transport *transport,
                           const afe_findings *findings, afe_error *error)
{
    const afe_link *link = transport->link;
    float *wave_v = calloc(AFE_EYE_BITS, AFE_EYE_STEPS * sizeof *wave_v);
    afe_eye eye;
    if (!wave_v)
        return afe_fail_memory(error);

    const bool done = afe_eye_measure(&link->channel, link->eye.settings, &eye, wave_v, error) &&
                      write_page(path, transport, findings, wave_v, error);
    free(wave_v);
    return done;
}
