#include "rig/scanner.h"

#include "driver/driver.h"
#include "driver/survey.h"
#include "rig/rehearsal.h"

#include <stdlib.h>

enum { SHADING_LINES = 16 };

static const afe_rule calibration_failures[] = {
    [AFE_ERROR_NO_DATA] = {"no-data", AFE_SEVERITY_ERROR, NULL,
                           "calibration failed: the codes follow neither light nor registers",
                           "Check the clocks, the output enable and the power-down bit."},
    [AFE_ERROR_TOO_DIM] = {"lamp-too-dim", AFE_SEVERITY_ERROR, NULL,
                           "calibration failed: white stays too low at the highest gain",
                           "Give more light, or select a smaller input range."},
    [AFE_ERROR_SATURATED] = {"saturated", AFE_SEVERITY_ERROR, NULL,
                             "calibration failed: white stays too high at the lowest gain",
                             "Give less light, or select a larger input range."},
    [AFE_ERROR_BLACK_LEVEL] = {"black-level", AFE_SEVERITY_ERROR, NULL,
                               "calibration failed: black lies beyond the offset range",
                               "Take the sensor's black level off ahead of the offset DAC."},
    [AFE_ERROR_UNSTABLE] = {"unstable-levels", AFE_SEVERITY_ERROR, NULL,
                            "calibration failed: the levels keep changing between lines",
                            "Let the lamp and the clamp settle, and look for noise."},
};

static const afe_rule weak_pixels = {"weak-pixels", AFE_SEVERITY_WARNING, "samples",
                                     "some pixels are too dim for shading to bring to white",
                                     "Even out the light, or raise the gain."};

/* A failure of the levels becomes a finding. Any other stops the scan. */
static bool note_status(afe_board *board, afe_status status, afe_error *error)
{
    if (status == AFE_OK)
        return true;
    if ((size_t)status >= AFE_COUNT(calibration_failures) || !calibration_failures[status].name)
        return afe_fail(error, "the driver failed: %s", afe_status_text(status));
    afe_report(&board->findings, &calibration_failures[status], AFE_NO_TIME);
    return true;
}

/* The levels as calibration defines them, on lines that it has not seen. */
static void measure_levels(afe_scanner *scanner, const afe_line_source *source, afe_light light)
{
    const afe_board *board = scanner->board;
    const uint8_t bits = board->plan.format.bits;
    const uint8_t stride = afe_count_channels(board->row_channels);
    uint8_t position = 0;

    for (unsigned channel = 0; channel < AFE_CHANNEL_COUNT; channel++) {
        afe_survey survey;
        if (!(board->row_channels >> channel & 1U))
            continue;
        afe_survey_line(source, position++, stride, bits, &survey);
        if (light == AFE_DARK)
            scanner->levels[channel].black = (uint16_t)(survey.mean >> (16 - bits));
        else
            scanner->levels[channel].white = (uint16_t)(survey.brightest >> (16 - bits));
    }
}

static afe_status acquire_and_measure(void *context, afe_light light, uint16_t *row)
{
    afe_scanner *scanner = context;
    const afe_line_source source = afe_board_line_source(scanner->board, row);
    const afe_status status = source.acquire(source.context, light, row);

    if (status == AFE_OK)
        measure_levels(scanner, &source, light);
    return status;
}

static bool calibrate(afe_scanner *scanner, const afe_request *request, afe_error *error)
{
    afe_board *board = scanner->board;
    afe_device *device = &board->socket.device;
    afe_line_source source = afe_board_line_source(board, scanner->codes);

    /* The request comes last, so that a gain or an offset that the user gave stands. */
    const afe_status calibrated = afe_calibrate(device, &source, NULL, &scanner->calibration);
    if (!note_status(board, calibrated, error) ||
        !afe_request_program(request, board->socket.chip, device, error))
        return false;

    source.acquire = acquire_and_measure;
    source.context = scanner;
    const afe_status shaded =
        afe_shading_measure(&scanner->shading, device, &source, SHADING_LINES);
    if (calibrated != AFE_OK && shaded == AFE_ERROR_TOO_DIM)
        return true; /* the same fault again */
    if (shaded == AFE_OK)
        afe_check_range(&board->findings, &weak_pixels, AFE_NO_TIME,
                        (double)scanner->shading.weak_samples, 0, 0);
    return note_status(board, shaded, error);
}

/* Shading that changes nothing: full scale is white. */
static void leave_uncalibrated(afe_scanner *scanner)
{
    afe_shading *shading = &scanner->shading;

    shading->sample_count = scanner->board->row_length;
    shading->code_shift = (uint8_t)(16 - scanner->board->plan.format.bits);
    for (size_t i = 0; i < shading->sample_count; i++)
        shading->gain[i] = AFE_SHADING_UNITY;
}

static bool allocate(afe_scanner *scanner, afe_error *error)
{
    const size_t width = scanner->board->sensor->width;
    const size_t length = scanner->board->row_length;
    const size_t widest = width > scanner->picture.width ? width : scanner->picture.width;

    scanner->light[0] = calloc(width, 3 * sizeof *scanner->light[0]);
    scanner->codes = calloc(length, sizeof *scanner->codes);
    scanner->linear = calloc(length, sizeof *scanner->linear);
    scanner->output = calloc(widest, 3 * sizeof *scanner->output);
    scanner->shading.dark = calloc(length, sizeof *scanner->shading.dark);
    scanner->shading.gain = calloc(length, sizeof *scanner->shading.gain);
    if (!scanner->light[0] || !scanner->codes || !scanner->linear || !scanner->output ||
        !scanner->shading.dark || !scanner->shading.gain)
        return afe_fail_memory(error);

    scanner->light[1] = scanner->light[0] + width;
    scanner->light[2] = scanner->light[1] + width;
    return true;
}

static bool choose_engine(afe_scanner *scanner, afe_board_setup *setup, afe_error *error)
{
    if (setup->engine == AFE_ENGINE_PINS)
        return true;
    if (setup->probe)
        scanner->why_pins = "a trace needs every edge";
    else if (!afe_rehearse(setup, &scanner->why_pins, error))
        return false;
    if (scanner->why_pins)
        setup->engine = AFE_ENGINE_PINS;
    return true;
}

static bool start(afe_scanner *scanner, const afe_scanner_setup *setup, afe_error *error)
{
    afe_board_setup board_setup = setup->board;
    if (!choose_engine(scanner, &board_setup, error))
        return false;
    scanner->board = afe_board_open(&board_setup, error);
    if (!scanner->board)
        return false;

    afe_picture *picture = &scanner->picture;
    picture->width = board_setup.picture_width;
    picture->input_channels = setup->input_channels;
    picture->colours = scanner->board->colours;
    picture->output_channels = setup->output_channels ? setup->output_channels : picture->colours;
    picture->output_depth = setup->output_depth;
    afe_picture_prepare(picture);
    scanner->raw = setup->raw;
    scanner->output_width = picture->width;

    if (!allocate(scanner, error))
        return false;
    leave_uncalibrated(scanner);
    return !setup->calibrate || calibrate(scanner, board_setup.request, error);
}

afe_scanner *afe_scanner_open(const afe_scanner_setup *setup, afe_error *error)
{
    afe_scanner *scanner = calloc(1, sizeof *scanner);
    if (!scanner) {
        afe_error_set(error, "out of memory");
        return NULL;
    }
    if (start(scanner, setup, error))
        return scanner;
    afe_scanner_close(scanner);
    return NULL;
}

void afe_scanner_close(afe_scanner *scanner)
{
    if (!scanner)
        return;
    afe_board_close(scanner->board);
    free(scanner->light[0]);
    free(scanner->codes);
    free(scanner->linear);
    free(scanner->output);
    free(scanner->shading.dark);
    free(scanner->shading.gain);
    free(scanner);
}

/* A mix of codes would be no code, so a grey file of a colour scan takes green's. */
static void copy_codes(afe_scanner *scanner)
{
    const unsigned colours = scanner->picture.colours;
    const unsigned channels = scanner->picture.output_channels;

    for (size_t x = 0; x < scanner->output_width; x++) {
        for (unsigned channel = 0; channel < channels; channel++)
            scanner->output[x * channels + channel] =
                scanner->codes[x * colours + (channels == colours ? channel : colours / 2)];
    }
}

const uint16_t *afe_scanner_scan_row(afe_scanner *scanner, const uint16_t *input, afe_error *error)
{
    afe_board *board = scanner->board;

    afe_picture_to_light(&scanner->picture, input, scanner->light, board->sensor->width);
    if (!note_status(
            board, afe_board_read_row(board, (const float *const *)scanner->light, scanner->codes),
            error))
        return NULL;
    afe_shading_apply(&scanner->shading, scanner->codes, scanner->linear);
    afe_picture_from_linear(&scanner->picture, scanner->linear, input, scanner->output);
    if (scanner->raw)
        copy_codes(scanner);
    return scanner->output;
}
