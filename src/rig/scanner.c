#include "rig/scanner.h"

#include "rig/demosaic.h"
#include "rig/optics.h"
#include "rig/rehearsal.h"

#include <stdlib.h>

static size_t input_length(const afe_scanner *scanner)
{
    return scanner->picture.width * scanner->picture.input_channels;
}

static size_t row_length(const afe_scanner *scanner)
{
    return scanner->board->band_length / scanner->board->band_rows;
}

static uint16_t *kept_row(uint16_t *rows, size_t length, size_t y)
{
    return rows + y % AFE_SCANNER_ROWS * length;
}

/* A real sensor has its own width. A generic one is as wide as the picture, or a pixel more. */
static bool needs_optics(const afe_scanner *scanner)
{
    return scanner->board->sensor->kind->layout.active > 0;
}

static bool allocate(afe_scanner *scanner, afe_error *error)
{
    const size_t both_widths = scanner->board->sensor->width + scanner->picture.width;

    scanner->inputs = calloc(input_length(scanner), AFE_SCANNER_ROWS * sizeof *scanner->inputs);
    scanner->codes = calloc(row_length(scanner), AFE_SCANNER_ROWS * sizeof *scanner->codes);
    scanner->linear = calloc(row_length(scanner), AFE_SCANNER_ROWS * sizeof *scanner->linear);
    scanner->light = calloc(scanner->board->sensor->width * scanner->board->band_rows,
                            3 * sizeof *scanner->light);
    scanner->stretched = calloc(both_widths, sizeof *scanner->stretched);
    scanner->developed = calloc(both_widths, 3 * sizeof *scanner->developed);
    scanner->output = calloc(both_widths, 3 * sizeof *scanner->output);
    return (scanner->inputs && scanner->codes && scanner->linear && scanner->light &&
            scanner->stretched && scanner->developed && scanner->output) ||
           afe_fail_memory(error);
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

static void choose_output(afe_scanner *scanner)
{
    const afe_scanner_setup *setup = &scanner->setup;
    const afe_sensor *sensor = scanner->board->sensor;
    afe_picture *picture = &scanner->picture;

    picture->width = setup->board.picture_width;
    picture->input_channels = setup->input_channels;
    picture->colours = afe_sensor_colours(sensor->kind);
    picture->output_channels = setup->output_channels ? setup->output_channels : picture->colours;
    picture->output_depth = setup->output_depth;
    afe_picture_prepare(picture);

    scanner->code_channels = (unsigned)(row_length(scanner) / sensor->width);
    scanner->output_width = setup->raw && needs_optics(scanner) ? sensor->width : picture->width;
    scanner->output_channels =
        setup->raw && !setup->output_channels ? scanner->code_channels : picture->output_channels;
}

static bool start(afe_scanner *scanner, afe_error *error)
{
    afe_board_setup *board_setup = &scanner->setup.board;

    if (!choose_engine(scanner, board_setup, error))
        return false;
    scanner->board = afe_board_open(board_setup, error);
    if (!scanner->board)
        return false;

    choose_output(scanner);
    if (!allocate(scanner, error) ||
        !afe_firmware_open(&scanner->firmware, scanner->board, error) ||
        (scanner->setup.calibrate &&
         !afe_firmware_calibrate(&scanner->firmware, board_setup->request, error)))
        return false;
    afe_board_begin_frame(scanner->board);
    return afe_board_break(scanner->board, &board_setup->faults, error);
}

afe_scanner *afe_scanner_open(const afe_scanner_setup *setup, afe_error *error)
{
    afe_scanner *scanner = calloc(1, sizeof *scanner);
    if (!scanner) {
        afe_error_set(error, "out of memory");
        return NULL;
    }

    scanner->setup = *setup;
    if (start(scanner, error))
        return scanner;
    afe_scanner_close(scanner);
    return NULL;
}

void afe_scanner_close(afe_scanner *scanner)
{
    if (!scanner)
        return;
    afe_firmware_close(&scanner->firmware);
    afe_board_close(scanner->board);
    free(scanner->inputs);
    free(scanner->codes);
    free(scanner->linear);
    free(scanner->light);
    free(scanner->stretched);
    free(scanner->developed);
    free(scanner->output);
    free(scanner);
}

/* Past the picture's last row, a sensor sees that row again. */
static bool light_row(afe_scanner *scanner, size_t y, float *const *light, afe_error *error)
{
    const size_t length = input_length(scanner);
    const size_t sensor_width = scanner->board->sensor->width;
    const uint16_t *input = y < scanner->setup.height
                                ? scanner->setup.read_row(scanner->setup.read_context, error)
                                : kept_row(scanner->inputs, length, y - 1);
    if (!input)
        return false;

    memcpy(kept_row(scanner->inputs, length, y), input, length * sizeof *input);
    if (needs_optics(scanner)) {
        afe_picture_to_light(&scanner->picture, input, &scanner->stretched, 0);
        afe_resample(scanner->stretched, scanner->picture.width, light[0], sensor_width);
    } else {
        afe_picture_to_light(&scanner->picture, input, light, sensor_width);
    }
    return true;
}

static bool scan_band(afe_scanner *scanner, afe_error *error)
{
    afe_board *board = scanner->board;
    const size_t width = board->sensor->width;
    const size_t plane = width * board->band_rows;
    const float *const scene[] = {scanner->light, scanner->light + plane,
                                  scanner->light + 2 * plane};
    uint16_t *codes = kept_row(scanner->codes, row_length(scanner), scanner->rows_scanned);

    for (size_t row = 0; row < board->band_rows; row++) {
        float *red = scanner->light + row * width;
        if (!light_row(scanner, scanner->rows_scanned + row,
                       (float *[]){red, red + plane, red + 2 * plane}, error))
            return false;
    }

    const afe_status status = afe_board_read_band(board, scene, codes);
    if (status != AFE_OK)
        return afe_fail(error, "the driver failed: %s", afe_status_text(status));
    afe_shading_apply(&scanner->firmware.shading, codes,
                      kept_row(scanner->linear, row_length(scanner), scanner->rows_scanned));
    scanner->rows_scanned += board->band_rows;
    return true;
}

static size_t frame_height(const afe_scanner *scanner)
{
    const size_t band = scanner->board->band_rows;
    return (scanner->setup.height + band - 1) / band * band;
}

static const uint16_t *demosaic(afe_scanner *scanner, size_t y)
{
    const uint16_t *rows[2 * AFE_DEMOSAIC_REACH + 1];

    for (size_t i = 0; i < AFE_COUNT(rows); i++)
        rows[i] =
            kept_row(scanner->linear, row_length(scanner),
                     afe_mirror((ptrdiff_t)(y + i) - AFE_DEMOSAIC_REACH, frame_height(scanner)));
    afe_demosaic_row(rows, y, scanner->board->sensor->width, scanner->developed);
    return scanner->developed;
}

static const uint16_t *fit_to_picture(afe_scanner *scanner, const uint16_t *linear)
{
    const size_t sensor_width = scanner->board->sensor->width;
    float *sensor_row = scanner->stretched + scanner->picture.width;

    for (size_t x = 0; x < sensor_width; x++)
        sensor_row[x] = linear[x];
    afe_resample(sensor_row, sensor_width, scanner->stretched, scanner->picture.width);
    for (size_t x = 0; x < scanner->picture.width; x++)
        scanner->developed[x] = (uint16_t)lroundf(scanner->stretched[x]);
    return scanner->developed;
}

/* A mix of codes would be no code, so a grey file of a colour scan takes green's. */
static void copy_codes(afe_scanner *scanner, const uint16_t *codes)
{
    const unsigned from = scanner->code_channels;
    const unsigned to = scanner->output_channels;

    for (size_t x = 0; x < scanner->output_width; x++) {
        for (unsigned channel = 0; channel < to; channel++)
            scanner->output[x * to + channel] = codes[x * from + (to == from ? channel : from / 2)];
    }
}

const uint16_t *afe_scanner_next_row(afe_scanner *scanner, afe_error *error)
{
    const bool is_bayer = scanner->board->sensor->kind->colour == AFE_BAYER;
    const size_t y = scanner->rows_given++;

    while (scanner->rows_scanned <= y + (is_bayer ? AFE_DEMOSAIC_REACH : 0) &&
           scanner->rows_scanned < frame_height(scanner)) {
        if (!scan_band(scanner, error))
            return NULL;
    }

    const uint16_t *linear =
        is_bayer ? demosaic(scanner, y) : kept_row(scanner->linear, row_length(scanner), y);
    if (needs_optics(scanner))
        linear = fit_to_picture(scanner, linear);
    afe_picture_from_linear(&scanner->picture, linear,
                            kept_row(scanner->inputs, input_length(scanner), y), scanner->output);
    if (scanner->setup.raw)
        copy_codes(scanner, kept_row(scanner->codes, row_length(scanner), y));
    return scanner->output;
}
