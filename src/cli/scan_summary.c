#include "base/quantity.h"
#include "cli/link_report.h"
#include "cli/scan.h"

#include <inttypes.h>

static const char *engine_name(const afe_imager *board)
{
    return board->engine == AFE_ENGINE_PINS ? "pins" : "line";
}

static double pixel_rate_hz(const afe_imager *board)
{
    return 1e12 / (double)board->plan.pixels.period_ps;
}

static bool was_calibrated(const afe_scanner *scanner, unsigned channel)
{
    return scanner->calibrator.calibration.acquisitions > 0 &&
           (scanner->board->band_channels >> channel & 1U);
}

static json_t *calibration_json(const afe_scanner *scanner)
{
    const afe_calibration *calibration = &scanner->calibrator.calibration;
    const afe_model *chip = scanner->board->socket.bench.chip;
    json_t *channels = json_array();

    for (unsigned channel = 0; channel < AFE_CHANNEL_COUNT; channel++) {
        if (!was_calibrated(scanner, channel))
            continue;
        const afe_channel_state state = chip->part->frontend->channel(chip, channel, 0);
        channels = cli_json_append(
            channels, json_pack("{ss sf sf si si}", "name",
                                cli_channel_name(scanner->board->socket.bench.chip, channel),
                                "gain", state.gain, "offset_mv", state.offset_v * 1e3, "black",
                                scanner->calibrator.levels[channel].black, "white",
                                scanner->calibrator.levels[channel].white));
    }
    return json_pack("{si si si so}", "acquisitions", calibration->acquisitions, "black_target",
                     calibration->target.black, "white_target", calibration->target.white,
                     "channels", channels);
}

static json_t *summary_json(const afe_scanner *scanner, const afe_image_info *written)
{
    const afe_imager *board = scanner->board;

    return json_pack("{sI sI sf ss ss ss sf so so so*}", "width", (json_int_t)written->width,
                     "height", (json_int_t)written->height, "psnr_db", scanner->psnr_db, "chip",
                     board->socket.chip->part->name, "sensor", board->sensor->model.part->name,
                     "engine", engine_name(board), "pixel_rate_hz", pixel_rate_hz(board),
                     "registers", cli_registers_json(board->socket.bench.chip), "calibration",
                     calibration_json(scanner), "link",
                     board->remote ? cli_link_json(&board->remote->transport) : NULL);
}

static void print_calibration(FILE *stream, const afe_scanner *scanner)
{
    const afe_calibration *calibration = &scanner->calibrator.calibration;

    if (calibration->acquisitions == 0) {
        fputs("Not calibrated.\n", stream);
        return;
    }
    fprintf(stream, "Levels after %u acquisitions\n  %-8s %6s %6s\n  %-8s %6u %6u\n",
            calibration->acquisitions, "", "black", "white", "target", calibration->target.black,
            calibration->target.white);
    for (unsigned channel = 0; channel < AFE_CHANNEL_COUNT; channel++) {
        if (was_calibrated(scanner, channel))
            fprintf(stream, "  %-8s %6u %6u\n",
                    cli_channel_name(scanner->board->socket.bench.chip, channel),
                    scanner->calibrator.levels[channel].black,
                    scanner->calibrator.levels[channel].white);
    }
}

static void print_summary(FILE *stream, const scan_arguments *given, const afe_scanner *scanner,
                          const afe_image_info *written)
{
    const afe_imager *board = scanner->board;
    const double psnr_db = scanner->psnr_db;

    fprintf(stream, "%s with %s at %s, ", board->socket.chip->part->name,
            board->sensor->model.part->name, afe_format_quantity(pixel_rate_hz(board), "Hz").text);
    if (given->ideal)
        fprintf(stream, "ideal parts, %s engine\n", engine_name(board));
    else
        fprintf(stream, "seed %" PRIu64 ", %s engine\n", given->seed, engine_name(board));
    cli_print_registers(stream, board->socket.bench.chip);
    print_calibration(stream, scanner);
    if (board->remote)
        cli_print_link(stream, &board->remote->transport);

    fprintf(stream, "Wrote %s: %zu x %zu, %s, %s. ", given->output, written->width, written->height,
            written->channels == 1 ? "grey" : "colour", given->raw ? "ADC codes" : "sRGB");
    if (psnr_db >= AFE_PSNR_CEILING_DB)
        fputs("The picture matches the input.\n", stream);
    else
        fprintf(stream, "PSNR %.1f dB against the input.\n", psnr_db);
}

int cli_scan_summarize(const scan_arguments *given, const afe_scanner *scanner,
                       const afe_image_info *written, afe_error *error)
{
    FILE *stream = cli_summary_stream(given->output, given->trace);
    afe_findings findings;

    if (scanner->why_pins)
        fprintf(stderr, "afekit: used the pins engine, because %s\n", scanner->why_pins);
    if (given->raw && written->channels < scanner->code_channels)
        fputs("afekit: a grey file has room for the green codes only\n", stderr);

    afe_imager_findings(scanner->board, &findings);
    if (given->json)
        return cli_print_json(summary_json(scanner, written), &findings, error);
    print_summary(stream, given, scanner, written);
    cli_print_findings(stream, &findings);
    return cli_exit_status(&findings);
}
