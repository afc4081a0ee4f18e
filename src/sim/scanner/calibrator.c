#include "sim/scanner/calibrator.h"

#include "driver/driver.h"
#include "driver/line_stats.h"

#include <stdlib.h>

enum { SHADING_LINES = 16, LOOP_TOLERANCE_CODES = 8 };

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

static const afe_rule small_signal = {
    "lamp-too-dim", AFE_SEVERITY_ERROR, NULL,
    "shading failed: black and white are less than an eighth of the converter's range apart",
    "Give more light, amplify the signal, or fit the reference to it."};
static const afe_rule weak_pixels = {"weak-pixels", AFE_SEVERITY_WARNING, "of them",
                                     "some pixels are too dim for shading to bring to white",
                                     "Even out the light, or raise the gain."};
static const afe_rule clipped_black = {"clipped-black", AFE_SEVERITY_WARNING, NULL,
                                       "the dark line is clipped at code 0, so shadows are lost",
                                       "Change the offset to lift it."};
static const afe_rule clipped_white = {
    "clipped-white", AFE_SEVERITY_WARNING, NULL,
    "the white line is clipped at full scale, so highlights are lost", "Lower the gain."};
/* The same two, for a chip that has no gain or offset to change. */
static const afe_rule black_beyond_range = {
    "clipped-black", AFE_SEVERITY_WARNING, NULL,
    "the dark line is clipped at an end of the range, so shadows are lost",
    "Shift the signal with a buffer, or change the reference."};
static const afe_rule white_beyond_range = {
    "clipped-white", AFE_SEVERITY_WARNING, NULL,
    "the white line is clipped at an end of the range, so highlights are lost",
    "Give less light, divide the signal, or raise the reference."};
static const afe_rule loop_range = {"cal-range", AFE_SEVERITY_WARNING, "codes",
                                    "the chip's black-level loop has run out of range",
                                    "Change the global offset, or keep the gain code under 128."};

/* A level that calibration cannot reach becomes a finding. Any other failure stops the scan. */
static bool note_status(afe_imager *imager, afe_status status, afe_error *error)
{
    if (status == AFE_OK)
        return true;
    if ((size_t)status >= AFE_COUNT(calibration_failures) || !calibration_failures[status].name)
        return afe_fail(error, "the driver failed: %s", afe_status_text(status));
    /* Over a link that garbles the codes, the levels say nothing of the sensor. */
    if (!imager->remote || imager->remote->transport.bits_wrong == 0)
        afe_flag(&imager->findings, &calibration_failures[status], AFE_NO_TIME);
    return true;
}

/* The converter's code for a level that rises with the light, and has a full scale of 65536. */
static uint16_t code_of(const afe_imager *imager, uint16_t level)
{
    return (uint16_t)((imager->light_lowers_codes ? UINT16_MAX - level : level) >>
                      (16 - imager->plan.format.bits));
}

/* Measures black or white as afe_calibrate() does, but on a line taken for shading. */
static void measure_levels(afe_calibrator *calibrator, afe_light light, const uint16_t *band)
{
    afe_imager *imager = calibrator->imager;
    const afe_line_source source = afe_imager_level_source(imager, calibrator->sorted);
    const uint8_t bits = imager->plan.format.bits;
    unsigned *clipped = light == AFE_DARK ? &calibrator->clipped_low : &calibrator->clipped_high;
    uint8_t position = 0;

    memcpy(calibrator->sorted, band, imager->band_length * sizeof *band);
    afe_imager_sort_by_colour(imager, calibrator->sorted);
    *clipped = 0;
    for (unsigned channel = 0; channel < AFE_CHANNEL_COUNT; channel++) {
        afe_line_stats stats;
        if (!(source.channels >> channel & 1U))
            continue;
        afe_measure_line(&source, position++, afe_count_channels(source.channels), bits, &stats);
        *clipped |= (unsigned)(light == AFE_DARK ? stats.clipped_low : stats.clipped_high)
                    << channel;
        if (light == AFE_DARK)
            calibrator->levels[channel].black = code_of(imager, stats.mean);
        else
            calibrator->levels[channel].white = code_of(imager, stats.brightest);
    }
}

static afe_status acquire_and_measure(void *context, afe_light light, uint16_t *band)
{
    afe_calibrator *calibrator = context;
    const afe_status status = afe_imager_read_strip(calibrator->imager, light, band);

    if (status != AFE_OK)
        return status;
    if (calibrator->imager->light_lowers_codes)
        afe_imager_invert_band(calibrator->imager, band, band);
    measure_levels(calibrator, light, band);
    return AFE_OK;
}

static void check_levels(const afe_calibrator *calibrator)
{
    afe_findings *findings = &calibrator->imager->findings;
    const bool is_adjustable = afe_has_gain_and_offset(calibrator->imager->board.device.driver);
    int32_t held = 0;

    if (afe_get_option(&calibrator->imager->board.device, AFE_OPTION_BLACK_CODE, &held) == AFE_OK)
        afe_check_range(findings, &loop_range, AFE_NO_TIME, calibrator->levels[AFE_RED].black,
                        held - LOOP_TOLERANCE_CODES, held + LOOP_TOLERANCE_CODES);
    if (calibrator->clipped_low)
        afe_flag(findings, is_adjustable ? &clipped_black : &black_beyond_range, AFE_NO_TIME);
    if (calibrator->clipped_high)
        afe_flag(findings, is_adjustable ? &clipped_white : &white_beyond_range, AFE_NO_TIME);
    afe_check_range(findings, &weak_pixels, AFE_NO_TIME, (double)calibrator->shading.weak_samples,
                    0, 0);
}

bool afe_calibrator_run(afe_calibrator *calibrator, const afe_config *config, afe_error *error)
{
    afe_imager *imager = calibrator->imager;
    afe_device *device = &imager->board.device;
    afe_line_source source = afe_imager_level_source(imager, calibrator->band);
    const bool is_adjustable = afe_has_gain_and_offset(device->driver);
    const afe_status calibrated =
        is_adjustable ? afe_calibrate(device, &source, NULL, &calibrator->calibration) : AFE_OK;

    /*
     * The user's settings are written last, so that a gain or an offset among them overrides
     * calibration.
     */
    if (!note_status(imager, calibrated, error) ||
        !afe_config_program(config, imager->board.chip_info, device, error))
        return false;

    source.acquire = acquire_and_measure;
    source.context = calibrator;
    const afe_status shaded =
        afe_shading_measure(&calibrator->shading, device, &source, SHADING_LINES);
    calibrator->has_levels = true;
    if (shaded == AFE_ERROR_TOO_DIM && !is_adjustable) {
        afe_flag(&imager->findings, &small_signal, AFE_NO_TIME);
        return true;
    }
    if (calibrated != AFE_OK)
        return shaded == AFE_ERROR_TOO_DIM ||
               note_status(imager, shaded, error); /* already reported */
    if (shaded == AFE_OK)
        check_levels(calibrator);
    return note_status(imager, shaded, error);
}

bool afe_calibrator_open(afe_calibrator *calibrator, afe_imager *imager, afe_error *error)
{
    const size_t length = imager->band_length;
    uint16_t *tables = calloc(length, 4 * sizeof *tables);

    *calibrator = (afe_calibrator){.imager = imager, .band = tables};
    if (!tables)
        return afe_fail_memory(error);

    calibrator->sorted = tables + length;
    calibrator->shading = (afe_shading){.dark = tables + 2 * length,
                                        .gain = tables + 3 * length,
                                        .sample_count = length,
                                        .code_shift = (uint8_t)(16 - imager->plan.format.bits)};
    for (size_t i = 0; i < length; i++)
        calibrator->shading.gain[i] = AFE_SHADING_UNITY;
    return true;
}

void afe_calibrator_close(afe_calibrator *calibrator)
{
    free(calibrator->band);
}
