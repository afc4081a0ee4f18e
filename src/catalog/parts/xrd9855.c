/*
 * The XRD9855 family. Black is sampled in mid-period, and video as the period ends:
 *
 *     RSTCCD  /'\______________/'\____       CLAMP       on the dummy pixels
 *     SHP     ___/''\_____________/''\       EnableCal   on the black rows, or the black pixels
 *     SHD     ___________/''\_________
 */
#include "catalog/catalog.h"

#define MIN_PULSE_PS AFE_NS(10)
#define LATCH_HOLD_PS AFE_NS(10)
#define MAX_SWING_V 0.75F

/* The loop's pace. */
enum { FIRST_STEP_PIXELS = 8, NEXT_STEP_PIXELS = 6, RESTORE_PIXELS = 2 };

enum { CLK_POL, FRAME_CALIBRATION, ENABLE_CAL_HIGH };

static const afe_param params[] = {
    [CLK_POL] = {"clk_pol", 1, NULL, 0, 1, AFE_ASSUMED, "0: SHP, SHD and CLAMP are active low"},
    [FRAME_CALIBRATION] = {"frame_calibration", 1, NULL, 0, 1, AFE_ASSUMED,
                           "1: on the black rows; 0: in every line"},
    [ENABLE_CAL_HIGH] = {"enablecal_high", 0, NULL, 0, 1, AFE_ASSUMED,
                         "1: tied high, for Clamp Only timing"},
};

static bool is_clamp_only(const afe_device *device, const double *values)
{
    return values[ENABLE_CAL_HIGH] != 0 ||
           afe_option_or(device, AFE_OPTION_LINE_TIMING, 0) == AFE_TIMING_CLAMP_ONLY;
}

static const char *mismatch(const afe_device *device, const afe_sensor_class *sensor)
{
    (void)device;
    if (!sensor->has_reference)
        return "it has no reference level, and the chip samples by CDS only";
    return sensor->colour == AFE_STRIPE_PER_COLOUR ? "its colours need three gains in turn" : NULL;
}

static void hook_up(const afe_device *device, const double *values, afe_hookup *hookup)
{
    static const char *const rest_high[2][2] = {
        {"LOAD STBY1 STBY2 VDD DVDD SHP SHD CLAMP",
         "LOAD STBY1 STBY2 VDD DVDD SHP SHD CLAMP EnableCal"},
        {"LOAD STBY1 STBY2 VDD DVDD CLK_POL", "LOAD STBY1 STBY2 VDD DVDD CLK_POL EnableCal"},
    };

    hookup->rest_high = rest_high[values[CLK_POL] != 0][is_clamp_only(device, values)];
    hookup->polarity = -1;
    hookup->max_swing_v = MAX_SWING_V;
}

static void pulse_by_clk_pol(afe_plan *plan, const char *pin, int64_t start_ps, int64_t end_ps,
                             afe_span periods)
{
    const bool active_high = plan->family_params[CLK_POL] != 0;

    afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, pin), active_high ? start_ps : end_ps,
                       active_high ? end_ps : start_ps, periods);
}

static void plan_gates(afe_plan *plan)
{
    const afe_sensor_layout *layout = &plan->sensor->layout;
    const int64_t period_ps = plan->pixels.period_ps;
    const bool by_frame = plan->family_params[FRAME_CALIBRATION] != 0 && layout->black_rows > 0;
    afe_gates *gates = &plan->gates;
    size_t window = layout->shielded;

    if (is_clamp_only(plan->device, plan->family_params)) {
        gates->clamped = (afe_span){layout->dummy, layout->shielded};
        window -= RESTORE_PIXELS;
    } else {
        window += by_frame ? layout->active : 0;
        gates->clamped = (afe_span){1, layout->dummy - 2};
        gates->calibrating = (afe_span){layout->dummy, by_frame && !plan->black_row ? 0 : window};
    }
    plan->settling_lines = (size_t)afe_actual(plan->chip, "cal_steps") /
                               (1 + (window - FIRST_STEP_PIXELS) / NEXT_STEP_PIXELS) +
                           1;

    pulse_by_clk_pol(plan, "CLAMP", 0, (int64_t)gates->clamped.count * period_ps,
                     (afe_span){gates->clamped.first, 1});
    if (gates->calibrating.count > 0)
        afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, "EnableCal"), 0,
                           (int64_t)gates->calibrating.count * period_ps,
                           (afe_span){gates->calibrating.first, 1});
}

/* The edges allow for the chip's own aperture delays, and not for those that are programmed. */
static void plan(afe_plan *plan)
{
    const int64_t period_ps = plan->pixels.period_ps;
    const int64_t pulse_ps = period_ps / 4 > MIN_PULSE_PS ? period_ps / 4 : MIN_PULSE_PS;
    const int64_t shp_ps = period_ps / 2 / 1000 * 1000 - afe_nominal_ps(plan, "black_delay");
    const int64_t shd_ps = period_ps - afe_nominal_ps(plan, "video_delay");
    const bool uses_rstccd = afe_option_or(plan->device, AFE_OPTION_RSTCCD, 1) != 0;

    afe_plan_flush(plan, plan->format.latency);
    plan->reference_ps = shp_ps + afe_nominal_ps(plan, "black_delay");
    plan->video_ps = period_ps;
    pulse_by_clk_pol(plan, "SHP", shp_ps - pulse_ps, shp_ps, plan->clocked);
    pulse_by_clk_pol(plan, "SHD", shd_ps - pulse_ps, shd_ps, plan->clocked);

    const int64_t rstccd_ps = afe_after_video_ps(plan) - afe_nominal_ps(plan, "reset_delay");
    if (uses_rstccd)
        afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, "RSTCCD"), rstccd_ps,
                           rstccd_ps + period_ps / 4, plan->clocked);

    /* A word is latched a little after the edge that sends the next one on its way. */
    afe_sequence_latch(&plan->pixels,
                       (uses_rstccd ? rstccd_ps : shd_ps) + period_ps + LATCH_HOLD_PS,
                       plan->clocked);
    plan_gates(plan);
}

const afe_family afe_xrd9855_family = {
    .wiring = {.lines = {"LOAD", "SCLK", "SDI"},
               .data_lsb = "DB0",
               .data_bits = 10,
               .conversion_clock = "SHD",
               .other_outputs = "OVER UNDER",
               .rest_high = "LOAD STBY1 STBY2 VDD DVDD CLK_POL"},
    .params = {params, AFE_COUNT(params)},
    .mismatch = mismatch,
    .hook_up = hook_up,
    .plan = plan,
};
