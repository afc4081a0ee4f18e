#include "tools/scan/summary.h"

#include "base/quantity.h"
#include "tools/common/link_options.h"
#include "tools/common/register_table.h"

#include <inttypes.h>
#include <stdlib.h>

static void report_board(afe_item *root, const afe_imager *imager, const afe_scanner_setup *setup)
{
    const char *chip = imager->board.chip_info->part->name;
    const char *sensor = imager->board.sensor->model.part->name;
    const char *engine = imager->engine == AFE_ENGINE_PINS ? "pins" : "line";
    const double pixel_rate_hz = 1e12 / (double)imager->plan.pixels.period_ps;
    char parts[32] = "ideal parts";

    if (!setup->imager.ideal)
        snprintf(parts, sizeof parts, "seed %" PRIu64, setup->imager.seed);
    afe_report_title(root, "%s with %s at %s, %s, %s engine", chip, sensor,
                     afe_format_quantity(pixel_rate_hz, "Hz").text, parts, engine);
    afe_report_data(root, "chip", AFE_STRING(chip));
    afe_report_data(root, "sensor", AFE_STRING(sensor));
    afe_report_data(root, "engine", AFE_STRING(engine));
    afe_report_data(root, "pixel_rate_hz", AFE_REAL(pixel_rate_hz));
}

/* The share of the converter's codes between black and white, in the brightest channel. */
static void report_range_used(afe_item *section, const afe_scanner *scanner)
{
    const afe_levels *levels = scanner->calibrator.levels;
    int widest = 0;

    for (unsigned channel = 0; channel < AFE_CHANNEL_COUNT; channel++) {
        const int span = abs(levels[channel].white - levels[channel].black);
        widest = span > widest ? span : widest;
    }

    const unsigned codes = 1U << scanner->imager->plan.format.bits;
    afe_report_data(section, "range_used_percent", AFE_REAL(100.0 * widest / codes));
    afe_report_note(section,
                    "The signal uses %.0f %% of the range: %d of %u codes. There is no gain or "
                    "offset to calibrate, so shading does the rest.",
                    100.0 * widest / codes, widest, codes);
}

static void report_calibration(afe_item *section, const afe_scanner *scanner, const afe_model *chip)
{
    static const afe_field columns[] = {{.key = "name", ""},
                                        {.key = "gain"},
                                        {.key = "offset_mv"},
                                        {.key = "black", "black"},
                                        {.key = "white", "white"}};
    const afe_calibration *calibration = &scanner->calibrator.calibration;
    const bool is_colour = scanner->imager->band_channels == AFE_USE_RGB;
    const afe_value black_target = AFE_INTEGER(calibration->target.black);
    const afe_value white_target = AFE_INTEGER(calibration->target.white);

    afe_report_data(section, "acquisitions", AFE_INTEGER(calibration->acquisitions));
    afe_report_data(section, "black_target", black_target);
    afe_report_data(section, "white_target", white_target);
    afe_item *table = afe_report_table(section, "channels", NULL, columns, AFE_COUNT(columns));
    if (!scanner->calibrator.has_levels) {
        afe_report_note(section, "Not calibrated.");
        return;
    }

    if (calibration->acquisitions == 0) {
        afe_report_title(table, "Codes for black and white");
        report_range_used(section, scanner);
    } else {
        afe_report_title(table, "Levels after %u acquisitions", calibration->acquisitions);
        afe_report_only(
            afe_report_row(table, (afe_value[]){AFE_STRING("target"), AFE_ABSENT, AFE_ABSENT,
                                                black_target, white_target}),
            AFE_FORM_TEXT | AFE_FORM_HTML);
    }
    for (unsigned channel = 0; channel < AFE_CHANNEL_COUNT; channel++) {
        if (!(scanner->imager->band_channels >> channel & 1U))
            continue;
        const afe_channel_state state = chip->part->frontend->channel(chip, channel, 0);
        afe_report_row(table,
                       (afe_value[]){AFE_STRING(is_colour ? afe_colour_name(channel)
                                                          : afe_channel_name(chip, channel)),
                                     AFE_REAL(state.gain), AFE_REAL(state.offset_v * 1e3),
                                     AFE_INTEGER(scanner->calibrator.levels[channel].black),
                                     AFE_INTEGER(scanner->calibrator.levels[channel].white)});
    }
}

void afe_report_scan(afe_item *root, const afe_scanner *scanner, const afe_scanner_setup *setup,
                     const char *file_name, const afe_image_info *written)
{
    const afe_imager *imager = scanner->imager;
    const afe_model *chip = imager->board.chip;

    afe_report_data(root, "width", AFE_INTEGER(written->width));
    afe_report_data(root, "height", AFE_INTEGER(written->height));
    afe_report_data(root, "psnr_db", AFE_REAL(scanner->psnr_db));
    report_board(root, imager, setup);
    afe_report_registers(root, "Registers", chip);
    report_calibration(afe_report_section(root, "calibration", NULL), scanner, chip);
    if (imager->remote)
        afe_report_link(afe_report_section(root, "link", NULL), &imager->remote->transport);

    afe_item *outcome = afe_report_note(
        root, "%s%s: %zu x %zu, %s, %s. ", file_name ? "Wrote " : "The picture",
        file_name ? file_name : "", written->width, written->height,
        written->channels == 1 ? "grey" : "colour", setup->raw ? "ADC codes" : "sRGB");
    if (scanner->psnr_db >= AFE_PSNR_CEILING_DB)
        afe_report_extend(outcome, "The picture matches the input.");
    else
        afe_report_extend(outcome, "PSNR %.1f dB against the input.", scanner->psnr_db);
}
