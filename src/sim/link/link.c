#include "sim/link/link.h"

#include "model/i2c/eeprom.h"

#include <stdlib.h>

#define CABLE_S_PER_M 5e-9 /* two thirds of the speed of light */
#define LINK_TIMEOUT_MS 2

static const afe_rule error_rate = {
    "ber", AFE_SEVERITY_ERROR, "errors a bit",
    "the estimated bit error rate is over the chip's rating",
    "Suit TXCN and the equalizer to the cable, as " AFE_ARG("tune") " does; "
                "beyond that, shorten it or lower the pixel clock."};
static const afe_rule low_eye = {"VID", AFE_SEVERITY_WARNING, "mV",
                                 "the eye is lower than the receiver's sensitivity",
                                 "Shorten the cable, or lower the pixel clock."};
static const afe_rule narrow_eye = {"jitter-tolerance", AFE_SEVERITY_WARNING, "UI",
                                    "the jitter is over the receiver's tolerance",
                                    "Shorten the cable, or lower the pixel clock."};
static const afe_rule link_down = {"link-down", AFE_SEVERITY_ERROR, NULL,
                                   "the deserializer's STATUS stays low",
                                   "Check the cable and both clocks."};

/* Reads PCLKPOL straight from the model: the host that programmed it would know it. */
static bool is_inverted(const afe_link_end *end)
{
    return (((const isl_chip *)end->chip)->core.control & ISL_PCLKPOL) != 0;
}

static void toggle_clock(afe_link_end *end)
{
    const int64_t high_ps = end->clock_period_ps / 2;

    end->host.level ^= AFE_PIN(ISL_PCLK_IN);
    end->clock_due_ps +=
        (end->host.level & AFE_PIN(ISL_PCLK_IN)) ? high_ps : end->clock_period_ps - high_ps;
}

/* The video changes at one clock edge. At the other it is latched, and a word crosses the cable. */
static void clock_serializer(afe_link *link, int64_t until_ps)
{
    afe_link_end *serializer = &link->serializer;
    afe_model *deserializer = link->deserializer.chip;

    const bool latches =
        ((serializer->host.level & AFE_PIN(ISL_PCLK_IN)) != 0) == is_inverted(serializer);

    if (latches && afe_link_try_burst(link, until_ps))
        return;
    toggle_clock(serializer);
    if (!latches)
        serializer->host.level = (serializer->host.level & ~ISL_VIDEO_PINS) |
                                 (uint64_t)link->video.source(link->video.context) << ISL_RGB0;
    afe_link_end_settle(serializer, link->time_ps);
    if (!latches)
        return;

    afe_isl34341_serio_in(
        deserializer, link->time_ps,
        afe_cable_carry(&link->forward, afe_isl34341_serio_out(serializer->chip)));
    afe_isl34341_serio_in(serializer->chip, link->time_ps,
                          afe_cable_carry(&link->back, afe_isl34341_serio_out(deserializer)));
}

static void step_deserializer(afe_link *link)
{
    afe_link_end *end = &link->deserializer;

    if (end->clock_runs && end->clock_due_ps <= link->time_ps)
        toggle_clock(end);
    afe_link_end_settle(end, link->time_ps);

    const uint64_t pins = end->chip->outputs.level;
    const bool pclk_out = (pins & AFE_PIN(ISL_PCLK_OUT)) != 0;
    if (pclk_out != link->pclk_out && pclk_out != is_inverted(end))
        link->video.sink(link->video.context, (uint32_t)(pins >> ISL_RGB0) & ISL_SAMPLE);
    link->pclk_out = pclk_out;
}

void afe_link_run_until(afe_link *link, int64_t time_ps)
{
    for (;;) {
        const int64_t serializer_ps = afe_link_end_next_ps(&link->serializer);
        const int64_t deserializer_ps = afe_link_end_next_ps(&link->deserializer);
        if (afe_earlier(serializer_ps, deserializer_ps) > time_ps)
            break;

        link->time_ps = afe_earlier(serializer_ps, deserializer_ps);
        if (deserializer_ps <= serializer_ps)
            step_deserializer(link);
        else if (link->serializer.clock_runs && link->serializer.clock_due_ps <= link->time_ps)
            clock_serializer(link, time_ps);
        else
            afe_link_end_settle(&link->serializer, link->time_ps);
    }
    link->time_ps = time_ps;
}

static bool create_end(afe_link *link, afe_link_end *end, const afe_link_setup *setup,
                       uint64_t straps)
{
    afe_model_setup parts = setup->parts;
    const bool is_serializer = end == &link->serializer;

    parts.seed = 2 * parts.seed + is_serializer;
    end->link = link;
    end->time_ps = &link->time_ps;
    end->run_until = afe_link_run_until;
    end->chip = afe_model_create(&afe_isl34341_part, &parts);
    end->eeprom = afe_model_create(&afe_eeprom_part, &(afe_model_setup){.ideal = true});
    end->clock_period_ps = afe_seconds_to_ps(
        1 / setup->pclk_hz / (1 + (is_serializer ? 0 : setup->reference_ppm * 1e-6)));
    end->probe = is_serializer ? NULL : setup->probe;
    end->probe_context = setup->probe_context;
    if (end->chip && end->eeprom)
        afe_link_end_init(end, straps | setup->straps, setup->hardware_i2c);
    return end->chip && end->eeprom;
}

/* The error rate is a mean over all bits, so it can pass while the worst bit is out of limits. */
static void check_eye(const afe_eye *eye, afe_findings *findings)
{
    if (eye->error_rate > AFE_RATED_ERROR_RATE) {
        afe_flag_value(findings, &error_rate, AFE_NO_TIME, eye->error_rate, AFE_RATED_ERROR_RATE);
        return;
    }
    afe_check_range(findings, &low_eye, AFE_NO_TIME, eye->height_v * 1e3, AFE_SENSITIVITY_V * 1e3,
                    HUGE_VAL);
    afe_check_range(findings, &narrow_eye, AFE_NO_TIME, eye->jitter_ui, 0, AFE_JITTER_TOLERANCE_UI);
}

static double amplitude_v(const afe_link_end *end)
{
    return ((const isl_chip *)end->chip)->amplitude_v;
}

static afe_channel_setup with_amplitude(afe_channel_setup channel, double vod_v)
{
    channel.amplitude_error = vod_v / AFE_SERIO_TYPICAL_V - 1;
    return channel;
}

static bool check_map(const afe_model *chip, afe_error *error)
{
    const char *param = ((const isl_chip *)chip)->map.bad_param;

    /* The map is loaded first, so its finding is the first. */
    return !param || afe_fail(error, "%s: %s. %s", param, chip->findings.items[0].problem,
                              chip->findings.items[0].remedy);
}

/* Both ends get the same settings, which are chosen and judged for the video's direction. */
static bool init_cable(afe_link *link, const afe_link_setup *setup, afe_error *error)
{
    const afe_model *chip = link->serializer.chip;
    const double delay_bits = fmin(setup->length_m * CABLE_S_PER_M * setup->pclk_hz * AFE_WORD_BITS,
                                   AFE_WORD_BITS * (AFE_CABLE_WORDS - 2));
    afe_serio_settings settings = setup->settings;
    const afe_channel_setup typical = {.cable = setup->cable,
                                       .length_m = setup->length_m,
                                       .pclk_hz = setup->pclk_hz,
                                       .coupling_f = chip->params[ISL_COUPLING],
                                       .equalizer_step_db = chip->params[ISL_EQUALIZER_STEP]};
    const afe_channel_setup weakest = with_amplitude(typical, AFE_SERIO_LEAST_V);

    link->channel = with_amplitude(typical, amplitude_v(&link->serializer));
    if ((setup->tune && !afe_eye_tune(&link->channel, &settings, error)) ||
        !afe_eye_measure(&link->channel, settings, &link->eye, NULL, error) ||
        !afe_eye_measure(&weakest, settings, &link->weakest_eye, NULL, error))
        return false;
    check_eye(&link->eye, &link->findings);
    afe_cable_init(&link->forward, (unsigned)delay_bits,
                   afe_stream_for(setup->parts.seed, "forward errors"));
    afe_cable_init(&link->back, (unsigned)delay_bits,
                   afe_stream_for(setup->parts.seed, "reverse errors"));
    return true;
}

afe_link *afe_link_open(const afe_link_setup *setup, afe_error *error)
{
    afe_link *link = calloc(1, sizeof *link);

    if (link) {
        link->video = setup->video;
        link->video.burst_source =
            setup->by_edges || setup->probe ? NULL : setup->video.burst_source;
    }
    if (!link ||
        !create_end(link, &link->serializer, setup, AFE_PIN(ISL_VIDEO_TX) | AFE_PIN(ISL_I2CA0)) ||
        !create_end(link, &link->deserializer, setup, 0))
        afe_error_set(error, "out of memory");
    else if (check_map(link->serializer.chip, error) && init_cable(link, setup, error))
        return link;
    afe_link_close(link);
    return NULL;
}

void afe_link_close(afe_link *link)
{
    if (!link)
        return;
    afe_model_destroy(link->serializer.chip);
    afe_model_destroy(link->serializer.eeprom);
    afe_model_destroy(link->deserializer.chip);
    afe_model_destroy(link->deserializer.eeprom);
    free(link);
}

/* A setting of 0 is what the model resets to, so the map need not have its field. */
static afe_status set_field(const afe_link_end *end, afe_isl34341_field field, uint8_t value)
{
    const afe_status status = afe_isl34341_set(&end->driver, field, value);
    return status == AFE_ERROR_UNSUPPORTED && value == 0 ? AFE_OK : status;
}

static afe_status start_end(const afe_link *link, const afe_link_end *end)
{
    afe_status status = afe_isl34341_power_up(&end->driver);

    if (status == AFE_OK)
        status = set_field(end, AFE_ISL34341_TXCN, link->eye.settings.txcn);
    return status == AFE_OK ? set_field(end, AFE_ISL34341_EQUALIZER, link->eye.settings.equalizer)
                            : status;
}

/* Sets one direction's error rate from the settings that are in the two chips' registers. */
static bool set_error_rate(afe_link *link, afe_cable *cable, const afe_link_end *from,
                           const afe_link_end *to, afe_error *error)
{
    const afe_serio_settings settings = {afe_isl34341_serio_settings(from->chip).txcn,
                                         afe_isl34341_serio_settings(to->chip).equalizer};
    const afe_channel_setup channel = with_amplitude(link->channel, amplitude_v(from));
    afe_eye eye;

    if (!afe_eye_measure(&channel, settings, &eye, NULL, error))
        return false;
    afe_cable_set_error_rate(cable, eye.error_rate);
    return true;
}

bool afe_link_bring_up(afe_link *link, afe_error *error)
{
    afe_status status = start_end(link, &link->deserializer);

    if (status == AFE_OK)
        status = start_end(link, &link->serializer);
    if (status == AFE_ERROR_UNSUPPORTED || status == AFE_ERROR_RANGE)
        return afe_fail(error,
                        "a TXCN of 0x%02X and an equalizer of %u do not fit the register map; "
                        "check map_txcn and map_equalizer",
                        link->eye.settings.txcn, link->eye.settings.equalizer);
    if (status != AFE_OK)
        return afe_fail(error, "the link's driver failed: %s", afe_status_text(status));
    if (!set_error_rate(link, &link->forward, &link->serializer, &link->deserializer, error) ||
        !set_error_rate(link, &link->back, &link->deserializer, &link->serializer, error))
        return false;

    afe_link_run_until(link, link->time_ps +
                                 afe_seconds_to_ps(link->serializer.chip->params[ISL_LOCK_TIME]));
    if (afe_isl34341_wait_for_status(&link->deserializer.driver, LINK_TIMEOUT_MS) != AFE_OK)
        afe_flag(&link->findings, &link_down, link->time_ps);
    return true;
}

void afe_link_findings(const afe_link *link, afe_findings *findings)
{
    afe_findings_merge(findings, &link->findings);
    afe_findings_merge(findings, &link->serializer.chip->findings);
    afe_findings_merge(findings, &link->deserializer.chip->findings);
}
