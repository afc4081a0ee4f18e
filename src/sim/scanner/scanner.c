#include "sim/scanner/scanner.h"

#include "sim/imager/trial_run.h"

#include <stdlib.h>

static bool choose_engine(afe_scanner *scanner, afe_imager_setup *setup, afe_error *error)
{
    if (setup->engine == AFE_ENGINE_PINS)
        return true;
    if (setup->probe)
        scanner->why_pins = "a trace needs every edge";
    else if (!afe_trial_run(setup, &scanner->why_pins, error))
        return false;
    if (scanner->why_pins)
        setup->engine = AFE_ENGINE_PINS;
    return true;
}

static void choose_output(afe_scanner *scanner)
{
    const afe_scanner_setup *setup = &scanner->setup;
    const afe_sensor *sensor = scanner->imager->board.sensor;
    afe_picture *picture = &scanner->picture;

    picture->width = setup->imager.picture_width;
    picture->input_channels = setup->input_channels;
    picture->colours = afe_sensor_colours(sensor->kind);
    picture->output_channels = setup->output_channels ? setup->output_channels : picture->colours;
    picture->output_depth = setup->output_depth;
    afe_picture_prepare(picture);

    scanner->code_channels =
        (unsigned)(scanner->imager->band_length / scanner->imager->band_rows / sensor->width);
    scanner->output_width =
        setup->raw && afe_scanner_needs_optics(scanner) ? sensor->width : picture->width;
    scanner->output_channels =
        setup->raw && !setup->output_channels ? scanner->code_channels : picture->output_channels;
}

static bool start(afe_scanner *scanner, afe_error *error)
{
    afe_imager_setup *board_setup = &scanner->setup.imager;

    if (!choose_engine(scanner, board_setup, error))
        return false;
    scanner->imager = afe_imager_open(board_setup, error);
    if (!scanner->imager)
        return false;

    choose_output(scanner);
    if (!afe_calibrator_open(&scanner->calibrator, scanner->imager, error) ||
        (scanner->setup.calibrate &&
         !afe_calibrator_run(&scanner->calibrator, board_setup->config, error)))
        return false;
    afe_imager_begin_frame(scanner->imager);
    return afe_imager_inject(scanner->imager, &board_setup->faults, error);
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
    afe_calibrator_close(&scanner->calibrator);
    afe_imager_close(scanner->imager);
    free(scanner);
}
