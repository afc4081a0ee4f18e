#include "tools/common/link_options.h"

#include "base/quantity.h"

#define USUAL_LENGTH_M 3.0
#define USUAL_PCLK_HZ 40e6
#define LOWEST_PCLK_HZ 1e6
#define HIGHEST_PCLK_HZ 100e6

bool afe_link_options_are_given(const afe_link_options *options)
{
    return options->cable || options->length_m.is_given || options->pclk_hz.is_given ||
           options->txcn.is_given || options->equalizer.is_given || options->tune;
}

bool afe_link_options_resolve(const afe_link_options *options, afe_link_setup *setup,
                              afe_error *error)
{
    *setup = (afe_link_setup){
        .cable = options->cable ? afe_find_cable(options->cable, error) : &afe_cable_types[0],
        .length_m = afe_optional_or(options->length_m, USUAL_LENGTH_M),
        .pclk_hz = afe_optional_or(options->pclk_hz, USUAL_PCLK_HZ),
        .settings = {.txcn = (uint8_t)afe_optional_or(options->txcn, 0),
                     .equalizer = (uint8_t)afe_optional_or(options->equalizer, 0)},
        .tune = options->tune};

    if (!setup->cable)
        return false;
    if (setup->length_m < 0 || setup->length_m > AFE_MAX_CABLE_M)
        return afe_fail(error, AFE_ARG("length_m") " takes 0 to %g metres, not '%g'",
                                       AFE_MAX_CABLE_M, setup->length_m);
    if (setup->pclk_hz < LOWEST_PCLK_HZ || setup->pclk_hz > HIGHEST_PCLK_HZ)
        return afe_fail(error, "a pixel clock of %s is far from the chip's 6MHz to 40MHz",
                        afe_format_quantity(setup->pclk_hz, "Hz").text);
    if (options->tune && (options->txcn.is_given || options->equalizer.is_given))
        return afe_fail(error, "%s chooses %s and %s itself",
                        AFE_ARG("tune"), AFE_ARG("txcn"), AFE_ARG("equalizer"));
    return true;
}

static void report_channel(afe_item *section, const afe_link *link)
{
    const afe_channel_setup *channel = &link->channel;
    const double nyquist_hz = afe_link_bit_rate_hz(link) / 2;
    afe_item *fact = NULL;

    afe_report_add(section, AFE_FIELD("cable", "Cable"), AFE_STRING(channel->cable->name));
    afe_report_add(section, AFE_FIELD("length_m", "Length", "m"), AFE_REAL(channel->length_m));

    fact = afe_report_add(section, AFE_FIELD("pclk_hz", "Pixel clock", "Hz", AFE_PREFIXED),
                          AFE_REAL(channel->pclk_hz));
    afe_report_extend(fact, ", so %s", afe_format_quantity(afe_link_bit_rate_hz(link), "b/s").text);

    fact = afe_report_add(section, AFE_FIELD("loss_db", "Loss", "dB", AFE_DECIMALS, 1),
                          AFE_REAL(afe_cable_loss_db(channel, nyquist_hz)));
    afe_report_extend(fact, " at %s", afe_format_quantity(nyquist_hz, "Hz").text);
}

static void report_eye(afe_item *section, const afe_link *link)
{
    const afe_eye *eye = &link->eye;
    const double width_ps = eye->width_ui * 1e12 / afe_link_bit_rate_hz(link);
    afe_item *fact = NULL;

    fact =
        afe_report_add(section, AFE_FIELD("vod_mv", "Amplitude", "mV", AFE_DECIMALS, 0),
                       AFE_REAL(AFE_SERIO_TYPICAL_V * (1 + link->channel.amplitude_error) * 1e3));
    afe_report_extend(fact, " at TXCN 0; parts range from %.0f to %.0f", AFE_SERIO_LEAST_V * 1e3,
                      AFE_SERIO_MOST_V * 1e3);

    fact = afe_report_add(section, AFE_FIELD("txcn", "TXCN", NULL, AFE_HEX, 2),
                          AFE_INTEGER(eye->settings.txcn));
    afe_report_extend(fact, ": %.0f mV after a transition, else %.0f mV", eye->transition_v * 1e3,
                      eye->steady_v * 1e3);

    fact = afe_report_add(section, AFE_FIELD("equalizer", "Equalizer"),
                          AFE_INTEGER(eye->settings.equalizer));
    afe_report_extend(fact, ": %g dB", eye->settings.equalizer * link->channel.equalizer_step_db);

    fact = afe_report_add(section, AFE_FIELD("eye_height_mv", "Eye height", "mV", AFE_DECIMALS, 0),
                          AFE_REAL(eye->height_v * 1e3));
    afe_report_extend(fact, "; the receiver needs %.0f", AFE_SENSITIVITY_V * 1e3);

    fact = afe_report_add(section, AFE_FIELD("eye_width_ui", "Eye width", "UI", AFE_DECIMALS, 2),
                          AFE_REAL(eye->width_ui));
    afe_report_extend(fact, " (%.0f ps); the receiver needs %.2f", width_ps,
                      1 - AFE_JITTER_TOLERANCE_UI);
    afe_report_data(section, "eye_width_ps", AFE_REAL(width_ps));

    fact = afe_report_add(section, AFE_FIELD("ber", "Bit error rate", .digits = 2),
                          AFE_REAL(eye->error_rate));
    afe_report_extend(fact, "%s, estimated",
                      eye->error_rate > AFE_LOWEST_ERROR_RATE ? "" : " or less");
}

static void report_weakest(afe_item *section, const afe_eye *eye)
{
    afe_item *fact = afe_report_add(
        section, AFE_FIELD("weakest_eye_height_mv", "Weakest part", "mV", AFE_DECIMALS, 0),
        AFE_REAL(eye->height_v * 1e3));

    afe_report_extend(fact, " of eye from %.0f mV, and an error rate of %.2g%s",
                      AFE_SERIO_LEAST_V * 1e3, eye->error_rate,
                      eye->error_rate > AFE_LOWEST_ERROR_RATE ? "" : " or less");
    afe_report_data(section, "weakest_ber", AFE_REAL(eye->error_rate));
}

void afe_report_link(afe_item *section, const afe_transport *transport)
{
    afe_report_title(section, "%s link", afe_isl34341_part.name);
    report_channel(section, transport->link);
    report_eye(section, transport->link);
    report_weakest(section, &transport->link->weakest_eye);
    afe_report_add(section, AFE_FIELD("bits_carried", "Video carried", "bits"),
                   AFE_INTEGER(transport->bits_carried));
    afe_report_add(section, AFE_FIELD("bits_wrong", "Arrived wrong", "bits"),
                   AFE_INTEGER(transport->bits_wrong));
}
