/*
 * Generic CCDs, as large as the picture. They stand for no real part: every figure is
 * assumed.
 *
 *     SH    rises to move the line into the shift register
 *     SG    rises to start an area sensor's frame
 *     RS    resets the output while high
 *     PHI   falls to put out the next pixel
 *
 * Left out: the gap between the rows of a trilinear sensor, blooming, and transfer loss.
 */
#include "model/sensor/params.h"

enum { SH, RS, PHI, SG };

static const char *const pins[] = {[SH] = "SH", [RS] = "RS", [PHI] = "PHI"};
static const char *const area_pins[] = {[SH] = "SH", [RS] = "RS", [PHI] = "PHI", [SG] = "SG"};

#define CCD_PARAMS                                                                                 \
    SENSOR_WHITE(1.0, AFE_ASSUMED), SENSOR_SATURATION(1.8, AFE_ASSUMED),                           \
        SENSOR_DC_LEVEL(6.0, AFE_ASSUMED), SENSOR_PEDESTAL(0.02, AFE_ASSUMED),                     \
        SENSOR_FEEDTHROUGH(0.5, AFE_ASSUMED), SENSOR_SETTLING(12e-9, AFE_ASSUMED),                 \
        SENSOR_FULL_WELL(60000, AFE_ASSUMED), SENSOR_READ_NOISE(0.4e-3, AFE_ASSUMED),              \
        SENSOR_RESET_NOISE(1e-3, AFE_ASSUMED), SENSOR_PRNU(0.012, AFE_ASSUMED),                    \
        SENSOR_DARK(2e-3, AFE_ASSUMED), SENSOR_DSNU(0.6e-3, AFE_ASSUMED),                          \
        SENSOR_FALLOFF(0.3, AFE_ASSUMED), SENSOR_DUST(0.015, AFE_ASSUMED)

#define CCD_CLASS(scheme, output_count)                                                            \
    {                                                                                              \
        .colour = (scheme), .outputs = (output_count), .has_reference = true, .polarity = -1,      \
        .layout = {                                                                                \
            .dummy = 8,                                                                            \
            .shielded = 16,                                                                        \
            .transition = 2,                                                                       \
            .trailing = 4                                                                          \
        }                                                                                          \
    }

#define AREA_PARAMS                                                                                \
    SENSOR_WHITE(0.42, AFE_ASSUMED), SENSOR_SATURATION(0.65, AFE_ASSUMED),                         \
        SENSOR_DC_LEVEL(9.0, AFE_ASSUMED), SENSOR_PEDESTAL(0.03, AFE_ASSUMED),                     \
        SENSOR_FEEDTHROUGH(0.5, AFE_ASSUMED), SENSOR_SETTLING(8e-9, AFE_ASSUMED),                  \
        SENSOR_FULL_WELL(40000, AFE_ASSUMED), SENSOR_READ_NOISE(0.2e-3, AFE_ASSUMED),              \
        SENSOR_RESET_NOISE(0.6e-3, AFE_ASSUMED), SENSOR_PRNU(0.005, AFE_ASSUMED),                  \
        SENSOR_DARK(1e-3, AFE_ASSUMED)

#define AREA_CLASS(scheme)                                                                         \
    {                                                                                              \
        .colour = (scheme), .outputs = 1, .has_reference = true, .polarity = -1, .layout = {       \
            .dummy = 8,                                                                            \
            .shielded = 20,                                                                        \
            .trailing = 4,                                                                         \
            .black_rows = 8                                                                        \
        }                                                                                          \
    }

static const afe_param area_params[] = {AREA_PARAMS};
static const afe_param bayer_params[] = {AREA_PARAMS, SENSOR_RED_SHARE(0.85, AFE_ASSUMED),
                                         SENSOR_BLUE_SHARE(0.75, AFE_ASSUMED)};
static const afe_param mono_params[] = {CCD_PARAMS};
static const afe_param colour_params[] = {CCD_PARAMS, SENSOR_RED_SHARE(1.2, AFE_ASSUMED),
                                          SENSOR_BLUE_SHARE(0.75, AFE_ASSUMED)};

static const afe_sensor_class trilinear = CCD_CLASS(AFE_ROW_PER_COLOUR, 3);
static const afe_sensor_class odd_even = CCD_CLASS(AFE_MONOCHROME, 2);
static const afe_sensor_class single = CCD_CLASS(AFE_MONOCHROME, 1);
static const afe_sensor_class area_mono = AREA_CLASS(AFE_MONOCHROME);
static const afe_sensor_class area_bayer = AREA_CLASS(AFE_BAYER);
/* Whole triples come before the active pixels, so that the first of those is red. */
static const afe_sensor_class stripe = {
    .colour = AFE_STRIPE_PER_COLOUR,
    .outputs = 1,
    .has_reference = true,
    .polarity = -1,
    .layout = {.dummy = 9, .shielded = 15, .transition = 3, .trailing = 3}};

static const afe_rule_pins rule_pins[] = {
    {.rules = "exposure", "SH"},
    {.rules = "line-length", "SH PHI"},
    {0},
};

static afe_events step(afe_model *model, afe_events edges)
{
    afe_sensor *sensor = (afe_sensor *)model;

    if (edges & AFE_RISE(SG)) {
        sensor->row = 0;
        afe_observe(model, .what = AFE_OBSERVED_FRAME);
    }
    if (edges & AFE_RISE(SH))
        afe_sensor_start_line(sensor);
    if (edges & AFE_RISE(RS))
        afe_sensor_begin_reset(sensor);
    if (edges & AFE_FALL(RS))
        afe_sensor_end_reset(sensor);
    if (edges & AFE_FALL(PHI))
        afe_sensor_shift(sensor);
    return 0;
}

#define CCD_PART(name, summary, pins, params, kind)                                                \
    {                                                                                              \
        SENSOR_PART(name, summary, pins, params, kind, step), .rule_pins = rule_pins,              \
                                                              .state_size = sizeof(afe_sensor)     \
    }

const afe_part afe_ccd_rgb_part =
    CCD_PART("ccd-rgb", "trilinear colour CCD, three outputs", pins, colour_params, &trilinear);
const afe_part afe_ccd_odd_even_part =
    CCD_PART("ccd-odd-even", "monochrome CCD, odd and even outputs", pins, mono_params, &odd_even);
const afe_part afe_ccd_mono_part =
    CCD_PART("ccd-mono", "monochrome CCD, one output", pins, mono_params, &single);
const afe_part afe_ccd_stripe_part =
    CCD_PART("ccd-stripe", "colour CCD, red, green and blue in turn at one output", pins,
             colour_params, &stripe);
const afe_part afe_area_mono_part =
    CCD_PART("area-mono", "monochrome area CCD", area_pins, area_params, &area_mono);
const afe_part afe_area_bayer_part =
    CCD_PART("area-bayer", "area CCD with a Bayer mosaic", area_pins, bayer_params, &area_bayer);
