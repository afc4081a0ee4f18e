/*
 * The XRD9855 family. Black is sampled in mid-period, and video as the period ends:
 *
 *     RSTCCD  /'\______________/'\____       CLAMP       on the dummy pixels
 *     SHP     ___/''\_____________/''\       EnableCal   on the black rows, or the black pixels
 *     SHD     ___________/''\_________
 */
#include "catalog/catalog.h"

#include <afekit/xrd9855.h>

#define MIN_PULSE_PS AFE_NS(10)
#define LATCH_HOLD_PS AFE_NS(10)
#define MAX_SWING_V 0.75F

/* How many black pixels the black-level loop takes for each of its actions. */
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
    const bool by_frame =
        plan->family_params[FRAME_CALIBRATION] != 0 && layout->black_rows > 0 && !plan->runs_freely;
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
    plan->settling_lines = (size_t)afe_actual(plan, "cal_steps") /
                               (1 + (window - FIRST_STEP_PIXELS) / NEXT_STEP_PIXELS) +
                           1;

    pulse_by_clk_pol(plan, "CLAMP", 0, (int64_t)gates->clamped.count * period_ps,
                     (afe_span){gates->clamped.first, 1});
    if (gates->calibrating.count > 0)
        afe_sequence_pulse(&plan->pixels, afe_chip_pin(plan, "EnableCal"), 0,
                           (int64_t)gates->calibrating.count * period_ps,
                           (afe_span){gates->calibrating.first, 1});
}

/* The order that figure 8 draws. RSTCCD disconnects the inputs, a delay after its edges. */
static void keep_orders(afe_plan *plan)
{
    const bool active_high = plan->family_params[CLK_POL] != 0;
    const uint64_t shp = afe_chip_pin(plan, "SHP");
    const uint64_t shd = afe_chip_pin(plan, "SHD");
    const uint64_t rstccd = afe_chip_pin(plan, "RSTCCD");
    const afe_moment gates =
        AFE_AS_MOVES(afe_chip_pin(plan, "CLAMP") | afe_chip_pin(plan, "EnableCal"));
    const afe_moment shd_ends = active_high ? AFE_AS_FALLS(shd) : AFE_AS_RISES(shd);
    const int64_t reset_delay_ps =
        afe_seconds_to_ps(afe_actual(plan, "reset_delay")) +
        AFE_NS(afe_option_or(plan->device, AFE_OPTION_RSTCCD_DELAY_NS, 0));

    afe_keep_order(plan, "shp-shd-gap", AFE_AS_MOVES(shp), AFE_AS_MOVES(shd), 0);
    afe_keep_order(plan, "shp-shd-gap", AFE_AS_MOVES(shd), AFE_AS_MOVES(shp), 0);
    afe_keep_order(plan, "rstccd-overlap", AFE_AS_SAMPLED, AFE_AS_RISES(rstccd),
                   AFE_NOT_AT_ONCE_PS - reset_delay_ps);
    afe_keep_order(plan, "rstccd-overlap", AFE_AS_FALLS(rstccd), AFE_AS_SAMPLED, reset_delay_ps);
    afe_keep_order(plan, "gate-hold", shd_ends, gates, AFE_NOT_AT_ONCE_PS);
    afe_keep_order(plan, "gate-setup", gates, shd_ends, AFE_NOT_AT_ONCE_PS);
}

/* The edges allow for the chip's own aperture delays, and not for those that are programmed. */
static void plan_clocks(afe_plan *plan)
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
    keep_orders(plan);
}

static const afe_key keys[] = {
    {"test", AFE_OPTION_TEST, .unit = ""},
    {"black_code", AFE_OPTION_BLACK_CODE, .unit = ""},
    {"timing", AFE_OPTION_LINE_TIMING,
     .choices = AFE_CHOICES({"detect", AFE_TIMING_DETECT}, {"clamp-only", AFE_TIMING_CLAMP_ONLY},
                            {"clamp-and-cal", AFE_TIMING_CLAMP_AND_CAL})},
    {"rstccd", AFE_OPTION_RSTCCD, .choices = AFE_OFF_ON},
    {"shp_delay", AFE_OPTION_SHP_DELAY_NS, .unit = "ns"},
    {"shd_delay", AFE_OPTION_SHD_DELAY_NS, .unit = "ns"},
    {"rstccd_delay", AFE_OPTION_RSTCCD_DELAY_NS, .unit = "ns"},
    {0},
};

static const afe_family family = {
    .wiring = {.lines = {"LOAD", "SCLK", "SDI"},
               .data_lsb = "DB0",
               .data_bits = 10,
               .conversion_clock = "SHD",
               .sampling_order = {"SHP", "SHD", "RSTCCD"},
               .other_outputs = "OVER UNDER"},
    .params = {params, AFE_COUNT(params)},
    .mismatch = mismatch,
    .hook_up = hook_up,
    .keys = keys,
};

/* The DNL is the ADC's, which alone has limits. The offset is that after calibration, at 6 dB. */
#define FAMILY_MEMBER(name, period_ns, typical_dnl, max_dnl, inl, noise_mv)                        \
    {                                                                                              \
        .part = &afe_##name##_part, .driver = &afe_##name, .family = &family, .plan = plan_clocks, \
        .analog_pins = {"In_Neg", "In_Pos", "TESTVIN"},                                            \
        .rest_high = "LOAD STBY1 STBY2 VDD DVDD CLK_POL", .usual_sensor = "area-bayer",            \
        .top_period_ns = {period_ns},                                                              \
        .ratings = (const afe_rating[]){AFE_RATED_DNL(-1, typical_dnl, max_dnl),                   \
                                        AFE_TYPICAL(AFE_INL_LSB, inl),                             \
                                        AFE_TYPICAL(AFE_GAIN_ERROR_PERCENT, 5),                    \
                                        AFE_TYPICAL(AFE_OFFSET_ERROR_MV, 5),                       \
                                        AFE_TYPICAL(AFE_NOISE_MV, noise_mv),                       \
                                        AFE_TYPICAL(AFE_NOISE_TOP_MV, 0.2),                        \
                                        AFE_END_OF_RATINGS},                                       \
    }

const afe_part_info afe_xrd9855_info = FAMILY_MEMBER(xrd9855, 56, 0.75, 1.2, AFE_BLANK, 1.1);
const afe_part_info afe_xrd9856_info = FAMILY_MEMBER(xrd9856, 37, 1.3, 2, AFE_BLANK, 1.1);
const afe_part_info afe_xrd98l55_info = FAMILY_MEMBER(xrd98l55, 56, 0.75, 1.2, 2, 0.7);
const afe_part_info afe_xrd98l56_info = FAMILY_MEMBER(xrd98l56, 37, 1.3, 2, 2, 0.7);
